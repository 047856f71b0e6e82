"""One day of a meter's readings, each with its source."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.html import format_html

from audit.actors import Permission
from imports.quality import service
from leafkit.errors import Refused
from leafkit.exact import from_millionths
from leafkit.intervals import Intervals, Quality
from leafkit.spans import HOUR, ONE_DAY, Span, clock_text, month_of
from leafkit.stored.blocks import file_of
from leafledger.common import links, text
from leafledger.common.access import actor_of, known_results, requires, snapshot_of
from leafledger.common.links import anchor
from leafledger.forms.fields import DayField
from leafledger.web.meters.load_charts import demand_chart
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import (
    BadgeColumn,
    Filters,
    Listing,
    NumberColumn,
    Table,
    TimeColumn,
)

_READINGS_A_PAGE = 300


class DayFilters(Filters):
    day = DayField()


class ReadingTable(Table):
    start = TimeColumn()
    minutes = NumberColumn()
    kwh = NumberColumn("Energy (kWh)")
    quality = BadgeColumn()
    source = tables.Column(orderable=False)
    edit = tables.Column("Change", orderable=False, exclude_from_export=True, default="")

    def render_source(self, value: str, record: dict[str, Any]) -> str:
        sha256, name = file_of(value)
        line = f", line {record['line']:,}" if record["line"] else ""
        return format_html("{}{}", anchor(reverse("kept_file", args=[sha256]), name), line)

    def render_edit(self, value: str, record: dict[str, Any]) -> str:
        verb = "Enter" if record["kwh"] is None else "Edit"
        template = '<a href="{}" aria-label="{} {}">{}</a>'
        return format_html(template, value, verb, text.clock(record["start"]), verb)


@requires(Permission.READ)
def meter_day(request: HttpRequest) -> HttpResponseBase:
    name, source = request.GET.get("meter", ""), snapshot_of(request)
    day = DayFilters(request).values["day"]
    if not day:
        raise Refused("Give a day, as 2025-03-14.")
    places, span = service.placements(source, name), Span.of_days(day, day)
    around = service.readings_of(source, name, service.widened(span, 1))
    gaps = [gap for place in places for gap in service.gaps_in(source, name, place, around, span)]
    readings = around.within(span)
    rows = sorted([*_on_file(readings), *_missing(gaps, around)], key=lambda row: row["start"])
    for row in rows:
        cells = {"start": clock_text(row["start"]), "minutes": row["minutes"]}
        kwh = "" if row["kwh"] is None else f"{row['kwh']:f}"
        row["edit"] = links.to(
            "edit_reading", meter=name, **cells, kwh=kwh, next=request.get_full_path()
        )
    may_edit = actor_of(request).may(Permission.EDIT) and not known_results(request).is_past
    listing = Listing(
        request,
        "readings",
        ReadingTable,
        rows,
        exclude=[] if may_edit else ["edit"],
        per_page=_READINGS_A_PAGE,
        empty="No reading is on file or due for this day.",
    )
    context = {
        "title": f"Meter {name}, {text.when(day)}",
        "meter": name,
        "day": day,
        "month_name": month_of(day),
        "previous": day - ONE_DAY,
        "next_day": day + ONE_DAY,
        "has_gaps": bool(gaps),
        "chart": demand_chart("demand", "Demand", {"Delivered": readings})
        if len(readings)
        else None,
        "list": listing,
    }
    return respond(request, "records/meter_day.html", context)


def _on_file(readings: Intervals) -> Iterator[dict[str, Any]]:
    texts = list(map(from_millionths, readings.value))
    places = max((len(text.partition(".")[2]) for text in texts), default=0)
    for place in range(len(readings)):
        yield {
            "start": int(readings.start[place]),
            "minutes": int(readings.seconds[place]) // 60,
            "kwh": Decimal(f"{Decimal(texts[place]):.{places}f}"),
            "quality": Quality(readings.quality[place]).name.lower(),
            "source": readings.origins[readings.origin[place]],
            "line": int(readings.line[place]),
        }


def _missing(gaps: list[Span], around: Intervals) -> Iterator[dict[str, Any]]:
    """In intervals as long as the meter's shortest nearby, so that each can be entered."""
    step = min(int(around.seconds.min()), HOUR) if len(around) else HOUR
    for gap in gaps:
        for start in range(gap.start // step * step, gap.end, step):
            yield {"start": start, "minutes": step // 60, "kwh": None, "quality": "missing"}
