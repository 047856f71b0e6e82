"""What a billing system takes: the feed, bill files and the list of rebills."""

from typing import Any

from drf_spectacular.utils import OpenApiResponse
from rest_framework.response import Response
from rest_framework.serializers import ListField, Serializer
from rest_framework.utils.urls import replace_query_param

from accounts.numbers import Numbers
from audit.actors import Permission
from billing import models
from billing.exceptions.status import Judged, accepted_of
from billing.handoff import bill_files, feed_pages
from billing.handoff.outbox import outbox
from billing.handoff.withholding import HeldReason, held_reasons
from billing.issued.bill_file_format import COLUMNS
from billing.issued.sent import SentFigures
from billing.models.results import Key
from billing.queries import rebills
from billing.queries.period_filter import PeriodFilter
from billing.records.lines import Catalogue
from billing.reports import adjustments
from leafkit.lines import BillLine
from leafledger.api import fields, lists, shapes
from leafledger.api.endpoints import Call, Endpoint, Reasoned, one, operation
from leafledger.api.fields import Strict
from leafledger.api.forms import serializer_for
from leafledger.api.problems import Failure
from leafledger.api.reports import report_operation
from leafledger.forms.issuing import ExpectForm


class FeedQuery(Strict):
    after = fields.integer("The last cursor that you have dealt with.", 0, default=0)
    limit = lists.limit_field()
    account = shapes.account_filter()
    customer = fields.remark("Only periods that were this customer's at their end.", "Made-up Mill")
    rule = fields.identifier("Only this rule's results.", "recharge-ny", required=False)
    cycle = fields.remark("Only periods whose account was on this cycle on their last day.", "07")
    first_day = fields.day("Only periods that end on or after this day.", required=False)
    last_day = fields.day("Only periods that end on or before it.", "2025-03-31", required=False)


class FeedEntry(Serializer):
    cursor = fields.integer("Rises with each entry, not always by one.", 1)
    kind = fields.choice(
        "`bill`: bill the result. `rebill`: cancel `billed_as` and bill the result, or post "
        "`changes`. `reversal`: cancel `billed_as`. `kept`: bill nothing; the figures in effect "
        "are the same, under a new id.",
        feed_pages.FeedKind,
    )
    result = shapes.Figures()
    replaces = fields.integer("The id that was in effect until now.", 1, allow_null=True)
    billed_as = fields.integer(
        "The id under which the replaced figures were billed. It differs from `replaces` only "
        "after a `kept`, and is null where another system billed them.",
        1,
        allow_null=True,
    )
    bill = fields.text("That system's number for the replaced figures.", "B-1", allow_null=True)
    changes = shapes.LineChange(many=True)
    at = fields.time("When it took effect.")
    reviewer = fields.text("Who approved it, or revoked the approval.", "reviewer")
    comment = fields.text("Their reason.", "Checked against the meter shop's report")
    reviewed_at = fields.time(
        "When they decided. Earlier than `at` where an approval was carried forward."
    )
    reviewed_version = fields.integer("The version that they decided on.", 1)
    revoked = fields.flag("Whether it revokes an approval. A `reversal` then has no lines.")
    doubt = fields.choice(
        "Null when the feed first gives an entry. Later it says why the period is in question, "
        "if it is. Take the entry even so: what changes comes as a later entry.",
        HeldReason,
        allow_null=True,
    )
    beyond_limit = fields.flag("Whether it was approved past a back-billing limit.")
    limit_passed = fields.text("That limit's policy and months.", "backbill_months 24")
    estimated_kwh = fields.decimal("How much of the result's energy is estimated.", "0.000")
    estimates = fields.anything("As in a result: the `peaks` and `meters` that estimates touch.")
    exceptions = shapes.BillException(many=True, help_text="Those of the result that are accepted.")


class FeedPage(Serializer):
    results = FeedEntry(many=True)
    next = lists.next_field()
    cursor = fields.integer("Keep it along with what you billed, and send it as `after`.", 1)


class ControlTotal(Serializer):
    rule = fields.text("The rule's id.", "recharge-ny")
    name = fields.text("The line.", "nypa_kwh")
    unit = fields.text("Its unit.", "kWh")
    rows = fields.integer("How many rows of the file have it.", 1)
    value = fields.decimal("Their sum, with reversals negative.", "18000.000")


