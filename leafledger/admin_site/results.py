"""Results with their states, figures and reviews, and the totals of those in effect."""

from typing import Any

from django.contrib import admin
from django.db.models import OuterRef, Q, Subquery
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from accounts.models import Account
from billing.exceptions.status import exceptions_of
from billing.models import Decision, Result, Review
from billing.queries.results import KnownResults, Selection, headline
from billing.records.lines import describe
from billing.reports.revisions import line_totals
from leafkit.lines import with_unit
from leafledger.admin_site.base import RoleAdmin, column
from leafledger.admin_site.derived import ReadOnlyAdmin
from leafledger.admin_site.panels import Panel, address_of
from leafledger.admin_site.result_filters import FILTERS
from leafledger.common import text
from leafledger.common.links import anchor
from tariffs.rules import leaf_name, rule_title

_BY_REVISION = ("leaf", "revision")
_BY_PEOPLE = Review.objects.exclude(decision=Decision.BILLED)


def _dress(results: list[Any]) -> None:
    """Gives each what its columns show, with no query for each."""
    known = KnownResults()
    states = known.states(results)
    for result in results:
        result.number, result.state = known.numbers.current(result.subject), states[result.id]
        result.figures = [
            f"{known.catalogue.label(result.rule, line.name)}: {with_unit(line.value, line.unit)}"
            for line in headline(result.rule, result.lines)[:2]
            if not line.part
        ]


class ResultAdmin(ReadOnlyAdmin):
    change_list_template = "admin/result_list.html"

    def get_queryset(self, request: HttpRequest) -> Any:
        last = _BY_PEOPLE.filter(result=OuterRef("pk")).order_by("-id")
        # A review that was carried forward goes by the time at which a person gave it.
        given_at = last.annotate(at=Coalesce("carried_from__event__at", "event__at"))
        return Result.objects.annotate(
            reviewer=Subquery(last.values("reviewer")[:1]),
            reviewed_at=Subquery(given_at.values("at")[:1]),
        )

    def get_list_display(self, request: HttpRequest) -> Any:
        version, revision = (column(self.opts.get_field(name)) for name in ("version", "revision"))
        return ["account", "rule_title", "days", revision, version, "badge", "main", "reviewed"]

    def get_list_filter(self, request: HttpRequest) -> Any:
        return FILTERS

    def get_search_fields(self, request: HttpRequest) -> Any:
        return ["subject"]

    def of_account(self, ref: str) -> Q:
        return Q(subject=ref)

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        # Not by id, or the account 007 would find the result 7.
        matches, duplicates = RoleAdmin.get_search_results(self, request, queryset, search_term)
        if words := search_term.strip():
            names = ("number", "customer__name", "customer__record__name")
            matching = Q(*((f"{name}__icontains", words) for name in names), _connector=Q.OR)
            matches |= queryset.filter(subject__in=Account.objects.filter(matching).values("ref"))
        return matches, duplicates

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        changes = super().get_changelist_instance(request)
        _dress(list(changes.result_list))
        return changes

    @admin.display(description="Account", ordering="subject")
    def account(self, result: Any) -> str:
        return result.number

    @admin.display(description="Rule", ordering="rule")
    def rule_title(self, result: Result) -> str:
        return rule_title(result.rule)

    @admin.display(description="Period", ordering="last_day")
    def days(self, result: Result) -> str:
        return text.period(result)

    @admin.display(description="State")
    def badge(self, result: Any) -> str:
        return text.badge(result.state)

    @admin.display(description="Main figures")
    def main(self, result: Any) -> str:
        return "\n".join(result.figures) or text.reason_name(result.reason)

    @admin.display(description="Reviewer and date", ordering="reviewed_at")
    def reviewed(self, result: Any) -> str:
        if not result.reviewer:
            return ""
        return f"{text.labelled(result.reviewer)}\n{text.clock(result.reviewed_at)}"

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        response = super().changelist_view(request, extra_context)
        context = getattr(response, "context_data", None) or {}
        if "cl" in context and any(name in request.GET for name in _BY_REVISION):
            known, listed = KnownResults(), context["cl"].queryset.order_by().values("id")
            in_effect = known.select(Selection(of_record=True)).filter(id__in=listed)
            context["totals"] = line_totals(in_effect, known.numbers)
        return response

    def facts(self, record: Any) -> list[tuple[str, object]]:
        _dress([record])
        leaf = leaf_name(record.leaf)
        if record.revision is not None:
            address = reverse("admin:revision", args=[record.leaf, record.revision])
            leaf = anchor(address, f"{leaf}, revision {record.revision}")
        account = Account.objects.filter(ref=record.subject).first()
        facts: list[tuple[str, object]] = [
            ("Account", anchor(address_of(account), record.number) if account else record.number),
            ("Rule", rule_title(record.rule)),
            ("Period", text.period(record)),
            ("Version", "As another system billed it" if record.is_billed else record.version),
            ("State", text.badge(record.state)),
            ("Leaf", leaf),
            ("Stored", f"{text.clock(record.event.at)}, by {record.event.actor}"),
        ]
        message = record.current_message
        return [*facts, ("Why it has no lines", text.labelled(message))] if message else facts

    def heading(self, record: Any) -> str:
        return f"{record.number}, {rule_title(record.rule)}, {text.period(record)}"

    def related_links(self, record: Result) -> list[tuple[str, str]]:
        return [("Working", reverse("result", args=[record.id]))]

    def panels(self, record: Result) -> list[Panel]:
        lines = [
            [", ".join(filter(None, (line.label, line.part))), line.amount, line.pricing]
            for line in describe(record)
        ]
        reviews = [
            [
                text.badge(review.decision),
                text.labelled(review.reviewer),
                _when(review),
                review.comment,
            ]
            for review in _BY_PEOPLE.filter(result=record).order_by("id")
        ]
        exceptions = [
            [
                exception.title,
                text.prose(exception.message),
                f"{accepted.reviewer}: {accepted.comment}"
                if accepted
                else text.badge("open", "bad"),
            ]
            for exception, accepted in exceptions_of([record]).get(record.id, ())
        ]
        return [
            Panel("Determinants and charges", ["Line", "Value", "Priced as"], lines),
            Panel("Reviews", ["Decision", "Reviewer", "When", "Comment"], reviews),
            Panel("Exceptions", ["Kind", "What was found", "Accepted by"], exceptions),
        ]


