"""The parallel run as a report, with the causes that staff note on its differences."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import orjson

from audit import canonical, ledger
from audit.actors import Actor, Permission
from audit.memo import cached_until_written
from billing.models import CauseNote, Result
from billing.queries.report import ACCOUNT, RULE, Filter, Report
from billing.queries.result_list import MONTH
from billing.reconciliation.comparison import Comparison, Tally, comparison, figures
from billing.reconciliation.matching import NUMERIC_COLUMNS, Checked, Tolerance, Verdict
from leafkit.errors import Code, Refused
from leafkit.words import counted

TOLERANCE = Filter(
    "tolerance", "text", "An amount in each line's own unit, or a percentage of our figure."
)
BOTH_WAYS = Filter(
    "both_ways",
    "flag",
    "Also our periods within the history's days that nobody billed.",
    "Also unbilled",
)
_VERDICTS = {"": "All that is open"} | {
    verdict.value: verdict.capitalize() for verdict in Verdict if verdict != Verdict.MATCHING
}
SUMMARY_COLUMNS = (
    *("rule", "month", "name", "figures", "matching", "different", "not_checkable", "not_billed"),
    *("percent_matching", "issued", "ours", "difference", "unit"),
)
SUMMARY_NUMERIC = SUMMARY_COLUMNS[3:-1]


class Differences(Report):
    """All that does not match, the largest differences first."""

    name = "parallel_run"
    filters = (
        TOLERANCE,
        ACCOUNT,
        RULE,
        MONTH,
        Filter("first_day", "day", "The first day of a period.", hidden=True),
        Filter("name", "text", "The name of a line.", "Line"),
        Filter("verdict", "choice", "Why it does not match.", choices=_VERDICTS.copy),
        Filter("up_to", "text", "Only differences no larger than this amount or percentage."),
        Filter("unexplained", "flag", "Only those with no cause.", "No cause yet"),
        BOTH_WAYS,
    )
    columns = Checked._fields
    numeric = NUMERIC_COLUMNS
    total_columns = SUMMARY_COLUMNS

    @cached_property
    def tolerance(self) -> Tolerance:
        return Tolerance.parse(self.given.get("tolerance", "0"))

    @cached_property
    def whole(self) -> Comparison:
        return comparison(self.tolerance, bool(self.given.get("both_ways")))

    @cached_property
    def _causes(self) -> dict[str, str]:
        return _causes_by_identity()

    def identity(self, row: Checked) -> str:
        """A cause holds while both figures stay as they are, whatever the account's number."""
        subject = self.known.numbers.ref(row.subject)
        return "\t".join([subject, row.rule, row.first_day, row.name, row.issued, row.ours])

    def cause_of(self, row: Checked) -> str:
        return self._causes.get(self.identity(row), row.cause) if self._causes else row.cause

    def items(self) -> list[Checked]:
        rows = self._chosen(self.whole.open)
        if verdict := self.given.get("verdict"):
            rows = (row for row in rows if row.verdict == verdict)
        if self.given.get("unexplained"):
            rows = (row for row in rows if not self.cause_of(row))
        if "up_to" in self.given:
            most = Tolerance.parse(self.given["up_to"], "up_to")
            rows = (r for r in rows if r.difference and most.allows(r.size, Decimal(r.ours)))
        return list(rows)

    def matching(self) -> Iterator[Checked]:
        """Streamed, since they are most of a history."""
        if not any(self.given.get(name) for name in ("verdict", "unexplained", "up_to")):
            rows = self._chosen(figures(self.tolerance))
            yield from (row for row in rows if row.verdict == Verdict.MATCHING)

    def _chosen(self, rows: Iterable[Checked]) -> Iterable[Checked]:
        if account := self.given.get("account"):
            number = self.known.numbers.current(self.known.numbers.ref(account))
            rows = (row for row in rows if row.subject == number)
        if first_day := self.given.get("first_day"):
            rows = (row for row in rows if row.first_day == str(first_day))
        return (row for row in rows if self._selects(row.rule, row.last_day[:7], row.name))

    def _selects(self, rule: str, month: str, name: str) -> bool:
        cells = {"rule": rule, "month": month, "name": name}
        return all(self.given.get(column, cell) == cell for column, cell in cells.items())

    def rows(self, items: Iterable[Checked]) -> Iterator[Checked]:
        return (row._replace(cause=self.cause_of(row)) for row in items)

    def tallies(self) -> dict[tuple[str, str, str], Tally]:
        """Under the filters on account, rule, month and line, whatever the verdict."""
        tallies = self.whole.tallies
        if account := self.given.get("account"):
            tallies, both_ways = {}, bool(self.given.get("both_ways"))
            rows = figures(self.tolerance, both_ways, self.known.numbers.ref(account))
            for row in self._chosen(rows):
                tallies.setdefault((row.rule, row.last_day[:7], row.name), Tally()).add(row)
        return {key: tallies[key] for key in sorted(tallies) if self._selects(*key)}

    def totals(self) -> list[list[str]]:
        return [
            [
                *key,
                *map(str, [sum(tally.counts.values()), *tally.counts.values()]),
                percent_matching(tally.counts),
                *tally.sums,
                tally.unit,
            ]
            for key, tally in self.tallies().items()
        ]

    def counts(self) -> Counter[str]:
        """By verdict, over the whole history."""
        return sum((Counter(tally.counts) for tally in self.whole.tallies.values()), Counter[str]())

    def causes(self) -> dict[str, int]:
        """How many open figures of the whole history each explains. The blank one is none."""
        return dict(Counter(map(self.cause_of, self.whole.open)).most_common())


