"""What a change would do to past periods. Nothing here changes an input or a result."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import django_tables2 as tables
from django import forms
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect

from accounts.numbers import Numbers
from audit.actors import Permission
from audit.memo import Memo
from billing.computing import planning
from billing.computing import whatif as trying
from billing.computing.counting import Counted, uncounted
from billing.computing.differences import Difference, PeriodChange
from imports.actions import plans
from imports.staging import Staged
from leafkit.errors import Refused
from leafkit.spans import month_of
from leafledger.common import links, text
from leafledger.common.access import actor_of, requires
from leafledger.common.previews import MOST_LISTED
from leafledger.forms.base import posted
from leafledger.forms.changes import ActionForm
from leafledger.forms.fields import MonthField, RuleField
from leafledger.models import Task
from leafledger.tasks import asking, whatifs
from leafledger.tasks.work import is_over
from leafledger.web.parts import again
from leafledger.web.parts.exports import Sheet, respond
from leafledger.web.parts.lists import (
    NOWRAP,
    ChangeColumn,
    FigureColumn,
    Filters,
    Listing,
    RuleColumn,
    Table,
    UnitColumn,
)
from leafledger.web.uploads import pending_uploads
from leafledger.web.uploads.file_forms import AnswersForm, FilesForm
from leafledger.web.uploads.page_wording import for_a_page
from leafledger.web.uploads.uploads import pending_upload
from leafledger.web.whatif import trials

_TRIALS: dict[str, type[ActionForm]] = {
    "allocation": trials.ResizeAllocation,
    "new-allocation": trials.AddAllocation,
    "percentages": trials.Reshare,
    "draft": trials.TryDraft,
    "parameter": trials.TryParameter,
}
_FILE = "file"
_FIGURES = ("before", "after", "change")
_tried = Memo[Difference](most=4)
# Accounts and statements, for each rule that the change reaches.
MOST_AT_ONCE = 25


class ChangeFilters(Filters):
    account = forms.CharField()
    rule = RuleField()
    since = MonthField(label="From month")
    until = MonthField(label="To month")

    @cached_property
    def numbers(self) -> list[str]:
        return Numbers.known_at().all_of(self.values["account"])

    def chooses(self, period: PeriodChange) -> bool:
        chosen, month = self.values, month_of(period.last_day)
        return (
            (not chosen["account"] or period.subject in self.numbers)
            and chosen["rule"] in ("", period.rule)
            and chosen["since"] <= month <= (chosen["until"] or month)
        )


class ChangeTable(Table):
    subject = tables.Column("Account", attrs=NOWRAP)
    rule = RuleColumn()
    period = tables.Column(attrs=NOWRAP)
    label = tables.Column("Line")
    before = FigureColumn()
    after = FigureColumn()
    change = ChangeColumn()
    unit = UnitColumn()

    def render_period(self, record: dict[str, Any]) -> str:
        cells = dict(zip(trying.COLUMNS, record["cells"], strict=True))
        return text.days(cells["first_day"], cells["last_day"])


@requires(Permission.READ)
def whatif(request: HttpRequest) -> HttpResponseBase:
    """A POST to the address of a trial starts it as a task."""
    mode = request.GET.get("try", next(iter(_TRIALS)))
    if mode not in (*_TRIALS, _FILE):
        raise Http404
    modes = [*((name, kind.title) for name, kind in _TRIALS.items()), (_FILE, "A file")]
    context: dict[str, Any] = {"title": "What-if", "mode": mode, "modes": modes}
    if mode != _FILE:
        form = context["form"] = _TRIALS[mode](
            request.GET if "go" in request.GET else None, initial=request.GET.dict()
        )
        if form.is_valid():
            with form.refusals():
                context |= _outcome(request, plans.preview(form.plan), _described(form))
    elif "upload" in request.GET:
        context |= _try_files(request)
    else:
        files = context["form"] = FilesForm(posted(request), request.FILES or None)
        if files.is_valid():
            pending = pending_uploads.keep(actor_of(request).name, files.cleaned_data["files"])
            return redirect(links.to("whatif", **{"try": _FILE, "upload": pending.token}))
    if "task" in context:
        return redirect("task", context["task"].pk)
    return respond(request, "records/whatif.html", context)


def _described(form: ActionForm) -> str:
    typed = (
        f"{field.label}: {dict(getattr(field.field, 'choices', ())).get(value, value)}"
        for field in form.visible_fields()
        if (value := field.value())
    )
    return f"{form.title.lower()} ({'; '.join(typed)})"


def _try_files(request: HttpRequest) -> dict[str, Any]:
    pending, answers = pending_upload(request, request.GET["upload"]), AnswersForm(request.GET)
    context = {
        "pending": pending,
        "answers": answers,
        "kept": [("try", _FILE), ("upload", pending.token)],
    }
    try:
        with answers.loading(pending) as loaded:
            trying.adopt_drafts(loaded.staged)
            notices = [for_a_page(notice) for notice in loaded.staged.remarks[:MOST_LISTED]]
            aside = list(loaded.set_aside.items())
            names = ", ".join(pending.names[:3]) + " and more" * (len(pending.names) > 3)
            outcome = _outcome(request, loaded.staged, names, notices, loaded.set_aside)
            return context | outcome | {"notices": notices, "set_aside": aside}
    except Refused as refusal:
        answers.refused(refusal)
        return context


def _outcome(
    request: HttpRequest,
    staged: Staged,
    what: str,
    notices: Iterable[str] = (),
    set_aside: Iterable[str] = (),
) -> dict[str, Any]:
    if request.method == "POST":
        asked = whatifs.asked(staged, what, notices, set_aside)
        return {"task": again.start(request, asked)}
    # Sorting and paging ask again, and must not compute again.
    key = (planning.today(), plans.fingerprint(staged))

    def work(counted: Counted) -> Difference:
        return _tried.get(key, lambda: trying.impact(staged, counted=counted))

    # A download has no page to show its progress on.
    if "export" not in request.GET and is_over(MOST_AT_ONCE, work):
        return {"large": True}
    filters = ChangeFilters(request, prefix="only")
    findings = whatifs.findings(filter(filters.chooses, work(uncounted).periods))
    return _with_lists(request, findings, filters)


def kept_outcome(request: HttpRequest, task: Task) -> dict[str, Any]:
    actor, filters = actor_of(request), ChangeFilters(request, prefix="only")
    findings = asking.result(actor, task)
    if filters.narrows:
        periods = whatifs.periods_of(asking.result(actor, task, whatifs.PERIODS))
        findings |= whatifs.findings(filter(filters.chooses, periods))
    return _with_lists(request, findings, filters)


def _with_lists(request: HttpRequest, findings: dict[str, Any], filters: Filters) -> dict[str, Any]:
    def totals(name: str, rows: list[dict[str, Any]], exclude: list[str]) -> Listing:
        return Listing(
            request,
            name,
            ChangeTable,
            rows,
            exclude=["period", *exclude],
            prefix=name.replace(" ", "-"),
            empty="Only blocked results, prices or ratios would change, and those have no total.",
            per_page=15,
        )

    return findings | {
        "tried": True,
        "list": Listing(
            request,
            "what-if",
            ChangeTable,
            findings["rows"],
            filters=filters,
            export=_sheet,
            empty="No figure would change.",
        ),
        "by_line": totals("what-if by line", findings["by_line"], ["subject"]),
        "by_account": totals("what-if by account", findings["by_account"], []),
    }


def _sheet(rows: list[dict[str, Any]]) -> Sheet:
    return Sheet(trying.COLUMNS, (row["cells"] for row in rows), _FIGURES)
