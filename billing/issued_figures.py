"""Reads a file of figures that another system issued. A bad cell spoils only its own row."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from imports.readers import limits
from imports.readers.cells import CellReader
from imports.readers.grid import Body, Grid
from imports.readers.numerals import NumberStyle
from imports.readers.pieces import Options
from imports.readers.report import Report, refuse
from imports.readers.rows import grids_of
from imports.readers.spellings import COLUMNS, squeezed
from imports.readers.styles import date_style, number_style
from leafkit.book import Column, Kind
from leafkit.sheets import inert

_OTHER_SPELLINGS = {
    "subject": {"account", "group", *COLUMNS["account"]},
    "rule": {"ruleid", "rulename"},
    "first_day": COLUMNS["first_day"],
    "last_day": COLUMNS["last_day"],
    "name": {"linename", "lineitem", "item", "figure"},
    "value": {"amount", "issued", "issuedvalue", "billed", "billedvalue"},
}
_CHECKED = (
    Column("subject", Kind.ACCOUNT),
    Column("rule"),
    Column("first_day", Kind.DAY),
    Column("last_day", Kind.DAY),
    Column("name"),
)


class Issued(NamedTuple):
    """Days are canonical unless `fault` says otherwise. The value is as the file has it."""

    table: str  # the file, or its member
    line: int
    subject: str
    rule: str
    first_day: str
    last_day: str
    name: str
    value: str
    fault: str
    numbers: NumberStyle

    def amount(self, text: str) -> Decimal:
        """Raises ValueError."""
        return Decimal(CellReader(self.numbers).read(Column("value", Kind.NUMBER), text))


def read_issued(path: Path, name: str, options: Options) -> tuple[list[Issued], list[str]]:
    """The rows of every table in the file, and what was assumed or left out. Raises Refused."""
    rows: list[Issued] = []
    notices: list[str] = []
    try:
        for report, grid in grids_of(path, name, options):
            if found := _header(grid, report):
                rows += _rows(*found)
                report.check()
                notices += [notice.text for notice in report.notices()]
                break
    except OSError as error:
        refuse(name, f"cannot be read: {error.strerror or error}")
    if not rows:
        refuse(name, f"has no rows under a header with {', '.join(_OTHER_SPELLINGS)}")
    return rows, notices


def _header(grid: Grid, report: Report) -> tuple[Body, dict[str, int]] | None:
    for line, cells in grid.top:
        spelt = [squeezed(cell) for cell in cells]
        places = {
            column: [at for at, text in enumerate(spelt) if text == squeezed(column)]
            or [at for at, text in enumerate(spelt) if text in others]
            for column, others in _OTHER_SPELLINGS.items()
        }
        if all(places.values()):
            for column, found in places.items():
                if len(found) > 1:
                    report.stop(line, f"has {len(found)} columns that may be {column}; keep one")
            return Body(grid, line, cells, report), {name: at for name, [at] in places.items()}
    return None


def _rows(body: Body, places: dict[str, int]) -> Iterator[Issued]:
    days = [places["first_day"], places["last_day"]]
    numbers = number_style(body.sample([places["value"]]), body.grid.separator, body.report)
    reader = CellReader(numbers, date_style(body.sample(days), numbers, body.report))
    for line, cells in body.rows(days, limits.TABLE_ROWS):
        texts, faults = [], []
        for column in _CHECKED:
            text = _unguarded(cells[places[column.name]])
            try:
                text = reader.read(column, text)
                faults += [] if text else [f"{column.name} is blank"]
            except ValueError as error:
                faults.append(f"{column.name} {error}")
            texts.append(text)
        subject, rule, first_day, last_day, name = texts
        value, fault = cells[places["value"]], "; ".join(faults)
        table = body.report.origin.name
        yield Issued(table, line, subject, rule, first_day, last_day, name, value, fault, numbers)


def _unguarded(text: str) -> str:
    """Without the apostrophe that our own CSV puts before text that looks like a formula."""
    return text[1:] if text[:1] == "'" and inert(text[1:]) == text else text
