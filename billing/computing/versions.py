"""Keeps older code of a rule from computing once newer code has begun to."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import Q

from billing.models import Cursor, Result, Standing
from billing.models.results import BILLED_VERSION
from leafkit.errors import Refused
from leafkit.outcome import Status
from leafkit.rule import Rule

_FIRST = -1
# Only these come from a formula.
_CALCULATED = (Status.COMPUTED, Status.BLOCKED)


class Code(NamedTuple):
    """Which calculation gave a result. For one revision, newer code compares greater."""

    since: int
    version: int

    @classmethod
    def of(cls, formula: int | None, version: int) -> "Code":
        return cls(_FIRST if formula is None else formula, version)

    def __str__(self) -> str:
        of = "" if self.since == _FIRST else f" of the formula from revision {self.since}"
        return f"version {self.version}{of}"


class OlderCode(Refused):
    def __init__(self, rule: Rule) -> None:
        super().__init__(
            f"This process has older code for {rule.id} than has already run here, so it will not "
            "compute. Upgrade it, and restart every worker. To go back to an earlier calculation, "
            "install it under a higher version."
        )


def code_for(rule: Rule, revision: int | None) -> Code:
    return Code.of(rule.formula_since(revision), rule.formula_of(revision).version)


def take_up(*rules: Rule) -> None:
    """Under the lock, before planning or storing. Newer code marks the cursor as its own."""
    cursors = Cursor.objects.in_bulk([rule.id for rule in rules])
    for rule in rules:
        cursor = cursors.get(rule.id)
        if cursor and cursor.rule_version > rule.edition:
            raise OlderCode(rule)
        if not cursor or cursor.rule_version < rule.edition:
            Cursor(rule.id, rule.edition, seq=0, day=date.min).save(force_insert=not cursor)


def left_on_older_code(rule: Rule) -> Iterable[str]:
    """Opens format 1: subjects that its workers, with no such check, skipped or overwrote."""
    if rule.edition == 1:
        return ()
    current = Q()
    for revision in (None, *rule.formulas):
        version = code_for(rule, revision).version
        up_to_date = Q(latest__formula=revision, latest__rule_version__gte=version)
        if later := [since for since in rule.formulas if revision is None or since > revision]:
            up_to_date &= ~Q(latest__revision__gte=min(later))
        current |= up_to_date
    standings = Standing.objects.filter(~current, rule=rule.id, latest__status__in=_CALCULATED)
    standings = standings.exclude(latest__version=BILLED_VERSION)
    return standings.values_list("subject", flat=True).distinct()


def stored_by_older_code() -> Iterator[tuple[int, str]]:
    """The id of each result whose code was older than some that had run, with how."""
    newest: dict[str, dict[int, int]] = {}
    results = Result.objects.filter(status__in=_CALCULATED, version__gt=BILLED_VERSION)
    rows = results.order_by("id").values_list("id", "rule", "revision", "formula", "rule_version")
    for result_id, rule, revision, formula, version in rows.iterator(2000):
        code, versions = Code.of(formula, version), newest.setdefault(rule, {})
        reach = _FIRST if revision is None else revision
        versions[code.since] = max(version, versions.get(code.since, 0))
        best = max((pair for pair in versions.items() if pair[0] <= reach), default=code)
        if best > code:
            yield result_id, f"was stored by {code} of its rule after {Code(*best)} had run"
