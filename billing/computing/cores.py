"""Shares work that writes nothing among cores: a stage's batches, or the checks of `verify`.

Other processes only save time: whatever one of them does not deliver is computed as on one core.
"""

import gc
import logging
import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from itertools import islice
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Sum

from audit import bulk
from audit.models import Event
from billing.computing import attempts, batches, core_process, planning
from billing.computing.batches import BatchPart, Computed, compute_part
from billing.models import Batch, Run
from tariffs.rules import installed_rules

T = TypeVar("T")
log = logging.getLogger(__name__)
# A process takes most of a second to start, so each must have this many subjects to share in.
SUBJECTS_FOR_A_PROCESS = 250
# Storing is about a fifth of the work, so more would only wait for it.
MOST_CORES = 8
# A stage with few batches for each core is cut finer, so that the cores finish together.
FEW_BATCHES = 5
PIECE_SUBJECTS = 50
_BATCHES_AHEAD = 2
_PIPE_BYTES = 2**20


# The pickle of another process's answer, or an answer that this process worked out.
_Answer = Future[Any]
_Waiting = SimpleQueue[tuple[Callable[[], object], _Answer] | None]


class _Process:
    """With the thread that hands it pieces. It takes none until it is ready."""

    def __init__(self, waiting: _Waiting) -> None:
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", core_process.__name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            pipesize=_PIPE_BYTES,
            # NumPy's threads would spin as it starts, and exact numbers never use them.
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
            # Ctrl-C is for the parent.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        setup = (connection.settings_dict, gc.get_threshold())
        self._thread = Thread(target=self._serve, args=(setup, waiting), daemon=True)
        self._thread.start()

    def _serve(self, setup: object, waiting: _Waiting) -> None:
        asks, answers, taken = self._child.stdin, self._child.stdout, None
        assert asks
        assert answers
        try:
            with suppress(OSError, EOFError), asks, answers:
                core_process.send(asks, setup)
                core_process.receive(answers)
                while taken := waiting.get():
                    core_process.send(asks, taken[0])
                    taken[1].set_result(core_process.receive(answers))
        finally:
            if taken and not taken[1].done():
                taken[1].set_result(None)

    def end(self) -> None:
        self._child.kill()
        self._child.wait()


class Cores:
    def __init__(self, most: int) -> None:
        self._most = min(most, MOST_CORES)
        self._processes: list[_Process] = []
        self._waiting: _Waiting = SimpleQueue()

    def close(self) -> None:
        for process in self._processes:
            self._waiting.put(None)
            process.end()

    def ahead(self, run: Run, batch_ids: list[int]) -> Iterator[tuple[int, Computed | None]]:
        """Each batch in turn, with what was computed for it, if anything."""
        if not self._start_for(run):
            yield from ((batch_id, None) for batch_id in batch_ids)
            return
        cores = len(self._processes) + 1
        finely = len(batch_ids) < FEW_BATCHES * cores
        offers = ((batch_id, self._offer(run, batch_id, finely)) for batch_id in batch_ids)
        offered = deque(islice(offers, _BATCHES_AHEAD * cores))
        while offered:
            batch_id, answers = offered.popleft()
            offered.extend(islice(offers, 1))
            yield batch_id, _as_of_now(run, self._collect(answers))

    def share(self, tasks: Iterable[Callable[[], T]]) -> Iterator[T]:
        """The answers in turn, none of which is bytes or None. Other processes begin at once."""
        offered = deque((task, _Answer()) for task in tasks)
        for offer in offered if self._processes else ():
            self._waiting.put(offer)
        return (self._answer_to(*offered.popleft()) for _ in range(len(offered)))

    def _answer_to(self, task: Callable[[], T], answer: _Answer) -> T:
        if not self._processes:
            return task()
        with suppress(Empty):
            while not answer.done() and (taken := self._waiting.get_nowait()):
                try:
                    taken[1].set_result(taken[0]())
                except Exception as error:
                    taken[1].set_exception(error)
        delivered = _delivered(answer)
        return task() if delivered is None else delivered

    def _start_for(self, run: Run) -> bool:
        if self._most < 2:
            return False
        subjects = run.batches.filter(done=False).aggregate(all=Sum("size"))["all"] or 0
        return self.start(subjects // SUBJECTS_FOR_A_PROCESS)

    def start(self, wanted: int) -> bool:
        """Whether there is now any other process. `wanted` is how many the work would repay."""
        # Another process would not see what a transaction has written.
        if connection.in_atomic_block or _is_in_memory():
            return False
        try:
            while len(self._processes) < min(self._most - 1, wanted):
                self._processes.append(_Process(self._waiting))
        except OSError as error:
            log.warning("No further process could be started: %s", error)
        return bool(self._processes)

    def _offer(self, run: Run, batch_id: int, finely: bool) -> list[_Answer]:
        waiting = Batch.objects.filter(pk=batch_id, done=False, run__phase=Run.Phase.RUNNING)
        batch = waiting.first()
        if not (batch and (rule := installed_rules().get(batch.rule))):
            return []
        work = batches.work_of(batch)
        # What may have killed a process is narrowed down in its turn.
        if attempts.Deaths(rule, work).are_too_many:
            return []
        # The members of a cohort share their work.
        size = PIECE_SUBJECTS if finely and not rule.cohort else batch.size
        answers = []
        for chunk in bulk.chunks(work.items(), size):
            answers.append(_Answer())
            part = BatchPart(rule.id, rule.edition, dict(chunk), run.requested_by, planning.today())
            self._waiting.put((partial(compute_part, part), answers[-1]))
        return answers

    def _collect(self, answers: list[_Answer]) -> Computed | None:
        """Sooner than wait for another process, this one takes the next piece."""
        with suppress(Empty):
            while not all(answer.done() for answer in answers) and (
                taken := self._waiting.get_nowait()
            ):
                task, answer = taken
                [part] = task.args  # type: ignore[attr-defined]
                with attempts.attempt(installed_rules()[part.rule], part.work):
                    answer.set_result(task())
        parts = list(map(_delivered, answers))
        return Computed.joined(parts) if parts and all(parts) else None


def _delivered(answer: _Answer) -> Any:
    """Waits for it. None if the process that took the task did not deliver."""
    value = answer.result()
    return pickle.loads(value) if isinstance(value, bytes) else value


def _is_in_memory() -> bool:
    return connection.vendor == "sqlite" and connection.is_in_memory_db()  # type: ignore[attr-defined]


def _as_of_now(run: Run, computed: Computed | None) -> Computed | None:
    """The stage's earlier batches change nothing that it read, so it is pinned as on one core."""
    if not computed:
        return None
    since = list(Event.objects.filter(seq__gt=computed.pin).order_by("seq"))
    only_this_run = all(
        event.action in ("results.stored", "results.restated") and event.detail["run"] == run.pk
        for event in since
    )
    return computed.pinned_at(since[-1].seq) if since and only_this_run else computed
