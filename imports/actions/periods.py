"""Billing periods. Their billing figures are never kept or dropped unless the actor says so."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from audit.snapshots import Snapshot
from imports.actions.rows import account_ref, refuse, shifted
from imports.operations import putting, withdrawing
from imports.staging import Edit
from leafkit import exact
from leafkit.book import BILLING_FIGURES, PERIODS, Row
from leafkit.spans import months_before


class Treatment(StrEnum):
    KEEP = "keep"
    COMBINE = "combine"
    CLEAR = "clear"
    REPLACE = "replace"


@dataclass(frozen=True)
class Figures:
    """What becomes of billing figures. With REPLACE, `given` has those of each new period."""

    treatment: str = ""
    given: Sequence[Row] = ()


def monthly(account: str, first_day: str, count: int) -> list[dict[str, str]]:
    """Each starts on the same day of its month, or on the last where the month is shorter."""
    start = date.fromisoformat(first_day)
    days = [months_before(start, -place).isoformat() for place in range(count + 1)]
    return [
        {"account": account, "first_day": days[place], "last_day": shifted(days[place + 1], -1)}
        for place in range(count)
    ]


def generate(base: Snapshot, account: str, first_day: str, count: int = 12) -> list[Edit]:
    """Periods that are on file with the same days stay as they are."""
    ref = account_ref(base, account)
    wanted = monthly(ref, first_day, count)
    cycle = list(map(PERIODS.span_of, wanted))
    for stored in sorted(map(PERIODS.span_of, base.rows(PERIODS, "account", ref))):
        if stored not in cycle and any(map(stored.overlap, cycle)):
            refuse(f"The period {stored} is on file, and does not fit this cycle.", "first_day")
    return [Edit(PERIODS, row) for row in wanted]


def move_read_date(
    base: Snapshot, account: str, first_day: str, last_day: str, figures: Figures
) -> list[Edit]:
    """The period ends on another day, and the one that adjoins it starts on the next."""
    period, next_period = _with_next(base, account, first_day)
    if last_day == period["last_day"]:
        refuse(f"The period already ends on {last_day}.", "last_day")
    if last_day < first_day:
        refuse(f"The period starts on {first_day}, so it cannot end before.", "last_day")
    if not next_period:
        return _with_new_dates([period], [(first_day, last_day)], figures)
    if last_day >= next_period["last_day"]:
        cause = f"That leaves no day of the next period, {PERIODS.span_of(next_period)}."
        refuse(f"{cause} Merge the two instead.", "last_day")
    days = [(first_day, last_day), (shifted(last_day, 1), next_period["last_day"])]
    return _with_new_dates([period, next_period], days, figures)


def split(
    base: Snapshot, account: str, first_day: str, last_day: str, figures: Figures
) -> list[Edit]:
    """`last_day` ends the first part."""
    period, _ = _with_next(base, account, first_day)
    if not first_day <= last_day < period["last_day"]:
        refuse(f"Give a day of {PERIODS.span_of(period)}, other than its last.", "last_day")
    days = [(first_day, last_day), (shifted(last_day, 1), period["last_day"])]
    return _with_new_dates([period], days, figures)


def merge(base: Snapshot, account: str, first_day: str, figures: Figures) -> list[Edit]:
    """Joins a period and the one after it."""
    period, next_period = _with_next(base, account, first_day)
    if not next_period:
        refuse(f"No period starts on {shifted(period['last_day'], 1)}.", "period")
    return _with_new_dates([period, next_period], [(first_day, next_period["last_day"])], figures)


def _with_next(base: Snapshot, account: str, first_day: str) -> tuple[Row, Row | None]:
    rows = base.rows(PERIODS, "account", account_ref(base, account))
    stored = {row["first_day"]: row for row in rows}
    if first_day not in stored:
        refuse(f"No period of account {account} starts on {first_day}.", "period")
    return stored[first_day], stored.get(shifted(stored[first_day]["last_day"], 1))


def _with_new_dates(old: list[Row], days: list[tuple[str, str]], figures: Figures) -> list[Edit]:
    new = [
        {"account": old[0]["account"], "first_day": first, "last_day": last, **share}
        for (first, last), share in zip(days, _figures(old, len(days), figures), strict=True)
    ]
    starts = {first for first, _ in days}
    gone = [withdrawing(PERIODS, row) for row in old if row["first_day"] not in starts]
    return putting(PERIODS, *new) + gone


def _figures(old: list[Row], count: int, figures: Figures) -> Sequence[Row]:
    stored = [{name: row[name] for name in BILLING_FIGURES if name in row} for row in old]
    given = [{name: text for name, text in row.items() if text} for row in figures.given]
    if figures.treatment == Treatment.REPLACE:
        if any(given[count:]):
            refuse("No period follows this one, so leave the second figures blank.", "treatment")
        if not any(given):
            refuse("Give the new billing figures, or choose to clear them.", "treatment")
        return [*given, *[{}] * count][:count]
    if any(given):
        refuse("Figures are typed in: choose to use them, or blank them.", "treatment")
    if figures.treatment == Treatment.CLEAR or not any(stored):
        return [{}] * count
    if figures.treatment == Treatment.KEEP and count == len(old):
        return stored
    if figures.treatment == Treatment.COMBINE and count == 1:
        return [_combined(stored)]
    listed = "; ".join(
        f"{PERIODS.span_of(row)} has {PERIODS.describe(of_row, of_row)}"
        for row, of_row in zip(old, stored, strict=True)
        if of_row
    )
    return refuse(f"Say what becomes of the billing figures: {listed}.", "treatment")


def _combined(stored: list[dict[str, str]]) -> Row:
    combined = {}
    for name in BILLING_FIGURES:
        texts = [row[name] for row in stored if name in row]
        if 0 < len(texts) < len(stored):
            figure = PERIODS.column[name].phrase
            refuse(f"Only one of the periods has {figure}, so it cannot be combined.", "treatment")
        if texts:
            values = list(map(Fraction, texts))
            value = max(values) if name == "max_kw" else sum(values, Fraction(0))
            places = max(len(text.partition(".")[2]) for text in texts)
            combined[name] = exact.plain(Decimal(exact.fixed(value, places)))
    return combined
