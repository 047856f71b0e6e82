"""A statement that we computed, against the factors that were published for its date."""

from fractions import Fraction
from typing import NamedTuple

from billing.models import Result
from leafkit.book import FACTORS
from leafkit.exact import PER_KWH, fixed
from leafkit.sources import Source
from tariffs.rules import market_price_factors, market_price_statement


class Difference(NamedTuple):
    group: str
    name: str
    computed: str  # blank where that side has none
    published: str
    change: str  # published less computed, where both are numbers


def published_differences(result: Result, source: Source) -> list[Difference] | None:
    """None if nothing was published for the statement's date."""
    if result.rule != market_price_statement.ID:
        return None
    day = str(result.effective_day)
    rows = {row["group"]: row for row in source.rows(FACTORS, "effective_date", day)}
    if not rows:
        return None
    ours = {(line.part, line.name): line.value for line in result.lines}
    facts, found = result.remarks.get("facts", {}), []
    for group in sorted({*rows, *(group for group, _ in ours)}):
        row = rows.get(group, {})
        for name in market_price_factors.NAMES:
            computed, published = ours.get((group, name), ""), row.get(name, "")
            # It is used as it stands, so no digit of it is rounded away.
            places = max(PER_KWH.places, len(published.partition(".")[2]))
            published = published and fixed(Fraction(published), places)
            if computed != published:
                change = (
                    computed
                    and published
                    and fixed(Fraction(published) - Fraction(computed), places)
                )
                found.append(Difference(group, name, computed, published, change))
        for name in ("side", "peak_hours"):
            if row and (computed := facts.get(f"{group}/{name}")) not in (None, row.get(name, "")):
                found.append(Difference(group, name, computed, row.get(name, ""), ""))
    return found
