"""Two routes for each named action: one saves it, and one previews it."""

from collections.abc import Callable
from functools import partial
from inspect import getdoc
from typing import Any

from django.urls import URLPattern, path
from rest_framework.serializers import Serializer

from audit.actors import Permission
from audit.inputs import Change
from imports.actions import plans
from imports.actions.names import EVENTS, REVISION_EVENTS
from imports.staging import Staged
from leafledger.api import fields, shapes
from leafledger.api.endpoints import Call, Endpoint, operation
from leafledger.api.inputs import outcomes
from leafledger.api.inputs.action_bodies import BODIES, Action
from leafledger.api.inputs.revision_bodies import REVISION_BODIES
from leafledger.api.problems import Failure


class ActionRow(Serializer):
    table = fields.text("The row's table.", "periods")
    before = fields.anything("Its cells now, or null if it is new.", allow_null=True)
    after = fields.anything("Its cells then, or null if it is withdrawn.", allow_null=True)


class ActionPreview(outcomes.Preview):
    rows = ActionRow(many=True)
    fingerprint = fields.sha256("Send it as `previewed` to save this change and no other.")


def _row_change(staged: Staged, change: Change) -> dict[str, Any]:
    before, after = (
        row and shapes.renumbered(change.table, row, staged.numbers)
        for row in (change.before, change.after)
    )
    return {"table": change.table.name, "before": before, "after": after}


def _save(body: type[Action], call: Call) -> dict[str, Any]:
    try:
        staged, event = plans.carry_out(
            call.actor,
            partial(body.plan, sent=call.body),
            reason=call.body["reason"],
            action=(EVENTS | REVISION_EVENTS)[body.name],
            previewed=call.body.get("previewed"),
        )
    except plans.Overtaken as overtaken:
        raise Failure(412, "changed-since", str(overtaken), "previewed") from None
    return outcomes.saved(staged, event)


def _preview(body: type[Action], call: Call) -> dict[str, Any]:
    staged = plans.preview(partial(body.plan, sent=call.body))
    rows = [_row_change(staged, change) for change in staged.changes.values()]
    return outcomes.preview(staged) | {"rows": rows, "fingerprint": plans.fingerprint(staged)}


def _view(text: str, work: Callable[[Call], Any], declare: Callable[..., Any]) -> Any:
    def post(view: Endpoint, call: Call) -> Any:
        return work(call)

    post.__doc__ = text
    view: Any = type("ActionRoute", (Endpoint,), {"tag": "Actions", "post": declare(post)})
    return view.as_view()


def _routes(body: type[Action]) -> list[URLPattern]:
    name, text = body.name.replace("-", "_"), getdoc(body) or ""
    saving = operation(name, outcomes.Saved, body=body, needs=Permission.EDIT, errors=[412])
    trying = operation(f"preview_{name}", ActionPreview, body=body, lengthy=True)
    tried = f"Preview {body.name}.\n\nLists the rows and the results that would change."
    return [
        path(f"actions/{body.name}/", _view(text, partial(_save, body), saving)),
        path(f"actions/{body.name}/preview/", _view(tried, partial(_preview, body), trying)),
    ]


ROUTES = [route for body in (*BODIES, *REVISION_BODIES) for route in _routes(body)]
