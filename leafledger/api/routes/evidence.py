"""How a result came about: its steps, series, inputs and workbook."""

from dataclasses import asdict
from typing import Any

from rest_framework.serializers import Serializer

from billing import evidence
from billing.computing import provenance
from billing.evidence.pack_lists import BY_PERIOD
from billing.models import Result
from billing.queries.result_list import Results
from billing.records.snapshots import BillingSnapshot
from leafkit import sheets
from leafkit.errors import Refused
from leafkit.spans import clock
from leafkit.working.explanation import steps_of
from leafledger.api import fields, lists, shapes
from leafledger.api.endpoints import Call, Endpoint, Reasoned, one, operation
from leafledger.api.fields import Strict
from leafledger.api.reports import query_of
from leafledger.common.downloads import download_stream

_ZIP_TYPE = "application/zip"


class Operand(Serializer):
    node = fields.integer("Its place among the document's nodes.", 0)
    kind = fields.text("step, input, readings, prices, profile or window.", "input")
    label = fields.text("Its name in the formula.", "allocation_kw")  # type: ignore[assignment]
    value = fields.text("For people to read. Blank for a series.", "100.000")
    unit = fields.text("Its unit.", "kW")


class Step(Serializer):
    node = fields.integer("Its place among the document's nodes.", 7)
    label = fields.text("Its name.", "nypa_kwh")  # type: ignore[assignment]
    formula = fields.text("With names.", "billing_ratio × metered_kwh")
    worked = fields.text("With numbers, where that says more.", "0.250000 × 72,000.000")
    value = fields.text("For people to read. Blank for a series.", "18,000.000")
    unit = fields.text("Its unit.", "kWh")
    cite = fields.text("The leaf's paragraph.", "3")
    is_line = fields.flag("Whether it is one of the result's lines.")
    note = fields.text("More about it.", "")
    operands = Operand(many=True)


class Trace(Serializer):
    summary = fields.text("The result in a sentence.", "NYPA supplies 25% of the load.")
    steps = Step(many=True)
    notes = fields.texts("What a reader should know.", "Demand is from the billing figure.")
    readings = fields.anything("The choices made where the leaf is silent, by id.")
    document = fields.anything("The stored trace, whose values are exact fractions.")


class Point(Serializer):
    start = fields.time("The start of the interval.")
    value = fields.decimal("To 9 places.", "41.250000000")


class Series(Serializer):
    name = fields.text("Its name in the rule.", "load_kwh")
    unit = fields.text("Its unit.", "kWh")
    minutes = fields.integer("The length of an interval, or 0 for each day's peak.", 60)
    points = Point(many=True)


class AllSeries(Serializer):
    results = Series(many=True)


class SourceLines(Serializer):
    table = fields.choice("What was read.", ["readings", "prices"])
    name = fields.text("The meter or zone.", "M-007")
    file_name = fields.text("Blank for estimates, edits and JSON.", "march.csv")
    file_sha256 = fields.sha256("Finds that file under /files/.")
    first_line = fields.integer("The first line that was used.", 2)
    last_line = fields.integer("The last.", 2973)
    count = fields.integer("How many intervals.", 2972)


class Sources(Serializer):
    inputs = shapes.InputVersion(many=True)
    lines = SourceLines(many=True)
    built_on = fields.listing(fields.integer("", 1), "The ids of the results that it read.")


class CausesQuery(Strict):
    version = fields.integer("To compare with. By default, the one before.", 1, 1, required=False)


class UpstreamCause(Serializer):
    result = fields.integer("The id of a result that it builds on.", 1)
    inputs = shapes.InputVersion(many=True)
    notes = fields.texts("Other causes.", "Its version 2 was approved by reviewer in event 9.")


class Rejection(Serializer):
    result = fields.integer("The id of the earlier version.", 1, source="result_id")
    reviewer = fields.text("Who rejected it.", "reviewer")
    at = fields.time("When.", source="event.at")
    comment = fields.text("Their reason.", "The read is ten times too high")


class Causes(Serializer):
    earlier = fields.integer("The id that it is compared with.", 1, allow_null=True)
    changes = shapes.LineChange(many=True)
    inputs = shapes.InputVersion(many=True)
    results = fields.listing(fields.integer("", 1), "The ids of changed results that it read.")
    notes = fields.texts("Other causes.", "The rule's code went from version 1 to 2.")
    through = UpstreamCause(many=True, help_text="Why the results that it builds on changed.")
    rejections = Rejection(many=True, help_text="Of earlier versions, since the last approval.")


