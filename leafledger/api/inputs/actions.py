"""Two routes for each named action: one saves it, and one previews it."""

from collections.abc import Callable
from functools import partial
from inspect import getdoc
from typing import Any

from django.urls import URLPattern, path
from rest_framework.serializers import Serializer

from audit.actors import Permission
from audit.inputs import Change
from audit.snapshots import Snapshot
from imports.actions import plans, revisions
from imports.staging import Edit, Staged
from leafkit.book import FORMULAS, REVISIONS
from leafkit.rule import AddedLine
from leafledger.api import fields
from leafledger.api.endpoints import Call, Endpoint, Reasoned, operation
from leafledger.api.fields import Strict
from leafledger.api.forms import serializer_for
from leafledger.api.inputs import outcomes
from leafledger.api.inputs.cells import cell
from leafledger.api.problems import Failure
from leafledger.forms.actions import ACTIONS
from leafledger.forms.changes import ActionForm
from leafledger.forms.revisions import STEPS, OfRevision, SaveRevision

Sent = dict[str, Any]
Planner = Callable[[Snapshot, Sent], list[Edit]]
_MOST_OF_A_REVISION = 200


class Previewed(Reasoned):
    previewed = fields.sha256(
        "A preview's fingerprint. The action is refused if it would now do anything else.",
        required=False,
    )


class NamedRevision(Previewed):
    leaf = cell(REVISIONS.column["leaf"])
    revision = cell(REVISIONS.column["revision"])
    stamp = fields.sha256(
        "From `leaves/`. The action is refused if the revision has changed since.", required=False
    )


class RevisionValue(Strict):
    parameter = fields.identifier("One of the leaf's.", "loss_primary")
    value = cell(REVISIONS.column["value"])


RevisionLine = fields.serializer(
    "RevisionLine",
    Strict,
    {
        name: cell(FORMULAS.column[name], required=name in ("rule", "line", "formula"))
        for name in revisions.LINE_COLUMNS
    },
)


class WholeRevision(NamedRevision):
    parameters = fields.listing(
        RevisionValue(),
        "All that it sets. It inherits the rest.",
        required=False,
        max_length=_MOST_OF_A_REVISION,
    )
    formulas = fields.listing(
        RevisionLine(),
        "All that it adds, changes or ends.",
        required=False,
        max_length=_MOST_OF_A_REVISION,
    )


class ActionRow(Serializer):
    table = fields.text("The row's table.", "periods")
    before = fields.anything("Its cells now, or null if it is new.", allow_null=True)
    after = fields.anything("Its cells then, or null if it is withdrawn.", allow_null=True)


class ActionPreview(outcomes.Preview):
    rows = ActionRow(many=True)
    fingerprint = fields.sha256("Send it as `previewed` to save this change and no other.")


def _row_change(staged: Staged, change: Change) -> dict[str, Any]:
    before, after = (
        row and staged.numbers.as_shown(change.table, row) for row in (change.before, change.after)
    )
    return {"table": change.table.name, "before": before, "after": after}


def _save(plan: Planner, event_name: str, call: Call) -> dict[str, Any]:
    try:
        staged, event = plans.carry_out(
            call.actor,
            lambda base: plan(base, call.body),
            reason=call.body["reason"],
            action=event_name,
            previewed=call.body.get("previewed"),
        )
    except plans.Overtaken as overtaken:
        raise Failure(412, "changed-since", str(overtaken), "previewed") from None
    return outcomes.saved(staged, event)


def _preview(plan: Planner, call: Call) -> dict[str, Any]:
    staged = plans.preview(lambda base: plan(base, call.body))
    rows = [_row_change(staged, change) for change in staged.changes.values()]
    return outcomes.preview(staged) | {"rows": rows, "fingerprint": plans.fingerprint(staged)}


def _view(text: str, work: Callable[[Call], Any], declare: Callable[..., Any]) -> Any:
    def post(view: Endpoint, call: Call) -> Any:
        return work(call)

    post.__doc__ = text
    view: Any = type("ActionRoute", (Endpoint,), {"tag": "Actions", "post": declare(post)})
    return view.as_view()


def _routes(name: str, body: type[Strict], plan: Planner, event_name: str) -> list[URLPattern]:
    word, text = name.replace("-", "_"), getdoc(body) or ""
    saving = operation(word, outcomes.Saved, body=body, needs=Permission.EDIT, errors=[412])
    trying = operation(f"preview_{word}", ActionPreview, body=body, lengthy=True)
    tried = f"Preview {name}.\n\nLists the rows and the results that would change."
    return [
        path(f"actions/{name}/", _view(text, partial(_save, plan, event_name), saving)),
        path(f"actions/{name}/preview/", _view(tried, partial(_preview, plan), trying)),
    ]


def _without_nulls(sent: Sent) -> Sent:
    """Null clears a cell, as a blank does on a page."""
    return {name: "" if value is None else value for name, value in sent.items()}


def _plan(form: type[ActionForm], base: Snapshot, sent: Sent) -> list[Edit]:
    return form.checked(_without_nulls(sent)).plan(base)


def _revision(base: Snapshot, sent: Sent) -> tuple[Snapshot, str, int]:
    named = base, sent["leaf"], int(sent["revision"])
    revisions.refuse_if_changed(*named, sent.get("stamp"))
    return named


def _save_revision(base: Snapshot, sent: Sent) -> list[Edit]:
    terms, values, lines = SaveRevision.checked(_without_nulls(sent)).terms(), None, None
    if "parameters" in sent:
        values = revisions.each_once((row["parameter"], row["value"]) for row in sent["parameters"])
    if "formulas" in sent:
        lines = [
            AddedLine(*(row.get(name, "") for name in revisions.LINE_COLUMNS))
            for row in sent["formulas"]
        ]
    return revisions.save(*_revision(base, sent), terms, values, lines)


def _step(form: type[OfRevision], base: Snapshot, sent: Sent) -> list[Edit]:
    return form.checked(sent).edits(*_revision(base, sent))


ROUTES: list[URLPattern] = []
for name, form in ACTIONS.items():
    ROUTES += _routes(name, serializer_for(form, base=Previewed), partial(_plan, form), form.event)
body = serializer_for(SaveRevision, base=WholeRevision)
ROUTES += _routes(SaveRevision.name, body, _save_revision, SaveRevision.event)
for step in STEPS.values():
    body = serializer_for(step, base=NamedRevision)
    ROUTES += _routes(step.name, body, partial(_step, step), step.event)
