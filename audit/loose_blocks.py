"""Blocks that are stored ahead of the commit that names them, and clearing those left behind.

An import lists its blocks before it stores them, and its commit removes the list. Lists are made,
removed and cleared under the write lock. So an import that is wrongly taken for dead finds its
list gone, and stores its blocks again.
"""

import json
import logging
import os
import socket
from collections.abc import Iterator
from datetime import timedelta
from typing import Self
from uuid import uuid4

from django.db import DatabaseError
from django.utils import timezone

from audit import bulk, ledger, triggers
from audit.actors import SYSTEM
from audit.files import BlockShelf
from audit.models import Block, KeptFile, LooseBlocks, Version
from leafkit.book import PRICES, READINGS

log = logging.getLogger(__name__)
# For an import on another machine, whose process cannot be looked for.
_GIVEN_UP_AFTER = timedelta(hours=6)


class StoredAhead:
    """One import's lists. On leaving, blocks that no commit came to name are cleared."""

    def __init__(self) -> None:
        self._tokens: dict[BlockShelf, str] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *error: object) -> None:
        if kind is None or issubclass(kind, Exception):
            clear_away(*self._tokens.values())

    def store(self, shelf: BlockShelf) -> None:
        """Outside the lock. A shelf that is stored already is left as it is."""
        if shelf in self._tokens or not shelf.names:
            return
        self._tokens[shelf] = uuid4().hex
        with ledger.write(SYSTEM):
            LooseBlocks.objects.create(
                token=self._tokens[shelf],
                host=socket.gethostname(),
                process=os.getpid(),
                since=timezone.now(),
                names_json=json.dumps(shelf.names),
            )
        shelf.store()

    def unlist(self, *shelves: BlockShelf) -> None:
        """In the write that names these shelves' blocks."""
        for shelf in shelves:
            if shelf.names and not LooseBlocks.objects.filter(pk=self._tokens[shelf]).delete()[0]:
                shelf.store()


def clear_away(*finished: str) -> int:
    """Removes the blocks of dead imports, and of these lists, that nothing names. Counts them."""
    try:
        lists = LooseBlocks.objects.defer("names_json")
        tokens = [blocks.token for blocks in lists if blocks.token in finished or _is_dead(blocks)]
        return _clear(tokens) if tokens else 0
    except DatabaseError as error:
        # They harm nothing, and the next import tries again.
        log.warning("The blocks of a stopped import could not be cleared away: %s", error)
        return 0


def _is_dead(loose: LooseBlocks) -> bool:
    if timezone.now() - loose.since > _GIVEN_UP_AFTER:
        return True
    # On Windows, any signal would end the process.
    if os.name != "posix" or loose.host != socket.gethostname():
        return False
    try:
        os.kill(loose.process, 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False


def _clear(tokens: list[str]) -> int:
    dead = LooseBlocks.objects.filter(token__in=tokens)
    names = {name for blocks in dead for name in json.loads(blocks.names_json)}
    seq = ledger.head_seq()
    names.difference_update(_named_after(0))
    with ledger.write(SYSTEM) as write:
        dead.delete()
        names.difference_update(_named_after(seq))
        for other in LooseBlocks.objects.all():
            names.difference_update(json.loads(other.names_json))
        if not names:
            return 0
        with triggers.deleting_from(Block):
            chunks = (Block.objects.filter(name__in=chunk) for chunk in bulk.chunks(names))
            count = sum(blocks.only("name").delete()[0] for blocks in chunks)
        if count:
            summary = f"{count:,} blocks that an unfinished import left were cleared away"
            write.record("blocks.cleared", summary, count=count)
    return count


def _named_after(seq: int) -> Iterator[str]:
    """The blocks of later months and kept files. An earlier version names a patch's base."""
    months = Version.objects.filter(event_id__gt=seq, table__in=[READINGS.name, PRICES.name])
    for after in months.exclude(after_json="").values_list("after_json", flat=True).iterator(2000):
        yield json.loads(after)["block"]
    files = KeptFile.objects.filter(event_id__gt=seq)
    for names in files.values_list("blocks_json", flat=True).iterator(2000):
        yield from json.loads(names)
