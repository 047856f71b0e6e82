"""The steps of the day, in order. Each is safe to repeat, and to run beside itself."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from django.conf import settings

from accounts.cycles import Cycles
from accounts.numbers import Numbers
from audit.actors import Actor
from audit.log import keys, signing, witness
from billing.computing import runs, short_gaps
from billing.computing.cores import Cores
from billing.evidence.verification import verify
from billing.models import Run, Standing, State
from billing.review import by_policy, policies
from imports import cycle_periods
from imports.inbox.ingest import ingest
from imports.nyiso.fetching import fetch_recent
from leafkit.errors import Refused
from leafkit.policies import APPROVE_WITHIN, ESTIMATE_HOURS
from leafledger.daily.digest import send_digest
from leafledger.daily.reports import Outcome, Step

StepResult = tuple[Outcome, str]
_MOST_NAMED = 10
_MOST_FAULTS = 3
# A longer period more likely comes of a hole in the calendar than of a late read.
_USUAL_DAYS = 70


@dataclass
class Day:
    actor: Actor
    today: date
    reason: str
    inbox: Path | None
    finish_run: Callable[[Run], object] = runs.finish_here
    cores: int = 1  # for verifying
    steps: list[Step] = field(default_factory=list)  # those done so far


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _ingest(day: Day) -> StepResult:
    if not day.inbox:
        return Outcome.SKIPPED, "No inbox is set."
    done = ingest(day.actor, day.inbox, reason=day.reason)
    if done.refused:
        return Outcome.PARTLY, f"{done} Quarantined: {_listed(list(done.refused))}."
    return Outcome.DONE, str(done)


def _fetch_prices(day: Day) -> StepResult:
    if not settings.NYISO_URL:
        return Outcome.SKIPPED, "LEAFLEDGER_NYISO_URL is not set."
    fetched = fetch_recent(day.actor, day.today, reason=day.reason)
    text = " ".join([str(fetched), *fetched.problems[:_MOST_NAMED]])
    return Outcome.FAILED if fetched.problems else Outcome.DONE, text


def _add_periods(day: Day) -> StepResult:
    added = cycle_periods.add_ended(day.actor, day.today, reason=day.reason)
    numbers, text = Numbers.known_at(), f"{len(added.periods):,} added."
    if long := [due for due in added.periods if due.days > _USUAL_DAYS]:
        names = [numbers.current(due.account) for due in long]
        text += f" Over {_USUAL_DAYS} days long, so check the calendar: {_listed(names)}."
    if added.unstarted:
        names = sorted(numbers.current(due.account) for due in added.unstarted)
        text += f" Add a first period for the calendar to follow: {_listed(names)}."
    if added.too_long:
        names = sorted(numbers.current(due.account) for due in added.too_long)
        text += f" Not added, since the last period is too long ago: {_listed(names)}."
    if run_out := Cycles.known_at().run_out(day.today):
        text += f" The calendar has no read to come for these cycles: {_listed(run_out)}."
    return Outcome.DONE, text


def _estimate(day: Day) -> StepResult:
    hours = ESTIMATE_HOURS.value_in(policies.on_file())
    if hours is None:
        return Outcome.SKIPPED, f"The policy {ESTIMATE_HOURS.name} is off."
    return Outcome.DONE, str(short_gaps.estimate(day.actor, hours, day.today))


def _run(day: Day) -> StepResult:
    run = runs.start(day.actor, reason=day.reason)
    day.finish_run(run)
    counts = runs.progress_of(run).counts
    text = f"Run {run.pk}: {runs.describe(counts)}."
    if failed := Standing.objects.filter(state=State.FAILED).count():
        return Outcome.PARTLY, f"{text} Calculations that fail: {failed:,}."
    return Outcome.PARTLY if runs.PUT_OFF in counts else Outcome.DONE, text


def _approve(day: Day) -> StepResult:
    if approvals := by_policy.approve(day.actor):
        return Outcome.DONE, str(approvals)
    return Outcome.SKIPPED, f"The policy {APPROVE_WITHIN.name} is off."


def checkpoint_file() -> Path:
    """In the home, so that whoever can only write to the database cannot move it on."""
    return Path(settings.LOG_HEADS_FILE).with_name("verified.checkpoint")


def _verify(day: Day) -> StepResult:
    """What came since the last sound night. It keeps a checkpoint for the next."""
    # Signing there would make a second key, and pause the site as if it had been restored.
    if witness.is_elsewhere():
        return Outcome.SKIPPED, "This worker does not have the site's home, so it cannot sign."
    witness.watch()
    since = _last_night()
    with closing(Cores(day.cores)) as cores:
        verdict = verify(since=since, cores=cores)
        if faults := verdict.faults:
            # The checkpoint stays, so tomorrow finds them again.
            named = "; ".join(faults[:_MOST_FAULTS])
            command = f"verify --since {checkpoint_file()}" if since else "verify"
            return Outcome.FAILED, f"Faults: {len(faults):,}, which `{command}` lists: {named}."
        # Up to the last event that was verified, whatever has been written meanwhile.
        signed = signing.sign(verdict.head_seq, share=cores.share)
    keys.write_privately(checkpoint_file(), signed.note)
    sentences = (
        f"Sound after event {verdict.since}; what came before was not checked again."
        if verdict.since
        else "The whole record is sound.",
        f"Results replayed: {verdict.replayed:,}.",
        f"Anchor: {verdict.head_hash} (event {verdict.head_seq}).",
        verdict.fork,
    )
    return Outcome.DONE, " ".join(filter(None, sentences))


def _last_night() -> str | None:
    """None on the first night, and on the first after a restore or the loss of the key."""
    if not (path := checkpoint_file()).exists():
        return None
    try:
        note = path.read_text(encoding="utf-8", errors="replace")
        return note if signing.is_unbroken_since(note) else None
    except Refused as refusal:
        raise Refused(f"{refusal} Without {path}, the whole record is verified.") from None


def _send_digest(day: Day) -> StepResult:
    if text := send_digest(day.actor, day.today, [str(step) for step in day.steps]):
        return Outcome.DONE, text
    return Outcome.SKIPPED, "Mail is not set up."


STEPS: dict[str, Callable[[Day], StepResult]] = {
    "inbox": _ingest,
    "prices": _fetch_prices,
    "periods": _add_periods,
    "estimates": _estimate,
    "run": _run,
    "approvals": _approve,
    "verify": _verify,
    "digest": _send_digest,
}
# The steps that change the record and reach no other machine, whatever is set.
ON_THE_SITE = STEPS.keys() - {"prices", "verify", "digest"}
