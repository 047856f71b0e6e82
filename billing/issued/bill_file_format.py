"""A bill file's rows, written and read back. docs/bill-files.md describes them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import MAX_PREC, Context, Decimal
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from billing.models import Result
from leafkit import sheets
from leafkit.errors import Problem, Refused
from leafkit.lines import DESCRIBING_COLUMNS, BillLine

# Opens formats 1 and 2: their files have only these.
_FIRST_COLUMNS = (
    "record",
    "batch",
    "subject",
    "rule",
    "first_day",
    "last_day",
    "name",
    "value",
    "unit",
    "id",
    "replaces",
    "ref",
    "rows",
)
COLUMNS = (*_FIRST_COLUMNS, *DESCRIBING_COLUMNS)
_EXACT = Context(prec=MAX_PREC)
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_RESULT, _REVERSAL = "result", "reversal"


class Total(NamedTuple):
    """The sum of one line of one rule, so that dollars, energy and factors never mix."""

    rule: str
    name: str
    unit: str
    rows: int
    value: str


class Counts(NamedTuple):
    results: int
    reversals: int
    rows: int  # of results and reversals together


class PostedLine(NamedTuple):
    subject: str
    ref: str
    name: str
    value: Decimal  # as billed, in a reversal too
    unit: str
    role: str = ""
    label: str = ""
    code: str = ""
    quantity: str = ""  # as billed, like the value
    quantity_unit: str = ""
    rate: str = ""


class Posting(NamedTuple):
    """The rows that bill one result, or reverse it."""

    id: int
    rule: str
    first_day: date
    last_day: date
    lines: list[PostedLine]
    is_reversal: bool = False
    replaces: int | None = None

    @classmethod
    def of(cls, result: Result, number: str, described: Iterable[BillLine]) -> "Posting":
        """`number` is the account's current one."""
        lines = [
            PostedLine(part or number, part or result.subject, name, Decimal(value), unit, *rest)
            for name, value, unit, part, *rest in described
        ]
        return cls(result.id, result.rule, result.first_day, result.last_day, lines)

    def bills_as(self, result: Result | None) -> bool:
        return bool(result and self.is_part_of(result) and len(self.lines) == len(result.lines))

    def is_part_of(self, result: Result) -> bool:
        """A rebill of what another system billed holds only the lines that it billed."""
        parts = {line.part for line in result.lines}
        posted = {(line.ref * (line.ref in parts), line.name, line.value) for line in self.lines}
        same_days = (result.first_day, result.last_day) == (self.first_day, self.last_day)
        ours = {(line.part, line.name, Decimal(line.value)) for line in result.lines}
        return same_days and posted <= ours


class Contents:
    """Adds up the postings of one file as their rows are written."""

    def __init__(self, number: int) -> None:
        self.number = number
        self._records: Counter[bool] = Counter()
        self._sums: dict[tuple[str, str, str], tuple[int, Decimal]] = {}

    @property
    def totals(self) -> list[Total]:
        return [
            Total(*line, rows, format(value, "f"))
            for line, (rows, value) in sorted(self._sums.items())
        ]

    @property
    def counts(self) -> Counts:
        rows = sum(rows for rows, _ in self._sums.values())
        return Counts(self._records[False], self._records[True], rows)

    def rows(self, postings: Iterable[Posting]) -> Iterator[list[str]]:
        """The cells under COLUMNS."""
        for row in self._rows(postings):
            row["batch"] = self.number
            yield [str(row.get(column) or "") for column in COLUMNS]

    def _rows(self, postings: Iterable[Posting]) -> Iterator[dict[str, object]]:
        for posting in postings:
            self._records[posting.is_reversal] += 1
            record = posting._asdict() | {"record": _REVERSAL if posting.is_reversal else _RESULT}
            for line in posting.lines:
                value = _EXACT.minus(line.value) if posting.is_reversal else line.value
                key = (posting.rule, line.name, line.unit)
                rows, total = self._sums.get(key, (0, Decimal(0)))
                self._sums[key] = (rows + 1, _EXACT.add(total, value))
                quantity = _negated(line.quantity) if posting.is_reversal else line.quantity
                yield record | line._asdict() | {"value": format(value, "f"), "quantity": quantity}
        for control_total in self.totals:
            yield {"record": "total", **control_total._asdict()}
        yield {"record": "end", "rows": str(self.counts.rows)}


def _negated(number: str) -> str:
    return number and format(_EXACT.minus(Decimal(number)), "f")


class Parsed(NamedTuple):
    contents: Contents
    postings: list[Posting]


def parse(data: bytes, name: str) -> Parsed:
    """Refused unless writing its figures again would give every cell of the file."""
    blank = dict.fromkeys(COLUMNS, "")
    rows = [blank | row for row in rows_of(data, name, COLUMNS, _FIRST_COLUMNS)]
    if not rows or rows[-1]["record"] != "end":
        raise Refused(Problem("It was cut short: it has no `end` row.", name))
    try:
        contents = Contents(int(rows[0]["batch"]))
        details = (row for row in rows if row["record"] in (_RESULT, _REVERSAL))
        postings = [
            _posting(list(of_one)) for _, of_one in groupby(details, itemgetter("record", "id"))
        ]
        is_sound = list(contents.rows(postings)) == [list(row.values()) for row in rows]
    except (ValueError, ArithmeticError):
        is_sound = False
    if not is_sound:
        raise changed(name)
    return Parsed(contents, postings)


def _posting(rows: list[dict[str, str]]) -> Posting:
    first, lines = rows[0], []
    is_reversal = first["record"] == _REVERSAL
    for row in rows:
        if not (value := Decimal(row["value"])).is_finite() or "E" in row["value"].upper():
            raise ValueError(value)
        value = _EXACT.minus(value) if is_reversal else value
        if not all(_NUMBER.fullmatch(row[name] or "0") for name in ("quantity", "rate")):
            raise ValueError(row)
        described = (row[name] for name in ("unit", *DESCRIBING_COLUMNS))
        line = PostedLine(row["subject"], row["ref"], row["name"], value, *described)
        lines.append(line._replace(quantity=_negated(line.quantity)) if is_reversal else line)
    days = date.fromisoformat(first["first_day"]), date.fromisoformat(first["last_day"])
    if not 0 < (number := int(first["id"])) < 2**63 or days[0] > days[1]:
        raise ValueError(number)
    replaces = int(first["replaces"]) if first["replaces"] else None
    return Posting(number, first["rule"], *days, lines, is_reversal, replaces)


def rows_of(data: bytes, name: str, *headers: tuple[str, ...]) -> list[dict[str, str]]:
    """The rows of a CSV file that this product issued, without the guards against formulas."""
    try:
        header, *rows = filter(None, csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))
        if tuple(header) not in headers:
            raise changed(name)
        return [dict(zip(header, map(sheets.unguarded, row), strict=True)) for row in rows]
    except (ValueError, csv.Error):
        raise changed(name) from None


def changed(name: str) -> Refused:
    cause = (
        "Its rows or totals are not as they were issued. Give the file as it went out, "
        "and not a copy that was edited or that a spreadsheet saved."
    )
    return Refused(Problem(cause, name))
