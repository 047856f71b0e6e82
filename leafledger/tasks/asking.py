"""What people do with a task: start it, cancel it, and fetch its result."""

import json
from io import BytesIO
from itertools import islice
from typing import IO, Any

from django.db import transaction
from django.db.models import QuerySet

from audit import canonical, ledger
from audit.actors import Actor, Permission
from audit.log import witness
from audit.models import Sealed, Version
from billing.models import Result, Review
from leafkit.errors import Code, Forbidden, Refused
from leafledger.models import Task
from leafledger.tasks import storage, working
from leafledger.tasks.work import Asked, permission_for

MOST_RUNNING = 5


def tasks() -> QuerySet[Task]:
    return Task.objects.select_related("started", "ended")


def start(
    actor: Actor, asked: Asked, *, reason: str = "", noted: dict[str, Any] | None = None
) -> Task:
    """Returns at once. Asked again while it runs on the same inputs, it gives the same task."""
    actor.require(permission_for(asked.kind))
    if asked.kind == Task.Kind.LETTERS:
        witness.require_open()
    terms = canonical.to_json(asked.terms).encode()
    storage.require_small(len(terms))
    detail = {"kind": asked.kind, "title": asked.title, "sha256": canonical.digest(asked.terms)}
    with ledger.write(actor, reason) as write:
        running = tasks().filter(phase=Task.Phase.RUNNING, started__actor=actor.name)
        for task in running:
            if detail.items() <= task.started.detail.items() and not _has_changed(Version, task.pk):
                return task
        if len(running) >= MOST_RUNNING:
            raise Refused(
                f"You have {MOST_RUNNING} tasks under way. Wait for one, or cancel it.",
                code=Code.TRY_AGAIN,
            )
        event = write.record("task.started", f"Task {write.seq} started: {asked.title}", **detail)
        task = Task.objects.create(
            started=event, kind=asked.kind, as_of=asked.as_of, noted=noted or {}
        )
        storage.store(task, storage.TERMS, BytesIO(terms))
    transaction.on_commit(working.work_off_tasks.delay, robust=True)
    return task


def may_cancel(actor: Actor, task: Task) -> bool:
    is_starter = actor.name == task.started.actor and actor.may(permission_for(task.kind))
    return is_starter or actor.may(Permission.MANAGE)


def cancel(actor: Actor, task: Task, *, reason: str = "") -> None:
    """The task ends at once, however late its worker notices. Letters already issued stand."""
    if not may_cancel(actor, task):
        raise Forbidden(
            f"Only {task.started.actor}, who started {task}, or an admin may cancel it."
        )
    with ledger.write(actor, reason) as write:
        task.refresh_from_db()
        if task.phase == Task.Phase.RUNNING:
            summary = f"Task {task.pk} cancelled: {task.title}"
            task.ended = write.record("task.cancelled", summary, task=task.pk)
            task.phase = Task.Phase.CANCELLED
            task.save(update_fields=["phase", "ended"])
        elif task.phase != Task.Phase.CANCELLED:
            raise Refused(f"Task {task.pk} had already {task.phase}.", code=Code.ALREADY_DONE)
    storage.sweep()


def result(actor: Actor, task: Task, part: int = 0) -> Any:
    """For any kind of task but a pack. All staff may read it, as they may its inputs."""
    actor.require(Permission.READ)
    with storage.result_of(task) as file:
        return json.loads(next(islice(file, part, None)))


def download(actor: Actor, task: Task, *, reason: str = "") -> IO[bytes]:
    actor.require(Permission.READ)
    file = storage.result_of(task)
    summary = f"The result of {task} was downloaded: {task.title}"
    ledger.record(actor, "export.task", summary, reason=reason, task=task.pk)
    return file


def is_overtaken(task: Task) -> bool:
    """Whether any input, result or review has changed since it was worked out."""
    seq = task.as_of
    return seq is not None and any(_has_changed(model, seq) for model in (Version, Result, Review))


def _has_changed(model: type[Sealed], since: int) -> bool:
    return model._default_manager.filter(event_id__gt=since).exists()
