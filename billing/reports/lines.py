"""The lines that each rule can give, and those of an account's period across all its rules."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from billing.models import Result
from billing.models.results import BILLED_VERSION
from billing.queries.report import ACCOUNT, AS_KNOWN_AT, RULE, Filter, Report
from billing.queries.result_list import OF_RECORD, Results
from billing.queries.results import Selection
from billing.records.billed_checks import RuleLines
from billing.records.lines import Catalogue
from leafkit.lines import BillLine, LineSpec, bill_amount
from leafkit.outcome import Status
from leafkit.rule import Rule
from leafkit.sources import Line
from tariffs.rules import all_rules


class RuleLine(NamedTuple):
    rule: str
    line: str
    label: str
    unit: str
    role: str
    code: str
    paragraph: str


class Lines(Report):
    name = "lines"
    filters = (RULE, AS_KNOWN_AT)
    columns = RuleLine._fields

    def items(self) -> list[RuleLine]:
        rules = [self.given["rule"]] if "rule" in self.given else sorted(all_rules())
        return [
            entry for rule in rules for entry in _lines_of(all_rules()[rule], self.known.catalogue)
        ]

    def rows(self, items: Iterable[RuleLine]) -> Iterable[RuleLine]:
        return items


def _lines_of(rule: Rule, catalogue: Catalogue) -> Iterator[RuleLine]:
    """What a rule does not declare is taken from its last result. Added lines come last."""
    ours = Result.objects.filter(rule=rule.id, status=Status.COMPUTED, version__gt=BILLED_VERSION)
    declared, added = catalogue.declared(rule.id, None), catalogue.formulas(rule.id, None)
    is_declared = declared and all(spec.unit for spec in declared.values())
    last = None if is_declared else ours.order_by("id").last()
    computed = {line.name: line for line in catalogue.describe(last)} if last else {}
    guessed = RuleLines(rule, catalogue.source)
    specs = {name: declared.get(name, LineSpec()) for name in [*declared, *computed, *added]}
    units = {
        name: spec.unit.name if spec.unit else guessed.unit_of(name) for name, spec in specs.items()
    }
    for name, spec in specs.items():
        role, label, code, _ = catalogue.meaning(rule.id, None, Line(name, "", units[name]), units)
        role = computed[name].role if name in computed and name not in added else role
        paragraph = spec.paragraph or added.get(name, {}).get("paragraph", "")
        yield RuleLine(rule.id, name, label, units[name], role, code, paragraph)


ALL = "all"


class Section(NamedTuple):
    result: Result
    lines: list[BillLine]
    amount: Decimal | None


class AccountPeriod(Results):
    name = "period"
    filters = (  # type: ignore[assignment]
        replace(ACCOUNT, required=True),
        Filter("day", "day", "A day that the period covers.", required=True),
        OF_RECORD,
        AS_KNOWN_AT,
    )
    total_columns = ("rule", "charges")

    @cached_property
    def sections(self) -> list[Section]:
        described = self.known.catalogue.describe_each(self.items())
        return [Section(result, lines, bill_amount(lines)) for result, lines in described]

    @cached_property
    def lacking(self) -> list[str]:
        """The rules whose result is blocked, or with `of_record` not yet approved."""
        latest = self.known.select(Selection(account=self.given["account"], day=self.given["day"]))
        whole = {section.result.rule for section in self.sections if section.lines}
        return sorted({result.rule for result in latest} - whole)

    @property
    def amount(self) -> Decimal | None:
        """None while a rule has no figures, since its charges are unknown and not zero."""
        amounts = [section.amount for section in self.sections if section.amount is not None]
        return sum(amounts, Decimal(0)) if amounts and not self.lacking else None

    def totals(self) -> list[list[str]]:
        amounts = {
            section.result.rule: section.amount
            for section in self.sections
            if section.amount is not None
        }
        rows = amounts | dict.fromkeys(self.lacking) | {ALL: self.amount}
        return [[rule, "" if amount is None else f"{amount:f}"] for rule, amount in rows.items()]
