"""Readings and prices as JSON. What is sent takes the same checks as a file."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from rest_framework.exceptions import ValidationError
from rest_framework.serializers import Serializer

from audit.block_store import load_intervals
from audit.files import BlockShelf
from audit.snapshots import Snapshot
from imports.cautions import Guard
from imports.months import source_of, stage_month
from imports.readers import ROUNDED, IntervalChunk, Origin, Spool
from leafkit.book import METERS, PRICES, READINGS, ZONES, Column, Kind, Table
from leafkit.errors import Problem
from leafkit.exact import from_millionths
from leafkit.intervals import Intervals, Quality
from leafkit.spans import HOUR, Span, clock, start_of
from leafledger.api import fields
from leafledger.api.fields import Strict
from leafledger.api.inputs.cells import amount, cell
from leafledger.forms.readings import LONGEST_MINUTES

METER = READINGS.column["meter"]
DIRECTION = READINGS.column["direction"]
ZONE = Column("zone", Kind.ZONE, choices=tuple(ZONES.values()))
START = Column("start", Kind.INSTANT)
_QUALITIES = [quality.name.lower() for quality in Quality]


def minutes_field(**options: Any) -> fields.Value:
    return fields.integer("The interval's length.", 15, 1, LONGEST_MINUTES, **options)


def over_edits_field() -> fields.Value:
    return fields.flag(
        "Bring back values that were corrected since, and put estimates over actual readings.",
        default=False,
    )


class Reading(Serializer):
    meter = cell(METER)
    start = fields.time("The interval's start.")
    minutes = minutes_field()
    kwh = fields.decimal("The energy, in kWh, before the meter's adjustment.", "41.25")
    quality = fields.choice("How it was come by.", _QUALITIES)


class Price(Serializer):
    zone = cell(ZONE)
    start = fields.time("The hour's start.")
    lbmp = fields.decimal("The day-ahead price, in $/MWh.", "38.41")


class _Sent(Strict):
    needed_unless_withdrawn: tuple[str, ...]
    withdrawn = fields.flag("Takes the interval with this start off the file.", default=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs["withdrawn"] and (missing := set(self.needed_unless_withdrawn) - attrs.keys()):
            raise ValidationError(dict.fromkeys(sorted(missing), "is required, unless withdrawn"))
        return attrs


class SentReading(_Sent):
    needed_unless_withdrawn = ("minutes", "kwh")
    meter = cell(METER)
    start = cell(START)
    minutes = minutes_field(required=False)
    kwh = amount("The energy, in kWh. It is rounded to 6 places.", "41.25", required=False)
    quality = fields.choice("How it was come by.", _QUALITIES, default="actual")
    direction = cell(DIRECTION, default="delivered")


class SentPrice(_Sent):
    needed_unless_withdrawn = ("lbmp",)
    zone = cell(ZONE)
    start = cell(START)
    lbmp = amount("The day-ahead price, in $/MWh.", "38.41", required=False)


def stage_intervals(guard: Guard, shelf: BlockShelf, body: dict[str, Any]) -> None:
    """A problem's file is `readings` or `prices`, and its line the row's place."""
    staged = guard.staged
    with Spool() as spool:
        for table, column in ((READINGS, "kwh"), (PRICES, "lbmp")):
            rows = body.get(table.name, ())
            for chunk in _chunks(table, rows, column):
                spool.add(chunk)
            if any(row[column][1] for row in rows if not row["withdrawn"]):
                staged.note(f"{table.name}: {ROUNDED}")
        for month in spool.months():
            sent = month.intervals
            if month.table is READINGS and not staged.overlay.rows(METERS, "meter", month.name):
                cause = f"meter {month.name} is not a known meter"
                staged.problems.append(Problem(cause, READINGS.name, source_of(sent)[1], "meter"))
                continue
            sourceless = Intervals.of(sent.start, sent.seconds, sent.value, sent.quality)
            stage_month(staged, shelf, replace(month, intervals=sourceless), guard)


def names_in(body: dict[str, Any]) -> set[str]:
    """The meters and zones."""
    return {row[table.key[0]] for table in (READINGS, PRICES) for row in body.get(table.name, ())}


def _chunks(table: Table, rows: list[dict[str, Any]], column: str) -> Iterator[IntervalChunk]:
    names: dict[str, int] = {}
    grouped = defaultdict(list)
    for line, row in enumerate(rows, 1):
        grouped[row.get("direction", "delivered"), row["withdrawn"]].append(
            (
                names.setdefault(row[table.key[0]], len(names)),
                start_of(row["start"]),
                row["minutes"] * 60 if "minutes" in row else HOUR,
                row[column][0] if column in row else 0,
                _QUALITIES.index(row.get("quality", "actual")),
                line,
            )
        )
    for (direction, withdrawn), of_group in grouped.items():
        name, start, seconds, value, quality, lines = np.array(of_group, np.int64).T
        columns = (name, start, seconds, value, quality, lines)
        yield IntervalChunk(
            Origin(table.name, ""), table, list(names), *columns, direction, withdrawn
        )


def stored_rows(
    source: Snapshot, table: Table, name: str, span: Span, direction: str = "delivered"
) -> Iterator[dict[str, Any]]:
    """Those that start in the span, in order, as a Reading or a Price shows them."""
    for month in sorted(source.rows(table, table.key[0], name), key=lambda row: row["month"]):
        if month.get("direction", direction) != direction or not span.overlap(table.span_of(month)):
            continue
        intervals = load_intervals(month["block"]).within(span)
        columns = (intervals.start, intervals.seconds, intervals.value, intervals.quality)
        for start, seconds, value, quality in np.array(columns).T.tolist():
            if span.holds(start):
                yield {
                    table.key[0]: name,
                    "start": clock(start).isoformat(),
                    "minutes": seconds // 60,
                    "kwh" if table is READINGS else "lbmp": from_millionths(value),
                    "quality": _QUALITIES[quality],
                }
