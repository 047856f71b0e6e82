"""What readers are told, and what they hand back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from imports.readers.cells.spellings import squeezed
from imports.readers.layouts.description import ANSWERS, Layout, SavedLayout
from leafkit.book import Table
from leafkit.errors import Code, Option, Problem, Refused, Remedy
from leafkit.intervals import Int64s, Intervals

_PER_ROW = ("start", "seconds", "value", "quality", "line")


@dataclass(frozen=True)
class Options:
    """Answers to what a file may leave unsaid, and the layouts that people have stated."""

    meter: str = ""
    unit: str = ""
    stamps: str = ""  # "start" or "end"
    timezone: str = ""
    minutes: str = ""  # the length of an interval
    decimal: str = ""  # "point" or "comma"
    dates: str = ""  # "month-first" or "day-first"
    clock: str = ""  # what a Green Button feed's seconds count: "utc" or "local"
    needs_meter: bool = False  # so that readings of no named meter are a question
    # Earlier answers, by layout and then by option. An option given above comes first.
    remembered: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    renames: bool = True  # whether `meter` takes the place of the one meter that a file names
    stated: Layout = field(default_factory=Layout)  # for every file
    several_files: bool = False  # so that `stated` may be meant for only some of them
    # For one file, member or sheet, by the name that messages show. It comes before `stated`.
    stated_for: Mapping[str, Layout] = field(default_factory=dict)
    # By `Recognised.header_digest`. One serves for whatever the stated layout leaves unsaid.
    saved: Mapping[str, SavedLayout] = field(default_factory=dict)

    def given(self) -> set[Option]:
        answers = (Option(name) for name in ("meter", *ANSWERS) if getattr(self, name))
        return {*answers, *self.stated.options()}


@dataclass(frozen=True)
class Origin:
    """One table's place: a file, a member of an archive or a sheet of a workbook."""

    name: str  # as messages show it, with no folder of the user's machine: "2017.zip/0312.csv"
    file_sha256: str  # of the outermost file, which is the one that is kept

    @property
    def reference(self) -> str:
        """As `leafkit.stored.blocks.file_of` reads it."""
        return f"{self.file_sha256}:{self.name}"


class Question(Refused):
    """The files can be read once each problem has one of its remedies."""


@dataclass(frozen=True)
class Recognised:
    """How a table was understood, for the preview. It comes before the table's other pieces."""

    origin: Origin
    table: str  # a name in `leafkit.book.TABLES`
    format: str  # "Green Button XML"
    layout: str = ""  # a digest of the header that later files from the same system share
    answers: Mapping[str, str] = field(default_factory=dict)  # options that this layout needed
    named_meter: str | None = None  # the one meter that a meter file names; blank if it names none
    header_digest: str = ""  # of the headings alone; blank where there are none
    saved_as: str = ""  # the name of the saved layout that was found for it
    described: Layout = field(default_factory=Layout)
    unused: Mapping[Option, str] = field(default_factory=dict)  # with why, once the table is read

    @property
    def followed(self) -> Layout:
        """The whole layout, once the table has been read: some answers are needed only late."""
        answers = {name: self.answers[name] for name in ANSWERS if self.answers.get(name)}
        return replace(self.described, **answers)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Notice:
    """Something assumed, rounded or left out."""

    origin: Origin
    text: str
    about: Option | None = None
    remedies: tuple[Remedy, ...] = ()

    @property
    def problem(self) -> Problem:
        return Problem(
            self.text, self.origin.name, code=Code.NOTICE, about=self.about, remedies=self.remedies
        )


class Identity(NamedTuple):
    """All that a file says of whose its readings are. Blank is unsaid."""

    account: str = ""
    service: str = ""
    meter: str = ""

    def differs(self, other: "Identity") -> str:
        """The first part that both give, and give differently."""
        for part, *texts in zip(self._fields, self, other, strict=True):
            # A spreadsheet drops leading zeros.
            if all(texts) and len({squeezed(text).lstrip("0") for text in texts}) > 1:
                return part
        return ""

    def __str__(self) -> str:
        return ", ".join(f"{part} {text}" for part, text in self._asdict().items() if text)


class Channel(NamedTuple):
    """One series of a meter file."""

    meter: str
    direction: str  # "delivered", "received" or "net"
    is_rate: bool  # power rather than energy
    service: tuple[str, ...] = ()  # its cells that tell one service from another


class FileRow(NamedTuple):
    line: int
    cells: dict[str, str]  # canonical text for each column that the file has; blank is ""
    withdrawn: bool = False


@dataclass(frozen=True)
class TableRows:
    origin: Origin
    table: Table
    rows: list[FileRow]


@dataclass(frozen=True)
class IntervalChunk:
    """Readings or prices in any order, for any number of meters or zones."""

    origin: Origin
    table: Table  # READINGS or PRICES
    names: list[str]  # meters or zones; "" where neither the file nor an option names the meter
    name_index: Int64s
    start: Int64s
    seconds: Int64s
    value: Int64s
    quality: Int64s
    line: Int64s
    direction: str = "delivered"
    withdrawn: bool = False  # these starts are to be taken off the file
    identity: Identity = field(default_factory=Identity)
    may_be_totals: bool = False  # nobody has yet seen whole months of these values

    def take(self, rows: np.ndarray) -> "IntervalChunk":
        """With only the names that those rows have."""
        used, index = np.unique(self.name_index[rows], return_inverse=True)
        taken = {name: getattr(self, name)[rows] for name in _PER_ROW}
        return replace(self, names=[self.names[at] for at in used], name_index=index, **taken)


Piece = Recognised | Notice | TableRows | IntervalChunk


@dataclass(frozen=True)
class Month:
    """All that an import says of one meter's direction, or one zone, in one New York month."""

    table: Table
    name: str
    direction: str
    month: str
    intervals: Intervals  # whose `origins` are each an `Origin.reference`
    withdrawn_starts: Int64s

    @property
    def key(self) -> dict[str, str]:
        """Of its stored row."""
        cells = {self.table.key[0]: self.name, "direction": self.direction, "month": self.month}
        return {name: cells[name] for name in self.table.key}
