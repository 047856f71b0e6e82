"""Does the daily run, and records what came of it."""

import logging
from collections.abc import Callable, Container
from datetime import date
from pathlib import Path
from time import monotonic

from django.conf import settings

from audit import ledger
from audit.actors import Actor, Permission
from audit.models import Event
from billing.computing import planning, runs
from billing.models import Run
from leafkit.errors import Refused
from leafledger.daily import reports
from leafledger.daily.reports import Outcome, Report, Step
from leafledger.daily.steps import STEPS, Day, StepResult

log = logging.getLogger(__name__)
_LEFT_OUT = (Outcome.SKIPPED, "It was left out.")
_REASON = "The daily run"


def start(actor: Actor, *, reason: str = "", scheduled_for: date | None = None) -> Report:
    actor.require(Permission.RUN)
    actor.require(Permission.EDIT)
    today = planning.today()
    detail = {"day": str(today), "role": actor.role}
    if scheduled_for:
        detail["scheduled_for"] = str(scheduled_for)
    summary = f"The work of {today} started"
    return Report(ledger.record(actor, reports.STARTED, summary, reason=reason, **detail), None)


def finish(
    started: Event,
    *,
    inbox: Path | None = None,
    only: Container[str] = STEPS,
    finish_run: Callable[[Run], object] = runs.finish_here,
    cores: int = 1,
    report: Callable[[Step], None] = lambda step: None,
) -> Report:
    """Does every step in the name of whoever started it. One that fails stops no other."""
    others = tuple(started.detail.get("shared_with", ()))
    actor = Actor(started.actor, started.detail["role"], started.door, shared_with=others)
    reason = started.reason or _REASON
    day = Day(actor, planning.today(), reason, inbox or settings.INBOX, finish_run, cores)
    for name, step in STEPS.items():
        began = monotonic()
        outcome, text = _attempt(name, step, day) if name in only else _LEFT_OUT
        day.steps.append(Step(name, outcome, ledger.storable(text), monotonic() - began))
        report(day.steps[-1])
    outcome = reports.worst(day.steps)
    troubled = [step.name for step in day.steps if step.outcome == outcome != Outcome.DONE]
    summary = f"The work of {day.today}: {outcome}"
    if troubled:
        summary += f" ({', '.join(troubled)})"
    finished = ledger.record(
        actor,
        reports.FINISHED,
        summary,
        reason=started.reason,
        started=started.seq,
        outcome=outcome.value,
        steps=[
            [step.name, step.outcome.value, step.text, round(step.seconds * 1000)]
            for step in day.steps
        ],
    )
    return Report(started, finished)


def _attempt(name: str, step: Callable[[Day], StepResult], day: Day) -> StepResult:
    try:
        return step(day)
    except (Refused, OSError) as error:
        return Outcome.FAILED, str(error)
    except Exception as error:
        log.exception("The day's step %s failed", name)
        return Outcome.FAILED, f"{type(error).__name__}: {error}"
