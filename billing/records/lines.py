"""The catalogue of lines, which describes a stored result's lines without changing the result."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import prefetch_related_objects

from audit import bulk, ledger
from audit.snapshots import Snapshot
from billing.models import Result
from leafkit import exact
from leafkit.book import CODES, FORMULAS, REVISIONS, Row
from leafkit.exact import DOLLARS
from leafkit.lines import EACH, RATE_PLACES, BillLine, LineSpec, Role, role_by_unit, specs_of
from leafkit.sources import Line, Source
from leafkit.timelines import formulas_of, revisions
from leafkit.words import words
from leafkit.working.expressions import Term, parse
from tariffs.rules import all_rules

# From this quantity up, the amount's lost half cent cannot reach the rate's last place.
_TELLS_THE_RATE = 2000
_AT_ONCE = 500
_Nodes = Sequence[Mapping[str, Any]]


class Meaning(NamedTuple):
    role: str
    label: str
    code: str
    quantity: str  # the name of a line


class Catalogue:
    """Labels, roles and codes as a source has them: by default, now. Use one for many results."""

    def __init__(self, source: Source | None = None) -> None:
        self.source = source or Snapshot(ledger.head_seq())
        self._formulas: dict[tuple[str, int | None, int | None], Mapping[str, Row]] = {}

    @cached_property
    def _codes(self) -> dict[tuple[str, str], Row]:
        return {(row["rule"], row["line"]): row for row in self.source.rows(CODES)}

    def describe(self, result: Result) -> list[BillLine]:
        """Each of `result.lines`, in order."""
        # The lines in effect may leave out the one that a charge is priced on.
        stored = result.stored_lines
        return self._described(result.rule, result.revision, result.lines, stored, result)

    def describe_each(self, results: Iterable[Result]) -> Iterator[tuple[Result, list[BillLine]]]:
        """As `describe`, with no query for each result."""
        for chunk in bulk.chunks(results, _AT_ONCE):
            self.load(chunk)
            yield from ((result, self.describe(result)) for result in chunk)

    def load(self, results: Iterable[Result]) -> None:
        """Fetches at once the workings that describing these will read."""
        prefetch_related_objects(list(filter(self._reads_working, results)), "working")

    def describe_lines(
        self, rule: str, revision: int | None, lines: Sequence[Line]
    ) -> list[BillLine]:
        """Lines that are not stored, such as a what-if's. A rate is then amount over quantity."""
        return self._described(rule, revision, lines, lines, None)

    def label(self, rule: str, name: str, revision: int | None = None) -> str:
        return self.meaning(rule, revision, Line(name, "", ""), {}).label

    def meaning(
        self,
        rule: str,
        revision: int | None,
        line: Line,
        units: Mapping[str, str],
        result: Result | None = None,
    ) -> Meaning:
        """`units` are those of the lines beside it, by name."""
        spec = self.declared(rule, revision).get(line.name)
        if spec is None:
            spec = self._added(rule, revision, line.name, units, result)
        else:
            spec = _as_worked(spec, line, result)
        is_billed = rule not in all_rules() or all_rules()[rule].schedule.of_accounts
        role = spec.role or role_by_unit(line.unit, is_billed=is_billed)
        row = self._codes.get((rule, line.name), {})
        label = row.get("label") or spec.label or words(line.name)
        return Meaning(str(role), label, row.get("code", ""), spec.quantity)

    def declared(self, rule: str, revision: int | None) -> Mapping[str, LineSpec]:
        """The rule's own lines. Another system's bill has no revision, and may have any's."""
        if not (known := all_rules().get(rule)):
            return {}
        if revision is not None:
            return specs_of(known.formula_of(revision).lines)
        later = (specs_of(formula.lines).items() for formula in known.formulas.values())
        return dict(specs_of(known.lines)) | {name: spec for pairs in later for name, spec in pairs}

    def formulas(
        self, rule: str, revision: int | None, pin: int | None = None
    ) -> Mapping[str, Row]:
        """A revision's added lines, now or as of an event. With no revision, each line's last."""
        if rule not in all_rules():
            return {}
        key, leaf = (rule, revision, pin), all_rules()[rule].leaf.id
        if key not in self._formulas:
            source = self.source if pin is None else Snapshot(pin)
            rows = [row for row in source.rows(FORMULAS, "leaf", leaf) if row["rule"] == rule]
            if revision is None:
                rows.sort(key=lambda row: int(row["revision"]))
                self._formulas[key] = {row["line"]: row for row in rows if "formula" in row}
            else:
                timeline = revisions(source.rows(REVISIONS, "leaf", leaf), with_drafts=True)
                self._formulas[key] = formulas_of(timeline, revision, rows)
        return self._formulas[key]

    def _added(
        self,
        rule: str,
        revision: int | None,
        name: str,
        units: Mapping[str, str],
        result: Result | None,
    ) -> LineSpec:
        """The formula that gave the line sets the defaults. What its row states now comes first."""
        now = self.formulas(rule, revision).get(name)
        then = None
        if result and not result.is_billed:
            then = self.formulas(rule, revision, result.pin).get(name)
        if not (row := then or now):
            return _as_worked(LineSpec(), Line(name, "", units.get(name, "")), result)
        stated = now if now and now["unit"] == row["unit"] else row
        term = parse(row["formula"])
        is_total = row["unit"] == DOLLARS.name and _adds_up(term, units)
        return LineSpec(
            stated.get("label", ""),
            role=stated.get("role", Role.TOTAL if is_total else ""),
            quantity=stated.get("quantity")
            or _sole_quantity((t.text for t in term.names()), units),
        )

    def _described(
        self,
        rule: str,
        revision: int | None,
        lines: Sequence[Line],
        beside: Sequence[Line],
        result: Result | None,
    ) -> list[BillLine]:
        by_name = {(line.part, line.name): line for line in beside}
        declared = self.declared(rule, revision).items()
        units = {name: spec.unit.name for name, spec in declared if spec.unit}
        units |= {line.name: line.unit for line in beside}
        described = []
        for line in lines:
            role, label, code, priced_on = self.meaning(rule, revision, line, units, result)
            pricing: Sequence[str] = ()
            if role == Role.CHARGE and not priced_on:
                pricing = ("1", EACH, exact.fixed(Fraction(line.value), RATE_PLACES))
            elif role == Role.CHARGE and (quantity := by_name.get((line.part, priced_on))):
                pricing = (quantity.value, quantity.unit, _rate(line, quantity, result))
            described.append(BillLine(*line, role, label, code, *pricing))
        return described

    def _reads_working(self, result: Result) -> bool:
        dollars = [line for line in result.lines if line.unit == DOLLARS.name]
        if result.is_billed or not dollars:
            return False
        declared = self.declared(result.rule, result.revision)
        specs = [declared.get(line.name, LineSpec()) for line in dollars]
        priced_on = {spec.quantity for spec in specs}
        return not all(spec.role for spec in specs) or any(
            line.name in priced_on and _is_small(line) for line in result.lines
        )


