"""Text tables, in any common encoding and with any common separator."""

import csv
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO

from charset_normalizer import from_bytes

from imports.readers import limits
from imports.readers.cells.column_cells import tidy_csv
from imports.readers.containers.grid import Grid, IdleRows, Record
from imports.readers.report import Report, refuse

_SEPARATORS = {"\t": "tab-separated text", ";": "CSV with semicolons", "|": "CSV with bars"}
_SEPARATORS[","] = "CSV"
# Left to rank all that it knows, the library takes "Peña" for Polish, or UTF-8 for Windows-1252.
_USUAL = ["utf_8", "cp1252"]
_ENCODINGS = [*_USUAL, "utf_32", "utf_16", "utf_16_le", "utf_16_be"]
_BLOCK_BYTES = 2**16
# Tidying only acts on spaces, apostrophes, equals signs and what is not printable ASCII.
_UNTIDY = re.compile("[^!-&(-<>-~]")


def _telling_bytes(path: Path) -> bytes:
    """The first block, and those that are not ASCII, which may lie anywhere."""
    kept = bytearray()
    with path.open("rb") as file:
        while len(kept) < 8 * limits.MEGABYTE and (block := file.read(_BLOCK_BYTES)):
            while block[-1] > 127 and len(block) < 2 * _BLOCK_BYTES and (more := file.read(4)):
                block += more
            if not (kept and block.isascii()):
                kept += block
    return bytes(kept)


def bounded_lines(text: IO[str]) -> Iterator[str]:
    return iter(partial(text.readline, limits.LINE_CHARACTERS), "")


def _lines(path: Path, encoding: str, name: str) -> Iterator[str]:
    with path.open(encoding=encoding, newline="") as text:
        try:
            yield from bounded_lines(text)
        except UnicodeError:
            refuse(name, "starts as text, but is damaged or cut short")


def split_lines(
    lines: Iterable[str],
    separator: str,
    report: Report,
    first_line: int = 1,
    idle: IdleRows | None = None,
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
            line = line.lstrip("\ufeff")
            yield padding.sub('"', line) if '" ' in line else line

    reader = csv.reader(mended(), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for raw in reader:
            if len(raw) > limits.COLUMNS:
                refuse(name, f"a row may have at most {limits.COLUMNS:,} cells", start)
            cells = list(map(tidy_csv, raw)) if _UNTIDY.search("".join(raw)) else raw
            if any(cells) and cells != ["\x1a"]:
                yield start, cells
            else:
                empty.add(start)
            start = end + 1
    except csv.Error:
        cause = "a quotation mark is out of place or never closed, or a cell is too long"
        refuse(name, cause, start)


def text_grids(path: Path, report: Report) -> list[Grid]:
    """The file as each separator that it holds would split it, the likeliest first."""
    matches = from_bytes(_telling_bytes(path), threshold=3, cp_isolation=_ENCODINGS)
    if not (best := matches.best()):
        refuse(report.origin.name, "is damaged, or is not text in UTF-8, UTF-16 or Windows-1252")
    possible = {name for match in matches for name in match.could_be_from_charset}
    encoding = next((name for name in _USUAL if name in possible), best.encoding)
    if encoding == "cp1252":
        report.note("the text is not UTF-8, and is read as Windows-1252")
    top = list(islice(_lines(path, encoding, report.origin.name), limits.ROWS_ABOVE_HEADER + 1))
    unquoted = [re.sub('"[^"]*"', "", line) for line in top]
    counts = {mark: sum(mark in line for line in unquoted) for mark in _SEPARATORS}
    separators = sorted(filter(counts.get, counts), key=lambda mark: -counts[mark]) or [","]

    def records(mark: str) -> Iterator[Record]:
        return split_lines(_lines(path, encoding, report.origin.name), mark, report)

    raw = path if encoding == "utf_8" else None
    return [Grid(_SEPARATORS[mark], partial(records, mark), mark, raw) for mark in separators]
