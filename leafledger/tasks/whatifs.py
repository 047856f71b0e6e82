"""A what-if, as a task. Its terms are the staged changes, so a worker needs no uploaded file."""

from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator
from dataclasses import fields
from datetime import date
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import Any

from audit import ledger
from audit.inputs import Change
from audit.snapshots import Snapshot
from billing.computing import whatif
from billing.computing.differences import BLOCKED, Difference, PeriodChange, Side
from imports.staging import Staged
from leafkit.book import RENUMBERINGS, TABLES
from leafkit.intervals import NO_INTERVALS, Intervals
from leafkit.lines import BillLine
from leafkit.stored import blocks
from leafledger.common import text
from leafledger.models import Task
from leafledger.tasks import storage
from leafledger.tasks.work import Asked, Job

# The result's part after its findings.
PERIODS = 1


def asked(staged: Staged, what: str, notices: Iterable[str], set_aside: Iterable[str]) -> Asked:
    """`what` says in a few words what is tried. `set_aside` are the files' unknown meters."""
    left_out = (f"Meter {meter} is unknown, so its readings are left out." for meter in set_aside)
    months, size = [], 0
    for month, load in staged.overlay.changed_months.items():
        block = b64encode(blocks.encode(intervals)).decode() if len(intervals := load()) else ""
        months.append([month, block])
        storage.require_small(size := size + len(block))
    terms = {
        "changes": [
            [change.table.name, change.key, change.before, change.after]
            for change in staged.changes.values()
        ],
        "months": months,
        "summary": staged.summary(),
        "notices": [*notices, *left_out],
    }
    return Asked(
        Task.Kind.WHAT_IF,
        ledger.storable(ledger.clipped(f"What-if: {what}")),
        terms,
        staged.base.seq,
    )


def work(job: Job) -> None:
    terms, staged = job.terms, Staged(Snapshot(job.as_of))
    for table, *change in terms["changes"]:
        staged.put(Change(TABLES[table], *change))
        if TABLES[table] is RENUMBERINGS and change[-1]:
            staged.numbers.add(change[-1])
    for month, block in terms["months"]:
        staged.overlay.changed_months[tuple(month)] = partial(_intervals, block)
    periods = [each for each in whatif.impact(staged, counted=job.counted).periods if each.changes]
    notices = [*terms["notices"], *map(str, staged.remarks)]
    job.add_result(findings(periods) | {"summary": terms["summary"], "notices": notices})
    job.add_result(
        [{field.name: getattr(each, field.name) for field in fields(each)} for each in periods]
    )


def findings(periods: Iterable[PeriodChange]) -> dict[str, Any]:
    """All that a page shows, so that a kept one needs no more work."""
    changed = [period for period in periods if period.changes]
    by_account = {name: list(group) for name, group in groupby(changed, attrgetter("subject"))}
    blocked = [
        period.after.message
        for period in changed
        if period.after and period.after.blocked and not period.block.before
    ]
    return {
        "count": len(changed),
        "account_count": len(by_account),
        "approved": sum(period.approved for period in changed),
        "has_blocked": any(period.is_blocked for period in changed),
        "newly_blocked": len(blocked),
        "why_blocked": next(iter(blocked), ""),
        "rows": [row for period in changed for row in _rows(period)],
        "by_line": _totals("", changed),
        "by_account": [row for name, group in by_account.items() for row in _totals(name, group)],
    }


def _totals(subject: str, periods: list[PeriodChange]) -> list[dict[str, Any]]:
    return [total._asdict() | {"subject": subject} for total in Difference(periods).totals]


def _rows(period: PeriodChange) -> Iterator[dict[str, Any]]:
    for line, cells in zip(period.changes, whatif.rows([period]), strict=True):
        if line.name == BLOCKED:
            words = "Blocked" if line.after else "No longer blocked"
            why = text.reason_name(line.after or line.before)
            line = line._replace(label=f"{words} ({why})", before="", after="")
        yield line._asdict() | {
            "subject": cells[0],
            "rule": period.rule,
            "period": f"{period.first_day} to {period.last_day}",
            "cells": cells,
        }


def _intervals(block: str) -> Intervals:
    return blocks.decode(b64decode(block)) if block else NO_INTERVALS


def periods_of(stored: list[dict[str, Any]]) -> list[PeriodChange]:
    return [_period(**period) for period in stored]


def _period(first_day: str, before: Any, after: Any, **rest: Any) -> PeriodChange:
    old, new = (side and _side(*side) for side in (before, after))
    return PeriodChange(first_day=date.fromisoformat(first_day), before=old, after=new, **rest)


def _side(last_day: str, lines: list[list[str]], *rest: Any) -> Side:
    return Side(date.fromisoformat(last_day), [BillLine(*line) for line in lines], *rest)
