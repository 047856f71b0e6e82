"""Computing and reviewing."""

from typing import Any

from rest_framework.response import Response
from rest_framework.serializers import Serializer

from audit import ledger
from audit.actors import Permission
from billing import models
from billing.computing import runs, staleness
from billing.review.conditions import Objection
from leafkit.errors import Problem, Refused
from leafledger.api import fields, lists
from leafledger.api.endpoints import Call, Endpoint, Reasoned, one, operation
from leafledger.api.fields import Strict
from leafledger.api.forms import serializer_for
from leafledger.background import run_queue
from leafledger.forms.reviews import DecisionForm

MOST_REVIEWED = 100_000


class Run(Serializer):
    id = fields.integer("The run's number.", 1)
    phase = fields.choice(
        "`overtaken`: a later run finished first, and did this one's work.", models.Run.Phase.values
    )
    requested_by = fields.text("Who asked for it.", "analyst")
    reason = fields.text("Why.", "March close")
    started_at = fields.time("When it was asked for.")
    finished_at = fields.time("Null while it is running.", allow_null=True)


class RunProgress(Run):
    done = fields.integer("Subjects looked at.", 40)
    total = fields.integer("Subjects planned so far. It grows as later rules are reached.", 100)
    counts = fields.counts("New versions, by status.", {"computed": 38, "blocked": 2})


class RunQuery(lists.Paged):
    phase = fields.choice("Only runs in this phase.", models.Run.Phase.values, required=False)


def seen_field() -> fields.Value:
    return fields.integer("The last event. Send it as `seen` with a review.", 9)


class Outstanding(Serializer):
    stale = fields.integer("Results whose inputs have changed.", 1)
    new = fields.integer("Periods that have no result yet.", 0)
    seen = seen_field()


class _OfResults(Strict):
    results = fields.listing(
        fields.integer("", 1, 1), "Their ids.", allow_empty=False, max_length=MOST_REVIEWED
    )


Verdict = serializer_for(DecisionForm, "Verdict")
Decisions = serializer_for(DecisionForm, "Decisions", _OfResults)


class Undecided(Serializer):
    result = fields.integer("Its id.", 2)
    code = fields.text(f"One of {', '.join(Objection)} or refused.", "already-decided")
    detail = fields.text("Why it was left as it is.", "It is already approved.")


class Reviewed(Serializer):
    done = fields.listing(fields.integer("", 1), "The ids of the results that were decided.")
    refused = Undecided(many=True)


def _progress(run: models.Run) -> dict[str, Any]:
    return vars(run) | runs.progress_of(run)._asdict()


class Runs(Endpoint):
    @operation("list_runs", lists.page_of(Run), query=RunQuery)
    def get(self, call: Call) -> Any:
        """List runs, oldest first."""
        wanted = {"phase": call.query["phase"]} if "phase" in call.query else {}
        return lists.page(call, models.Run.objects.filter(**wanted))

    @operation("start_run", RunProgress, body=Reasoned, status=202, needs=Permission.RUN)
    def post(self, call: Call) -> Any:
        """Start computing what is new or out of date.

        It answers at once. Poll the URL in Location until `phase` is no longer `running`.
        """
        run = run_queue.request_run(call.actor, reason=call.body["reason"])
        address = call.request.build_absolute_uri(f"{run.pk}/")
        return Response(RunProgress(_progress(run)).data, 202, headers={"Location": address})


class OneRun(Endpoint):
    @operation("get_run", RunProgress)
    def get(self, call: Call, id: int) -> Any:
        """Get a run's progress."""
        return _progress(one(models.Run.objects.all(), id))


class OutstandingWork(Endpoint):
    @operation("get_outstanding", Outstanding)
    def get(self, call: Call) -> Any:
        """Count what a run would compute now."""
        seen, work = ledger.head_seq(), staleness.outstanding()
        return {"stale": len(work.stale), "new": len(work.new), "seen": seen}


class Reviews(Endpoint):
    @operation("review_results", Reviewed, body=Decisions, needs=Permission.REVIEW)
    def post(self, call: Call) -> Any:
        """Approve or reject results, waive rebills, or revoke approvals.

        Each that may be decided is, and `refused` lists the others. If none may be, it is a 422.
        """
        return decide(call, call.body["results"])


def decide(call: Call, ids: list[int]) -> dict[str, Any]:
    """`call.body` is a Verdict."""
    reviewed = DecisionForm.checked(call.body).decide(call.actor, ids)
    if not reviewed.done:
        raise Refused(
            Problem(
                f"Result {id}: {reviewed.problems[id].cause}",
                field=f"results[{place}]" if "results" in call.body else "",
                code=reviewed.problems[id].code,
            )
            for place, id in enumerate(ids)
        )
    return {
        "done": [review.result_id for review in reviewed.done],
        "refused": [
            {"result": id, "code": problem.code, "detail": problem.cause}
            for id, problem in reviewed.problems.items()
        ],
    }
