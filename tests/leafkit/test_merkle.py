"""Against the examples of RFC 9162, Certificate Transparency, C2SP and Go's note package."""

from base64 import b64decode

import pytest

from leafkit import merkle, notes
from leafkit.errors import Refused
from leafkit.notes import Checkpoint, PublicKey, Signer

CT_LEAVES = ["", "00", "10", "2021", "3031", "40414243", "5051525354555657", "606162636465666768696a6b6c6d6e6f"]  # fmt: skip
CT_ROOTS = {
    0: "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855",
    1: "6e340b9cffb37a989ca544e6bb780a2c78901d3fb33738768511a30617afa01d",
    3: "aeb6bcfe274b70a14fb067a5e5578264db0fa9b51af5e0ba159158f329e06e77",
    6: "76e67dadbcdf1e10e1b74ddc608abd2f98dfb16fbce75277b5232a127f2087ef",
    7: "ddb89be403809e325750d3d263cd78929c2942b7942a34b77e122c9594a74c8c",
    8: "5dc9da79a70659a9ad559cb701ded9a2ab9d823aad2f4960cfe370eff4604328",
}
C2SP_KEY = "example.com/foo+530d903a+AekyeRrm56hApGFkyQR4ZCbV54Id2LKaANYcrnKv3U2k"
C2SP_NOTE = "This is an example message.\n\n— example.com/foo Uw2QOkn8srV1yJGh2VYRlL1Tnagv1YEq6TfXppzi2ONncAlTgK7Ztg1ERYNZXsYjOBH3mFXmRKuwHjG1Yu72IneyaQM=\n"
LEAVES = [merkle.leaf_hash(bytes([number])) for number in range(20)]


def subtree(start, end):
    return merkle.root_of(LEAVES[start:end])


def test_roots_are_those_that_certificate_transparency_publishes():
    hashes = [merkle.leaf_hash(bytes.fromhex(leaf)) for leaf in CT_LEAVES]
    assert {size: merkle.root_of(hashes[:size]).hex() for size in CT_ROOTS} == CT_ROOTS


def test_paths_are_those_of_the_rfcs_seven_leaves():
    node = dict(zip("abcdefj", LEAVES, strict=False))
    for name, left, right in ("gab", "hcd", "ief", "kgh", "lij"):
        node[name] = merkle.node_hash(node[left], node[right])
    for index, names in {0: "bhl", 3: "cgl", 4: "fjk", 6: "ik"}.items():
        assert merkle.inclusion_path(subtree, index, 7) == [node[name] for name in names]
    for size, names in {3: "cdgl", 4: "l", 6: "ijk"}.items():
        assert merkle.consistency_path(subtree, size, 7) == [node[name] for name in names]


def spoiled(path):
    yield [*path, LEAVES[0]]
    for place in range(len(path)):
        yield [*path[:place], *path[place + 1 :]]
        yield [*path[:place], bytes(32), *path[place + 1 :]]


def test_every_path_checks_and_no_spoiled_one_does():
    for size in range(1, 20):
        root = subtree(0, size)
        for index in range(size):
            path = merkle.inclusion_path(subtree, index, size)
            assert merkle.includes(root, size, index, LEAVES[index], path)
            assert not merkle.includes(root, size, index + 1, LEAVES[index], path)
            assert not any(
                merkle.includes(root, size, index, LEAVES[index], p) for p in spoiled(path)
            )
        for old in range(size + 1):
            path, old_root = merkle.consistency_path(subtree, old, size), subtree(0, old)
            assert merkle.extends(root, size, old_root, old, path)
            assert not merkle.extends(root, size, bytes(32), old, path)
            assert not any(merkle.extends(root, size, old_root, old, p) for p in spoiled(path))
        assert not merkle.extends(root, size, root, size + 1, [])


def test_the_specifications_note_opens_and_a_changed_one_does_not():
    key = PublicKey.parse(C2SP_KEY)
    assert str(key) == C2SP_KEY
    witnessed = C2SP_NOTE + Signer("witness").signature_line("This is an example message.\n")
    assert notes.opened(witnessed, [key]) == "This is an example message.\n"
    for old, new in (("example m", "Example m"), ("aQM=", "aQN="), ("=\n", "="), ("Th", "\tTh")):
        with pytest.raises(Refused):
            notes.opened(C2SP_NOTE.replace(old, new), [key])
    with pytest.raises(Refused, match="another key"):
        notes.opened(C2SP_NOTE, [Signer("example.com/foo").public])
    with pytest.raises(Refused, match="slip"):
        PublicKey.parse(C2SP_KEY.replace("foo", "fob"))


def test_a_signature_is_the_one_that_go_makes():
    secret = "PRIVATE+KEY+PeterNeumann+c74f20a3+AYEKFALVFGyNhPJEMzD1QIDr+Y7hfZx09iUvxdXHKDFz"
    signer = Signer.parse(secret)
    text = "If you think cryptography is the answer to your problem,\nthen you don't know what your problem is.\n"
    assert signer.secret_text() == secret
    assert (
        str(signer.public) == "PeterNeumann+c74f20a3+ARpc2QcUPDhMQegwxbzhKqiBfsVkmqq/LDE4izWy10TW"
    )
    assert (
        signer.sign(text)
        == f"{text}\n— PeterNeumann x08go/ZJkuBS9UG/SffcvIAQxVBtiFupLLr8pAcElZInNIuGUgYN1FFYC2pZSNXgKvqfqdngotpRZb6KE6RyyBwJnAM=\n"
    )


def test_the_specifications_checkpoint_is_read_and_written():
    root = "CsUYapGGPo4dkMgIAUqom/Xajj7h2fB2MPA3j2jxq2I="
    text = f"example.com/behind-the-sofa\n20852163\n{root}\n"
    head = Checkpoint.parse(text + "an extension\n")
    assert (head, head.text) == (("example.com/behind-the-sofa", 20852163, b64decode(root)), text)
    with pytest.raises(Refused):
        Checkpoint.parse(text.replace("\n2", "\n02"))
