"""The way in: from paths to the pieces that an import is made of."""

import hashlib
import traceback
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from dataclasses import replace
from pathlib import Path

from imports.readers import limits
from imports.readers.containers.archives import Unpacker, checked_size, is_junk
from imports.readers.containers.documents import is_paperwork, kind_of_document, tables_in
from imports.readers.formats.any_table import read_grids
from imports.readers.formats.green_button import read_green_button
from imports.readers.layouts.guesses import NoTable
from imports.readers.options import checked_options
from imports.readers.pieces import Notice, Options, Origin, Piece
from imports.readers.report import Report, as_one, refuse
from leafkit.errors import Problem, Refused
from leafkit.scratch import is_disk_full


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
            cause = "is not a regular file" if path.exists() else "no such file or folder"
            refuse(path.name, cause)
        for file, name in files:
            found.setdefault(file.resolve(), (file, name.encode(errors="replace").decode()))
    return list(found.values())


def sha256_of(path: Path) -> str:
    """Refuses a file that is too large, which would take minutes to hash."""
    checked_size(path, path.name)
    digest = hashlib.sha256()
    with path.open("rb") as file:
        # Each block waits twice for the interpreter, so `file_digest`'s small ones would crawl.
        while block := file.read(4 * limits.MEGABYTE):
            digest.update(block)
    return digest.hexdigest()


def read_file(
    path: Path, name: str, options: Options, hashed: Future[str] | None = None
) -> Iterator[Piece]:
    """The pieces of every table in a file, whose format is chosen by its content.

    Raises Refused or Question, perhaps after some pieces, which are then to be thrown away.
    `hashed` is its `sha256_of`, where that was begun ahead.
    """
    options = checked_options(options)
    refusals: list[Refused] = []
    try:
        digest = hashed.result() if hashed else sha256_of(path)
        tables = 0
        for document, inner_name in Unpacker(path, name).documents():
            origin = Origin(inner_name, digest)
            if is_paperwork(inner_name, name):
                yield Notice(origin, "is not data, and is left out")
                continue
            tables += 1
            try:
                yield from _read_document(document, origin, options)
            except Refused as refusal:
                refusals.append(_let_go(refusal))
                if sum(len(each.problems) for each in refusals) >= limits.PROBLEMS:
                    break
        if not tables:
            refuse(name, "is a zip file with no data in it")
    except Refused as refusal:
        refusals.append(_let_go(refusal))
    except OSError as error:
        if is_disk_full(error):
            # The file is not at fault, so an inbox must not set it aside.
            raise
        refusals.append(Refused(Problem(f"cannot be read: {error.strerror or error}", name)))
    if refusals:
        raise as_one(refusals)


def _let_go(refusal: Refused) -> Refused:
    """Closes the files that the stopped readers still hold, so that they can be deleted."""
    traceback.clear_frames(refusal.__traceback__)
    return refusal


def _read_document(path: Path, origin: Origin, options: Options) -> Iterator[Piece]:
    report, kind = Report(origin, options), kind_of_document(path)
    if kind == "xml":
        return read_green_button(path, report)
    if kind == "workbook":
        return _read_workbook(path, report)
    return read_grids(next(tables_in(path, report))[1], report)


def _read_workbook(path: Path, report: Report) -> Iterator[Piece]:
    origin, options = report.origin, report.options
    refusals: list[Refused] = []
    passed_over: list[Refused] = []
    tables = 0
    for name, grids in tables_in(path, report):
        sheet = replace(origin, name=name)
        if not grids:
            yield Notice(sheet, "is a hidden sheet, and is left out")
        if not (grids and grids[0].top):
            continue
        try:
            yield from read_grids(grids, Report(sheet, options))
            tables += 1
        except NoTable as refusal:
            passed_over.append(_let_go(refusal))
            yield Notice(sheet, "holds no known table, and is left out")
        except Refused as refusal:
            refusals.append(_let_go(refusal))
    if refusals or not tables:
        raise as_one(refusals or passed_over or [Refused(Problem("is empty", origin.name))])
