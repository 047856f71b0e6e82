"""Gathers rows of the `billed` table into the periods that they bill."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache

from audit import bulk
from audit.inputs import Change
from audit.models import Version
from billing.models import Result, Standing
from billing.models.results import BILLED_VERSION, RESULT_KEY, Key, as_of
from billing.models.reviews import approvals_in_force
from leafkit.book import BILLED
from leafkit.sources import Overlay
from tariffs.rules import all_rules

_SUBJECTS_AT_ONCE = 100
# A value, its last day, and the fields of `BilledAs`.
Figure = tuple[str, str, tuple[str, str, str, int]]


class Draft:
    """A period's billed figures, as some changes leave them."""

    def __init__(self, key: Key, before: Result | None, changes: list[Change]) -> None:
        self.key, self.before, self.changes = key, before, changes
        self.figures = figures = _figures(before) if before else {}  # by part and name
        by_group = _sole_subject(key.rule)
        for change in changes:
            row = change.row
            line = (row["subject"] if by_group else "", row["name"])
            if change.after:
                source = (row["billed_on"], row.get("bill", ""), change.origin, change.line)
                figures[line] = row["value"], row["last_day"], source
            else:
                figures.pop(line, None)
        # Where it is withdrawn, the one that it had.
        days = {day for _, day, _ in figures.values()} or {changes[0].row["last_day"]}
        self.last_days, self.last_day = days, date.fromisoformat(max(days))


@dataclass
class Drafts:
    """The drafts of a few subjects, with the standings of the same subjects and days."""

    drafts: list[Draft]
    standings: dict[Key, Standing]
    # Periods whose billed figures are no longer, or never were, the ones in effect.
    approved: set[Key]


def was_ever_billed() -> bool:
    """Whether another system's bills were ever loaded. If not, no account need be searched."""
    return Version.objects.filter(table=BILLED.name).exists()


def billed_results(
    subjects: Iterable[str], since: date = date.min, seq: int | None = None
) -> dict[Key, Result]:
    """What the other system billed, reversed or not, for periods that end on or after a day."""
    latest: dict[Key, Result] = {}
    for chunk in bulk.chunks(subjects if subjects and was_ever_billed() else ()):
        versions = Result.objects.filter(as_of(seq), subject__in=chunk, version=BILLED_VERSION)
        # A later version may end sooner than the day, and still takes the place of the earlier.
        reaching = versions.filter(last_day__gte=since).order_by("first_day")
        if first_day := reaching.values_list("first_day", flat=True).first():
            listed = sorted(versions.filter(first_day__gte=first_day), key=lambda result: result.id)
            latest |= {Key.of(result): result for result in listed}
    return {
        key: result
        for key, result in latest.items()
        if not result.is_void and result.last_day >= since
    }


@cache
def _sole_subject(rule_id: str) -> str:
    """The subject of a rule whose one result lists its lines by group. Blank for other rules."""
    rule = all_rules().get(rule_id)
    if not rule or rule.schedule.of_accounts:
        return ""
    return next(iter(rule.schedule.subjects(Overlay(), rule_id)), "")


def drafts_of(changes: Sequence[Change]) -> Iterator[Drafts]:
    """A few subjects at a time, so that a long history needs few queries and little memory."""
    by_subject = defaultdict(list)
    for change in changes:
        row = change.row
        by_subject[_sole_subject(row["rule"]) or row["subject"]].append(change)
    for subjects in bulk.chunks(sorted(by_subject), _SUBJECTS_AT_ONCE):
        by_period = defaultdict(list)
        for subject in subjects:
            for change in by_subject[subject]:
                row = change.row
                by_period[subject, row["rule"], row["first_day"]].append(change)
        since = date.fromisoformat(min(first_day for _, _, first_day in by_period))
        stored = billed_results(subjects, since)
        drafts = []
        for (subject, rule, first_day), of_period in sorted(by_period.items()):
            key = Key(subject, rule, date.fromisoformat(first_day))
            drafts.append(Draft(key, stored.get(key), of_period))
        standings = Standing.objects.filter(
            subject__in=subjects, rule__in={rule for _, rule, _ in by_period}
        ).exclude(last_day__lt=since, record=None)
        by_key = {Key.of(row): row for row in standings.select_related("latest", "record")}
        approvals = approvals_in_force().filter(result__subject__in=subjects)
        yield Drafts(drafts, by_key, set(map(Key._make, approvals.values_list(*RESULT_KEY))))


def _figures(billed: Result) -> dict[tuple[str, str], Figure]:
    return {
        (line.part, line.name): (line.value, str(billed.last_day), source)
        for line, source in zip(billed.lines, billed.billed_as, strict=True)
    }
