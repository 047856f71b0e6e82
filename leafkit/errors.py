"""The two ways that work stops short: input is refused, or a result is blocked."""

import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from leafkit.spans import Span
from leafkit.tables import Column, Row, Table


class Code(StrEnum):
    """The kind of a problem or a notice, for programs. Nothing may go by its wording."""

    REFUSED = "refused"
    NOTICE = "notice"
    OPTION_NEEDED = "option-needed"
    BAD_FILE = "bad-file"
    BAD_VALUE = "bad-value"
    NO_TABLE = "no-table"
    UNKNOWN_METER = "unknown-meter"
    CONFLICT = "conflict"  # with another row, given or on file
    GOES_BACK = "goes-back"
    NOT_FOUND = "not-found"
    NOT_READY = "not-ready"  # an earlier step is still to be done
    ALREADY_DONE = "already-done"
    CHANGED_SINCE = "changed-since"  # since the person looked, so they must look again
    TRY_AGAIN = "try-again"  # the same request may succeed later
    TOO_LARGE = "too-large"


class Option(NamedTuple):
    """An answer about a file: a command's flag, a page's field or a member of a request."""

    name: str  # such as over_edits
    value: str = ""
    blank: str = ""  # what a person must fill in after the value, such as HEADING


class Remedy(NamedTuple):
    """Options that settle a problem when they are given together."""

    options: tuple[Option, ...]
    purpose: str = ""  # "to take their differences", "if each is a total"


def give(name: str, value: str = "", purpose: str = "", *, blank: str = "") -> Remedy:
    return Remedy((Option(name, value, blank),), purpose)


class RowRef(NamedTuple):
    table: str
    key: str  # as `Table.key_of` writes it


class Wording:
    """How a command says a problem. Pages and the API have their own names for things."""

    def column(self, column: Column) -> str:
        return column.name

    def option(self, option: Option) -> str:
        value = option.value + option.blank
        typed = value if re.fullmatch(r"[\w=:./#-]*", value) else shlex.quote(value)
        return f"--{option.name.replace('_', '-')} {typed}".strip()

    def remedy(self, remedy: Remedy) -> str:
        return f"{' '.join(map(self.option, remedy.options))} {remedy.purpose}".strip()

    def advice(self, remedies: Sequence[Remedy]) -> str:
        joint = ", or " if any(remedy.purpose for remedy in remedies) else " or "
        return f": give {joint.join(map(self.remedy, remedies))}"

    def cause(self, problem: "Problem") -> str:
        """The whole sentence, without its file and line."""
        about, sentence = problem.about, problem.cause
        if about is not None:
            name = self.option(about) if isinstance(about, Option) else self.column(about)
            sentence = f"{name} {sentence}"
        return sentence + self.advice(problem.remedies) if problem.remedies else sentence

    def __call__(self, problem: "Problem") -> str:
        return ": ".join(filter(None, [problem.place, self.cause(problem)]))


@dataclass(frozen=True)
class Problem:
    """What is wrong, or worth a notice, and where. `field` names the column or option at fault.

    `cause` names no option, so that each interface can word `about` and `remedies` its own way.
    """

    cause: str
    file: str = ""
    line: int = 0
    field: str = ""
    _: KW_ONLY
    code: str = Code.REFUSED
    about: Column | Option | None = None  # what the cause follows: "is blank"
    record: RowRef | None = None
    remedies: tuple[Remedy, ...] = ()  # any one of them will do

    @property
    def place(self) -> str:
        return ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else ""]))

    @property
    def without_remedies(self) -> str:
        """For a record that is read later, where the options can no longer be given."""
        return str(replace(self, remedies=()))

    def __str__(self) -> str:
        return Wording()(self)


def bad_value(column: Column, cause: str) -> Problem:
    """`cause` follows the column's name."""
    return Problem(cause, field=column.name, code=Code.BAD_VALUE, about=column)


def problems_of(table: Table, row: Row) -> list[Problem]:
    """Those that a row shows by itself."""
    return [bad_value(table.column[name], cause) for name, cause in table.faults(row)]


class Refused(Exception):
    """A request that was turned down whole. Nothing of it is stored."""

    def __init__(
        self, problems: str | Problem | Iterable[Problem], *, field: str = "", code: str = ""
    ) -> None:
        """`field` and `code` go with a sentence. One about a field is a bad value by default."""
        if isinstance(problems, str):
            code = code or (Code.BAD_VALUE if field else Code.REFUSED)
            problems = Problem(problems, field=field, code=code)
        self.problems = [problems] if isinstance(problems, Problem) else list(problems)
        super().__init__("\n".join(map(str, self.problems)))


class Forbidden(Refused):
    """The actor's role does not allow the request."""


class Reason(StrEnum):
    NO_REVISION = "no-revision"
    MISSING_READINGS = "missing-readings"
    INTERVAL_TOO_COARSE = "interval-too-coarse"
    NEGATIVE_READINGS = "negative-readings"
    MISSING_PRICES = "missing-prices"
    MISSING_ALLOCATION = "missing-allocation"
    MISSING_LOSS = "missing-loss"
    MISSING_HISTORY = "missing-history"
    MISSING_CAPACITY = "missing-capacity"
    MISSING_STATEMENT = "missing-statement"
    UPSTREAM_BLOCKED = "upstream-blocked"
    ZERO_DIVISOR = "zero-divisor"
    MISSING_FORMULA = "missing-formula"


class InputRef(NamedTuple):
    """The input in which a blocked result or an exception is mended."""

    table: str
    key: str  # the meter, zone, account or the like; blank where no one record is meant
    day: str = ""  # the first that is affected, where that is known

    @classmethod
    def of(cls, record: tuple[Table, str] | None, span: Span | None) -> "InputRef | None":
        return record and cls(record[0].name, record[1], str(span.first_day) if span else "")


class Blocked(Exception):
    """A calculation lacks an input. The message names the record and the span for people.

    `record` and `span` name them for programs.
    """

    def __init__(
        self,
        reason: str,
        message: str,
        *,
        record: tuple[Table, str] | None = None,
        span: Span | None = None,
    ) -> None:
        super().__init__(message)
        self.reason = str(reason)
        self.message = message
        self.lack = InputRef.of(record, span)

    def restated(self, reason: str, message: str) -> "Blocked":
        """The same missing input, worded for a calculation that needed this one."""
        other = Blocked(reason, message)
        other.lack = self.lack
        return other
