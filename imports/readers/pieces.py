"""What readers are told, and what they hand back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from leafkit.book import Table
from leafkit.errors import Problem, Refused
from leafkit.intervals import Int64s, Intervals


@dataclass(frozen=True)
class Options:
    """Answers to what a meter file may leave unsaid."""

    meter: str = ""
    unit: str = ""
    stamps: str = ""  # "start" or "end"
    timezone: str = ""
    minutes: str = ""  # the length of an interval
    decimal: str = ""  # "point" or "comma"
    dates: str = ""  # "month-first" or "day-first"
    # Earlier answers, by layout and then by option. An option given above comes first.
    remembered: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    renames: bool = True  # whether `meter` takes the place of the one meter that a file names


@dataclass(frozen=True)
class Origin:
    """One table's place: a file, a member of an archive or a sheet of a workbook."""

    name: str  # as messages show it, with no folder of the user's machine: "2017.zip/0312.csv"
    file_sha256: str  # of the outermost file, which is the one that is kept


class Question(Refused):
    """The file can be read once an option is given. Each problem's `field` names one."""

    def __init__(self, problems: list[Problem], layout: str) -> None:
        super().__init__(problems)
        self.layout = layout


@dataclass(frozen=True)
class Recognised:
    """How a table was understood, for the preview. It comes before the table's other pieces."""

    origin: Origin
    table: str  # a name in `leafkit.book.TABLES`
    format: str  # "Green Button XML"
    layout: str = ""  # a digest of the header that later files from the same system share
    answers: Mapping[str, str] = field(default_factory=dict)  # options that this layout needed
    own_meter: str | None = None  # the one meter that a meter file names; blank if it names none


@dataclass(frozen=True)
class Notice:
    """Something assumed, rounded or left out."""

    origin: Origin
    text: str


class Channel(NamedTuple):
    """One series of a meter file."""

    meter: str
    direction: str  # "delivered", "received" or "net"
    is_rate: bool  # power rather than energy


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


Piece = Recognised | Notice | TableRows | IntervalChunk


@dataclass(frozen=True)
class Month:
    """All that an import says of one meter's direction, or one zone, in one New York month."""

    table: Table
    name: str
    direction: str
    month: str
    intervals: Intervals  # whose `origins` are as `origin_reference` writes them
    withdrawn_starts: Int64s


def origin_reference(origin: Origin) -> str:
    """As `leafkit.origins.file_of` reads it."""
    return f"{origin.file_sha256}:{origin.name}"
