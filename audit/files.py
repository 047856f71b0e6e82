"""Kept files. They lie in the database in compressed pieces, so one backup holds everything."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from tempfile import TemporaryFile
from typing import IO, NamedTuple, Self

from django.db import transaction

from audit import bulk, canonical, ledger
from audit.actors import Actor, Permission
from audit.block_store import block_data
from audit.models import Attachment, Block, KeptFile, Version
from leafkit.errors import Code, Refused
from leafkit.stored import blocks, packing, patches

_PIECE_BYTES = 4 * 2**20
_TRANSACTION_BYTES = 8 * 2**20
LARGEST_ATTACHMENT = 50 * 2**20


class Packed(NamedTuple):
    sha256: str
    name: str
    size: int
    blocks: list[str]


class BlockShelf:
    """Blocks that wait in a temporary file until the change that names them proves sound."""

    def __init__(self) -> None:
        self._file = TemporaryFile()  # noqa: SIM115
        self._places: dict[str, tuple[int, int]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._file.close()

    def put(self, data: bytes) -> str:
        name = blocks.name_of(data)
        if name not in self._places:
            self._places[name] = (self._file.seek(0, 2), len(data))
            self._file.write(data)
        return name

    @property
    def names(self) -> list[str]:
        return list(self._places)

    def get(self, name: str) -> bytes:
        """As `block_data` gives it."""
        if name not in self._places:
            return block_data(name)
        data = self._read(name)
        base = patches.base_of(data)
        return data + self.get(base) if base else data

    def _read(self, name: str) -> bytes:
        offset, size = self._places[name]
        self._file.seek(offset)
        return self._file.read(size)

    def pack(self, stream: IO[bytes], name: str) -> Packed:
        sha256, size, names = hashlib.sha256(), 0, []
        while piece := stream.read(_PIECE_BYTES):
            sha256.update(piece)
            size += len(piece)
            names.append(self.put(packing.pack_file(piece)))
        return Packed(sha256.hexdigest(), name, size, names)

    def store(self) -> None:
        """In short transactions. Nothing sees a block until a version or a kept file names it."""
        waiting, size = [], 0
        for name in self._places:
            waiting.append((name, self._read(name)))
            size += self._places[name][1]
            if size > _TRANSACTION_BYTES:
                _store(waiting)
                waiting, size = [], 0
        if waiting:
            _store(waiting)


def _store(named: list[tuple[str, bytes]]) -> None:
    with transaction.atomic():
        bulk.insert_values(Block, ["name", "data"], sorted(named), unique="name")


def keep(write: ledger.Write, files: Iterable[Packed]) -> None:
    """Their blocks are stored already."""
    new = {file.sha256: file for file in files}
    for hashes in bulk.chunks(list(new)):
        for sha256 in KeptFile.objects.filter(pk__in=hashes).values_list("pk", flat=True):
            del new[sha256]
    # Stored outside the lock, one may since have been cleared away as a killed import's.
    for names in bulk.chunks({name for file in new.values() for name in file.blocks}):
        if Block.objects.filter(name__in=names).count() != len(names):
            raise Refused(
                "The file was cleared away before it could be kept. Try again.", code=Code.TRY_AGAIN
            )
    write.seal(
        [
            KeptFile(
                sha256=sha256,
                name=ledger.storable(name),
                size=size,
                blocks_json=canonical.to_json(names),
            )
            for sha256, name, size, names in new.values()
        ]
    )


def contents_of(file: KeptFile) -> Iterator[bytes]:
    for name in json.loads(file.blocks_json):
        yield packing.unpack(block_data(name))


def download(actor: Actor, file: KeptFile) -> Iterator[bytes]:
    ledger.record(actor, "export.file", f"{file.name} downloaded", sha256=file.sha256)
    return contents_of(file)


def attach(
    actor: Actor, version: Version, stream: IO[bytes], name: str, *, reason: str = ""
) -> Attachment:
    actor.require(Permission.EDIT)
    with BlockShelf() as shelf:
        packed = shelf.pack(stream, name)
        if not 0 < packed.size <= LARGEST_ATTACHMENT:
            raise Refused(f"{name} is empty, or over {LARGEST_ATTACHMENT // 2**20} MB.")
        shelf.store()
    with ledger.write(actor, reason) as write:
        keep(write, [packed])
        attachment = Attachment(version=version, file_id=packed.sha256, name=ledger.storable(name))
        write.seal([attachment])
        write.record("attachment.added", f"{name} attached to {version}", sha256=packed.sha256)
    return attachment