class PackQuery(Reasoned):
    id = fields.listing(fields.integer("", 1, 1), "Results to put in, by id.", required=False)
    sample = fields.integer("How many to draw from those that are selected.", 2, default=0)
    seed = fields.integer("The same seed draws the same sample.", 1, default=0)
    draw = fields.choice(
        "The draw is always by account, rule and first day.", [BY_PERIOD], default=BY_PERIOD
    )


def _result(id: int) -> Result:
    return one(Result.objects.select_related("working"), id)


class ResultTrace(Endpoint):
    @operation("get_result_trace", Trace)
    def get(self, call: Call, id: int) -> Any:
        """Get a result's steps.

        There are none unless it is computed.
        """
        document = _result(id).document
        steps = list(map(asdict, steps_of(document)))
        nothing: dict[str, Any] = {"summary": "", "notes": [], "readings": {}}
        return nothing | document | {"steps": steps, "document": document}


class ResultSeries(Endpoint):
    @operation("get_result_series", AllSeries, query=lists.Formatted, files=lists.TABLE_TYPES)
    def get(self, call: Call, id: int) -> Any:
        """Get the interval values behind a result."""
        all_series = [
            (series, list(zip(map(clock, series.starts), series.texts(), strict=True)))
            for series in provenance.series_of(_result(id))
        ]
        if lists.wants_file(call):
            header = ("name", "start", "minutes", "value", "unit")
            rows = (
                [series.name, start.isoformat(), str(series.minutes), value, series.unit]
                for series, points in all_series
                for start, value in points
            )
            return lists.table_file(call, "series", header, rows, ["minutes", "value"])
        return {
            "results": [
                vars(series) | {"points": [{"start": at, "value": value} for at, value in points]}
                for series, points in all_series
            ]
        }


class ResultSources(Endpoint):
    @operation("get_result_sources", Sources)
    def get(self, call: Call, id: int) -> Any:
        """Get the inputs that a result read, with their files and lines."""
        result = _result(id)
        upstream = provenance.built_on(result.reads, BillingSnapshot(result.pin))
        return {
            "inputs": shapes.input_versions(provenance.inputs_of(result)),
            "lines": provenance.file_lines(result),
            "built_on": sorted({other.id for other in upstream}),
        }


class ResultCauses(Endpoint):
    @operation("get_result_causes", Causes, query=CausesQuery)
    def get(self, call: Call, id: int) -> Any:
        """Get what changed since an earlier version of a result, and why."""
        result = _result(id)
        version = call.query.get("version", result.version - 1)
        if version >= result.version:
            raise Refused(f"version must be below {result.version}", field="version")
        earlier = result.versions().filter(version=version).first()
        causes = provenance.causes_of(result, earlier)
        return {
            "earlier": earlier and earlier.id,
            "changes": provenance.line_changes(earlier.lines if earlier else [], result.lines),
            "inputs": shapes.input_versions(causes.inputs),
            "results": [other.id for other in causes.results],
            "notes": causes.notes,
            "through": [
                {"result": other.id, "inputs": shapes.input_versions(inputs), "notes": notes}
                for other, inputs, notes in causes.through
            ],
            "rejections": provenance.rejections_before(result),
        }


class ResultWorkbook(Endpoint):
    @operation("download_workbook", query=Reasoned, files=[sheets.XLSX_TYPE])
    def get(self, call: Call, id: int) -> Any:
        """Download a workbook whose formulas recompute a result."""
        result = _result(id)
        workbook = evidence.export_workbook(call.actor, result, reason=call.query["reason"])
        return download_stream(evidence.workbook_name(result), [workbook], sheets.XLSX_TYPE)


class Pack(Endpoint):
    @operation("download_pack", query=query_of(Results, PackQuery), files=[_ZIP_TYPE])
    def get(self, call: Call) -> Any:
        """Download an auditor's pack of workbooks, for the results that the filters select."""
        terms = {name: call.query[name] for name in ("sample", "seed", "reason")}
        return lists.spooled(
            lambda file: evidence.export_pack(
                call.actor, file, call.query, ids=call.query.get("id", ()), **terms
            ),
            "pack.zip",
            _ZIP_TYPE,
        )
