"""The input tables: their columns, keys and how their rows lie in time.

A stored row is a dict of canonical text that leaves blank cells out.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from json.encoder import encode_basestring

from leafkit.errors import Problem
from leafkit.spans import Span, end_of, start_of

Row = Mapping[str, str]

ZONES = {
    "A": "WEST",
    "B": "GENESE",
    "C": "CENTRL",
    "D": "NORTH",
    "E": "MHK VL",
    "F": "CAPITL",
    "G": "HUD VL",
    "H": "MILLWD",
    "I": "DUNWOD",
    "J": "N.Y.C.",
    "K": "LONGIL",
}
UTILITIES = {
    "chge": "Central Hudson",
    "coned": "Con Edison",
    "nimo": "Niagara Mohawk",
    "rge": "RG&E",
}
PROGRAMS = ("recharge-ny", "expansion", "replacement", "hlf")
DEMAND_WINDOWS = ("5", "10", "15", "20", "30", "60")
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
    PERCENT = "percent"  # a number out of 100; 22.5% is 22.5
    HOURS = "hours"  # 14-19
    VALUE = "value"  # a fraction if it reads as a number, else text


NUMERIC = (Kind.INTEGER, Kind.NUMBER, Kind.FRACTION, Kind.PERCENT)


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind = Kind.TEXT
    optional: bool = False  # a file may lack the column, and a cell may be blank
    may_be_blank: bool = False  # a file needs the column, but a cell may be blank
    choices: tuple[str, ...] = ()
    at_least: int | None = None
    above: int | None = None
    at_most: int | None = None
    below: int | None = None

    @property
    def needs_value(self) -> bool:
        return not (self.optional or self.may_be_blank)

    def fault(self, text: str) -> str:
        """What is wrong with a canonical value, if anything."""
        if not text:
            return "is blank" if self.needs_value else ""
        longest = LONGEST_NUMBER if self.kind in NUMERIC else LONGEST_TEXT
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

    @cached_property
    def column(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    def key_of(self, row: Row) -> str:
        """A JSON array of the key's values."""
        return f"[{','.join([encode_basestring(row.get(name, '')) for name in self.key])}]"

    def span_of(self, row: Row) -> Span:
        return Span(start_of(row.get(self.first, "")), end_of(row.get(self.last, "")))

    def describe(self, row: Row) -> str:
        return ", ".join(f"{name} {row[name]}" for name in self.key if row.get(name))

    def problems(self, row: Row) -> Iterator[Problem]:
        """Faults that a row shows by itself."""
        for column in self.columns:
            if fault := column.fault(row.get(column.name, "")):
                yield Problem(f"{column.name} {fault}", field=column.name)
        span = self.span_of(row)
        if span.start >= span.end:
            cause = f"{self.last} {row[self.last]} is not after the start of {row[self.first]}"
            yield Problem(cause, field=self.last)


def _numbers(*names: str) -> tuple[Column, ...]:
    return tuple(Column(name, Kind.NUMBER) for name in names)


def _rate(name: str, *, optional: bool = False) -> Column:
    return Column(name, Kind.FRACTION, optional=optional, at_least=0, below=1)


def _year(name: str) -> Column:
    return Column(name, Kind.INTEGER, at_least=1970, at_most=2199)


_ACCOUNT = Column("account", Kind.ACCOUNT)
_FIRST_DAY = Column("first_day", Kind.DAY)
_LAST_DAY = Column("last_day", Kind.DAY, optional=True)
_MONTH = Column("month", Kind.MONTH)
_ZONE = Column("zone", Kind.ZONE, choices=tuple(ZONES.values()))
_PEAK_HOURS = Column("peak_hours", Kind.HOURS, optional=True)