class BillFile(Serializer):
    batch = fields.integer("From 1, with no gaps.", 1, source="id")
    issued_at = fields.time("When it was issued.", source="event.at")
    issued_by = fields.text("By whom.", "analyst", source="event.actor")
    last_cursor = fields.integer("The last review that it looked at. No cursor of the feed.", 1)
    sha256 = fields.sha256("Of the file.", source="file_id")
    results = fields.integer("How many results it bills.", 1)
    reversals = fields.integer("How many it reverses.", 0)
    rows = fields.integer("The rows of both.", 9)
    totals = ControlTotal(many=True)


class BillFilePage(lists.Page):
    results = BillFile(many=True)
    unsent = fields.integer("How many approvals the next batch would hold.", 0)
    held = fields.integer("How many it would hold back.", 0)
    undelivered = ListField(
        child=fields.integer("A batch.", 1),
        help_text="Not yet taken by someone who may issue. No new batch is issued meanwhile.",
    )


NextBatch = serializer_for(ExpectForm, "NextBatch", Reasoned)


class NextBillFile(Serializer):
    batch = fields.integer("The number that it would have.", 1, source="contents.number")
    fingerprint = fields.sha256("Of the file. Send it as `expect`.")
    totals = ControlTotal(many=True, source="contents.totals")
    columns = fields.texts("The file's header.", "batch")
    rows = ListField(child=fields.texts("Its cells.", "1"), help_text="The rest of the file.")


class BillFileQuery(lists.Paged):
    after = fields.integer("Only batches with a higher number.", 0, default=0)


class Adjustment(Serializer):
    result = shapes.Figures()
    replaces = fields.integer(
        "The id that was in effect. Null for a period that took over days when a read date moved.",
        1,
        source="review.replaces_id",
        allow_null=True,
    )
    approved_month = fields.month("The month of the approval.", source="month")
    never_billed = fields.flag("Whether no bill file or feed gave out what it replaces.")
    over_24_months = fields.flag("Whether it reaches back past the limit on backbilling.")
    changes = shapes.LineChange(many=True)
    reviewer = fields.text("Who approved it.", "reviewer", source="review.reviewer")
    comment = fields.text("Their reason.", "Corrected read", source="review.comment")


class Feed(Endpoint):
    @operation("follow_feed", FeedPage, query=FeedQuery, errors=[409])
    def get(self, call: Call) -> Any:
        """Follow every change to the figures in effect.

        No entry ever appears behind a cursor that was given. A figure that is held is left out,
        and comes under a new cursor once it clears. A cursor from another site, or from days that
        a restore lost, is refused with 409. After a restore the answer is 503 until an admin
        resumes. Keep a cursor for each set of filters.
        """
        after, limit = call.query["after"], call.query["limit"]
        reach = PeriodFilter(
            call.query["cycle"], call.query.get("first_day"), call.query.get("last_day")
        )
        only = {name: call.query.get(name, "") for name in ("account", "rule", "customer")}
        try:
            entries, has_more = feed_pages.page(call.actor, after, limit, reach, **only)
        except feed_pages.UnknownCursor as refusal:
            kind = "cursor-lost" if isinstance(refusal, feed_pages.LostCursor) else "cursor-ahead"
            raise Failure(409, kind, str(refusal), "after") from None
        numbers, cursor = Numbers.known_at(), entries[-1].cursor if entries else after
        why_held = held_reasons({entry.result.subject for entry in entries})
        accepted = accepted_of(entry.result for entry in entries)
        described = Catalogue().describe_each(entry.result for entry in entries)
        address = call.request.build_absolute_uri()
        return {
            "results": [
                _entry(entry, lines, numbers, why_held, accepted)
                for entry, (_, lines) in zip(entries, described, strict=True)
            ],
            "next": replace_query_param(address, "after", cursor) if has_more else None,
            "cursor": cursor,
        }


