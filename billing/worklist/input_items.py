"""Days that nothing would bill: the calendar can add no period, or a period gave them up."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime

from accounts.cycles import Cycles
from accounts.numbers import Numbers
from audit.bulk import among
from audit.models import Event
from billing.review import unbilled_days
from billing.worklist.items import Cause, ItemKind, Row
from imports import cycle_periods
from leafkit.spans import ONE_DAY, midnight, moment_of

_UNSTARTED = Cause(ItemKind.NO_PERIOD, ("first",), "Accounts on a cycle have no first period")
_TOO_LONG = Cause(ItemKind.NO_PERIOD, ("long",), "The last period is too long ago for the next")
_GIVEN_UP = Cause(ItemKind.NO_PERIOD, ("given-up",), "A change left days in no billing period")
_RUN_OUT = Cause(ItemKind.NO_PERIOD, ("calendar",), "The read calendar has run out")


def without_periods(today: date, numbers: Numbers) -> Iterator[tuple[Cause, Row]]:
    cycles = Cycles.known_at()
    plan = cycle_periods.plan(cycles, today)
    for cause, wanted, remedy in (
        (_UNSTARTED, plan.unstarted, "Add a first period, and the calendar adds the rest."),
        (_TOO_LONG, plan.too_long, "That is too long for one period, so add them by hand."),
    ):
        for ref, first_day, read in wanted:
            name = numbers.current(ref)
            message = f"Account {name} has no period from {first_day} to its read on {read}. "
            yield (
                cause,
                Row(
                    ref,
                    message + remedy,
                    _after(read),
                    "",
                    first_day,
                    read,
                    account=name,
                    shown_as=name,
                ),
            )
    for cycle, count in _stranded(cycles, today).items():
        read = cycles.reads[cycle][-1]
        message = (
            f"Cycle {cycle} has no read after {read}. Accounts that get no next period: {count:,}."
        )
        yield _RUN_OUT, Row(cycle, message, _after(read), first_day=read + ONE_DAY)


def given_up_days(today: date, numbers: Numbers) -> Iterator[tuple[Cause, Row]]:
    gaps = {
        (gap.account, gap.span): (gap, seq) for gap, seq in unbilled_days.on_file(today).items()
    }
    events = Event.objects.filter(among({seq for _, seq in gaps.values()}, "seq")).in_bulk()
    for gap, seq in gaps.values():
        name, days = numbers.current(gap.account), (gap.span.first_day, gap.span.last_day)
        message, since = unbilled_days.describe(gap, name), events[seq].at
        yield _GIVEN_UP, Row(gap.account, message, since, "", *days, account=name, shown_as=name)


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
