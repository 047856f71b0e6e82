"""The lines that a rule can give, and their units, which the `billed` table does not state."""

from functools import cached_property

from billing.models import Result
from billing.models.results import BILLED_VERSION
from leafkit import exact
from leafkit.book import FORMULAS
from leafkit.outcome import Status
from leafkit.rule import Rule
from leafkit.sources import Line, Source

_BY_ENDING = {
    "kwh": exact.KWH,
    "kw": exact.KW,
    "charge": exact.DOLLARS,
    "amount": exact.DOLLARS,
    "factor": exact.PER_KWH,
    "ratio": exact.RATIO,
    "share": exact.RATIO,
    "fraction": exact.RATIO,
    "eligible": exact.FLAG,
}
_PLACES = {unit.name: unit.places for unit in _BY_ENDING.values()}


class RuleLines:
    def __init__(self, rule: Rule, source: Source) -> None:
        self._rule = rule
        rows = source.rows(FORMULAS, "leaf", rule.leaf.id)
        self._added = {row["line"]: row.get("unit", "") for row in rows if row["rule"] == rule.id}

    @cached_property
    def names(self) -> list[str]:
        """In the rule's order. Empty where it declares none, and so may give any."""
        later = (name for formula in self._rule.formulas.values() for name in formula.lines)
        return list(
            dict.fromkeys([*self._rule.lines, *later, *self._added]) if self._rule.lines else ()
        )

    @cached_property
    def _computed(self) -> dict[str, str]:
        ours = Result.objects.filter(rule=self._rule.id, status=Status.COMPUTED)
        result = ours.exclude(version=BILLED_VERSION).order_by("id").last()
        return {line.name: line.unit for line in result.lines} if result else {}

    def place_of(self, name: str) -> int:
        return self.names.index(name) if name in self.names else len(self.names)

    def unit_of(self, name: str) -> str:
        """History often comes before the first run, and then the name's ending tells."""
        unit = _BY_ENDING.get(name.rpartition("_")[2])
        return self._added.get(name) or self._computed.get(name) or (unit.name if unit else "")

    def line(self, part: str, name: str, value: str) -> Line:
        """With the places of its unit, or more: what was billed is never rounded."""
        unit = self.unit_of(name)
        whole, _, decimals = value.partition(".")
        decimals = decimals.ljust(_PLACES.get(unit, 0), "0")
        return Line(name, f"{whole}.{decimals}" if decimals else whole, unit, part)
