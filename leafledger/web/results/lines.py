"""The catalogue of lines, and an account's period across its rules."""

import django_tables2 as tables
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.html import format_html

from audit.actors import Permission
from billing.reports.lines import AccountPeriod, Lines, RuleLine
from leafledger.common.access import requires
from leafledger.web.parts.exports import download_sheet, respond
from leafledger.web.parts.lists import RuleColumn, Table
from leafledger.web.parts.reports import report_listing, requested
from leafledger.web.results.result_list import shown


class LineTable(Table):
    rule = RuleColumn()
    label = tables.Column("Line")
    unit = tables.Column(default="")
    role = tables.Column()
    code = tables.Column("Billing code", default="")
    paragraph = tables.Column(default="")

    def render_label(self, record: RuleLine) -> str:
        return format_html('{} <code class="muted">{}</code>', record.label, record.line)

    def render_role(self, value: str) -> str:
        return value.capitalize()


@requires(Permission.READ)
def catalogue(request: HttpRequest) -> HttpResponseBase:
    report, filters = requested(request, Lines)
    listing = report_listing(request, report, filters, LineTable, "It has no lines.", per_page=200)
    return respond(request, "results/lines.html", {"title": "Lines", "list": listing})


@requires(Permission.READ)
def account_period(request: HttpRequest) -> HttpResponseBase:
    report, filters = requested(request, AccountPeriod)
    context = {"title": "Billing period", "filters": filters}
    if filters.is_valid() and {"account", "day"} <= report.given.keys():
        with filters.refusals():
            if "export" in request.GET:
                return download_sheet(request, report.name, report.sheet())
            rows = shown(report.known, [section.result for section in report.sections])
            context |= {"report": report, "sections": list(zip(rows, report.sections, strict=True))}
    return respond(request, "results/period.html", context)
