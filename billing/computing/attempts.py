"""Notices work that kills the process doing it, so that it is not tried without end.

An attempt is written down before the work and rubbed out after it, however it ends. One that
outlives its process is a death.
"""

import os
import socket
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from uuid import uuid4

from django.db import Error

from billing.models import Attempt
from leafkit.reader import Reader
from leafkit.rule import Period, Rule

# Deaths of a batch before its subjects are taken one by one, and of one before it has failed.
TRIES = 2
_NO_PROCESS = 0
# A process may have the number of one that died, as in a container that was started again.
_begun_here: set[str] = set()


class WorkerLost(Exception):
    pass


@contextmanager
def attempt(rule: Rule, subjects: Collection[str], *, alone: bool = False) -> Iterator[None]:
    token = uuid4().hex
    _begun_here.add(token)
    Attempt.objects.create(
        token=token,
        rule=rule.id,
        subjects=list(subjects),
        alone=alone,
        host=socket.gethostname(),
        process=os.getpid(),
    )
    stored = Attempt.objects.filter(token=token)
    try:
        yield
    except MemoryError:
        stored.update(process=_NO_PROCESS)
        raise
    finally:
        # With the database down it stays, and is no death while this process lives.
        with suppress(Error):
            stored.exclude(process=_NO_PROCESS).delete()
            _begun_here.remove(token)


class Deaths:
    """The attempts at these subjects that died, in this run or an earlier one."""

    def __init__(self, rule: Rule, subjects: Collection[str]) -> None:
        self._dead = [
            attempt
            for attempt in Attempt.objects.filter(rule=rule.id)
            if not set(attempt.subjects).isdisjoint(subjects) and _has_died(attempt)
        ]
        self.alone = Counter(attempt.subjects[0] for attempt in self._dead if attempt.alone)

    @property
    def are_too_many(self) -> bool:
        return len(self._dead) >= TRIES or bool(self.alone)

    def forget(self, subject: str | None = None, *, keeping: int = 0) -> None:
        """Deletes the deaths of one subject alone, or else those of whole batches."""
        tokens = [
            attempt.token
            for attempt in self._dead
            if (attempt.subjects[0] if attempt.alone else None) == subject
        ]
        if tokens[keeping:]:
            Attempt.objects.filter(token__in=tokens[keeping:]).delete()


def _has_died(begun: Attempt) -> bool:
    """A message may come again while its first worker is still busy."""
    if begun.process == _NO_PROCESS or begun.host != socket.gethostname():
        return True
    # On Windows, any signal would end the process.
    if begun.process == os.getpid() or os.name != "posix":
        return begun.token not in _begun_here
    try:
        os.kill(begun.process, 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False


def given_up(rule: Rule) -> Rule:
    """The rule, failing each period before any of its code has run."""

    def fail(read: Reader, period: Period) -> date:
        raise WorkerLost(
            "the process that computed this subject died again and again, "
            "as when it runs out of memory"
        )

    return replace(rule, governing_day=fail)
