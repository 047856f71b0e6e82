"""Work that would outlast a request: start it, poll it, cancel it, and fetch its result."""

from typing import Any

from django.urls import reverse
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from audit.actors import Permission
from billing.computing import whatif
from billing.computing.differences import Difference
from billing.queries.result_list import Results
from billing.reports.revisions import BY, RevisionComparison
from imports.staging import Staged
from leafledger import models
from leafledger.api import fields, lists, problems, shapes
from leafledger.api.endpoints import Call, Endpoint, Reasoned, one, operation
from leafledger.api.forms import serializer_for
from leafledger.api.inputs import changes, outcomes, uploads
from leafledger.api.reports import query_of
from leafledger.api.routes import leaves, letters
from leafledger.api.routes.evidence import PackQuery
from leafledger.common.downloads import download_file
from leafledger.forms.letters import LetterForm
from leafledger.forms.reports import form_of
from leafledger.tasks import asking, comparisons, letter_runs, packs, whatifs
from leafledger.tasks.work import Asked

Kind = models.Task.Kind
Phase = models.Task.Phase


class AsOf(Serializer):
    event = fields.integer("The last event that it takes in.", 9)
    at = fields.time("That event's time.")
    overtaken = fields.flag("An input, a result or a review has changed since.")


class Task(Serializer):
    id = fields.integer("The number of the event that started it.", 12, source="pk")
    kind = fields.choice("What it does.", Kind.values)
    title = fields.text("What was asked, in words.", "Letters on correction 41")
    phase = fields.choice("Poll until it is no longer `running`.", Phase.values)
    requested_by = fields.text("Who asked for it.", "analyst", source="started.actor")
    started_at = fields.time("When it was asked for.", source="started.at")
    ended_at = fields.time("Null while it is running.", source="ended.at", allow_null=True)
    done = fields.integer("Results, subjects, workbooks or letters done.", 40)
    total = fields.integer("Those known of so far. A what-if's grows with each rule.", 100)
    why_failed = fields.text("Blank unless it failed.", "")
    as_of = AsOf(allow_null=True, help_text="What the result rests on. Null until it finishes.")
    result = fields.url("Null until it finishes, and once it is no longer kept.", allow_null=True)


class TaskQuery(lists.Paged):
    phase = fields.choice("Only tasks in this phase.", Phase.values, required=False)


class KeptComparison(leaves.ComparedLines):
    as_of = AsOf()


class KeptImpact(Serializer):
    summary = fields.text("The changes that were tried, in words.", "periods: 1 changed")
    notices = fields.texts("What was assumed, rounded or left out.", "a value is rounded")
    results = outcomes.Affected(many=True)
    totals = shapes.CorrectionTotal(many=True)
    as_of = AsOf()


class LetterOfTask(letters.Letter):
    new = fields.flag("False where one that says the same was issued before.")


class LettersOfTask(Serializer):
    results = LetterOfTask(many=True)
    notes = fields.texts("For staff, and not printed.", "The letter has no address of the utility.")


_FILTERS = form_of(each for each in RevisionComparison.filters if each != BY)
WantedComparison = serializer_for(_FILTERS, "WantedComparison", Reasoned)
ComparisonLevel = serializer_for(form_of([BY]), "ComparisonLevel", lists.Listed)


def _address(call: Call, task: models.Task) -> str:
    return call.request.build_absolute_uri(f"{reverse('api-docs')}../tasks/{task.pk}/")


def _as_of(task: models.Task) -> dict[str, Any]:
    return {"event": task.as_of, "at": task.as_of_time, "overtaken": asking.is_overtaken(task)}


def _shown(call: Call, task: models.Task) -> dict[str, Any]:
    plain = ("pk", "kind", "title", "phase", "started", "ended", "done", "total", "why_failed")
    has_result = task.is_kept or (task.kind == Kind.LETTERS and task.ended)
    return {name: getattr(task, name) for name in plain} | {
        "as_of": _as_of(task) if task.phase == Phase.FINISHED else None,
        "result": f"{_address(call, task)}{task.kind}/" if has_result else None,
    }


def _start(call: Call, asked: Asked) -> Response:
    task = asking.start(call.actor, asked, reason=call.body["reason"])
    return Response(Task(_shown(call, task)).data, 202, headers={"Location": _address(call, task)})


def _of_kind(id: int, kind: Kind) -> models.Task:
    if (task := one(asking.tasks(), id)).kind != kind:
        raise problems.not_found(f"{kind} in task {id}, which is of the kind {task.kind}")
    return task


class Tasks(Endpoint):
    @operation("list_tasks", lists.page_of(Task), query=TaskQuery)
    def get(self, call: Call) -> Any:
        """List tasks, oldest first."""
        wanted = {"phase": call.query["phase"]} if "phase" in call.query else {}
        tasks = asking.tasks().filter(**wanted)
        return lists.page(call, tasks, present=lambda page: [_shown(call, task) for task in page])


