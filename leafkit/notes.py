"""Signed notes and checkpoints: c2sp.org/signed-note and c2sp.org/tlog-checkpoint."""

import re
import secrets
from base64 import b64decode, b64encode
from collections.abc import Sequence
from hashlib import sha256
from typing import NamedTuple

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from leafkit import merkle
from leafkit.errors import Refused

_ED25519 = b"\1"
_KEY = re.compile(r"([^\s+]+)\+([0-9a-f]{8})\+([A-Za-z0-9+/]{44})")
_PRIVATE = "PRIVATE+KEY+"
_SIGNATURE = re.compile(r"— ([^\s+]+) (\S+)")
_CONTROL = re.compile("[\0-\t\v-\x1f\ud800-\udfff]")
_SIZE = "0|[1-9][0-9]{0,17}"
_MOST_SIGNATURES = 100


def encoded(data: bytes) -> str:
    return b64encode(data).decode()


def decoded(text: str) -> bytes:
    """Only the one spelling of some bytes is taken, so that no change to a file goes unseen."""
    try:
        data = b64decode(text, validate=True)
    except ValueError:
        data = b""
    if not data or encoded(data) != text:
        raise Refused(f"{text[:60]!r} is not base64.")
    return data


def _key_parts(text: str) -> tuple[str, str, bytes]:
    if not (match := _KEY.fullmatch(text)) or decoded(match[3])[:1] != _ED25519:
        raise Refused("That is not an Ed25519 key of the form NAME+HEX_KEY_ID+BASE64.")
    return match[1], match[2], decoded(match[3])[1:]


class PublicKey(NamedTuple):
    name: str
    raw: bytes

    @classmethod
    def parse(cls, text: str) -> "PublicKey":
        name, key_id, raw = _key_parts(text.strip())
        if cls(name, raw).id.hex() != key_id:
            raise Refused("The key's id does not match the rest of it. Check it for a slip.")
        return cls(name, raw)

    @property
    def id(self) -> bytes:
        return sha256(f"{self.name}\n".encode() + _ED25519 + self.raw).digest()[:4]

    def __str__(self) -> str:
        return f"{self.name}+{self.id.hex()}+{encoded(_ED25519 + self.raw)}"


class Signer:
    def __init__(self, name: str, seed: bytes = b"") -> None:
        """With no seed, it is a new key."""
        self._seed = seed or secrets.token_bytes(32)
        self._key = Ed25519PrivateKey.from_private_bytes(self._seed)
        self.public = PublicKey(name, self._key.public_key().public_bytes_raw())

    @classmethod
    def parse(cls, text: str) -> "Signer":
        name, key_id, seed = _key_parts(text.strip().removeprefix(_PRIVATE))
        if (signer := cls(name, seed)).public.id.hex() != key_id:
            raise Refused("The key's id does not match the rest of it.")
        return signer

    def secret_text(self) -> str:
        public = self.public
        return f"{_PRIVATE}{public.name}+{public.id.hex()}+{encoded(_ED25519 + self._seed)}"

    def signature_line(self, text: str) -> str:
        return f"— {self.public.name} {encoded(self.public.id + self._key.sign(text.encode()))}\n"

    def sign(self, text: str) -> str:
        """The note of a text that ends with a newline."""
        return f"{text}\n{self.signature_line(text)}"


def tidied(note: str) -> str:
    """A note that was pasted, or came through Windows, with its line ends as they were signed."""
    return note.replace("\r\n", "\n").strip() + "\n"


def split(note: str) -> tuple[str, list[tuple[str, bytes]]]:
    """Its text, which is not yet checked, and each signature with its key's name."""
    text, blank, tail = note.rpartition("\n\n")
    lines = [_SIGNATURE.fullmatch(line) for line in tail.split("\n")[:-1]]
    is_whole = blank and tail.endswith("\n") and all(lines) and len(lines) <= _MOST_SIGNATURES
    if not is_whole or _CONTROL.search(note):
        raise Refused("That is not a signed note: a text, a blank line, and signature lines.")
    return f"{text}\n", [(line[1], decoded(line[2])) for line in lines if line]


def opened(note: str, keys: Sequence[PublicKey]) -> str:
    """The text, if one of these keys signed it. Other keys' signatures are passed over."""
    text, signatures = split(note)
    known = [
        (key, signature[4:])
        for name, signature in signatures
        for key in keys
        if (key.name, key.id) == (name, signature[:4])
    ]
    if not known:
        name, signature = signatures[0]
        raise Refused(f"It is signed by another key, {name}+{signature[:4].hex()}.")
    for key, signature in known:
        try:
            Ed25519PublicKey.from_public_bytes(key.raw).verify(signature, text.encode())
        except InvalidSignature:
            raise Refused("Its signature is wrong: it was changed after it was signed.") from None
    return text


class Checkpoint(NamedTuple):
    origin: str
    size: int
    root: bytes

    @classmethod
    def parse(cls, text: str) -> "Checkpoint":
        """Of a note's text. Extension lines are passed over."""
        match = re.fullmatch(rf"(.+)\n({_SIZE})\n(\S{{43}}=)\n(.+\n)*", text)
        if not match or len(root := decoded(match[3])) != merkle.HASH_SIZE:
            raise Refused("That is not a checkpoint: an origin, a size and a root hash.")
        return cls(match[1], int(match[2]), root)

    @property
    def text(self) -> str:
        return f"{self.origin}\n{self.size}\n{encoded(self.root)}\n"

    @property
    def is_fork(self) -> bool:
        return FORK_MARK in self.origin


# In the origin of a log that went on from a backup.
FORK_MARK = "/fork-"


def consistency_text(old_size: int, path: Sequence[bytes], checkpoint: str) -> str:
    """The form in which c2sp.org/tlog-witness sends a later checkpoint with its proof."""
    return "".join(
        [f"old {old_size}\n", *(f"{encoded(node)}\n" for node in path), "\n", checkpoint]
    )


def check_consistency(
    proof: str, earlier: str, keys: Sequence[PublicKey]
) -> tuple[Checkpoint, Checkpoint]:
    """Both checkpoints, if the one that ends the proof extends the earlier."""
    head, _, later = proof.partition("\n\n")
    first, *lines = head.split("\n")
    if not re.fullmatch(f"old ({_SIZE})", first):
        raise Refused("That is not a consistency proof, which begins with `old` and a size.")
    old, new = (Checkpoint.parse(opened(note, keys)) for note in (earlier, later))
    if first != f"old {old.size}":
        raise Refused(f"The proof starts at size {first[4:]}, and the checkpoint has {old.size}.")
    if not merkle.extends(new.root, new.size, old.root, old.size, list(map(decoded, lines))):
        raise Refused(
            "The proof does not show that the later checkpoint extends the earlier: "
            "it is damaged, or the log has forked."
        )
    return old, new
