"""What each daily run did. It is kept as two events, so it is backed up and verified with them."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from audit.models import Event
from leafkit.spans import clock

STARTED, FINISHED = "daily.started", "daily.finished"
# In the place of an interface, on a daily run that the clock started.
SCHEDULE = "schedule"
COLUMNS = ("day", "started_at", "user", "step", "outcome", "detail", "seconds")
# Work that has not finished by then is taken to have died with its process.
LONGEST = timedelta(hours=2)


class Outcome(StrEnum):
    """How a step or the whole day ended, in rising order of trouble."""

    SKIPPED = "skipped"
    DONE = "done"
    # The step did what it could, but a file was refused, or a calculation failed or was put off.
    PARTLY = "partly done"
    FAILED = "failed"


class Phase(StrEnum):
    RUNNING = "running"
    STOPPED = "stopped"
    FINISHED = "finished"


class Step(NamedTuple):
    name: str
    outcome: Outcome
    text: str
    seconds: float = 0

    def __str__(self) -> str:
        return f"{self.name}: {self.outcome}. {self.text}"


@dataclass(frozen=True)
class Report:
    started: Event
    finished: Event | None

    @property
    def id(self) -> int:
        return self.started.seq

    @property
    def day(self) -> date:
        return date.fromisoformat(self.started.detail["day"])

    @property
    def scheduled_for(self) -> date | None:
        day = self.started.detail.get("scheduled_for")
        return date.fromisoformat(day) if day else None

    @property
    def phase(self) -> Phase:
        if self.finished:
            return Phase.FINISHED
        return Phase.RUNNING if timezone.now() - self.started.at < LONGEST else Phase.STOPPED

    @property
    def steps(self) -> list[Step]:
        stored = self.finished.detail["steps"] if self.finished else ()
        return [Step(name, Outcome(outcome), text, ms / 1000) for name, outcome, text, ms in stored]

    @property
    def outcome(self) -> Outcome | None:
        return Outcome(self.finished.detail["outcome"]) if self.finished else None

    def rows(self) -> list[list[str]]:
        """Under COLUMNS."""
        began = clock(int(self.started.at.timestamp())).isoformat()
        same = [str(self.day), began, self.started.actor]
        rows = [
            [*same, step.name, step.outcome.value, step.text, f"{step.seconds:.1f}"]
            for step in self.steps
        ]
        return rows or [[*same, "", self.phase.value, "", ""]]


def worst(steps: list[Step]) -> Outcome:
    return max([Outcome.DONE, *(step.outcome for step in steps)], key=list(Outcome).index)


def starts() -> QuerySet[Event]:
    return Event.objects.filter(action=STARTED).order_by("-seq")


def reports_of(started: list[Event]) -> list[Report]:
    """`started` are events from `starts`."""
    ends = Event.objects.filter(action=FINISHED)
    ends = ends.filter(seq__gt=min((event.seq for event in started), default=0))
    by_start = {event.detail["started"]: event for event in ends} if started else {}
    return [Report(event, by_start.get(event.seq)) for event in started]


def _first_of(started: QuerySet[Event]) -> Report | None:
    return reports_of([event])[0] if (event := started.first()) else None


def find(number: int) -> Report | None:
    return _first_of(starts().filter(seq=number))


def latest() -> Report | None:
    return _first_of(starts())


def last_scheduled() -> Report | None:
    return _first_of(starts().filter(door=SCHEDULE))


def last_success() -> datetime | None:
    """When the daily run last finished with no step failed."""
    ends = Event.objects.filter(action=FINISHED).order_by("-seq")
    good = (end for end in ends.iterator(20) if end.detail["outcome"] != Outcome.FAILED)
    return next((end.at for end in good), None)
