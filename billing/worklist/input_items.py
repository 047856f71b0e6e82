"""Inputs that need a person: quarantined files, late meters, and days in no billing period."""

from collections import Counter
from datetime import date, datetime, timedelta

from django.conf import settings

from accounts.cycles import Cycles
from accounts.numbers import Numbers
from audit.bulk import among
from audit.models import Event, Version
from billing.review import unbilled_days
from billing.worklist.items import Affected, Cause, ItemKind, Row
from imports import cycle_periods
from imports.inbox import quarantine
from imports.quality import lateness
from leafkit.book import METERS
from leafkit.spans import ONE_DAY, Span, clock_text, day_of, midnight, moment_of
from leafkit.words import day_in_words

_UNSTARTED = Cause(ItemKind.NO_PERIOD, ("first",), "Accounts on a cycle have no first period")
_TOO_LONG = Cause(ItemKind.NO_PERIOD, ("long",), "The last period is too long ago for the next")
_GIVEN_UP = Cause(ItemKind.NO_PERIOD, ("given-up",), "A change left days in no billing period")
_RUN_OUT = Cause(ItemKind.NO_PERIOD, ("calendar",), "The read calendar has run out")


def quarantined_files() -> Affected:
    for file in quarantine.waiting():
        cause = Cause(ItemKind.REFUSED_FILE, (str(file.id),), f"{file.name} was quarantined")
        yield cause, Row(file.name, file.why, file.since, file_id=file.id)


def late_meters(today: date, numbers: Numbers) -> Affected:
    late = lateness.late_meters(today)
    last_day = today - timedelta(settings.LATE_DAYS)
    versions = Version.objects.filter(table=METERS.name).order_by("-id")
    undated = any(meter.lacking_from is None for meter in late)
    entered = dict(versions.values_list("lead", "event__at")) if undated else {}
    for meter, account, start in late:
        whose = f"Meter {meter} of account {numbers.current(account)}"
        if start is None:
            cause = Cause(ItemKind.LATE_METER, (), "No readings have ever come")
            yield cause, Row(meter, f"{whose} has no readings.", entered[meter], last_day=last_day)
        else:
            day, since = day_of(start), moment_of(midnight(lateness.late_from(start)))
            title = f"Readings are late from {day_in_words(day)}"
            cause = Cause(ItemKind.LATE_METER, (str(day),), title)
            message = f"{whose} has no readings from {clock_text(start)}."
            yield cause, Row(meter, message, since, first_day=day, last_day=last_day)


def without_periods(today: date, numbers: Numbers) -> Affected:
    cycles = Cycles.known_at()
    plan = cycle_periods.plan(cycles, today)
    for cause, wanted, remedy in (
        (_UNSTARTED, plan.unstarted, "Add a first period, and the calendar adds the rest."),
        (_TOO_LONG, plan.too_long, "That is too long for one period, so add them by hand."),
    ):
        for ref, first_day, read in wanted:
            message = (
                f"Account {numbers.current(ref)} has no period from {day_in_words(first_day)} to "
                f"its read on {day_in_words(read)}. {remedy}"
            )
            days = Span.of_days(first_day, read)
            yield cause, Row.of_account(numbers, ref, message, _after(read), days)
    for cycle, count in _stranded(cycles, today).items():
        read = cycles.reads[cycle][-1]
        message = (
            f"Cycle {cycle} has no read after {day_in_words(read)}. "
            f"Accounts that get no next period: {count:,}."
        )
        yield _RUN_OUT, Row(cycle, message, _after(read), first_day=read + ONE_DAY)


def given_up_days(today: date, numbers: Numbers) -> Affected:
    gaps = {
        (gap.account, gap.span): (gap, seq) for gap, seq in unbilled_days.on_file(today).items()
    }
    events = Event.objects.filter(among({seq for _, seq in gaps.values()}, "seq")).in_bulk()
    for gap, seq in gaps.values():
        message = unbilled_days.describe(gap, numbers.current(gap.account))
        yield _GIVEN_UP, Row.of_account(numbers, gap.account, message, events[seq].at, gap.span)


def _stranded(cycles: Cycles, today: date) -> Counter[str]:
    """By cycle that has run out, its accounts that are still enrolled after its last read."""
    if not (ended := set(cycles.run_out(today))):
        return Counter()
    on = {ref: cycle for ref in cycles.accounts if (cycle := cycles.of(ref, today)) in ended}
    return Counter(
        on[ref]
        for ref, (_, last_day) in cycle_periods.enrolled_days(on).items()
        if last_day > cycles.reads[on[ref]][-1] and not cycles.next_read(ref, today)
    )


def _after(read: date) -> datetime:
    return moment_of(midnight(read + ONE_DAY))