ACCOUNTS = Table(
    "accounts",
    ("account", "first_day"),
    (
        _ACCOUNT,
        Column("customer"),
        Column("utility", Kind.CHOICE, choices=tuple(UTILITIES)),
        Column("service_class"),
        Column("zone", Kind.ZONE, optional=True, choices=_ZONE.choices),
        Column("volts", Kind.NUMBER, optional=True, above=0),
        Column("demand_minutes", Kind.INTEGER, optional=True, choices=DEMAND_WINDOWS),
        Column("profile", Kind.METER, optional=True),
        Column("first_day", Kind.DAY, optional=True),
        # Never stored in this table: it adds a row to RENUMBERINGS.
        Column("formerly", optional=True),
    ),
    first="first_day",
    succession=("account",),
)
METERS = Table(
    "meters",
    ("meter", "first_day"),
    (
        Column("meter", Kind.METER),
        Column("account", Kind.ACCOUNT, may_be_blank=True),
        Column("role", Kind.CHOICE, choices=("load", "generation", "profile")),
        Column("adjustment", Kind.FRACTION, optional=True, above=0),
        Column("installed_by", Kind.CHOICE, optional=True, choices=("company", "nypa")),
        Column("first_day", Kind.MOMENT, optional=True),
        Column("last_day", Kind.MOMENT, optional=True),
    ),
    first="first_day",
    last="last_day",
    succession=("meter",),
)
ENROLLMENTS = Table(
    "enrollments",
    ("account", "rule", "first_day"),
    (
        _ACCOUNT,
        Column("rule"),
        _FIRST_DAY,
        _LAST_DAY,
        Column("basis", Kind.CHOICE, optional=True, choices=("total", "hourly")),
        Column("groups", optional=True),
        Column("supplier", Kind.CHOICE, optional=True, choices=("company", "retail")),
        _PEAK_HOURS,
    ),
    first="first_day",
    last="last_day",
)
PERIODS = Table(
    "periods",
    ("account", "first_day"),
    (
        _ACCOUNT,
        _FIRST_DAY,
        Column("last_day", Kind.DAY),
        Column("kwh", Kind.NUMBER, optional=True, at_least=0),
        Column("max_kw", Kind.NUMBER, optional=True, at_least=0),
        Column("on_peak_kwh", Kind.NUMBER, optional=True, at_least=0),
    ),
    first="first_day",
    last="last_day",
)
ALLOCATIONS = Table(
    "allocations",
    ("allocation", "first_day"),
    (
        Column("allocation"),
        _FIRST_DAY,
        _ACCOUNT,
        Column("program", Kind.CHOICE, choices=PROGRAMS),
        Column("kw", Kind.NUMBER, at_least=0),
        _rate("loss", optional=True),
        _LAST_DAY,
    ),
    first="first_day",
    last="last_day",
)
OFFSETS = Table(
    "offsets",
    ("group", "account", "first_day"),
    (
        Column("group"),
        _ACCOUNT,
        _FIRST_DAY,
        Column("kind", Kind.CHOICE, choices=("single-party", "multi-party")),
        Column("generator", Kind.ACCOUNT),
        Column("percent", Kind.PERCENT, optional=True, at_least=0, at_most=100),
        _LAST_DAY,
    ),
    first="first_day",
    last="last_day",
)
TYPICAL_DAYS = Table(
    "typical days",
    ("meter", "month", "day_type", "hour", "first_day"),
    (
        Column("meter", Kind.METER),
        Column("month", Kind.INTEGER, at_least=1, at_most=12),
        Column("day_type", Kind.CHOICE, choices=("WKDAY", "WKEND")),
        Column("hour", Kind.INTEGER, at_least=1, at_most=24),
        Column("kw", Kind.NUMBER, at_least=0),
        Column("first_day", Kind.DAY, optional=True),
    ),
    first="first_day",
    succession=("meter", "month", "day_type", "hour"),
)
CAPACITY_PRICES = Table(
    "capacity prices",
    ("month", "zone"),
    (
        _MONTH,
        _ZONE,
        *_numbers("auction_price", "spot_price"),
        Column("reserve", Kind.FRACTION, at_least=0),
        Column("additional", Kind.FRACTION, at_least=0),
    ),
)
PEAKS = Table("peaks", ("year",), (_year("year"), Column("peak_hour", Kind.INSTANT)))
TAGS = Table(
    "tags",
    ("account", "capability_year"),
    (_ACCOUNT, _year("capability_year"), Column("kw", Kind.NUMBER, at_least=0)),
)
REVISIONS = Table(
    "revisions",
    ("leaf", "revision", "parameter"),
    (
        Column("leaf"),
        Column("revision", Kind.INTEGER, at_least=0, at_most=9999),
        Column("parameter", may_be_blank=True),
        Column("value", Kind.VALUE, may_be_blank=True),
        Column("effective_date", Kind.DAY),
        Column("status", Kind.CHOICE, optional=True, choices=("effective", "cancelled", "draft")),
    ),
)
STATEMENTS = Table(
    "statements",
    ("month",),
    (
        _MONTH,
        Column("effective_date", Kind.DAY),
        _ZONE,
        Column("shape_first_day", Kind.DAY),
        Column("shape_last_day", Kind.DAY),
        *_numbers("total_cost", "generation_cost", "generation_offset", "ipp_cost", "ipp_offset"),
        *_numbers("ancillary_cost", "psc_adjustments"),
        _rate("bad_debt_rate"),
        _rate("working_capital_rate"),
        Column("delivery_kwh", Kind.NUMBER, above=0),
    ),
    first="effective_date",
    last="effective_date",
)
GROUPS = Table(
    "groups",
    ("month", "group"),
    (
        _MONTH,
        Column("group"),
        Column("profile", Kind.METER),
        Column("full_service_kwh", Kind.NUMBER, above=0),
        Column("billed_kwh", Kind.NUMBER, above=0),
        Column("adjustment_factor", Kind.FRACTION, above=0),
        _PEAK_HOURS,
        Column("side", Kind.CHOICE, optional=True, choices=("on", "off")),
        Column("actual_cost", Kind.NUMBER, optional=True),
        Column("actual_recovery", Kind.NUMBER, optional=True),
    ),
)
CLEAN_ENERGY = Table(
    "clean energy",
    ("year",),
    (
        _year("year"),
        *_numbers("rec_cost", "zec_cost", "acp_cost"),
        _rate("bad_debt_rate"),
        *_numbers("prior_cost", "recovered_actual", "recovered_forecast"),
        Column("billed_kwh", Kind.NUMBER, above=0),
    ),
)
HOLIDAYS = Table(
    "holidays",
    ("holiday",),
    (Column("holiday", Kind.DAY), Column("name", optional=True)),
    first="holiday",
    last="holiday",
)

