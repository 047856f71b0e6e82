"""Results' lines by revision, and two revisions over the same periods."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from operator import itemgetter

from django.db.models import Q, QuerySet

from accounts.numbers import Numbers
from audit.memo import Memo
from audit.models import Version
from billing.computing import comparing, differences, planning
from billing.computing.by_revision import ADDITIVE, Portions
from billing.computing.counting import Counted, uncounted
from billing.computing.differences import Difference, PeriodChange
from billing.models import Result, Review
from billing.queries.report import ACCOUNT, AS_KNOWN_AT, CUSTOMER, RULE, Filter, Report
from billing.queries.results import Selection
from billing.records.lines import Catalogue
from billing.records.snapshots import BillingSnapshot
from billing.reports.line_totals import EXACT, site_totals
from leafkit.errors import Refused
from leafkit.sources import Line
from leafkit.spans import Span
from leafkit.words import words
from tariffs.rules import all_leaves, all_rules

Cells = dict[str, str]
_LEVELS = {"": "In total", "account": "By account", "period": "Each period"}
_NARROWING = ("leaf", "revision", "rule")
_NUMBERS = (0, 9999)
LEAF = Filter(
    "leaf",
    "choice",
    "A leaf's id.",
    choices=lambda: {"": "All leaves"} | {leaf.id: leaf.title for leaf in all_leaves().values()},
)
SINCE = Filter("since", "month", "The first month, by a period's last day.", "From month")
UNTIL = Filter("until", "month", "The last month, by a period's last day.", "To month")
BY = Filter("by", "choice", "Rows of these, and not of all together.", "Show", _LEVELS.copy)
_compared = Memo[tuple[str, str, Difference]](Version, Result, Review, most=4)


class _Group:
    def __init__(self, row: Cells, figures: Sequence[str]) -> None:
        # A comparison adds up demands too, since each period bills its own.
        self._units = differences.ADDITIVE if "change" in figures else ADDITIVE
        self._row, self._figures, self._count = row, figures, 0
        self._first, self._last = row["first_day"], row["last_day"]
        self._sums: dict[str, Decimal] = {}

    def add(self, row: Cells) -> None:
        self._count += 1
        self._first = min(self._first, row["first_day"])
        self._last = max(self._last, row["last_day"])
        for name in self._figures if row["unit"] in self._units else ():
            if text := row[name]:
                self._sums[name] = EXACT.add(self._sums.get(name, 0), Decimal(text))

    def cells(self) -> Cells:
        return (
            self._row
            | {"first_day": self._first, "last_day": self._last, "results": str(self._count)}
            | dict.fromkeys(self._figures, "")
            | {name: format(total, "f") for name, total in self._sums.items()}
        )


def summed(rows: Iterable[Cells], figures: Sequence[str], by: str) -> list[Cells]:
    """Rows of single periods, at the level asked for. A figure that does not add up is blank."""
    if by == "period":
        return [row | {"results": "1"} for row in rows]
    merged = {} if by == "account" else {"subject": ""}
    varying = {*figures, *merged, "first_day", "last_day"}
    groups: dict[object, _Group] = {}
    key_of = None
    for row in rows:
        key_of = key_of or itemgetter(*(name for name in row if name not in varying))
        if (key := key_of(row)) not in groups:
            groups[key] = _Group(row | merged, figures)
        groups[key].add(row)
    return [group.cells() for group in groups.values()]


def line_totals(results: QuerySet[Result], numbers: Numbers, by: str = "") -> list[Cells]:
    """A result with no lines counts under its status, such as `blocked`."""
    portions, catalogue = Portions(), Catalogue()
    meanings: dict[tuple[object, ...], Cells] = {}

    def meaning(result: Result, name: str) -> Cells:
        if (key := (result.rule, result.revision, name)) not in meanings:
            meanings[key] = {"role": "", "label": words(name)}
            for line in catalogue.describe(result):
                meanings[*key[:2], line.name] = {"role": line.role, "label": line.label}
        return meanings[key]

    def lines() -> Iterator[Cells]:
        order = ("leaf", "revision", "rule", "subject", "first_day")
        for result in results.order_by(*order).iterator(2000):
            account = numbers.current(result.subject)
            for revision, span, priced in portions.of(result):
                where = {
                    "leaf": result.leaf,
                    "revision": "" if revision is None else str(revision),
                    "rule": result.rule,
                    "first_day": str(span.first_day),
                    "last_day": str(span.last_day),
                }
                for name, value, unit, part in priced or [Line(result.status, result.reason, "")]:
                    where["subject"] = part or account
                    figure = {"name": name, "value": value, "unit": unit}
                    yield where | figure | meaning(result, name)

    rows = summed(lines(), ["value"], by)
    return sorted(rows, key=lambda row: (row["leaf"], int(row["revision"] or -1), row["rule"]))


class _OfCells(Report):
    def rows(self, items: Iterable[Cells]) -> Iterator[list[str]]:
        return ([item[name] for name in self.columns] for item in items)


class RevisionTotals(_OfCells):
    name = "revision_totals"
    filters = (
        LEAF,
        Filter("revision", "number", "A revision of the leaf.", limits=_NUMBERS),
        RULE,
        ACCOUNT,
        CUSTOMER,
        Filter("line", "text", "A line's name."),
        SINCE,
        UNTIL,
        BY,
        Filter(
            "of_record",
            "flag",
            "The latest approved versions, and not the latest.",
            label="In effect",
        ),
        AS_KNOWN_AT,
    )
    columns = (
        *("leaf", "revision", "rule", "subject", "first_day", "last_day"),
        *("name", "value", "unit", "results", "role", "label"),
    )
    numeric = ("value", "results")

    def items(self) -> list[Cells]:
        given = self.given
        return [
            row
            for row in self._summed()
            if all(str(given.get(name, row[name])) == row[name] for name in _NARROWING)
            and given.get("line", row["name"]) == row["name"]
        ]

    def _summed(self) -> list[Cells]:
        given = self.given
        if not (self.known.is_past or given.keys() & {"account", "customer", "by"}):
            months = (given.get("since", ""), given.get("until", ""))
            return site_totals(bool(given.get("of_record")), *months)
        chosen = {n: given[n] for n in ("account", "customer", "rule", "of_record") if n in given}
        results = self.known.select(Selection(**chosen))
        if "leaf" in given:
            results = results.filter(leaf=given["leaf"])
        if "since" in given:
            results = results.filter(last_day__gte=Span.of_month(given["since"]).first_day)
        if "until" in given:
            results = results.filter(last_day__lte=Span.of_month(given["until"]).last_day)
        if "revision" in given:
            # A later revision's result may have days that this one priced.
            by_day = [rule.id for rule in all_rules().values() if rule.day_by_day]
            results = results.filter(Q(revision=given["revision"]) | Q(rule__in=by_day))
        return line_totals(results, self.known.numbers, given.get("by", ""))


class RevisionComparison(_OfCells):
    """Each period is worked out twice, as if each revision had always been in force."""

    name = "revision_comparison"
    filters = (
        replace(LEAF, required=True),
        Filter("before", "number", "One revision.", limits=_NUMBERS, required=True),
        Filter(
            "after", "number", "The other. Either may be a draft.", limits=_NUMBERS, required=True
        ),
        ACCOUNT,
        RULE,
        replace(SINCE, about=f"{SINCE.about} Without it, only the last month."),
        replace(UNTIL, about=f"{UNTIL.about} Without it, the latest that has one."),
        BY,
    )
    columns = (
        *("subject", "rule", "first_day", "last_day", "name"),
        *("before", "after", "change", "unit", "results"),
    )
    numeric = ("before", "after", "change", "results")
    term_columns = ("term", "before", "after")
    counted: Counted = staticmethod(uncounted)

    @cached_property
    def _base(self) -> BillingSnapshot:
        return BillingSnapshot(self.known.seq)

    def terms(self) -> list[tuple[str, str, str]]:
        leaf, before, after = (self.given[name] for name in ("leaf", "before", "after"))
        return comparing.differences(self._base, all_leaves()[leaf], before, after)

    @cached_property
    def _worked(self) -> tuple[str, str, Difference]:
        # Sorting, paging and each level ask again, and must not compute again.
        asked = sorted(pair for pair in self.given.items() if pair[0] not in ("by", "rule"))
        return _compared.get((planning.today(), *asked), self._work)

    def _work(self) -> tuple[str, str, Difference]:
        given, base = self.given, self._base
        old, new = (
            comparing.throughout(base, given["leaf"], given[n]) for n in ("before", "after")
        )
        account = self.known.numbers.ref(given.get("account", ""))
        periods = comparing.ended_periods(base, given["leaf"], account)
        until = given.get("until") or max(comparing.latest_month(periods), given.get("since", ""))
        since = given.get("since", until)
        if since > until:
            raise Refused(f"The first month, {since}, is after the last.", field="since")
        periods = comparing.between(periods, since, until)
        return since, until, comparing.compare(old, new, periods, self.counted)

    @property
    def months(self) -> tuple[str, str]:
        return self._worked[:2]

    @cached_property
    def compared(self) -> list[PeriodChange]:
        of_account = "account" in self.given
        return [
            period
            for period in self._worked[2].periods
            if self.given.get("rule", period.rule) == period.rule
            and (all_rules()[period.rule].schedule.of_accounts or not of_account)
        ]

    def items(self) -> list[Cells]:
        return self.level(self.given.get("by", ""))

    def level(self, by: str) -> list[Cells]:
        """Lines that differ in any period. Their totals take in the periods where they do not."""
        lines = list(self._lines())
        moved = {(row["rule"], row["name"]) for row in lines if row["before"] != row["after"]}
        rows = (row for row in lines if (row["rule"], row["name"]) in moved or not row["change"])
        return [
            row
            for row in summed(rows, ["before", "after", "change"], by)
            # A total shows even where its changes cancel out, or do not add up.
            if row["before"] != row["after"]
            or row["name"] == "blocked"
            or (not by if row["change"] else by != "period")
        ]

    def _lines(self) -> Iterator[Cells]:
        """A period that is blocked on either side has one line, so that totals compare alike."""
        for period in self.compared:
            subject = self.known.numbers.current(period.subject)
            days = (str(period.first_day), str(period.last_day))
            lines = [period.block] if period.is_blocked else period.lines
            for part, name, unit, *figures, label in lines:
                cells = (part or subject, period.rule, *days, name, *figures, unit)
                yield dict(zip(self.columns, cells, strict=False)) | {"label": label}
