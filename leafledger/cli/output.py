"""Tables and explanations on stdout."""

import json
from argparse import ArgumentParser
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryFile

from django.core.management.base import OutputWrapper

from leafkit import sheets
from leafkit.errors import Refused
from leafkit.exact import grouped
from leafkit.sources import Line
from leafkit.working.explanation import steps_of
from leafkit.working.trace import Document
from leafledger.cli.base import printable


def add_format(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--format", choices=["table", "csv", "json", *sheets.BINARY_TYPES], default="table"
    )
    # The base command points stdout at this file.
    parser.add_argument(
        "--output", dest="stdout_file", type=Path, metavar="FILE", help="write to this file"
    )


def write_table(
    out: OutputWrapper,
    form: str,
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    numeric: Collection[str] = (),
) -> None:
    if form == "csv":
        for piece in sheets.csv_text(header, rows):
            out.write(piece, ending="")
    elif form == "json":
        out.write(json.dumps([dict(zip(header, row, strict=True)) for row in rows], indent=1))
    elif form in sheets.BINARY_TYPES:
        if out.isatty():
            raise Refused(f"That cannot be shown here. Name a file: --output results.{form}")
        with TemporaryFile() as file:
            sheets.write_file(form, file, header, rows, numeric)
            file.seek(0)
            copyfileobj(file, out.buffer)
    else:
        for line in aligned([header, *rows], [name in numeric for name in header]):
            out.write(line)


def aligned(rows: Sequence[Sequence[str]], to_the_right: Sequence[bool]) -> Iterator[str]:
    """Cells are never cut or wrapped, however narrow the terminal."""
    cells = [[printable(cell).replace("\n", " ") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = zip(row, widths, to_the_right, strict=True)
        yield "  ".join(
            cell.rjust(width) if right else cell.ljust(width) for cell, width, right in padded
        ).rstrip()


def explained(lines: Sequence[Line], warnings: Sequence[str], document: Document) -> Iterator[str]:
    """A computed result: its sentence, its lines, and each step."""
    yield from (printable(document["summary"]), "")
    rows = [
        [
            f"  {line.part} {line.name}" if line.part else f"  {line.name}",
            grouped(line.value),
            line.unit,
        ]
        for line in lines
    ]
    yield from aligned(rows, [False, True, False])
    sections = {
        "Warnings": warnings,
        "Steps": list(_steps(document)),
        "Notes": document["notes"],
        "Our interpretations of the leaf": [
            f"{name}: {text}" for name, text in document["readings"].items()
        ],
    }
    for title, texts in sections.items():
        if texts:
            yield from ("", title, *(f"  {printable(text)}" for text in texts))


def _steps(document: Document) -> Iterator[str]:
    for step in steps_of(document):
        yield f"{step.label} = {step.formula}" + (f"   [¶ {step.cite}]" if step.cite else "")
        if step.worked:
            yield f"    = {step.worked}"
        if step.value:
            yield f"    = {step.value} {step.unit}"
        if step.note:
            yield f"    {step.note}"
