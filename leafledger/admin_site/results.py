"""Results, with the totals of their lines once a leaf or a revision is chosen."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from accounts.numbers import Numbers
from billing.reports.revisions import line_totals
from leafkit.outcome import Status
from leafledger.admin_site.base import column
from leafledger.admin_site.derived import ReadOnlyAdmin

_BY_REVISION = ("leaf", "revision")


class ResultAdmin(ReadOnlyAdmin):
    change_list_template = "admin/result_list.html"

    def get_list_display(self, request: HttpRequest) -> Any:
        return [*super().get_list_display(request), column(self.opts.get_field("revision"))]

    def get_list_filter(self, request: HttpRequest) -> Any:
        return [*super().get_list_filter(request), *_BY_REVISION]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        response = super().changelist_view(request, extra_context)
        context = getattr(response, "context_data", None) or {}
        if "cl" in context and any(name in request.GET for name in _BY_REVISION):
            # The list has every version, and each period must count once.
            latest = context["cl"].queryset.filter(standing__isnull=False)
            context["totals"] = line_totals(latest.exclude(status=Status.VOID), Numbers.known_at())
        return response
