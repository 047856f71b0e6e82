"""Tasks: their list, and each one's progress and result."""

from collections.abc import Callable
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from audit.actors import Permission
from leafkit.errors import Forbidden, Refused
from leafledger.common import text
from leafledger.common.access import actor_of, link, requires
from leafledger.common.downloads import download_file
from leafledger.models import Task
from leafledger.tasks import asking, packs, working
from leafledger.web.handoff import letters
from leafledger.web.parts import again
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import BadgeColumn, Listing, Table, TimeColumn, leading_to
from leafledger.web.tariffs import revision_reports
from leafledger.web.whatif import whatif

_SHOWN: dict[str, Callable[[HttpRequest, Task], dict[str, Any]]] = {
    Task.Kind.COMPARISON: revision_reports.kept_comparison,
    Task.Kind.WHAT_IF: whatif.kept_outcome,
}
_UNITS = {
    Task.Kind.COMPARISON: "results compared",
    Task.Kind.PACK: "workbooks made",
    Task.Kind.WHAT_IF: "accounts and statements tried, of those found so far",
    Task.Kind.LETTERS: "letters done",
}


class TaskTable(Table):
    number = tables.Column("Task", accessor="pk", order_by=["pk"])
    title = tables.Column("What", orderable=False, linkify=leading_to("task", "pk"))
    phase = BadgeColumn("State")
    at = TimeColumn("Started", accessor="started__at", order_by=["pk"])
    actor = tables.Column("By", accessor="started__actor")

    def render_phase(self, record: Task) -> str:
        is_dropped = record.phase == Task.Phase.FINISHED and not record.is_kept
        return text.badge("no longer kept" if is_dropped else record.phase)


@requires(Permission.READ)
def tasks(request: HttpRequest) -> HttpResponseBase:
    rows, empty = asking.tasks().order_by("-pk"), "No task has been started."
    context = {
        "title": "Tasks",
        "subtitle": "Large comparisons, what-ifs, packs and runs of letters, with their results.",
        "list": Listing(request, "tasks", TaskTable, rows, empty=empty),
    }
    return respond(request, "list.html", context)


@requires(Permission.READ)
def task_page(request: HttpRequest, number: int) -> HttpResponseBase:
    """A POST cancels it."""
    task, actor = get_object_or_404(asking.tasks(), pk=number), actor_of(request)
    if request.method == "POST":
        try:
            asking.cancel(actor, task)
        except Forbidden:
            raise
        except Refused as refused:
            messages.info(request, str(refused))
        return redirect("task", number)
    context = _progress(task) | {
        "title": task.title,
        "crumbs": [("Tasks", link(request, "tasks"))],
        "may_cancel": asking.may_cancel(actor, task),
        "is_overtaken": asking.is_overtaken(task),
        "again": again.address_of(task) if task.phase != Task.Phase.RUNNING else "",
    }
    if task.kind == Task.Kind.LETTERS:
        context |= letters.of_task(request, task)
    elif task.is_kept and task.kind in _SHOWN:
        context |= _SHOWN[task.kind](request, task)
    return respond(request, "tasks/task.html", context)


def _progress(task: Task) -> dict[str, Any]:
    is_waiting = working.unattended().filter(pk=task.pk).exists()
    return {"task": task, "units": _UNITS[Task.Kind(task.kind)], "is_waiting": is_waiting}


@requires(Permission.READ)
def progress(request: HttpRequest, number: int) -> HttpResponse:
    """A fragment for `data-poll`, until the task has ended."""
    task = get_object_or_404(Task, pk=number)
    if task.phase != Task.Phase.RUNNING:
        return HttpResponse(status=204)
    return render(request, "tasks/progress.html", _progress(task))


@requires(Permission.READ)
def pack(request: HttpRequest, number: int) -> HttpResponseBase:
    task = get_object_or_404(asking.tasks(), pk=number, kind=Task.Kind.PACK)
    file = asking.download(actor_of(request), task)
    return download_file(packs.FILE_NAME, file, packs.MEDIA_TYPE)
