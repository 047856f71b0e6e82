"""A task as it is asked for, and as a worker tries it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, Any, NamedTuple

from django.db.models import QuerySet

from audit import canonical
from audit.actors import Actor, Permission
from billing.computing.counting import Counted
from leafledger.models import Task


class Asked(NamedTuple):
    kind: Task.Kind
    title: str
    terms: dict[str, Any]  # for JSON, in which days and times become text
    as_of: int | None = None  # the event that it must follow, if not the last when its turn comes


def permission_for(kind: str) -> Permission:
    return Permission.ISSUE if kind == Task.Kind.LETTERS else Permission.READ


class Stopped(BaseException):
    """Leaves work that is no longer wanted. No package's handler of errors may catch it."""


@dataclass
class Job:
    """One worker's try at a task."""

    task: Task
    actor: Actor
    terms: dict[str, Any]
    result: IO[bytes]
    as_of: int
    done: int = 0
    total: int = 0
    seems_stopped: bool = False

    @property
    def row(self) -> QuerySet[Task]:
        """Empty once the task is cancelled, or another worker has taken it over."""
        return Task.objects.filter(pk=self.task.pk, claim=self.task.claim, phase=Task.Phase.RUNNING)

    def counted(self, done: int, total: int) -> None:
        self.done, self.total = done, total
        self.check()

    def check(self) -> None:
        if self.seems_stopped and not self.row.exists():
            raise Stopped

    def note(self, **notes: Any) -> None:
        """For later tries too. Under the ledger's lock, no cancelling can come between."""
        self.task.noted |= notes
        if not self.row.update(noted=self.task.noted):
            raise Stopped

    def add_result(self, part: object) -> None:
        """Each part is a line of JSON, so that one can be read without the others."""
        self.result.write(f"{canonical.to_json(part)}\n".encode())


def is_over(most: int, work: Callable[[Counted], object]) -> bool:
    """Does the work if it is small enough for a request, and else leaves it once that shows."""

    def counted(done: int, total: int) -> None:
        if total > most:
            raise Stopped

    try:
        work(counted)
    except Stopped:
        return True
    return False
