"""Enrolled days that a period gave up, as when the last read date moves earlier, and none took."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

import orjson
from django.db.models import Min

from audit import bulk, ledger
from audit.memo import cached_until_written
from audit.models import Version
from billing.models import Result, Standing
from billing.queries.gaps import Gap, not_billed, that_are_due
from billing.records.snapshots import BillingSnapshot
from imports.staging import Staged
from leafkit.book import ENROLLMENTS, PERIODS, Row
from leafkit.sources import Source
from leafkit.spans import FOREVER, Span, joined, midnight
from leafkit.words import counted


def on_file(today: date) -> dict[Gap, int]:
    """Each gap, with the last event in which its account's periods gave up days."""
    due, seqs = _given_up_and_due(today)
    if not due:
        return {}
    # Asked afresh, since approving a rebill ends another system's bill for the days.
    whole = Span(min(gap.span.start for gap in due), midnight(today))
    return {gap: seqs[gap.account] for gap in not_billed(due, whole)}


@cached_until_written(Version, Result)
def _given_up_and_due(today: date) -> tuple[list[Gap], dict[str, int]]:
    versions = Version.objects.filter(table=PERIODS.name).exclude(before_json="").order_by("id")
    given_up, seqs = defaultdict[str, list[Span]](list), {}
    for seq, *sides in versions.values_list("event_id", "before_json", "after_json").iterator():
        before, after = (orjson.loads(side) if side else None for side in sides)
        if before and (days := _given_up(before, after)):
            given_up[before["account"]] += days
            seqs[before["account"]] = seq
    gaps: list[Gap] = []
    for accounts in bulk.chunks(given_up):
        snapshot = BillingSnapshot(ledger.head_seq(), accounts)
        gaps += _uncovered(snapshot, {ref: given_up[ref] for ref in accounts}, midnight(today))
    return list(that_are_due(gaps, today)), seqs


def left_by(staged: Staged) -> list[str]:
    """What a preview says of a change."""
    given_up = defaultdict[str, list[Span]](list)
    for change in staged.changes.values():
        if change.table is PERIODS and change.before:
            given_up[change.before["account"]] += _given_up(change.before, change.after)
    gaps = _uncovered(staged.overlay, {ref: days for ref, days in given_up.items() if days})
    return list(dict.fromkeys(describe(gap, staged.numbers.current(gap.account)) for gap in gaps))


def describe(gap: Gap, number: str) -> str:
    return (
        f"Account {number} is left with {counted(gap.span.day_count, 'day')} in no billing period, "
        f"{gap.span}. Nothing is billed for them until a period covers them."
    )


def _given_up(before: Row, after: Row | None) -> list[Span]:
    return list(PERIODS.span_of(before).without([PERIODS.span_of(after)] if after else []))


def _uncovered(
    source: Source, given_up: dict[str, list[Span]], until: int = FOREVER
) -> Iterator[Gap]:
    """Days before all of an account's periods and results are history that was entered in error."""
    computed = _first_computed(given_up)
    for account, days in given_up.items():
        periods = list(map(PERIODS.span_of, source.rows(PERIODS, "account", account)))
        start = min([span.start for span in periods] + [computed.get(account, until)])
        for row in source.rows(ENROLLMENTS, "account", account):
            enrolled = ENROLLMENTS.span_of(row).overlap(Span(start, until))
            for span in joined(days):
                if enrolled and (within := span.overlap(enrolled)):
                    yield from (Gap(account, span, row["rule"]) for span in within.without(periods))


def _first_computed(accounts: Iterable[str]) -> dict[str, int]:
    return {
        subject: midnight(day)
        for chunk in bulk.chunks(accounts)
        for subject, day in Standing.objects.filter(subject__in=chunk)
        .values_list("subject")
        .annotate(Min("first_day"))
    }