def percent_matching(counts: Mapping[str, int]) -> str:
    """Rounded down, so that 100.0 means all."""
    tenths = int(Fraction(1000 * counts.get(Verdict.MATCHING, 0), sum(counts.values()) or 1))
    return f"{tenths // 10}.{tenths % 10}"


def describe(counts: Mapping[str, int]) -> str:
    named = (verdict for verdict in Verdict if verdict != Verdict.NOT_BILLED or counts.get(verdict))
    return ", ".join(f"{counts.get(verdict, 0):,} {verdict}" for verdict in named)


def token_of(row: Checked) -> str:
    """Names one row among those shown."""
    return f"{row.billed_id or row.id}/{row.name}/{row.subject}"


@cached_until_written(CauseNote)
def _causes_by_identity() -> dict[str, str]:
    notes = CauseNote.objects.order_by("id").values_list("cause", "figures_json")
    return {key: cause for cause, listed in notes.iterator(20) for key in orjson.loads(listed)}


def require_unchanged(seen: int | None) -> None:
    """`seen` is the last event that the person knew of."""
    if seen is not None and Result.objects.filter(event_id__gt=seen).exists():
        cause = "Figures have been computed or entered since you looked. Look again."
        raise Refused(cause, field="seen", code=Code.CHANGED_SINCE)


def note_cause(
    actor: Actor,
    asked: Mapping[str, Any],
    cause: str,
    *,
    only: Collection[str] | None = None,
    seen: int | None = None,
) -> CauseNote:
    """On the differences that the report's filters select, or of those, `only` these tokens."""
    actor.require(Permission.TRIAGE)
    if not (cause := ledger.storable(cause.strip())):
        raise Refused("Say what the cause is.", field="cause")
    ledger.require_short(cause, "cause")
    report = Differences(asked)
    rows = [row for row in report.items() if only is None or token_of(row) in only]
    if not rows:
        raise Refused("No difference is selected.")
    with ledger.write(actor, cause) as write:
        require_unchanged(seen)
        note = CauseNote(
            cause=cause,
            count=len(rows),
            figures_json=canonical.to_json([report.identity(row) for row in rows]),
        )
        write.seal([note])
        what = counted(len(rows), "difference")
        write.record("parallel_run.noted", f"A cause noted on {what} from billed history")
    return note
