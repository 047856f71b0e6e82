"""Why a change to the `billed` table may not be saved."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache, cached_property

from audit.inputs import Change, Objection
from billing.models import Result
from billing.models.results import BILLED_VERSION, Key
from billing.records.billed_periods import Draft, Drafts, drafts_of
from leafkit import exact
from leafkit.book import FORMULAS
from leafkit.outcome import Status
from leafkit.rule import Rule
from leafkit.sources import Source
from tariffs.rules import all_rules


def objections(changes: Sequence[Change], source: Source) -> Iterator[Objection]:
    if unknown := list(_unknown_names(changes, source)):
        yield from unknown
        return
    for batch in drafts_of(changes):
        yield from against_the_record(batch)


def _unknown_names(changes: Sequence[Change], source: Source) -> Iterator[Objection]:
    names = {rule.id: RuleLines(rule, source).names for rule in all_rules().values()}
    for change in changes:
        if not (row := change.after):
            continue
        if row["rule"] not in names:
            yield change, f"rule is {row['rule']!r}, not one of {', '.join(sorted(names))}", "rule"
        elif (known := names[row["rule"]]) and row["name"] not in known:
            yield change, f"name is {row['name']!r}, not one of {', '.join(known)}", "name"


def against_the_record(batch: Drafts) -> Iterator[Objection]:
    """No day may be billed twice, and what a rebill has reversed stays as it was."""
    changed = {draft.key for draft in batch.drafts}
    taken: dict[tuple[str, str], list[tuple[date, date, Result | None]]] = defaultdict(list)
    for key, standing in batch.standings.items():
        if (record := standing.record) and standing.has_bill and key not in changed:
            taken[key[:2]].append((key.first_day, record.last_day, record))
    for draft in batch.drafts:
        if draft.key in batch.approved:
            yield draft.changes[0], _approved(draft, batch.standings[draft.key].record), ""
        elif draft.figures:
            if cause := _uneven(draft) or _overlap(draft, taken[draft.key[:2]]):
                yield draft.changes[-1], cause, "last_day"
            taken[draft.key[:2]].append((draft.key.first_day, draft.last_day, None))


def _named(key: Key, change: Change) -> str:
    return f"the {key.rule} period of {change.row['subject']} from {key.first_day}"


def _approved(draft: Draft, record: Result | None) -> str:
    period, by = _named(draft.key, draft.changes[0]), f"result {record and record.id}"
    if draft.before:
        return f"{period} has been reversed by {by}, so what was billed for it cannot change"
    return f"{period} has been approved here ({by}), so it cannot also be billed elsewhere"


def _uneven(draft: Draft) -> str:
    if len(draft.last_days) == 1:
        return ""
    days = " and ".join(sorted(draft.last_days))
    return f"the lines of {_named(draft.key, draft.changes[-1])} end on {days}"


def _overlap(draft: Draft, taken: list[tuple[date, date, Result | None]]) -> str:
    ends = draft.last_day
    for first_day, last_day, record in taken:
        if first_day <= ends and last_day >= draft.key.first_day:
            whose = "is billed too"
            if record and not record.is_billed:
                whose = f"has been approved here (result {record.id})"
            period = _named(draft.key, draft.changes[-1])
            return f"{period} to {ends} overlaps {first_day} to {last_day}, which {whose}"
    return ""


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
    """The names, order and units of a rule's lines, for figures that come with no working."""

    def __init__(self, rule: Rule, source: Source) -> None:
        self._rule, self.leaf = rule, rule.leaf.id
        rows = source.rows(FORMULAS, "leaf", rule.leaf.id)
        self._added = {row["line"]: row.get("unit", "") for row in rows if row["rule"] == rule.id}
        # A history asks the same of every period.
        self.in_order, self._unit = cache(self._in_order), cache(self.unit_of)

    @cached_property
    def names(self) -> list[str]:
        """In the rule's order. Empty where it declares none, and so may give any."""
        if not self._rule.lines:
            return []
        later = (name for formula in self._rule.formulas.values() for name in formula.lines)
        return list(dict.fromkeys([*self._rule.lines, *later, *self._added]))

    @cached_property
    def _computed(self) -> dict[str, str]:
        ours = Result.objects.filter(rule=self._rule.id, status=Status.COMPUTED)
        result = ours.exclude(version=BILLED_VERSION).order_by("id").last()
        return {line.name: line.unit for line in result.lines} if result else {}

    def _in_order(self, lines: tuple[tuple[str, str], ...]) -> list[tuple[str, str]]:
        """Each is a part and a name."""
        places = {name: place for place, name in enumerate(self.names)}
        return sorted(lines, key=lambda line: (line[0], places.get(line[1], len(places)), line[1]))

    def unit_of(self, name: str) -> str:
        """History often comes before the first run, and then the name's ending tells."""
        unit = _BY_ENDING.get(name.rpartition("_")[2])
        return self._added.get(name) or self._computed.get(name) or (unit.name if unit else "")

    def line(self, part: str, name: str, value: str) -> tuple[str, str, str, str]:
        """A `Line`'s fields, with the places of its unit or more: a bill is never rounded."""
        unit = self._unit(name)
        whole, _, decimals = value.partition(".")
        decimals = decimals.ljust(_PLACES.get(unit, 0), "0")
        return name, f"{whole}.{decimals}" if decimals else whole, unit, part
