"""Readings and prices: lists, new ones, flags, coverage, estimates, edits and fetching."""

from typing import Any

from rest_framework.exceptions import ValidationError
from rest_framework.serializers import Serializer

from audit import ledger
from audit.actors import Permission
from audit.snapshots import Snapshot
from imports.nyiso.fetching import fetch_prices
from imports.quality import coverage, editing, estimation, flags, service
from leafkit.book import PRICES, READINGS, Table
from leafkit.spans import Span, start_of
from leafledger.api import fields, lists, shapes
from leafledger.api.endpoints import Call, Endpoint, known_seq, operation
from leafledger.api.fields import Strict
from leafledger.api.forms import serializer_for, well_formed
from leafledger.api.inputs import changes, intervals, outcomes
from leafledger.api.inputs.cells import cell
from leafledger.forms.readings import (
    DaysForm,
    EditedReadingForm,
    EstimateForm,
    FetchForm,
    edited_readings,
)

Days: Any = serializer_for(DaysForm)
MeterDays: Any = serializer_for(EstimateForm)
EditedReading = serializer_for(EditedReadingForm, "EditedReading")


class MeterDaysQuery(MeterDays, lists.Listed):
    pass


class ReadingQuery(Days, lists.Listed):
    meter = cell(intervals.METER)
    direction = cell(intervals.DIRECTION, default="delivered")
    as_known_at = fields.as_known_at()


class PriceQuery(Days, lists.Listed):
    zone = cell(intervals.ZONE)
    as_known_at = fields.as_known_at()


class FlagQuery(Days, lists.Listed):
    account = shapes.account_filter()
    meter = cell(intervals.METER, required=False)


class SentReadings(Strict):
    readings = changes.rows_field(intervals.SentReading, "In any order.", allow_empty=False)
    over_edits = intervals.over_edits_field()
    reason = fields.reason()


class SentPrices(Strict):
    prices = changes.rows_field(intervals.SentPrice, "In any order.", allow_empty=False)
    over_edits = intervals.over_edits_field()
    reason = fields.reason()


class EstimateRequest(MeterDays):
    reason = fields.reason(required=True)


class ReadingEdits(Strict):
    meter = cell(intervals.METER)
    readings = changes.rows_field(EditedReading, "In any order.", allow_empty=False)
    reason = fields.reason(required=True)


class _Stretch(Serializer):
    meter = fields.text("The meter. Blank in a flag on an account's total.", "M-007")
    start = fields.time("Where it starts.")
    end = fields.time("Where it ends.")


class Flag(_Stretch):
    account = fields.text("Blank for a class profile.", "007")
    flag = fields.choice("What was seen.", flags.FlagKind)
    message = fields.text("The flag in words.", "No readings for 2 hours.")


class Estimate(_Stretch):
    method = fields.choice("`none` where nothing could be estimated.", [*estimation.Method, "none"])
    readings = fields.integer("How many intervals it fills.", 4)
    kwh = fields.text("Their energy, in kWh. Blank where there are none.", "165")
    basis = fields.text("What it was made from, or why it was not.", "mean of 2025-02-24")


class Estimates(Serializer):
    results = Estimate(many=True)
    event = fields.integer("Its event, or null if nothing was stored.", 12, allow_null=True)


class Edited(Serializer):
    event = fields.integer("Its event, or null if nothing changed.", 12, allow_null=True)


class CoveredDay(Serializer):
    meter = cell(intervals.METER)
    day = fields.day("A New York day.")
    state = fields.choice("How complete it is.", coverage.State)
    hours = fields.integer("23, 24 or 25.", 24)
    readings = fields.integer("How many it has.", 96)
    kwh = fields.text("Their energy, in kWh. Blank where there are none.", "2400")
    actual_minutes = fields.integer("Minutes with actual readings.", 1440)
    estimated_minutes = fields.integer("Minutes with estimates.", 0)
    edited_minutes = fields.integer("Minutes with edits.", 0)
    missing_minutes = fields.integer("Minutes in service with no reading.", 0)


def _listed(call: Call, table: Table, shape: type[Serializer], source: Snapshot) -> Any:
    span, name = well_formed(DaysForm, call.query).span, call.query[table.key[0]]
    if reached := lists.place_reached(call):
        span = Span(max(span.start, start_of(reached) + 1), span.end)
    rows = intervals.stored_rows(
        source, table, name, span, call.query.get("direction", "delivered")
    )
    if not lists.wants_file(call):
        return lists.page_from(call, rows, lambda row: row["start"])
    header = list(shape().fields)
    texts = ([str(row[column]) for column in header] for row in rows)
    return lists.table_file(call, table.name, header, texts, ["minutes", "kwh", "lbmp"])


