"""The way in: from paths to the pieces that an import is made of."""

import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from imports.readers import limits
from imports.readers.archives import Unpacker, is_junk
from imports.readers.delimited import text_grids
from imports.readers.pieces import Options, Origin, Piece, Question
from imports.readers.recognise import read_grids
from imports.readers.report import Report, capped, refuse
from leafkit.errors import Problem, Refused


def list_files(paths: Iterable[Path]) -> list[tuple[Path, str]]:
    """Each file, and each file under each folder, with the name that messages show for it."""
    found: dict[Path, tuple[Path, str]] = {}
    for path in paths:
        if path.is_dir():
            inside = sorted(each.relative_to(path) for each in path.rglob("*") if each.is_file())
            files = [(path / each, each.as_posix()) for each in inside if not is_junk(each)]
            if not files:
                refuse(path.resolve().name, "is a folder with no files in it")
        elif path.is_file():
            files = [(path, path.name)]
        else:
            refuse(
                path.name, "is not a regular file" if path.exists() else "no such file or folder"
            )
        for file, name in files:
            found.setdefault(file.resolve(), (file, name.encode(errors="replace").decode()))
    return list(found.values())


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_file(path: Path, name: str, options: Options) -> Iterator[Piece]:
    """The pieces of every table in a file, whose format is chosen by its content.

    Raises Refused or Question, perhaps after some pieces, which are then to be thrown away.
    """
    refusals: list[Refused] = []
    try:
        unpacker = Unpacker(path, name)
        digest = sha256_of(path)
        for document, inner_name in unpacker.documents():
            try:
                yield from _read_document(document, Origin(inner_name, digest), options)
            except Refused as refusal:
                refusals.append(refusal)
                if sum(len(each.problems) for each in refusals) >= limits.PROBLEMS:
                    break
    except Refused as refusal:
        refusals.append(refusal)
    except OSError as error:
        refusals.append(Refused(Problem(f"cannot be read: {error.strerror or error}", name)))
    if refusals:
        raise _as_one(refusals)


def _as_one(refusals: list[Refused]) -> Refused:
    if len(refusals) == 1 or all(isinstance(each, Question) for each in refusals):
        return refusals[0]
    return Refused(capped([problem for each in refusals for problem in each.problems]))


def _read_document(path: Path, origin: Origin, options: Options) -> Iterator[Piece]:
    report = Report(origin, options)
    yield from read_grids(text_grids(path, report), report)
