"""How far a site has come from empty to its first bill file, and what is left at each step."""

from collections import Counter
from typing import NamedTuple

from django.db.models import Max, Min

from accounts.models import Account, BillingPeriod, Enrollment, ReadingMonth
from audit.actors import ROLES, Permission
from audit.models import User, Version
from billing.handoff import bill_files
from billing.handoff.letters import letterhead
from billing.models import BilledFigure, BillFile, ParallelRun, Result, Run, State
from billing.models.results import BILLED_VERSION
from billing.models.reviews import approvals_in_force
from billing.reconciliation.matching import Verdict
from billing.reconciliation.parallel_run import Differences
from billing.review import policies
from billing.worklist import close
from imports.operations import SINGLE_PERSON, setting
from leafkit.book import BILLED
from leafkit.policies import ALL
from leafkit.words import counted, day_in_words


class Step(NamedTuple):
    done: bool
    # What is left, or where it is done, what the site has.
    text: str = ""
    # The site has gone past it, or has no need of it.
    skipped: bool = False


def is_live() -> bool:
    return BillFile.objects.exists()


def has_computed() -> bool:
    """Billed history is a result too, but is not ours."""
    return Result.objects.filter(version__gt=BILLED_VERSION).exists()


def has_approved() -> bool:
    return approvals_in_force().exists()


def steps() -> dict[str, Step]:
    """In the order in which they are taken."""
    tally = close.Tally("", sum(close.Periods().by_rule().values(), Counter[str]()))
    history, approved = _history(), has_approved()
    by_name = {
        "accounts": _accounts(),
        "periods": _periods(),
        "readings": _readings(tally),
        "reviewer": _reviewer(),
        "history": history,
        "run": _run(tally),
        "comparison": _comparison() if history.done else Step(False, "There is no history yet."),
        "policies": _policies(),
        "letterhead": _letterhead(),
        "review": _review(tally, approved),
        "bill_file": _bill_file(),
    }
    if approved and not history.done:
        by_name["history"] = Step(False, "None was loaded before the first approval.", True)
        by_name["comparison"] = Step(False, "There is no history to compare.", True)
    return by_name


def _accounts() -> Step:
    count = Account.objects.count()
    return Step(bool(count), f"{counted(count, 'account')}." if count else "There is no account.")


def _periods() -> Step:
    enrolled = Enrollment.objects.values("account")
    unenrolled = Account.objects.exclude(pk__in=enrolled).count()
    with_periods = BillingPeriod.objects.values("account")
    without_periods = Account.objects.filter(pk__in=enrolled).exclude(pk__in=with_periods).count()
    parts = [f"{counted(BillingPeriod.objects.count(), 'billing period')}."]
    if unenrolled:
        parts.append(f"{counted(unenrolled, 'account')} with no enrollment.")
    if without_periods:
        parts.append(f"{counted(without_periods, 'enrolled account')} with no period.")
    return Step(enrolled.exists() and not without_periods, " ".join(parts))


def _readings(tally: close.Tally) -> Step:
    if blocked := tally.blocked:
        return Step(False, f"{counted(blocked, 'period')} cannot be computed yet.")
    if ReadingMonth.objects.exists() or BillingPeriod.objects.exclude(kwh=None).exists():
        return Step(True, "" if has_computed() else "A run will say whether any are missing.")
    return Step(False, "There are no readings, and no period has its kWh.")


def _reviewer() -> Step:
    if setting(SINGLE_PERSON):
        return Step(True, "The site is in single-person use.")
    reviewers = [role for role, may in ROLES.items() if Permission.REVIEW in may]
    users = User.objects.filter(is_active=True, role__in=ROLES)
    if users.count() > 1 and users.filter(role__in=reviewers).exists():
        return Step(True)
    return Step(False, "There is no second user who may review.")


def _history() -> Step:
    if not (count := BilledFigure.objects.count()):
        return Step(False, "There is none. Skip this if no other system billed these periods.")
    days = BilledFigure.objects.aggregate(first=Min("first_day"), last=Max("last_day"))
    first, last = day_in_words(days["first"]), day_in_words(days["last"])
    return Step(True, f"{counted(count, 'billed figure')}, from {first} to {last}.")


def _run(tally: close.Tally) -> Step:
    if due := tally.to_run:
        return Step(False, f"{counted(due, 'period')} to compute.")
    if has_computed():
        return Step(True)
    run = Run.objects.exclude(finished_at=None).order_by("id").last()
    return Step(False, f"Run {run.pk} found no such period." if run else "Nothing is computed.")


def _comparison() -> Step:
    if signed := ParallelRun.objects.select_related("event").order_by("id").last():
        if not Version.objects.filter(table=BILLED.name, event_id__gt=signed.event_id).exists():
            return Step(True, f"Signed off by {signed.event.actor}.")
        return Step(False, "The history has changed since it was signed off.")
    if not has_computed():
        return Step(False, "It needs a run first.")
    report = Differences({})
    counts = report.counts()
    agreement = (
        f"{counts[Verdict.MATCHING]:,} of {counted(counts.total(), 'figure')} match exactly."
    )
    unexplained = report.causes().get("", 0)
    causes = f" No cause is noted on {unexplained:,} of the others." if unexplained else ""
    return Step(False, f"{agreement}{causes} A reviewer has yet to sign it off.")


def _policies() -> Step:
    on_file = policies.on_file()
    off = [f"“{policy.title}”" for policy in ALL.values() if policy.value_in(on_file) is None]
    return Step(bool(on_file), f"Off: {', '.join(off)}." if off else "All are set.")


def _letterhead() -> Step:
    name, address, _ = letterhead.on_file()
    missing = [part for part, value in (("name", name), ("address", address)) if not value]
    return Step(not missing, f"It has no {' or '.join(missing)}." if missing else name)


def _review(tally: close.Tally, approved: bool) -> Step:
    waiting = tally.counts[State.PENDING]
    text = f"{counted(waiting, 'result')} to review." if waiting else "Nothing waits for review."
    return Step(approved, text)


def _bill_file() -> Step:
    if first := BillFile.objects.order_by("id").first():
        return Step(True, f"Bill file {first.id}: {bill_files.describe(bill_files.counts(first))}.")
    ready = bill_files.unsent_count()
    return Step(False, f"{counted(ready, 'period')} to send." if ready else "Nothing to send yet.")
