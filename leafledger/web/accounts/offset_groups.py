"""The list of offset groups, and one group's page."""

import django_tables2 as tables
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase

from accounts.models import Enrollment, OffsetMembership
from accounts.numbers import Numbers
from audit.actors import Permission
from audit.models import Version
from billing.computing import planning
from imports.actions.rows import nearest
from leafkit.book import ENROLLMENTS, OFFSETS
from leafkit.spans import midnight
from leafkit.tables import rows_by
from leafledger.common import links
from leafledger.common.access import requires, snapshot_of
from leafledger.common.history import History
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import AccountColumn, Listing, NumberColumn, Table
from leafledger.web.parts.row_lists import NamedColumn, rows_listing
from tariffs.rules import standby_offset


class GroupTable(Table):
    group = tables.Column(linkify=lambda value: links.to("offset_group", group=value))
    kind = NamedColumn(OFFSETS.column["kind"])
    generator = AccountColumn("Generator account")
    members = NumberColumn("Members today")


@requires(Permission.READ)
def group_list(request: HttpRequest) -> HttpResponseBase:
    today, numbers = planning.today(), Numbers.known_at()
    stored = (each.as_row() for each in OffsetMembership.objects.order_by("group"))
    groups = [
        {
            **terms,
            "generator": numbers.current(terms["generator"]),
            "members": sum(OFFSETS.span_of(row).holds(midnight(today)) for row in rows),
        }
        for rows in rows_by(stored, "group").values()
        for terms in [nearest(OFFSETS, rows, str(today))]
    ]
    listing = Listing(request, "offset groups", GroupTable, groups, empty="No group is on file.")
    context = {"title": "Offset groups", "subtitle": OFFSETS.about, "list": listing}
    return respond(request, "records/offset_group.html", context)


@requires(Permission.READ)
def group(request: HttpRequest) -> HttpResponseBase:
    name, source = request.GET.get("group", ""), snapshot_of(request)
    versions = Version.objects.filter(table=OFFSETS.name, lead=name)
    if not versions.exists():
        raise Http404
    rows, numbers = source.rows(OFFSETS, "group", name), Numbers.known_at()
    members = OffsetMembership.objects.filter(group=name).values("account")
    enrollments = Enrollment.objects.filter(rule=standby_offset.ID, account__in=members)
    enrolled = rows_by((each.as_row() for each in enrollments), "account")
    context = {
        "title": f"Offset group {name}",
        "group": name,
        "list": rows_listing(request, OFFSETS, rows, exclude=["group"]),
        "unenrolled": [
            (numbers.current(row["account"]), days)
            for row in rows
            for days in OFFSETS.span_of(row).without(
                map(ENROLLMENTS.span_of, enrolled[row["account"]])
            )
        ],
        "history": History(request, versions),
    }
    return respond(request, "records/offset_group.html", context)
