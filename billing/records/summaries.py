"""Summaries: answers about the whole site, stored in parts, such as one for each account.

Reading one works out afresh the parts that have changed since it was stored. So it is never out of
date, and storing only saves work. Nothing that is approved or issued rests on one.
"""

import json
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from typing import Any

import orjson
from django.db import transaction

from audit import bulk, canonical, ledger
from audit.models import Head, Version
from billing.models import Result, Review, Standing, SummaryPart
from leafkit.book import Table
from tariffs.rules import installed_rules

# Each has a function `summaries`. A summary may read those before it.
_MODULES = (
    "billing.exceptions.status",
    "billing.review.queue",
    "billing.handoff.settlement",
    "billing.savings",
    "billing.worklist.portfolio",
    "billing.reports.line_totals",
)
_PACKAGES = ("accounts", "audit", "billing", "imports", "leafkit", "tariffs")


@dataclass(frozen=True)
class Summary:
    name: str
    # The parts that a write after an event could have changed. After event 0, all of them.
    changed: Callable[[int], Iterable[str]]
    # By part, what JSON can hold. A part with nothing to say is left out.
    work: Callable[[list[str]], Mapping[str, Any]]
    # A change of this changes every part.
    terms: Callable[[], object] = tuple

    def read(self, parts: Collection[str] | None = None) -> dict[str, Any]:
        """All parts, or these."""
        since, stored = self._stored(parts)
        if parts is None:
            changed = set(self.changed(since))
        else:
            changed = set(parts).intersection(self.changed(since) if since else parts)
        current = {part: text for part, text in stored.items() if part not in changed}
        return {part: _decode(text) for part, text in (current | self._worked(changed)).items()}

    def stored_at(self) -> int:
        return self._stored(())[0]

    def store(self) -> None:
        # A write that comes during the work is after `seq`, and so its parts count as changed.
        seq, edition, since = ledger.head_seq(), self._edition(), self.stored_at()
        if since == seq:
            return
        changed = set(self.changed(since))
        worked = self._worked(changed) | {"": canonical.to_json([seq, edition])}
        rows = SummaryPart.objects.filter(summary=self.name)
        with transaction.atomic():
            Head.objects.select_for_update().get()
            if self.stored_at() != since:
                return  # Another process came first.
            if since:
                for chunk in bulk.chunks([*changed, ""]):
                    rows.filter(part__in=chunk).delete()
            else:
                rows.delete()
            values = ((self.name, *pair) for pair in sorted(worked.items()))
            bulk.insert_values(SummaryPart, ["summary", "part", "data"], values)

    def faults(self) -> Iterator[str]:
        since, stored = self._stored(None)
        if since:
            parts = {*stored, *self.changed(0)}.difference(self.changed(since))
            worked = self._worked(parts)
            for part in sorted(part for part in parts if stored.get(part) != worked.get(part)):
                yield f"part {part} of the summary {self.name} does not match the record"

    def _stored(self, parts: Collection[str] | None) -> tuple[int, dict[str, str]]:
        """In one query, so that the parts are those of the event."""
        rows = SummaryPart.objects.filter(summary=self.name)
        if parts is not None and len(parts) <= bulk.IN_LIST:
            rows = rows.filter(part__in=["", *parts])
        stored = dict(rows.values_list("part", "data"))
        since, edition = orjson.loads(stored.pop("", '[0, ""]'))
        if not since or edition != self._edition():
            return 0, {}
        return since, stored if parts is None else {p: stored[p] for p in parts if p in stored}

    def _worked(self, parts: Iterable[str]) -> dict[str, str]:
        return {
            part: _encode(answer)
            for chunk in bulk.chunks(sorted(parts))
            for part, answer in self.work(chunk).items()
        }

    def _edition(self) -> str:
        rules = sorted([rule.id, rule.edition] for rule in installed_rules().values())
        return canonical.digest([_code(), rules, self.terms()])


@cache
def _code() -> str:
    """So that no upgrade can leave a summary as older code worked it out."""
    root = Path(__file__).parents[2]
    files = sorted(str(file) for name in _PACKAGES for file in (root / name).rglob("*.py"))
    return sha256(b"".join(Path(file).read_bytes() for file in files)).hexdigest()


def _encode(answer: object) -> str:
    try:
        return orjson.dumps(answer, tuple).decode()
    except orjson.JSONEncodeError:
        # It would read a number beyond 64 bits as a float. The space marks these.
        return f" {json.dumps(answer, default=str)}"


def _decode(text: str) -> Any:
    return json.loads(text) if text[0] == " " else orjson.loads(text)


def subjects_changed(since: int, *tables: Table) -> set[str]:
    """The subjects with a later result or review, or a later change to rows of these tables."""
    if not since:
        return set(Standing.objects.values_list("subject", flat=True).distinct())
    return {
        *Result.objects.filter(event_id__gt=since).values_list("subject", flat=True),
        *Review.objects.filter(event_id__gt=since).values_list("result__subject", flat=True),
        *owners_changed(since, *tables),
    }


def owners_changed(since: int, *tables: Table) -> Iterator[str]:
    """A row may have passed from one account to another, so every account that has had it."""
    later = Version.objects.filter(event_id__gt=since)
    names = set(later.values_list("table", flat=True)) if tables else set()
    for name in names.intersection(table.name for table in tables):
        leads = later.filter(table=name).values("lead")
        versions = Version.objects.filter(table=name, lead__in=leads)
        yield from versions.values_list("owner", flat=True)


def _all() -> list[Summary]:
    return [summary for name in _MODULES for summary in import_module(name).summaries()]


def are_stored(seq: int) -> bool:
    """Whether all are of this event or a later one."""
    return all(summary.stored_at() >= seq for summary in _all())


def store_all() -> None:
    summaries = _all()
    SummaryPart.objects.exclude(summary__in=[summary.name for summary in summaries]).delete()
    for summary in summaries:
        summary.store()


def check() -> Iterator[str]:
    """For `verify`."""
    for summary in _all():
        yield from summary.faults()
