"""Market price statements: cost against recovery, and our factors against the published ones."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from audit.snapshots import Snapshot
from billing.computing import statement_trial
from billing.models import Result
from billing.queries.report import Filter, Report
from leafkit.book import FACTORS, GROUPS
from leafkit.exact import PER_KWH, fixed, fraction, rounded
from leafkit.sources import Source
from leafkit.spans import add_months
from tariffs.rules import market_price_factors, market_price_statement
from tariffs.rules.market_price_statement import MPA_LAG_MONTHS


class Recoveries(Report):
    name = "mpa_reconciliation"
    filters = (
        Filter("group", "text", "An MPC group's name."),
        Filter("month", "month", "The month of the cost."),
    )
    columns = (
        *("group", "month", "cost", "recovery", "difference"),
        *("mpa_month", "mpa_factor", "carried", "left", "balance"),
    )
    numeric = ("cost", "recovery", "difference", "mpa_factor", "carried", "left", "balance")

    def items(self) -> list[dict[str, str]]:
        snapshot = Snapshot(self.known.seq)
        rows = {(row["group"], row["month"]): row for row in snapshot.rows(GROUPS)}
        factors, table = _mpa_factors(snapshot), []
        balances: dict[str, Fraction] = defaultdict(Fraction)
        for (group, month), row in sorted(rows.items()):
            later = add_months(month, MPA_LAG_MONTHS)
            factor = factors.get(later, {}).get(group, "")
            cost, recovery = (row.get(name) for name in ("actual_cost", "actual_recovery"))
            amounts = {"cost": cost, "recovery": recovery}
            dollars = {name: fraction(text) for name, text in amounts.items() if text}
            if cost and recovery:
                left = dollars["difference"] = fraction(cost) - fraction(recovery)
                if factor and (sales := rows.get((group, later))):
                    carried = rounded(fraction(factor) * fraction(sales["billed_kwh"]), 2)
                    dollars["carried"], left = carried, left - carried
                balances[group] += left
                dollars |= {"left": left, "balance": balances[group]}
            cells = {"group": group, "month": month, "mpa_month": later, "mpa_factor": factor}
            cells |= {name: fixed(value, 2) for name, value in dollars.items()}
            table.append(dict.fromkeys(self.columns, "") | cells)
        return [row for row in table if self.given.items() <= row.items()]

    def rows(self, items: Iterable[dict[str, str]]) -> Iterable[list[str]]:
        return ([row[name] for name in self.columns] for row in items)


def _mpa_factors(snapshot: Snapshot) -> dict[str, dict[str, str]]:
    """By month and group, those that bills use: published, or else filed."""
    filed = {
        month: {line.part: line.value for line in result.lines if line.name == "mpa_factor"}
        for month, result in statement_trial.filed().items()
    }
    published: dict[str, dict[str, str]] = defaultdict(dict)
    for row in sorted(snapshot.rows(FACTORS), key=lambda row: row["effective_date"]):
        factor = row.get("mpa_factor", "")
        published[row["effective_date"][:7]][row["group"]] = factor and fixed(fraction(factor), 5)
    return filed | published


class FactorDifference(NamedTuple):
    group: str
    name: str
    computed: str  # blank where that side has none
    published: str
    change: str  # published less computed, where both are numbers


def published_differences(result: Result, source: Source) -> list[FactorDifference] | None:
    """None if nothing was published for the statement's date."""
    if result.rule != market_price_statement.ID:
        return None
    day = str(result.effective_day)
    rows = {row["group"]: row for row in source.rows(FACTORS, "effective_date", day)}
    if not rows:
        return None
    ours = {(line.part, line.name): line.value for line in result.lines}
    facts, differences = result.remarks.get("facts", {}), []
    for group in sorted({*rows, *(group for group, _ in ours)}):
        row = rows.get(group, {})
        for name in market_price_factors.NAMES:
            computed, published = ours.get((group, name), ""), row.get(name, "")
            # It is used as it stands, so no digit of it is rounded away.
            places = max(PER_KWH.places, len(published.partition(".")[2]))
            published = published and fixed(Fraction(published), places)
            if computed != published:
                change = ""
                if computed and published:
                    change = fixed(Fraction(published) - Fraction(computed), places)
                differences.append(FactorDifference(group, name, computed, published, change))
        for name in ("side", "peak_hours"):
            if row and (computed := facts.get(f"{group}/{name}")) not in (None, row.get(name, "")):
                differences.append(FactorDifference(group, name, computed, row.get(name, ""), ""))
    return differences