def _entry(
    entry: feed_pages.FeedEntry,
    lines: list[BillLine],
    numbers: Numbers,
    why_held: dict[Key, HeldReason],
    accepted: dict[int, list[Judged]],
) -> dict[str, Any]:
    estimates = entry.of_record.estimates if entry.of_record else {}
    return {
        "cursor": entry.cursor,
        "kind": entry.kind,
        "result": shapes.figures(entry.result, numbers, lines if entry.of_record else []),
        "replaces": entry.replaces and entry.replaces.id,
        "billed_as": entry.billed_as,
        "bill": entry.bill or None,
        "changes": entry.changes,
        "at": entry.review.event.at,
        "reviewer": entry.review.reviewer,
        "comment": entry.review.comment,
        "reviewed_at": entry.review.original.event.at,
        "reviewed_version": entry.review.original.result.version,
        "revoked": entry.review.decision == models.Decision.REVOKED,
        "beyond_limit": bool(entry.review.limit_passed),
        "limit_passed": entry.review.limit_passed,
        "estimated_kwh": estimates.get("kwh", "0.000"),
        "estimates": estimates,
        "exceptions": accepted.get(entry.result.id, []),
        "doubt": why_held.get(Key.of(entry.result)),
    }


def _batch(file: models.BillFile) -> dict[str, Any]:
    return {
        **vars(file),
        **bill_files.counts(file)._asdict(),
        "event": file.event,
        "totals": bill_files.totals(file),
        "last_cursor": file.last_review_id or 0,
    }


class BillFiles(Endpoint):
    @operation("list_bill_files", BillFilePage, query=BillFileQuery)
    def get(self, call: Call) -> Any:
        """List bill files, oldest first."""
        batches = models.BillFile.objects.filter(id__gt=call.query["after"]).select_related("event")
        listed = lists.page(call, batches, present=lambda files: list(map(_batch, files)))
        box = outbox()
        return listed | {
            "unsent": len(box.sending),
            "held": len(box.held),
            "undelivered": bill_files.undelivered(),
        }

    @operation(
        "issue_bill_file",
        BillFile,
        body=NextBatch,
        status=201,
        needs=Permission.ISSUE,
        also={204: OpenApiResponse(None, "Nothing is waiting, so no batch was issued.")},
    )
    def post(self, call: Call) -> Any:
        """Issue the approved results and reversals not yet sent, as the next batch."""
        if not (issued := bill_files.issue(call.actor, **call.body)):
            return Response(status=204)
        address = call.request.build_absolute_uri(f"{issued.id}/")
        return Response(BillFile(_batch(issued)).data, 201, headers={"Location": address})


class BillFilePreview(Endpoint):
    @operation(
        "preview_bill_file", NextBillFile, also={204: OpenApiResponse(None, "Nothing is waiting.")}
    )
    def get(self, call: Call) -> Any:
        """Get exactly what the next batch would hold, and issue nothing."""
        preview = bill_files.preview()
        return preview._asdict() | {"columns": COLUMNS} if preview else Response(status=204)


class OneBillFile(Endpoint):
    @operation("get_bill_file", BillFile)
    def get(self, call: Call, id: int) -> Any:
        """Get a bill file's control totals."""
        return _batch(one(models.BillFile.objects.all(), id))


class BillFileContents(Endpoint):
    @operation("download_bill_file", files=[lists.CSV_TYPE])
    def get(self, call: Call, id: int) -> Any:
        """Download a bill file, byte for byte as it was issued.

        That delivers it, if the token may issue bill files.
        """
        contents = bill_files.download(call.actor, one(models.BillFile.objects.all(), id))
        return lists.csv_file(bill_files.file_name(id), [contents])


class Adjustments(Endpoint):
    @report_operation("list_adjustments", adjustments.Adjustments, lists.page_of(Adjustment))
    def get(self, call: Call, report: adjustments.Adjustments) -> Any:
        """List approved rebills, with the lines that each changed."""
        return lists.page(call, report.items(), present=_adjustments)


def _adjustments(reviews: list[models.Review]) -> list[dict[str, Any]]:
    numbers, sent = Numbers.known_at(), SentFigures({review.result.subject for review in reviews})
    described = Catalogue().describe_each(review.figures for review in reviews)
    return [
        {name: getattr(rebill, name) for name in ("review", "month", "over_24_months", "changes")}
        | {"result": shapes.figures(figures, numbers, lines)}
        | {"never_billed": not sent.is_rebill(rebill.review)}
        for rebill, (figures, lines) in zip(rebills.adjustments(reviews), described, strict=True)
    ]
