"""What an upload holds, for its preview."""

from collections import defaultdict
from typing import Any

from audit.inputs import Change
from imports.loading import Loaded
from imports.readers import Recognised
from leafkit.book import READINGS
from leafkit.exact import from_millionths
from leafkit.intervals import NO_INTERVALS, Intervals
from leafkit.spans import Span
from leafkit.stored import blocks
from leafledger.common import text
from leafledger.common.charts import TimeChart
from leafledger.common.previews import MOST_LISTED
from leafledger.web.meters.load_charts import demand_chart, price_chart
from leafledger.web.uploads.page_wording import LABELS, for_a_page

VERBS = ("added", "changed", "unchanged", "withdrawn")
_MOST_SERIES = 20
_MOST_ALIKE = 5


def contents(loaded: Loaded, charted: str) -> dict[str, Any]:
    """`charted` is the place in the list of series of the one to draw."""
    staged, series = loaded.staged, defaultdict(list)
    for change in staged.changes.values():
        if "block" in change.table.column:
            row = change.row
            series[change.table.name, row[change.table.key[0]], row.get("direction")].append(change)
    listed = [series[name] for name in sorted(series)[:_MOST_SERIES]]
    place = next((n for n in range(len(listed)) if str(n) == charted), 0)
    notices = staged.notices
    return {
        "recognised": _alike_together(loaded.recognised),
        "cautions": [caution.without_remedies for caution in staged.cautions[:MOST_LISTED]],
        "cautions_left_out": len(staged.cautions[MOST_LISTED:]),
        "leaves_out": any(each.leaves_out for each in staged.cautions),
        "notices": [for_a_page(notice) for notice in notices[:MOST_LISTED]],
        "notices_left_out": len(notices[MOST_LISTED:]),
        "sizes": loaded.sizes[:MOST_LISTED],
        "sizes_left_out": len(loaded.sizes[MOST_LISTED:]),
        "recalled": _recalled(loaded),
        "meters": sorted({name for table, name, _ in series if table == READINGS.name}),
        "counts": [
            (table, [by_verb[verb] for verb in VERBS]) for table, by_verb in staged.counts.items()
        ],
        "set_aside": list(loaded.set_aside.items()),
        "series": [_summary(loaded, months) for months in listed],
        "series_left_out": len(series) - len(listed),
        "chart": _chart(loaded, listed[place]) if listed else None,
    }


def _alike_together(tables: list[Recognised]) -> list[tuple[Recognised, int]]:
    """Each with how many more it stands for, since a zip may hold a file for every day."""
    alike = defaultdict(list)
    for table in tables:
        alike[table.table, table.format, table.header_digest, table.saved_as].append(table)
    rows: list[tuple[Recognised, int]] = []
    for files in alike.values():
        is_many = len(files) > _MOST_ALIKE
        rows += [(files[0], len(files) - 1)] if is_many else [(table, 0) for table in files]
    return rows


def _recalled(loaded: Loaded) -> list[tuple[str, str, list[str]]]:
    """Each remembered answer's label and value, with the files that take it."""
    files = defaultdict(list)
    for each in loaded.recalled:
        files[LABELS[each.option], each.value].append(each.file)
    return [(*answer, names) for answer, names in files.items()]


def _sides(loaded: Loaded, change: Change) -> tuple[Intervals, Intervals]:
    before, after = (
        blocks.decode(loaded.shelf.get(row["block"])) if row else NO_INTERVALS
        for row in (change.before, change.after)
    )
    return before, after


def _name(change: Change) -> str:
    exported = ", exported" if change.row.get("direction") == "received" else ""
    return change.row[change.table.key[0]] + exported


def _summary(loaded: Loaded, months: list[Change]) -> dict[str, Any]:
    new = [Intervals.differences(*_sides(loaded, change))[1] for change in months]
    edges = [
        int(edge)
        for intervals in new
        if len(intervals)
        for edge in (intervals.start[0], intervals.end[-1])
    ]
    total = from_millionths(sum(sum(intervals.value.tolist()) for intervals in new))
    return {
        "name": _name(months[0]),
        "count": sum(map(len, new)),
        "span": Span(min(edges), max(edges)) if edges else "",
        "kwh": total if months[0].table is READINGS else "",
    }


def _chart(loaded: Loaded, months: list[Change]) -> TimeChart:
    change = max(months, key=lambda change: change.row["month"])
    before, after = _sides(loaded, change)
    title = f"{_name(change)}, {text.month_name(change.row['month'])}"
    draw = demand_chart if change.table is READINGS else price_chart
    return draw(
        "preview", title, {"After the import": after, "Replaced": before.differences(after)[0]}
    )
