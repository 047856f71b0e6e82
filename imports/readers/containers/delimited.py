"""Text tables, in any common encoding and with any common separator."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO

from imports.readers import limits
from imports.readers.cells.column_cells import tidy_csv
from imports.readers.containers.grid import Grid, IdleRows, Record
from imports.readers.report import Report, refuse

_SEPARATORS = {"\t": "tab-separated text", ";": "CSV with semicolons", "|": "CSV with bars"}
_SEPARATORS[","] = "CSV"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNDECODED = re.compile("[\udc80-\udcff]")


def encoding_of(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:200:2], start[1:200:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return "utf-8"


def bounded_lines(text: IO[str]) -> Iterator[str]:
    return iter(partial(text.readline, limits.LINE_CHARACTERS), "")


def _lines(path: Path, encoding: str, name: str) -> Iterator[str]:
    with path.open(encoding=encoding, errors="surrogateescape", newline="") as text:
        try:
            yield from bounded_lines(text)
        except UnicodeError:
            refuse(name, f"starts as {encoding.upper()} text, but is damaged or cut short")


def split_lines(
    lines: Iterable[str],
    separator: str,
    report: Report,
    first_line: int = 1,
    idle: IdleRows | None = None,
    *,
    tidied: bool = True,
) -> Iterator[Record]:
    name = report.origin.name
    padding = re.compile(f'" +(?=[{separator}\r\n]|$)')
    empty, blanks = idle or IdleRows(name), f"{separator} \r\n"
    # The lines on which the row in hand begins and ends.
    start = end = first_line

    def mended() -> Iterator[str]:
        nonlocal start, end
        for end, line in enumerate(lines, first_line):
            if len(line) >= limits.LINE_CHARACTERS:
                refuse(name, f"a line may have at most {limits.LINE_CHARACTERS:,} characters", end)
            if end == start and not line.strip(blanks):
                empty.add(end)
                start += 1
                continue
            if "\0" in line:
                refuse(name, "holds a NUL character, so it is damaged or is not text", end)
            if not line.isascii():
                if _UNDECODED.search(line):
                    report.note("the text is not UTF-8, and is read as Windows-1252")
                    line = line.encode(errors="surrogateescape").decode("cp1252", "replace")
                line = line.lstrip("\ufeff")
            yield padding.sub('"', line) if '" ' in line else line

    reader = csv.reader(mended(), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for raw in reader:
            if len(raw) > limits.COLUMNS:
                refuse(name, f"a row may have at most {limits.COLUMNS:,} cells", start)
            cells = list(map(tidy_csv, raw)) if tidied else raw
            if any(cells) and cells != ["\x1a"]:
                yield start, cells
            else:
                empty.add(start)
            start = end + 1
    except csv.Error:
        refuse(
            name, "a quotation mark is out of place or never closed, or a cell is too long", start
        )


def _records(
    path: Path, encoding: str, separator: str, report: Report, *, tidied: bool = True
) -> Iterator[Record]:
    return split_lines(_lines(path, encoding, report.origin.name), separator, report, tidied=tidied)


def text_grids(path: Path, report: Report) -> list[Grid]:
    """The file as each separator that it holds would split it, the likeliest first."""
    with path.open("rb") as file:
        encoding = encoding_of(file.read(200))
    top = list(islice(_lines(path, encoding, report.origin.name), limits.ROWS_ABOVE_HEADER + 1))
    unquoted = [re.sub('"[^"]*"', "", line) for line in top]
    counts = {mark: sum(mark in line for line in unquoted) for mark in _SEPARATORS}
    separators = sorted(filter(counts.get, counts), key=lambda mark: -counts[mark]) or [","]
    return [
        Grid(
            _SEPARATORS[separator],
            partial(_records, path, encoding, separator, report),
            separator,
            path if encoding == "utf-8" else None,
            outline=partial(_records, path, encoding, separator, report, tidied=False),
        )
        for separator in separators
    ]
