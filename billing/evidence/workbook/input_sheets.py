"""The single numbers that formulas start from, and the records that a result read."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from audit import bulk, trail
from audit.models import Attachment, Event, Version
from billing.computing import provenance
from billing.evidence.workbook.cells import (
    FIRST_ROW,
    Cell,
    Heading,
    Number,
    Sheet,
    Workbook,
    on_sheet,
)
from billing.models import Result
from leafkit.book import TABLES, TYPICAL_DAYS
from leafkit.exact import KW, rounded
from leafkit.reader import Reader
from leafkit.spans import Span, clock, clock_text

ORIGIN_HEADINGS = (
    Heading("Entered by", 13),
    Heading("When", 23),
    Heading("Why", 24),
    Heading("Event", 8, True),
    Heading("File", 24),
    Heading("Line", 8, True),
    Heading("Attachments", 16),
)
_MOST_PLACES = 15


def when(event: Event) -> str:
    return clock_text(int(event.at.timestamp()))


class Origins:
    """Who entered a version, and from where. It remembers them for the list of files."""

    def __init__(self) -> None:
        self.versions: dict[int, Version] = {}
        self.attachments: dict[int, list[Attachment]] = defaultdict(list)

    def expect(self, versions: Iterable[Version]) -> None:
        new = {version.id: version for version in versions if version.id not in self.versions}
        self.versions |= new
        for ids in bulk.chunks(new):
            for attachment in Attachment.objects.filter(version_id__in=ids).order_by("id"):
                self.attachments[attachment.version_id].append(attachment)

    def name(self, login: str) -> str:
        return login

    def cells(self, version: Version, source: tuple[str, int] | None = None) -> list[Cell]:
        """Under ORIGIN_HEADINGS. `source` is the file and line of one reading of a month."""
        event = version.event
        file, line = source or (version.file_name, version.line)
        return [
            event.actor,
            when(event),
            event.reason,
            event.seq,
            file,
            line or None,
            "\n".join(attachment.name for attachment in self.attachments[version.id]),
        ]


class ShownOrigins(Origins):
    """For a proof, which gives no file name or reason."""

    def __init__(self, sees_staff: bool) -> None:
        super().__init__()
        self._sees_staff = sees_staff

    def name(self, login: str) -> str:
        return login if self._sees_staff else "staff"

    def cells(self, version: Version, source: tuple[str, int] | None = None) -> list[Cell]:
        event = version.event
        return [self.name(event.actor), when(event), "not shown", event.seq, "not shown", None, ""]


class InputSheet:
    """A sheet of numbers. Each has one cell, however often the trace names it."""

    def __init__(self, name: str, about: str) -> None:
        self.name = name
        self.about = about
        self._rows: dict[str, int] = {}
        self._nodes: list[dict[str, Any]] = []

    def cell(self, node: dict[str, Any]) -> str:
        key = json.dumps(node.get("source") or [node["label"], node["value"], node.get("result")])
        if key not in self._rows:
            self._rows[key] = FIRST_ROW + len(self._nodes)
            self._nodes.append(node)
        return f"{on_sheet(self.name)}$B${self._rows[key]}"

    def write(self, workbook: Workbook, result: Result, origins: Origins) -> None:
        if not self._nodes:
            return
        headings = [
            Heading("Input", 34),
            Heading("Value", 19, True),
            Heading("Unit", 12),
            Heading("Taken from", 32),
            *ORIGIN_HEADINGS,
        ]
        sheet = Sheet.of_table(workbook, self.name, self.about, headings)
        sources = [tuple(node["source"]) for node in self._nodes if "source" in node]
        setters = _setters(sources, result.pin)
        origins.expect(setters.values())
        for node in self._nodes:
            origin: list[Cell] = ["the period's days and records", *[""] * len(ORIGIN_HEADINGS)]
            if version := setters.get(tuple(node.get("source", ()))):
                origin = [f"{version}: {node['source'][2]}", *origins.cells(version)]
            elif "result" in node:
                origin = _upstream(origins, result.pin, *node["result"])
            elif node.get("op") == "vouched":
                origin[0] = "stated by the utility"
            value = Fraction(node["value"])
            places = range(node["places"], _MOST_PLACES)
            shown = next((count for count in places if rounded(value, count) == value), places.stop)
            sheet.row([node["label"], Number(value, shown, "entered"), node["unit"], *origin])


def _setters(sources: Sequence[tuple[str, ...]], pin: int) -> dict[tuple[str, ...], Version]:
    """The version that gave each table, key and column the value that it had at this event."""
    columns: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for table, key, column in sources:
        columns[table][key].append(column)
    setters: dict[tuple[str, ...], Version] = {}
    for table, by_key in columns.items():
        for leads in bulk.chunks({json.loads(key)[0] for key in by_key}):
            versions = Version.objects.filter(table=table, lead__in=leads, event_id__lte=pin)
            for version in versions.select_related("event").order_by("id"):
                for column in by_key.get(version.key, ()):
                    if (version.before or {}).get(column) != (version.after or {}).get(column):
                        setters[table, version.key, column] = version
    return setters


def _upstream(
    origins: Origins, pin: int, rule: str, subject: str, first_day: str, version: int
) -> list[Cell]:
    same = Result.objects.filter(rule=rule, subject=subject, first_day=first_day, version=version)
    # Another system's bill may have been entered several times, always as version 0.
    other = same.filter(event_id__lte=pin).latest("id")
    why = "Computed. That result has a workbook of its own."
    why = "Billed by another system." if other.is_billed else why
    event, who = other.event, origins.name(other.run_by)
    return [f"result {other.id}: {other}", who, when(event), why, event.seq, "", None, ""]


class TypicalDays:
    """The typical hours that a result read, which stand in where a profile has no reading."""

    def __init__(self, result: Result, read: Reader) -> None:
        about = "A profile's usual kW, used for each hour in which it has no reading."
        self.sheet = InputSheet("Typical days", about)
        self._cells: dict[tuple[str, str, str, str], list[tuple[Span, str]]] = defaultdict(list)
        for query in result.reads:
            if query.table == TYPICAL_DAYS.name and query.kind == "rows":
                meter, month = (dict(query.where)[column] for column in ("meter", "month"))
                records = read.answer(query).value
                for row in sorted(records, key=lambda row: (row["day_type"], int(row["hour"]))):
                    label = f"{meter}, month {month}, {row['day_type']}, hour ending {row['hour']}"
                    node = row.figure("kw", label, KW).info | {"value": row["kw"]}
                    key = (meter, month, row["day_type"], row["hour"])
                    self._cells[key].append((row.span, self.sheet.cell(node)))

    def cell(self, meter: str, start: int, day_type: str) -> str:
        moment = clock(start)
        candidates = self._cells.get((meter, str(moment.month), day_type, str(moment.hour + 1)), ())
        return next((cell for span, cell in candidates if span.holds(start)), "")


def write_records(workbook: Workbook, result: Result, origins: Origins) -> None:
    versions = [
        version
        for version in provenance.inputs_of(result)
        if version.table != TYPICAL_DAYS.name or version.id not in origins.versions
    ]
    if not versions:
        return
    origins.expect(versions)
    about = "Every record that the result read, including those that only chose how to compute it."
    headings = [Heading("Table", 16), Heading("Record", 30), Heading("Contents", 52)]
    sheet = Sheet.of_table(workbook, "Records", about, [*headings, *ORIGIN_HEADINGS])
    order = list(TABLES)
    for version in sorted(versions, key=lambda version: (order.index(version.table), version.key)):
        table, row = TABLES[version.table], version.after or {}
        if trail.holds_intervals(version):
            written = len(trail.interval_differences(version)[1])
            contents = f"{written:,} of the month's {table.name} written"
        else:
            others = (name for name in table.column if name in row and name not in table.key)
            contents = ", ".join(f"{name} {row[name]}" for name in others)
        sheet.row([table.name, table.describe(row), contents, *origins.cells(version)])
