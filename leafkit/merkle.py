"""Merkle trees as RFC 9162, section 2.1, defines them."""

from collections.abc import Callable, Sequence
from hashlib import sha256

HASH_SIZE = 32
EMPTY_ROOT = sha256().digest()
# The root of the leaves from the first index up to the second.
Subtree = Callable[[int, int], bytes]


def leaf_hash(leaf: bytes) -> bytes:
    return sha256(b"\0" + leaf).digest()


def node_hash(left: bytes, right: bytes) -> bytes:
    return sha256(b"\1" + left + right).digest()


def left_size(size: int) -> int:
    """The largest power of two below a size of 2 or more."""
    return 1 << (size - 1).bit_length() - 1


def root_of(hashes: Sequence[bytes]) -> bytes:
    while len(hashes) > 1:
        unpaired = hashes[-1:] if len(hashes) % 2 else []
        hashes = [*map(node_hash, hashes[::2], hashes[1::2]), *unpaired]
    return hashes[0] if hashes else EMPTY_ROOT


def inclusion_path(subtree: Subtree, index: int, size: int) -> list[bytes]:
    path, start, end = [], 0, size
    while end - start > 1:
        middle = start + left_size(end - start)
        if index < middle:
            path.append(subtree(middle, end))
            end = middle
        else:
            path.append(subtree(start, middle))
            start = middle
    return path[::-1]


def consistency_path(subtree: Subtree, old_size: int, size: int) -> list[bytes]:
    if not 0 < old_size < size:
        return []
    path, start, end = [], 0, size
    while end != old_size:
        middle = start + left_size(end - start)
        if old_size <= middle:
            path.append(subtree(middle, end))
            end = middle
        else:
            path.append(subtree(start, middle))
            start = middle
    # A checker has the old root already.
    if start:
        path.append(subtree(start, end))
    return path[::-1]


def includes(root: bytes, size: int, index: int, leaf: bytes, path: Sequence[bytes]) -> bool:
    """`leaf` is the leaf's hash."""
    if not 0 <= index < size:
        return False
    reached = _climb(index, size - 1, leaf, path)
    return reached is not None and reached[1] == root


def extends(root: bytes, size: int, old_root: bytes, old_size: int, path: Sequence[bytes]) -> bool:
    if not 0 < old_size < size:
        expected = root if old_size else EMPTY_ROOT
        return not path and 0 <= old_size <= size and old_root == expected
    if old_size.bit_count() == 1:
        path = [old_root, *path]
    place, last = old_size - 1, size - 1
    while place % 2:
        place, last = place // 2, last // 2
    return bool(path) and _climb(place, last, path[0], path[1:]) == (old_root, root)


def _climb(place: int, last: int, node: bytes, path: Sequence[bytes]) -> tuple[bytes, bytes] | None:
    """The root of the tree that ends with this node, and that of the whole tree."""
    up_to_here = whole = node
    for sibling in path:
        if not last:
            return None
        if place % 2 or place == last:
            up_to_here, whole = node_hash(sibling, up_to_here), node_hash(sibling, whole)
            while place and not place % 2:
                place, last = place // 2, last // 2
        else:
            whole = node_hash(whole, sibling)
        place, last = place // 2, last // 2
    return None if last else (up_to_here, whole)
