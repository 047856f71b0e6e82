"""A month's statement worked out in memory, beside last month's, with what moved each factor."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from billing.models import Result, Standing
from leafkit.book import GROUPS, STATEMENTS, Row
from leafkit.outcome import Outcome, Status, compute
from leafkit.reader import Reader
from leafkit.rule import Period
from leafkit.sources import Line, Overlay, Source
from leafkit.spans import Span, add_months, month_of
from tariffs.rules import all_rules
from tariffs.rules.market_price_statement import ID, LINES, MPA_LAG_MONTHS, SUBJECT

FACTOR_NAMES = (
    "mpc_factor",
    "clean_energy_factor",
    "billed_mpc_factor",
    "mpa_factor",
    "misc_factor",
)
# Changed from last month's values one after another, so their effects add up to the change.
_DRIVERS = {
    "Total cost": "total_cost",
    "Prices and load shapes": "zone shape_first_day shape_last_day profile peak_hours side",
    "Sales": "full_service_kwh billed_kwh delivery_kwh",
    "Factors of adjustment": "adjustment_factor",
    "Miscellaneous costs": "generation_cost generation_offset ipp_cost ipp_offset ancillary_cost "
    "psc_adjustments bad_debt_rate working_capital_rate",
}
Factors = dict[str, dict[str, str]]  # by group and line


class Movement(NamedTuple):
    group: str
    label: str
    before: str
    after: str
    change: str
    causes: list[tuple[str, str]]  # each with its effect


def factors_of(lines: Iterable[Line]) -> Factors:
    factors: Factors = {}
    for line in lines:
        if line.name in FACTOR_NAMES:
            factors.setdefault(line.part, {})[line.name] = line.value
    return factors


def filed() -> dict[str, Result]:
    """By month, the version in effect."""
    standings = Standing.objects.filter(rule=ID, record__status=Status.COMPUTED)
    records = (standing.record for standing in standings.select_related("record"))
    return {month_of(row.first_day): row for row in records if row and not row.is_billed}


def work_out(source: Source, month: str) -> Outcome:
    """The month has a row of statement inputs."""
    return compute(all_rules()[ID], Reader(source), Period(SUBJECT, Span.of_month(month)))


def movements(source: Source, month: str, outcome: Outcome) -> list[Movement]:
    """Of each group's three billed factors. Last month's are those filed, if they are."""
    last, now = add_months(month, -1), factors_of(outcome.lines)
    before: Factors = {}
    steps: list[tuple[str, Factors]] = []
    if source.rows(STATEMENTS, "month", last):
        before = factors_of((filed().get(last) or work_out(source, last)).lines)
        steps = [*_steps(source, month, last)] if before and now else []
    rows = []
    for group, factors in now.items():
        for name in FACTOR_NAMES[2:]:
            old, new = before.get(group, {}).get(name, ""), factors.get(name, "")
            change = _less(new, old)
            causes = _causes(group, name, month, before, now, steps) if change else []
            moved = [(cause, effect) for cause, effect in causes if effect and Decimal(effect)]
            rows.append(Movement(group, LINES[name].label, old, new, change, moved))
    return rows


def _less(after: str, before: str) -> str:
    return f"{Decimal(after) - Decimal(before):f}" if after and before else ""


def _causes(
    group: str,
    name: str,
    month: str,
    before: Factors,
    now: Factors,
    steps: list[tuple[str, Factors]],
) -> list[tuple[str, str]]:
    def moved(line: str) -> str:
        return _less(now[group][line], before[group][line])

    if name == "mpa_factor":
        return [(f"The actuals of {add_months(month, -MPA_LAG_MONTHS)}, over sales", moved(name))]
    causes = []
    if name == "billed_mpc_factor":
        causes.append(("Clean energy filing", moved("clean_energy_factor")))
        name = "mpc_factor"
    reached = before[group][name]
    for cause, factors in steps:
        # A step that cannot be worked out leaves its effect to the next.
        if value := factors.get(group, {}).get(name):
            causes.append((cause, _less(value, reached)))
            reached = value
    return causes


def _steps(source: Source, month: str, last: str) -> Iterator[tuple[str, Factors]]:
    [statement], [old] = (source.rows(STATEMENTS, "month", each) for each in (month, last))
    old_groups = {row["group"]: row for row in source.rows(GROUPS, "month", last)}
    as_last_month = {column for columns in _DRIVERS.values() for column in columns.split()}

    def mixed(new: Row, earlier: Row) -> Row:
        cells = dict(new) | {column: earlier.get(column, "") for column in as_last_month}
        return {column: text for column, text in cells.items() if text}

    for cause, columns in {"Other groups or corrected inputs": "", **_DRIVERS}.items():
        as_last_month -= set(columns.split())
        trial = Overlay(source)
        trial.put(STATEMENTS, [mixed(statement, old)])
        groups = source.rows(GROUPS, "month", month)
        trial.put(GROUPS, [mixed(row, old_groups.get(row["group"], row)) for row in groups])
        yield cause, factors_of(work_out(trial, month).lines)