class OneTask(Endpoint):
    @operation("get_task", Task)
    def get(self, call: Call, id: int) -> Any:
        """Get a task's progress."""
        return _shown(call, one(asking.tasks(), id))


class Cancel(Endpoint):
    @operation("cancel_task", Task, body=Reasoned, errors=[403])
    def post(self, call: Call, id: int) -> Any:
        """Cancel a task of your own, or as an admin any.

        Letters that it has issued stand.
        """
        task = one(asking.tasks(), id)
        asking.cancel(call.actor, task, reason=call.body["reason"])
        return _shown(call, task)


class StartComparison(Endpoint):
    @operation("start_comparison", Task, body=WantedComparison, status=202)
    def post(self, call: Call) -> Any:
        """Start comparing two revisions over the same periods."""
        return _start(call, comparisons.asked(call.body))


class StartPack(Endpoint):
    @operation("start_pack", Task, body=query_of(Results, PackQuery), status=202)
    def post(self, call: Call) -> Any:
        """Start making an auditor's pack, for the results that the filters select."""
        body = call.body
        return _start(call, packs.asked(body, body.get("id", ()), body["sample"], body["seed"]))


def _what_if(staged: Staged, set_aside: dict[str, int]) -> Asked:
    whatif.adopt_drafts(staged)
    what = staged.summary() or "no change"
    return whatifs.asked(staged, what, map(str, staged.remarks), set_aside)


class StartWhatIf(Endpoint):
    @operation("start_what_if", Task, body=changes.Change, status=202, errors=[412], lengthy=True)
    def post(self, call: Call) -> Any:
        """Start working out what a change would do to the figures.

        A draft revision among the rows is tried as if it were in effect.
        """
        with changes.tried(call) as staged:
            return _start(call, _what_if(staged, {}))


class StartWhatIfFiles(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("start_what_if_files", Task, body=uploads.Upload, status=202, lengthy=True)
    def post(self, call: Call) -> Any:
        """Start working out what importing files would do to the figures.

        It answers once the files are read and checked.
        """
        with uploads.tried(call) as loaded:
            return _start(call, _what_if(loaded.staged, loaded.set_aside))


class StartLetters(Endpoint):
    @operation(
        "start_letters", Task, body=letters.LettersAsShown, status=202, needs=Permission.ISSUE
    )
    def post(self, call: Call) -> Any:
        """Start issuing a correction's letters.

        None is issued that would say the same as an earlier letter.
        """
        wanted = LetterForm.checked(call.body).wanted()
        return _start(call, letter_runs.asked(wanted, call.body.get("expect", "")))


class Comparison(Endpoint):
    @operation(
        "get_task_comparison", KeptComparison, query=ComparisonLevel, files=lists.TABLE_TYPES
    )
    def get(self, call: Call, id: int) -> Any:
        """Get the comparison that a task has kept."""
        task = _of_kind(id, Kind.COMPARISON)
        result = asking.result(call.actor, task)
        report = RevisionComparison(result["given"])
        sheet = report.sheet(result["levels"][call.query.get("by", "")])
        rows = lists.text_rows(call, report.name, *sheet)
        if lists.wants_file(call):
            return rows
        terms = lists.objects(report.term_columns, result["differences"])
        return rows | {"terms": terms, "as_of": _as_of(task)}


class WhatIf(Endpoint):
    @operation("get_task_what_if", KeptImpact)
    def get(self, call: Call, id: int) -> Any:
        """Get the what-if that a task has kept."""
        task = _of_kind(id, Kind.WHAT_IF)
        findings = asking.result(call.actor, task) | {"as_of": _as_of(task)}
        changed = Difference(whatifs.periods_of(asking.result(call.actor, task, whatifs.PERIODS)))
        return findings | {"results": changed.periods, "totals": changed.totals}


class Pack(Endpoint):
    @operation("download_task_pack", query=Reasoned, files=[packs.MEDIA_TYPE])
    def get(self, call: Call, id: int) -> Any:
        """Download the pack that a task has kept."""
        file = asking.download(call.actor, _of_kind(id, Kind.PACK), reason=call.query["reason"])
        return download_file(packs.FILE_NAME, file, packs.MEDIA_TYPE)


class Letters(Endpoint):
    @operation("get_task_letters", LettersOfTask)
    def get(self, call: Call, id: int) -> Any:
        """Get a task's letters. Unless it has finished, these are the ones issued so far."""
        task = _of_kind(id, Kind.LETTERS)
        result = asking.result(call.actor, task) if task.is_kept else {}
        issued, new, notes = letter_runs.outcome(task, result)
        shown = [item | {"new": item["id"] in new} for item in letters.shown(list(issued))]
        return {"results": shown, "notes": notes}
