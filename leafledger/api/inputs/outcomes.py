"""What a change did or would do, whether it came as JSON or as files."""

from typing import Any

from rest_framework.serializers import Serializer

from audit.models import Event
from billing.computing import whatif
from billing.computing.differences import Difference
from billing.review import unbilled_days
from imports.staging import CautionKind, Staged
from leafledger.api import fields, shapes


class Caution(Serializer):
    kind = fields.choice("What is replaced, or kept in place of what was sent.", CautionKind)
    name = fields.text("The meter or zone, or the first cell of a row's key.", "M-007")
    count = fields.integer("How many rows, or intervals of one month.", 1)
    text = fields.text("Which, in words.", "meter M-007: replaces 1 edited reading", source="cause")
    file = fields.text("The file that does it, if any.", "march.csv")


class _Checked(Serializer):
    summary = fields.text("The counts, in words.", "periods: 1 changed")
    counts = fields.counts(
        "By table, how many rows or intervals are added, changed, unchanged or withdrawn.",
        {"periods": {"changed": 1}},
    )
    notices = fields.texts("What was assumed, rounded or left out.", "a value is rounded")
    cautions = Caution(many=True)


class Saved(_Checked):
    event = fields.integer("Its event, or null if nothing changed.", 12, allow_null=True)


class Affected(shapes.Period):
    result = fields.integer(
        "The stored version that would be out of date.", 1, source="result_id", allow_null=True
    )
    approved = fields.flag("Whether a version is in effect, so that this would be a rebill.")
    changes = shapes.LineChange(many=True)


class Preview(_Checked):
    stale = Affected(many=True)
    unbilled = fields.texts("The days that it would leave in no period.", "Account 007 is left …")


class Impact(_Checked):
    results = Affected(many=True)
    totals = shapes.CorrectionTotal(many=True)


def _checked(staged: Staged) -> dict[str, Any]:
    counts = {
        table.replace(" ", "_"): dict(+by_verb)
        for table, by_verb in staged.counts.items()
        if +by_verb
    }
    return {
        "summary": staged.summary(),
        "counts": counts,
        "notices": list(map(str, staged.remarks)),
        "cautions": staged.cautions,
    }


def saved(staged: Staged, event: Event | None) -> dict[str, Any]:
    return _checked(staged) | {"event": event and event.seq}


def preview(staged: Staged) -> dict[str, Any]:
    periods = whatif.impact(staged, stored_only=True).periods
    stale = [period for period in periods if period.result_id]
    return _checked(staged) | {"stale": stale, "unbilled": unbilled_days.left_by(staged)}


def impact(staged: Staged) -> dict[str, Any]:
    whatif.adopt_drafts(staged)
    changed = Difference([period for period in whatif.impact(staged).periods if period.changes])
    return _checked(staged) | {"results": changed.periods, "totals": changed.totals}
