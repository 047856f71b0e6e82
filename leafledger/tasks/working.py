"""Does tasks. A worker claims one, and keeps its claim only while it gives signs of life."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import timedelta
from tempfile import TemporaryFile
from typing import Any
from uuid import uuid4

from django.conf import settings
from django.db import Error, InterfaceError, OperationalError, connection
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Now

from audit import ledger, users
from audit.actors import Actor
from leafkit.errors import Refused
from leafledger.celery import app
from leafledger.models import Task
from leafledger.tasks import comparisons, letter_runs, packs, storage, whatifs
from leafledger.tasks.work import Job, Stopped, permission_for

log = logging.getLogger(__name__)
# So that work which kills its process is not tried without end.
TRIES = 3
_BEAT_SECONDS = 0.5
_MOST_PROBLEMS = 5
_one_at_a_time = threading.Lock()
_KINDS: dict[str, Callable[[Job], None]] = {
    Task.Kind.COMPARISON: comparisons.work,
    Task.Kind.PACK: packs.work,
    Task.Kind.WHAT_IF: whatifs.work,
    Task.Kind.LETTERS: letter_runs.work,
}


def unattended() -> QuerySet[Task]:
    """Tasks that no worker has taken, or whose worker has gone. The database's clock decides."""
    lapsed = Now() - timedelta(seconds=2 * settings.PATIENCE_SECONDS)
    running = Task.objects.filter(phase=Task.Phase.RUNNING)
    return running.filter(Q(alive_at=None) | Q(alive_at__lt=lapsed)).order_by("pk")


@app.task(name="leafledger.tasks.messages.work_off_tasks", bind=True)
def work_off_tasks(message: Any) -> None:
    if settings.HAS_BROKER or message.request.is_eager:
        work_off()
    elif _one_at_a_time.acquire(blocking=False):
        # With no broker there is one worker, and a run must not wait behind a pack.
        threading.Thread(target=_work_aside, name="tasks", daemon=True).start()


def _work_aside() -> None:
    try:
        work_off()
    except Exception:
        log.exception("A task must wait to be tried again")
    finally:
        _one_at_a_time.release()
        connection.close()


def work_off() -> None:
    while task := claim():
        attempt(task)


def claim() -> Task | None:
    while task := unattended().first():
        token = uuid4().hex
        taken = {"claim": token, "alive_at": Now(), "tries": F("tries") + 1, "done": 0, "total": 0}
        if unattended().filter(pk=task.pk).update(**taken):
            return Task.objects.filter(pk=task.pk, claim=token).first()
    return None


def attempt(task: Task) -> None:
    """If the database fails, the claim lapses and the task is tried again."""
    with TemporaryFile() as result:
        job = Job(task, _actor_of(task), {}, result, task.as_of or ledger.head_seq())
        try:
            with _showing_life(job):
                sha256 = _do(job)
        except Stopped:
            pass
        except (OperationalError, InterfaceError):
            raise
        except Refused as refused:
            _fail(job, " ".join(map(str, refused.problems[:_MOST_PROBLEMS])))
        except Exception:
            log.exception("Task %d failed", task.pk)
            _fail(job, "The server failed. Its log says why.")
        else:
            done = {"as_of": job.as_of, "size": result.tell(), "done": job.total}
            _end(job, Task.Phase.FINISHED, done, as_of=job.as_of, sha256=sha256)
    storage.sweep()


def _actor_of(task: Task) -> Actor:
    """With the role that the user has now, which may be less than at the start."""
    shared_with = tuple(task.started.detail.get("shared_with", ()))
    return replace(users.find_user(task.started.actor).actor("worker"), shared_with=shared_with)


def _do(job: Job) -> str:
    task = job.task
    if task.tries > TRIES:
        raise Refused(f"Its worker stopped {TRIES} times, as when memory runs out. Ask for less.")
    job.actor.require(permission_for(task.kind))
    job.terms = storage.terms_of(task)
    _KINDS[task.kind](job)
    storage.require_small(job.result.seek(0, 2))
    return storage.store(task, task.claim, job.result)


def _fail(job: Job, why: str) -> None:
    _end(job, Task.Phase.FAILED, {"done": job.done}, why=ledger.storable(ledger.clipped(why)))


def _end(job: Job, phase: Task.Phase, fields: dict[str, Any], **detail: Any) -> None:
    task = job.task
    with ledger.write(job.actor, task.started.reason) as write:
        if job.row.exists():
            summary = f"Task {task.pk} {phase}: {task.title}"
            ended = write.record(f"task.{phase}", summary, task=task.pk, **detail)
            job.row.update(phase=phase, ended=ended, total=job.total, **fields)


def beat(job: Job) -> None:
    """Keeps the claim, shows the progress, and learns of a cancelling."""
    job.seems_stopped = not job.row.update(alive_at=Now(), done=job.done, total=job.total)


@contextmanager
def _showing_life(job: Job) -> Iterator[None]:
    """From a thread, since one step of the work may take longer than a claim lasts."""
    is_over = threading.Event()

    def keep_beating() -> None:
        while not is_over.wait(_BEAT_SECONDS):
            with suppress(Error):
                connection.close_if_unusable_or_obsolete()
                beat(job)
        connection.close()

    threading.Thread(target=keep_beating, name="heartbeat", daemon=True).start()
    try:
        yield
    finally:
        is_over.set()
