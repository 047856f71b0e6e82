"""The stored tree: growing it, reading its hashes, and checking it against the record."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from django.db import transaction

from audit import bulk, ledger
from audit.log.leaves import Places, leaves_between
from audit.models import Block, LogHead, LogTile
from leafkit import merkle
from leafkit.errors import Refused
from leafkit.notes import Checkpoint

Progress = Callable[[str], None]
_TILE_BITS = 8
_WIDTH = 1 << _TILE_BITS
_EVENTS_AT_ONCE = 500
_DAMAGED = "The signed log's stored hashes are damaged. `checkpoint --rebuild` forms them again."


@contextmanager
def locked() -> Iterator[LogHead]:
    with transaction.atomic():
        yield LogHead.objects.select_for_update().get_or_create()[0]


def grow(progress: Progress = lambda text: None) -> LogHead:
    """Takes in every event so far. Hashing is done outside the lock, so no write waits for it."""
    last, head = ledger.head_seq(), LogHead.objects.get_or_create()[0]
    while head.seq < last:
        after, until = head.seq, min(last, head.seq + _EVENTS_AT_ONCE)
        hashes = []
        try:
            for leaf in leaves_between(after, until):
                hashes.append(leaf.hash(head.secret))
                if not len(hashes) % 5000:
                    progress(f"Adding event {leaf.event.seq:,} of {last:,} to the signed log")
        except Block.DoesNotExist as error:
            raise Refused(f"The log cannot be signed: {error}. Run `verify`.") from None
        size = Places().size_at(until)
        with locked() as head:
            if head.seq != after:
                continue
            if head.size + len(hashes) != size:
                raise Refused("The log cannot be signed: rows are missing. Run `verify`.")
            _append(0, head.size, hashes)
            head.seq, head.size = until, size
            head.save()
    return head


def rebuild(progress: Progress = lambda text: None) -> LogHead:
    with locked() as head:
        LogTile.objects.all().delete()
        head.seq = head.size = 0
        head.save()
    return grow(progress)


def _append(level: int, count: int, hashes: list[bytes]) -> None:
    """After the `count` hashes that the level has."""
    first, partial = divmod(count, _WIDTH)
    if partial:
        hashes = _tile(level, first) + hashes
    LogTile.objects.filter(level=level, number__gte=first).delete()
    tiles = list(bulk.chunks(hashes, _WIDTH))
    rows = ((level, number, b"".join(tile)) for number, tile in enumerate(tiles, first))
    bulk.insert_values(LogTile, ["level", "number", "hashes"], rows)
    if roots := [merkle.root_of(tile) for tile in tiles if len(tile) == _WIDTH]:
        _append(level + 1, first, roots)


def _tile(level: int, number: int) -> list[bytes]:
    found = LogTile.objects.filter(level=level, number=number).values_list("hashes", flat=True)
    data = bytes(found.first() or b"")
    return [data[at : at + merkle.HASH_SIZE] for at in range(0, len(data), merkle.HASH_SIZE)]


class Tree:
    """Reads the tree as it stands, and remembers what it has read."""

    def __init__(self) -> None:
        self.head = LogHead.objects.first() or LogHead()
        self._tile = cache(_tile)
        self.subtree = cache(self._subtree)

    def root(self, size: int) -> bytes:
        return self.subtree(0, size) if size else merkle.EMPTY_ROOT

    def extends(self, checkpoint: Checkpoint) -> bool:
        return checkpoint.size <= self.head.size and self.root(checkpoint.size) == checkpoint.root

    def _subtree(self, start: int, end: int) -> bytes:
        size = end - start
        if size.bit_count() > 1:
            middle = start + merkle.left_size(size)
            return merkle.node_hash(self.subtree(start, middle), self.subtree(middle, end))
        level = (size.bit_length() - 1) // _TILE_BITS
        number, first = divmod(start >> level * _TILE_BITS, _WIDTH)
        count = size >> level * _TILE_BITS
        hashes = self._tile(level, number)[first : first + count]
        if len(hashes) != count:
            raise Refused(_DAMAGED)
        return merkle.root_of(hashes)


def check_tree() -> Iterator[str]:
    """Forms every stored hash again from the record."""
    head = LogHead.objects.first() or LogHead()
    hashes = (
        leaf.hash(head.secret)
        for after in range(0, head.seq, _EVENTS_AT_ONCE)
        for leaf in leaves_between(after, min(head.seq, after + _EVENTS_AT_ONCE))
    )
    level = 0
    try:
        tiles = bulk.chunks(hashes, _WIDTH)
        while head.size >> level * _TILE_BITS:
            roots, count = [], 0
            for number, tile in enumerate(tiles):
                if tile != _tile(level, number):
                    yield (
                        f"the signed log's tile {number} of level {level} does not match the "
                        "record. If the record is sound, `checkpoint --rebuild` mends it"
                    )
                    return
                count += len(tile)
                roots += [merkle.root_of(tile)] if len(tile) == _WIDTH else []
            if count != head.size >> level * _TILE_BITS:
                break
            level, tiles = level + 1, bulk.chunks(roots, _WIDTH)
    except (Refused, Block.DoesNotExist):
        yield "the signed log holds rows that are no longer as they were"
        return
    if head.size != Places().size_at(head.seq):
        yield f"the signed log does not have the leaves of its {head.seq:,} events"