class Readings(Endpoint):
    @operation(
        "list_readings",
        lists.page_of(intervals.Reading),
        query=ReadingQuery,
        files=lists.TABLE_TYPES,
    )
    def get(self, call: Call) -> Any:
        """List a meter's readings.

        An interval that is not listed is missing, and not zero.
        """
        source = Snapshot(known_seq(call))
        service.placements(source, call.query["meter"])
        return _listed(call, READINGS, intervals.Reading, source)

    @operation("save_readings", outcomes.Saved, body=SentReadings, needs=Permission.EDIT)
    def post(self, call: Call) -> Any:
        """Save readings.

        Each takes the place of those that it overlaps. For many, upload a file.
        """
        return changes.save(call)


class Prices(Endpoint):
    @operation(
        "list_prices", lists.page_of(intervals.Price), query=PriceQuery, files=lists.TABLE_TYPES
    )
    def get(self, call: Call) -> Any:
        """List a zone's day-ahead prices."""
        return _listed(call, PRICES, intervals.Price, Snapshot(known_seq(call)))

    @operation("save_prices", outcomes.Saved, body=SentPrices, needs=Permission.EDIT)
    def post(self, call: Call) -> Any:
        """Save day-ahead prices."""
        return changes.save(call)


class Flags(Endpoint):
    @operation("list_flags", lists.page_of(Flag), query=FlagQuery, files=lists.TABLE_TYPES)
    def get(self, call: Call) -> Any:
        """List gaps, spikes, runs of zeros and totals that disagree.

        They are raised afresh for each page, so take a long list as a file.
        """
        span, account = well_formed(DaysForm, call.query).span, call.query.get("account", "")
        if "meter" not in call.query:
            raised = flags.flags_in(span, account)
        elif account:
            raise ValidationError({"meter": "cannot be given along with account"})
        else:
            raised = flags.flags_of(Snapshot(ledger.head_seq()), call.query["meter"], span)
        return lists.text_rows(call, "flags", flags.COLUMNS, (flag.row() for flag in raised))


class Coverage(Endpoint):
    @operation(
        "list_coverage", lists.page_of(CoveredDay), query=MeterDaysQuery, files=lists.TABLE_TYPES
    )
    def get(self, call: Call) -> Any:
        """List how much of each day a meter's readings cover."""
        span = well_formed(EstimateForm, call.query).span
        days = coverage.by_day(Snapshot(ledger.head_seq()), call.query["meter"], span)
        if lists.wants_file(call):
            rows = (day.row() for day in days)
            return lists.table_file(call, "coverage", coverage.COLUMNS, rows, coverage.COLUMNS[3:])
        return lists.numbered_page(call, days)


def _estimates(proposal: estimation.Proposal) -> dict[str, Any]:
    rows = [dict(zip(estimation.COLUMNS, row, strict=True)) for row in proposal.rows()]
    return {
        "results": [row | {"readings": int(row["readings"])} for row in rows],
        "event": proposal.event and proposal.event.seq,
    }


class GapEstimates(Endpoint):
    @operation("propose_estimates", Estimates, query=MeterDays)
    def get(self, call: Call) -> Any:
        """See how a meter's gaps would be estimated, and store nothing."""
        form = well_formed(EstimateForm, call.query)
        return _estimates(form.propose(Snapshot(ledger.head_seq())))

    @operation("save_estimates", Estimates, body=EstimateRequest, needs=Permission.EDIT)
    def post(self, call: Call) -> Any:
        """Fill a meter's gaps with estimates."""
        form = well_formed(EstimateForm, call.body)
        return _estimates(form.estimate(call.actor, call.body["reason"]))


class Edits(Endpoint):
    @operation("edit_readings", Edited, body=ReadingEdits, needs=Permission.EDIT)
    def post(self, call: Call) -> Any:
        """Enter readings in place of a meter's own, marked as edited.

        Each is rounded to 6 decimal places.
        """
        meter, readings = call.body["meter"], edited_readings(call.body["readings"])
        event = editing.edit_readings(call.actor, meter, readings, reason=call.body["reason"])
        return {"event": event and event.seq}


FetchRequest = serializer_for(FetchForm, "FetchRequest")


class FetchedPrices(Serializer):
    ok = fields.flag("Whether every one of the days now has its prices.")
    files = fields.texts("The files that added prices.", "20250301damlbmp_zone_csv.zip")
    missing = fields.listing(fields.day("A day."), "The days that still lack prices.")
    problems = fields.texts("Why they do.", "20250331damlbmp_zone.csv: it was cut off")
    notices = fields.texts("What else is worth knowing.", "zone WEST: stored prices are kept")


class PriceFetching(Endpoint):
    @operation(
        "fetch_prices", FetchedPrices, body=FetchRequest, needs=Permission.EDIT, lengthy=True
    )
    def post(self, call: Call) -> Any:
        """Fetch missing day-ahead prices from NYISO.

        The site asks LEAFLEDGER_NYISO_URL, or else NYISO's own server. It replaces no stored price.
        """
        return fetch_prices(call.actor, **call.body)