def describe(result: Result) -> list[BillLine]:
    """For one result. For many, keep a `Catalogue`."""
    return Catalogue().describe(result)


def _adds_up(term: Term, units: Mapping[str, str]) -> bool:
    if term.op == "add":
        return all(_adds_up(part, units) for part in term.terms)
    return term.op in ("name", "rounded") and units.get(term.text) == DOLLARS.name


def _sole_quantity(names: Iterable[str], units: Mapping[str, str]) -> str:
    """The one determinant among these lines, or else the one amount, as for a tax."""
    roles = {name: role_by_unit(units[name], is_billed=True) for name in names if units.get(name)}
    for role in (Role.DETERMINANT, Role.CHARGE):
        if named := [name for name in roles if roles[name] == role]:
            return named[0] if len(named) == 1 else ""
    return ""


def _is_small(quantity: Line) -> bool:
    return abs(Fraction(quantity.value)) < _TELLS_THE_RATE


def _rate(charge: Line, quantity: Line, result: Result | None) -> str:
    if result and _is_small(quantity) and (working := _Working.of(result)):
        factor = working.factor(charge, quantity)
        if factor is not None:
            return exact.fixed(factor, RATE_PLACES)
    count = Fraction(quantity.value)
    return exact.fixed(Fraction(charge.value) / count, RATE_PLACES) if count else ""


def _as_worked(spec: LineSpec, line: Line, result: Result | None) -> LineSpec:
    """For dollars that a rule says nothing of, the working shows a sum, or what was priced."""
    is_undeclared = line.unit == DOLLARS.name and not spec.role
    working = _Working.of(result) if result and is_undeclared else None
    if not working or (line.part, line.name) not in working.places:
        return spec
    place = working.operation(line)
    if working.adds_up(place):
        return spec._replace(role=Role.TOTAL)
    units = {used.name: used.unit for used in working.lines_used(place)}
    return spec._replace(quantity=spec.quantity or _sole_quantity(units, units))


class _Working:
    """How a stored trace formed its lines."""

    def __init__(self, nodes: _Nodes, lines: Mapping[int, Line]) -> None:
        self.nodes, self.lines = nodes, lines
        self.places = {(line.part, line.name): place for place, line in lines.items()}

    @classmethod
    def of(cls, result: Result) -> "_Working | None":
        if not (document := result.pk and result.document):
            return None
        return cls(
            document["nodes"], dict(zip(document["lines"], result.stored_lines, strict=True))
        )

    def operation(self, line: Line) -> int:
        return self.nodes[self.places[line.part, line.name]]["args"][0]

    def _unrounded(self, place: int) -> int:
        return self.nodes[place]["args"][0] if self.nodes[place]["op"] == "round" else place

    def adds_up(self, place: int) -> bool:
        if line := self.lines.get(self._unrounded(place)):
            return line.unit == DOLLARS.name
        node = self.nodes[place]
        return node["op"] == "add" and all(map(self.adds_up, node["args"]))

    def lines_used(self, place: int) -> Iterator[Line]:
        waiting, seen = [place], {place}
        while waiting:
            if line := self.lines.get(place := waiting.pop()):
                yield line
            else:
                waiting += (new := set(self.nodes[place].get("args", ())) - seen)
                seen |= new

    def factor(self, charge: Line, quantity: Line) -> Fraction | None:
        """What the quantity was multiplied by, where the charge is just that product."""
        if (charge.part, charge.name) not in self.places:
            return None
        node = self.nodes[self.operation(charge)]
        if node["op"] != "multiply":
            return None
        others = [arg for arg in node["args"] if self.lines.get(self._unrounded(arg)) != quantity]
        return Fraction(self.nodes[others[0]]["value"]) if len(others) == 1 else None
