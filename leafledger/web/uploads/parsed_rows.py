"""The first rows of one table, as a layout reads them."""

from collections import deque
from dataclasses import dataclass, field
from pathlib import Path

from imports.readers import (
    IntervalChunk,
    Notice,
    Options,
    Spool,
    TableRows,
    read_file,
)
from leafkit.book import READINGS
from leafkit.errors import Problem, Refused
from leafkit.exact import from_millionths
from leafkit.intervals import Quality
from leafkit.spans import clock_text

_ROWS = 12


@dataclass
class Parsed:
    header: list[str] = field(default_factory=list)
    rows: list[tuple[int, list[str]]] = field(default_factory=list)  # with their lines
    count: int = 0
    notices: list[Problem] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    _millionths: int | None = None

    @property
    def kwh(self) -> str:
        """Delivered, in the whole table. Blank where it holds no readings."""
        return "" if self._millionths is None else from_millionths(self._millionths)

    def add_rows(self, piece: TableRows) -> None:
        first_row = piece.rows[0].cells if piece.rows else {}
        columns = [column for column in piece.table.columns if column.name in first_row]
        self.header = [*(column.title for column in columns), ""]
        self.count += len(piece.rows)
        self.rows += [
            (line, [*(cells.get(column.name, "") for column in columns), "Withdrawn" * withdrawn])
            for line, cells, withdrawn in piece.rows[:_ROWS]
        ]

    def add_intervals(self, chunk: IntervalChunk) -> None:
        is_energy = chunk.table is READINGS
        name, amount = ("Meter", "kWh") if is_energy else ("Zone", "$/MWh")
        self.header = [name, "Start", "Minutes", amount, ""]
        self.count += len(chunk.start)
        if is_energy and chunk.direction == "delivered" and not chunk.withdrawn:
            self._millionths = (self._millionths or 0) + sum(chunk.value.tolist())
        for at in chunk.line.argsort(kind="stable")[:_ROWS].tolist():
            remarks = (
                "exported" * (chunk.direction == "received"),
                Quality(chunk.quality[at]).name.lower() if chunk.quality[at] > 0 else "",
                "withdrawn" * chunk.withdrawn,
            )
            cells = [
                chunk.names[chunk.name_index[at]] or "Asked next",
                clock_text(int(chunk.start[at])),
                str(chunk.seconds[at] // 60),
                from_millionths(int(chunk.value[at])),
                ", ".join(filter(None, remarks)),
            ]
            self.rows.append((int(chunk.line[at]), cells))
        self.rows = sorted(self.rows, key=lambda row: row[0])[:_ROWS]


def parse(path: Path, name: str, table: str, options: Options) -> Parsed:
    """The whole table is read, so that a layout which fails further down shows it here."""
    parsed = Parsed()
    try:
        with Spool() as spool:
            for piece in read_file(path, name, options):
                if piece.origin.name != table:
                    continue
                if isinstance(piece, TableRows):
                    parsed.add_rows(piece)
                elif isinstance(piece, IntervalChunk):
                    parsed.add_intervals(piece)
                    spool.add(piece)
                elif isinstance(piece, Notice):
                    parsed.notices.append(piece.problem)
            # Some faults show only in whole months.
            deque(spool.months(), 0)
    except Refused as refusal:
        of_table = [each for each in refusal.problems if each.file in ("", name, table)]
        if of_table or not parsed.count:
            return Parsed(problems=of_table or refusal.problems)
    return parsed
