"""The filter by cycle and range of days, which results, review, the close and the feed share."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.db import connection
from django.db.models import Q
from django.db.models.expressions import RawSQL

from accounts.customers import accounts_of
from accounts.cycles import Cycles
from audit import canonical
from leafkit.errors import Refused


@dataclass(frozen=True)
class PeriodFilter:
    """A period goes by its last day, and by the cycle that its account was on that day."""

    cycle: str = ""
    first_day: date | None = None
    last_day: date | None = None

    def __post_init__(self) -> None:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            cause = f"The range ends on {self.last_day}, before its first day, {self.first_day}."
            raise Refused(cause, field="last_day")

    def holds(self, subject: str, last_day: date, cycles: Cycles) -> bool:
        within = (self.first_day or date.min) <= last_day <= (self.last_day or date.max)
        return within and (not self.cycle or cycles.of(subject, last_day) == self.cycle)

    def condition(self, through: str = "", seq: int | None = None) -> Q:
        """For rows with a `subject` and a `last_day`, which may lie behind a relation."""
        within = _between(through, self.first_day or date.min, self.last_day or date.max)
        if not self.cycle:
            return within
        on_cycle = Q(pk__in=[])
        for days, refs in Cycles.known_at(seq).members(self.cycle).items():
            on_cycle |= Q(**{f"{through}subject__in": listed(refs)}) & _between(through, *days)
        return within & on_cycle


ALL_PERIODS = PeriodFilter()


def of_customer(customer: str, through: str = "", subject: str = "subject") -> Q:
    """Rows whose account was this customer's on their last day. A blank selects them all."""
    if not customer:
        return Q()
    by_days = defaultdict(list)
    for ref, first_day, last_day in accounts_of(customer):
        by_days[first_day, last_day].append(ref)
    theirs = Q(pk__in=[])
    for days, refs in by_days.items():
        theirs |= Q(**{f"{through}{subject}__in": listed(refs)}) & _between(through, *days)
    return theirs


def _between(through: str, first: date, last: date) -> Q:
    """An open end is left out, since it would only mislead the planner."""
    since = Q(**{f"{through}last_day__gte": first}) if first > date.min else Q()
    return since & (Q(**{f"{through}last_day__lte": last}) if last < date.max else Q())


def listed(texts: Iterable[str]) -> RawSQL:
    """Any number of them, past the database's limit on variables."""
    if connection.vendor == "postgresql":
        return RawSQL("SELECT unnest(%s::text[])", [list(texts)])
    return RawSQL("SELECT value FROM json_each(%s)", [canonical.to_json(list(texts))])
