"""What the bill files of lost days billed, set against the record as it is made again.

Such a file is kept as it was sent. Its figures stand billed until a later file replaces them.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from enum import Enum, auto
from typing import NamedTuple

from accounts.models import Account
from accounts.numbers import Numbers
from audit import bulk, files, ledger
from audit.bulk import among
from audit.memo import cached_until_written
from audit.models import Event, Version
from audit.snapshots import Snapshot
from billing.issued import bill_file_format, feed
from billing.issued.bill_file_format import Posting
from billing.models import BillFile, Result, Review, Standing
from billing.models.results import Key
from tariffs.rules import all_rules

INPUTS_LOADED = "handover.inputs_loaded"


class Likeness(Enum):
    """How the record compares with what was sent."""

    SAME = auto()
    # The record is the later of the two, so the difference goes out.
    CHANGED = auto()
    # What was sent rests on inputs that have not been loaded again.
    BEHIND = auto()


@dataclass
class SentPeriod:
    file: BillFile  # the last that touched it
    postings: list[Posting] = field(default_factory=list)  # in the order sent

    @property
    def billed(self) -> Posting | None:
        return None if self.postings[-1].is_reversal else self.postings[-1]

    @property
    def last_day(self) -> date:
        return max(posting.last_day for posting in self.postings)

    @property
    def name(self) -> list[str]:
        """By which a later file says that it has replaced these figures."""
        first = self.postings[0]
        return [first.lines[0].ref, first.rule, str(first.first_day)]


class Compared(NamedTuple):
    period: SentPeriod
    record: Result | None  # None too for a void
    likeness: Likeness


def inputs_loaded_at() -> int:
    """The event in which an admin last said that the lost inputs are all loaded, or 0."""
    events = Event.objects.filter(action=INPUTS_LOADED).order_by("seq")
    return events.values_list("seq", flat=True).last() or 0


def compared() -> dict[Key, Compared]:
    """Each period for which such a file has the last word."""
    has_any = BillFile.objects.filter(recovered=True).exists()
    return _compared(inputs_loaded_at()) if has_any else {}


def behind() -> dict[Key, SentPeriod]:
    pairs = compared().items()
    return {key: period for key, (period, _, likeness) in pairs if likeness is Likeness.BEHIND}


@cached_until_written(BillFile, Review, Result, Version)
def _compared(loaded_at: int) -> dict[Key, Compared]:
    sent, by_key = periods(), {}
    for keys in bulk.chunks(sent):
        subjects, since = {key.subject for key in keys}, min(key.first_day for key in keys)
        standings = Standing.objects.filter(subject__in=subjects, first_day__gte=since)
        records = {Key.of(row): row.record_figures for row in standings.select_related("record")}
        history = feed.changes_of(subjects, since)
        cursors = (change.cursor for key in keys for change in history.get(key, ()))
        approvals = defaultdict(list)
        for review in Review.objects.filter(among(cursors), revokes=None).select_related("result"):
            approvals[Key.of(review.result)].append(review.figures)
        for key in keys:
            period, record = sent[key], records.get(key)
            record = None if record and record.is_void else record
            if _is_same(record, period.billed):
                likeness = Likeness.SAME
            elif period.file.event_id < loaded_at or _is_later(approvals[key], period):
                likeness = Likeness.CHANGED
            else:
                likeness = Likeness.BEHIND
            by_key[key] = Compared(period, record, likeness)
    return by_key


def _is_same(version: Result | None, billed: Posting | None) -> bool:
    return billed.bills_as(version) if billed else not version or version.is_void


def _is_later(approved: list[Result], period: SentPeriod) -> bool:
    """Whether the record has caught up and moved on, or holds figures that the lost days never saw.

    Ids follow the order of computing, across a break too.
    """
    if any(_is_same(version, period.billed) for version in approved):
        return True
    last = max(approved, key=lambda version: version.id, default=None)
    return last is not None and all(
        last.id > posting.id and not posting.bills_as(last) for posting in period.postings
    )


def periods() -> dict[Key, SentPeriod]:
    by_key: dict[Key, SentPeriod] = {}
    first = BillFile.objects.filter(recovered=True).order_by("id").first()
    for file in BillFile.objects.filter(id__gte=first.id).order_by("id") if first else ():
        if file.recovered:
            for key, posting in keyed(_postings(file)):
                period = by_key.setdefault(key, SentPeriod(file))
                period.file = file
                period.postings.append(posting)
        elif file.replaces_json:
            replaced = set(map(tuple, json.loads(file.replaces_json)))
            by_key = {key: sent for key, sent in by_key.items() if tuple(sent.name) not in replaced}
    return by_key


@cached_until_written(BillFile, most=100)
def _postings(file: BillFile) -> list[Posting]:
    return bill_file_format.parse(b"".join(files.contents_of(file.file)), file.file.name).postings


def keyed(postings: list[Posting]) -> Iterator[tuple[Key, Posting]]:
    """An account of the lost days may have been entered again under either of its numbers."""
    numbers, accounts = Numbers.known_at(), set(Account.objects.values_list("ref", flat=True))
    results = Result.objects.filter(among({posting.id for posting in postings}))
    known, snapshot = dict(results.values_list("id", "subject")), Snapshot(ledger.head_seq())
    for posting in postings:
        rule = all_rules().get(posting.rule)
        if rule and not rule.schedule.of_accounts:
            names = list(rule.schedule.subjects(snapshot, rule.id))
        else:
            both = (number for line in posting.lines for number in (line.ref, line.subject))
            names = [ref for ref in map(numbers.ref, both) if ref in accounts]
        subject = known.get(posting.id) or (names[0] if names else posting.lines[0].ref)
        yield Key(subject, posting.rule, posting.first_day), posting