def _when(review: Review) -> str:
    carried = ", and carried forward" if review.carried_from_id else ""
    return text.clock(review.original.event.at) + carried


class ReviewAdmin(ReadOnlyAdmin):
    def get_list_select_related(self, request: HttpRequest) -> Any:
        return ["result", "event", "carried_from__event"]

    def get_list_display(self, request: HttpRequest) -> Any:
        reviewer = column(self.opts.get_field("reviewer"))
        return ["id", "of_result", "badge", reviewer, "when", "comment"]

    def of_account(self, ref: str) -> Q:
        return Q(result__subject=ref)

    @admin.display(description="Result", ordering="result_id")
    def of_result(self, review: Review) -> str:
        result = review.result
        label = f"{rule_title(result.rule)}, {text.period(result)}, result {result.id}"
        return anchor(address_of(result), label)

    @admin.display(description="Decision", ordering="decision")
    def badge(self, review: Review) -> str:
        return text.badge(review.decision)

    @admin.display(description="When", ordering="event_id")
    def when(self, review: Review) -> str:
        return _when(review)

    def heading(self, record: Review) -> str:
        return f"Review {record.id}"

    def facts(self, record: Review) -> list[tuple[str, object]]:
        return [
            ("Result", self.of_result(record)),
            ("Decision", self.badge(record)),
            ("Reviewer", text.labelled(record.reviewer)),
            ("When", _when(record)),
            ("Comment", record.comment),
        ]
