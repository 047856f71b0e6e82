"""The same periods under two versions of the tariff. The record is left as it is."""

from datetime import date, timedelta

from audit import bulk
from billing.computing import engine, planning
from billing.computing.counting import Counted, uncounted
from billing.computing.differences import Difference, PeriodChange
from billing.computing.whatif import Trial
from billing.records.snapshots import BillingSnapshot
from leafkit.book import FORMULAS, REVISIONS
from leafkit.errors import Code, Refused
from leafkit.rule import Leaf, Period
from leafkit.sources import Overlay, Source
from leafkit.spans import month_of
from leafkit.timelines import Revision, formulas_of, revisions
from tariffs.rules import all_rules, installed_rules, leaf_name

_LONG_AGO = date(1901, 1, 1)
_PERIODS_AT_ONCE = 200


def timeline_of(source: Source, leaf: str) -> list[Revision]:
    return revisions(source.rows(REVISIONS, "leaf", leaf), with_drafts=True)


def _place(timeline: list[Revision], leaf: str, number: int) -> int:
    numbers = [revision.number for revision in timeline]
    if number not in numbers:
        raise Refused(
            f"Revision {number} of {leaf_name(leaf)} is not on file.", code=Code.NOT_FOUND
        )
    return numbers.index(number)


def terms_of(source: Source, leaf: Leaf, number: int) -> dict[str, str]:
    """All that holds under a revision, with what it inherits."""
    timeline = timeline_of(source, leaf.id)
    revision = timeline[_place(timeline, leaf.id, number)]
    stated = [
        row for row in source.rows(REVISIONS, "leaf", leaf.id) if int(row["revision"]) == number
    ]
    terms = {
        "effective_date": revision.effective_date,
        "status": revision.status,
        "case_number": next((row["case_number"] for row in stated if "case_number" in row), ""),
        "needs_code": "+".join(name for name, _ in revision.needs_code),
    }
    terms |= {column.name: revision.value(column.name) for column in leaf.parameters}
    for rule in all_rules().values():
        if rule.leaf.id == leaf.id:
            if rule.formulas:
                since = rule.formula_since(number)
                terms[f"code of {rule.id}"] = "first" if since is None else f"of revision {since}"
            rows = (row for row in source.rows(FORMULAS, "leaf", leaf.id) if row["rule"] == rule.id)
            for line, row in formulas_of(timeline, number, rows).items():
                cite = f", ¶ {row['paragraph']}" if "paragraph" in row else ""
                terms[f"{line} of {rule.id}"] = f"{row['formula']} (in {row['unit']}{cite})"
    return terms


def differences(source: Source, leaf: Leaf, before: int, after: int) -> list[tuple[str, str, str]]:
    """Each term that either has, with its two values."""
    old, new = terms_of(source, leaf, before), terms_of(source, leaf, after)
    terms = ((name, old.get(name, ""), new.get(name, "")) for name in old | new)
    return [term for term in terms if any(term[1:])]


def throughout(source: Source, leaf: str, number: int) -> Overlay:
    """As if that revision had always been in force. Those that it inherits from precede it."""
    timeline = timeline_of(source, leaf)
    earlier = (
        revision
        for revision in timeline[: _place(timeline, leaf, number)]
        if revision.status != "draft"
    )
    numbers = [*(revision.number for revision in earlier), number]
    days = {str(number): str(_LONG_AGO + timedelta(place)) for place, number in enumerate(numbers)}
    overlay = Overlay(source)
    for row in source.rows(REVISIONS, "leaf", leaf):
        day = days.get(row["revision"])
        moved = {**row, "effective_date": day, "status": "effective"} if day else None
        overlay.change(REVISIONS, REVISIONS.key_of(row), moved)
    return overlay


def ended_periods(base: BillingSnapshot, leaf: str, account: str = "") -> dict[str, list[Period]]:
    """By rule: those of the leaf's rules, and of the rules that build on them."""
    by_rule: dict[str, list[Period]] = {}
    today = planning.today()
    for rule in installed_rules().values():
        schedule, upstream = rule.schedule, [name for name in rule.builds_on if name in by_rule]
        if rule.leaf.id != leaf and not upstream:
            continue
        subjects = set(schedule.subjects(base, rule.id))
        if account and schedule.of_accounts:
            subjects &= {account}
        if rule.leaf.id != leaf and all(map(_is_of_accounts, upstream)):
            subjects &= {period.subject for name in upstream for period in by_rule[name]}
        base.expect("account", subjects)
        by_rule[rule.id] = [
            Period(subject, span)
            for subject in sorted(subjects)
            for span in schedule.spans(base, rule.id, subject)
            if schedule.due_day(span) <= today
        ]
    return by_rule


def _is_of_accounts(rule: str) -> bool:
    return all_rules()[rule].schedule.of_accounts


def latest_month(periods: dict[str, list[Period]]) -> str:
    """Blank if there are none. A statement is made ahead of its month, so accounts come first."""
    ends = [
        (_is_of_accounts(rule), period.span.last_day)
        for rule, of_rule in periods.items()
        for period in of_rule
    ]
    return month_of(max(ends)[1]) if ends else ""


def between(periods: dict[str, list[Period]], since: str, until: str) -> dict[str, list[Period]]:
    return {
        rule: [period for period in of_rule if since <= month_of(period.span.last_day) <= until]
        for rule, of_rule in periods.items()
    }


def one_period(
    base: BillingSnapshot, leaf: str, account: str = "", month: str = ""
) -> dict[str, list[Period]]:
    """For each rule, one account's period that ends in a month: by default the first and latest."""
    periods = ended_periods(base, leaf, account)
    month = month or latest_month(periods)
    periods = between(periods, month, month)
    accounts = (
        period.subject for rule in periods if _is_of_accounts(rule) for period in periods[rule]
    )
    account = account or next(accounts, "")
    return {
        rule: [one for one in of_rule if one.subject == account or not _is_of_accounts(rule)][-1:]
        for rule, of_rule in periods.items()
    }


def compare(
    before: Overlay, after: Overlay, periods: dict[str, list[Period]], counted: Counted = uncounted
) -> Difference:
    """A filed result stands on both sides."""
    sides, changes = (Trial(before), Trial(after)), list[PeriodChange]()
    for name, of_rule in periods.items():
        for chunk in bulk.chunks(of_rule, _PERIODS_AT_ONCE):
            counted(len(changes), sum(map(len, periods.values())))
            dues = [engine.Due(period, None) for period in chunk]
            old, new = (side.compute(all_rules()[name], dues, lambda _: True) for side in sides)
            changes += (
                PeriodChange(subject, name, day, old[subject, day].side, new[subject, day].side)
                for subject, day in old
            )
    return Difference(changes)
