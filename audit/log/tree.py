"""The stored tree: growing it, reading its hashes, and checking it against the record."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import chain

from django.db import transaction

from audit import bulk, ledger
from audit.log.leaves import Places, Share, event_leaf, hashes_between, one_by_one
from audit.models import Block, Event, LogHead, LogTile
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


def grow(progress: Progress = lambda text: None, share: Share = one_by_one) -> LogHead:
    """Takes in every event so far. Hashing is done outside the lock, so no write waits for it."""
    last, head = ledger.head_seq(), LogHead.objects.get_or_create()[0]
    while head.seq < last:
        after, until = head.seq, min(last, head.seq + _EVENTS_AT_ONCE)
        progress(f"Adding event {after + 1:,} of {last:,} to the signed log")
        try:
            hashes = hashes_between(after, until, head.secret, share)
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
    stored = LogTile.objects.filter(level=level, number=number).values_list("hashes", flat=True)
    data = bytes(stored.first() or b"")
    return [data[at : at + merkle.HASH_SIZE] for at in range(0, len(data), merkle.HASH_SIZE)]


class Tree:
    """Reads the tree as it stands, and remembers what it has read."""

    def __init__(self, head: LogHead | None = None) -> None:
        self.head = head or LogHead.objects.first() or LogHead()
        self._tile = cache(_tile)
        self.subtree = cache(self._subtree)

    def root(self, size: int) -> bytes:
        return self.subtree(0, size) if size else merkle.EMPTY_ROOT

    def extends(self, checkpoint: Checkpoint) -> bool:
        return checkpoint.size <= self.head.size and self.root(checkpoint.size) == checkpoint.root

    def last_event_of(self, checkpoint: Checkpoint) -> int | None:
        """Of a checkpoint that the tree extends. None if that event is no longer as signed."""
        size = checkpoint.size
        if not size:
            return 0
        seq = Places().seq_at(size, self.head.seq)
        event = None if seq is None else Event.objects.filter(seq=seq).first()
        if not event or event.hash != event.computed_hash():
            return None
        leaf = event_leaf(event).hash(self.head.secret)
        path = merkle.inclusion_path(self.subtree, size - 1, size)
        return event.seq if merkle.includes(checkpoint.root, size, size - 1, leaf, path) else None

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


def check_tree(after: int = 0, share: Share = one_by_one) -> Iterator[str]:
    """Forms again from the record every stored hash that came after an event."""
    head = LogHead.objects.first() or LogHead()
    hashes: Iterable[bytes] = chain.from_iterable(
        hashes_between(seq, min(head.seq, seq + _EVENTS_AT_ONCE), head.secret, share)
        for seq in range(after, head.seq, _EVENTS_AT_ONCE)
    )
    level, before = 0, Places().size_at(after)
    try:
        while head.size >> level * _TILE_BITS:
            first, partial = divmod(before, _WIDTH)
            tiles = bulk.chunks(chain(_tile(level, first)[:partial], hashes), _WIDTH)
            roots, count = [], first * _WIDTH
            for number, tile in enumerate(tiles, first):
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
            level, before, hashes = level + 1, first, roots
    except (Refused, Block.DoesNotExist):
        yield "the signed log holds rows that are no longer as they were"
        return
    if head.size != Places().size_at(head.seq):
        yield f"the signed log does not have the leaves of its {head.seq:,} events"