# Tables of plain rows that a book may hold, each after those that it refers to.
BOOK_TABLES = (
    REVISIONS,
    ACCOUNTS,
    METERS,
    ENROLLMENTS,
    PERIODS,
    ALLOCATIONS,
    OFFSETS,
    TYPICAL_DAYS,
    CAPACITY_PRICES,
    PEAKS,
    TAGS,
    STATEMENTS,
    GROUPS,
    CLEAN_ENERGY,
    HOLIDAYS,
)

# Interval data is stored a month to a row, which names the block that holds it.
READINGS = Table(
    "readings",
    ("meter", "direction", "month"),
    (
        Column("meter", Kind.METER),
        Column("direction", Kind.CHOICE, choices=("delivered", "received")),
        _MONTH,
        Column("block"),
    ),
    first="month",
    last="month",
)
PRICES = Table(
    "prices",
    ("zone", "month"),
    (Column("zone"), _MONTH, Column("block")),
    first="month",
    last="month",
)
RENUMBERINGS = Table(
    "renumberings",
    ("account", "step"),
    (_ACCOUNT, Column("step", Kind.INTEGER, at_least=1), Column("number")),
)
SETTINGS = Table("settings", ("name",), (Column("name"), Column("value")))

TABLES = {table.name: table for table in (*BOOK_TABLES, READINGS, PRICES, RENUMBERINGS, SETTINGS)}
