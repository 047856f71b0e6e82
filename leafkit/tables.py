"""How an input table is declared. Models, file readers, pages and API routes are made from this.

A stored row is a dict of canonical text that leaves blank cells out.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from json.encoder import encode_basestring
from typing import Any

from leafkit.spans import Span, end_of, start_of

Row = Mapping[str, str]
Fault = tuple[str, str]  # a column, and what is wrong with it: "is blank"

LONGEST_TEXT = 200
LONGEST_NUMBER = 40


class Kind(StrEnum):
    """What a cell holds. The comments give the canonical text."""

    TEXT = "text"
    ACCOUNT = "account"  # an account's number; stored as the first number that it had
    METER = "meter"
    CHOICE = "choice"  # one of the column's choices, spelt as there
    ZONE = "zone"  # NYISO's name: GENESE
    DAY = "day"  # 2025-10-14
    MONTH = "month"  # 2025-10
    INSTANT = "instant"  # New York clock with its offset: 2025-10-14T10:40:00-04:00
    MOMENT = "moment"  # a day, or an instant where a time was given
    INTEGER = "integer"
    NUMBER = "number"  # as `exact.plain` writes it
    FRACTION = "fraction"  # a number; 2.1% is 0.021
    MULTIPLIER = "multiplier"  # a number, never typed with %: 2% might mean 0.02 or 1.02
    PERCENT = "percent"  # a number out of 100; 22.5% is 22.5
    HOURS = "hours"  # 14-19
    VALUE = "value"  # a fraction if it reads as a number, else text


NUMERIC = (Kind.INTEGER, Kind.NUMBER, Kind.FRACTION, Kind.MULTIPLIER, Kind.PERCENT)


class OpenChoices(Sequence[str]):
    """The keys of a mapping that packages add to, so no database constraint can list them."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self._names = names

    def __len__(self) -> int:
        return len(self._names)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __getitem__(self, place: Any) -> Any:
        return tuple(self._names)[place]


def _wording(default: Any) -> Any:
    return field(default_factory=lambda: default, compare=False, repr=False)


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind = Kind.TEXT
    optional: bool = False  # a file may lack the column, and a cell may be blank
    may_be_blank: bool = False  # a file needs the column, but a cell may be blank
    choices: Sequence[str] = ()
    at_least: int | None = None
    above: int | None = None
    at_most: int | None = None
    below: int | None = None
    _: KW_ONLY
    stored: bool = True  # if not, a file may give it, but no stored row has it
    role: str = ""  # the role that a meter must have to be named here
    longest: int = LONGEST_TEXT  # of text. A model names its own field for a longer one
    keeps_percent: bool = False  # of a value: 10% stays so, for whatever reads the row to judge
    # The rest is wording, and plays no part in comparing columns.
    label: str = _wording("")  # where `title` would guess wrong
    unit: str = _wording("")
    help: str = _wording("")
    example: str = _wording("")
    spellings: str = _wording("")  # other headings: letters and digits in lower case, with spaces
    choice_names: Mapping[str, str] = _wording({})
    choice_spellings: Mapping[str, str] = _wording({})

    def __deepcopy__(self, memo: object) -> "Column":
        """It never changes, and forms and serializers copy their fields for each request."""
        return self

    @property
    def title(self) -> str:
        """What pages call it."""
        words = self.name.replace("_", " ").capitalize()
        return self.label or (f"{words} ({self.unit})" if "$" in self.unit else words)

    @property
    def phrase(self) -> str:
        """What a sentence calls it."""
        is_capitalised = self.title[1:2].islower()
        return self.title[:1].lower() + self.title[1:] if is_capitalised else self.title

    @property
    def needs_value(self) -> bool:
        return not (self.optional or self.may_be_blank)

    def fault(self, text: str) -> str:
        """What is wrong with a canonical value, if anything."""
        if not text:
            return "is blank" if self.needs_value else ""
        longest = LONGEST_NUMBER if self.kind in NUMERIC else self.longest
        if len(text) > longest:
            return f"is longer than {longest} characters"
        if "\0" in text:
            return "holds a NUL character"
        if self.choices and text not in self.choices:
            return f"is {text!r}, not one of {', '.join(self.choices)}"
        if self.kind not in NUMERIC:
            return ""
        number = Decimal(text)
        if self.at_least is not None and number < self.at_least:
            return f"is {text}, and may not be below {self.at_least}"
        if self.above is not None and number <= self.above:
            return f"is {text}, and must be above {self.above}"
        if self.at_most is not None and number > self.at_most:
            return f"is {text}, and may not be over {self.at_most}"
        if self.below is not None and number >= self.below:
            hint = " (write 2.1% or 0.021, not 2.1)" if self.kind is Kind.FRACTION else ""
            return f"is {text}, and must be below {self.below}{hint}"
        return ""


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]
    # The columns at which a row starts and ends in time.
    first: str = ""
    last: str = ""
    # Rows that agree in these columns form a succession: each takes over from the one before.
    succession: tuple[str, ...] = ()
    _: KW_ONLY
    title: str = ""
    noun: str = "row"  # one row, as in "Add ..."
    about: str = ""  # what a newcomer needs to know
    section: str = "Other"  # its heading in the list of tables
    for_admins: bool = False  # only an admin or the system login may change it

    @cached_property
    def column(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def stored_columns(self) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column.stored)

    @cached_property
    def _free_lengths(self) -> list[tuple[str, int]]:
        """How long a text each column takes whatever it says, which spares most cells a call."""
        return [
            (column.name, 0 if column.choices != () or column.kind in NUMERIC else column.longest)
            for column in self.columns
        ]

    @property
    def slug(self) -> str:
        """Its name in addresses."""
        return self.name.replace(" ", "-")

    def key_of(self, row: Row) -> str:
        """A JSON array of the key's values."""
        return f"[{','.join([encode_basestring(row.get(name, '')) for name in self.key])}]"

    def span_of(self, row: Row) -> Span:
        return Span(start_of(row.get(self.first, "")), end_of(row.get(self.last, "")))

    def describe(self, row: Row, names: Iterable[str] = ()) -> str:
        """Its key in words, or else these columns."""
        filled = (name for name in names or self.key if row.get(name))
        return ", ".join(f"{self.column[name].phrase} {row[name]}" for name in filled)

    def faults(self, row: Row) -> Iterator[Fault]:
        """Those that a row shows by itself."""
        for name, free_length in self._free_lengths:
            text = row.get(name, "")
            is_sound = 0 < len(text) <= free_length and "\0" not in text
            if not is_sound and (fault := self.column[name].fault(text)):
                yield name, fault
        if start_of(row.get(self.first, "")) >= end_of(row.get(self.last, "")):
            yield self.last, f"{row[self.last]} is not after the start of {row[self.first]}"


@dataclass(frozen=True, eq=False, kw_only=True)
class CheckedTable(Table):
    """With checks that no database constraint holds, so rows stored before them still open."""

    check: Callable[[Row], Iterable[Fault]]  # of a whole row whose cells are each sound

    def faults(self, row: Row) -> Iterator[Fault]:
        yield from list(super().faults(row)) or self.check(row)


def rows_by(rows: Iterable[Row], column: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups
