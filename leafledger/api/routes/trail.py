"""The audit trail: events, what they changed, kept files, and undoing a change."""

from typing import Any

from django.db.models import Q, QuerySet
from rest_framework.serializers import Serializer

from accounts.numbers import Numbers
from audit import files, models, trail
from audit.actors import Permission
from billing.evidence.verification import verify
from billing.handoff.resuming import download_kept
from billing.reports.log import Log
from imports.former_values import undone_events
from imports.undo import undo
from leafkit.book import METERS, READINGS, TABLES, TYPICAL_DAYS
from leafledger.api import fields, lists, shapes
from leafledger.api.endpoints import ANY_FILE, Call, Endpoint, one, operation
from leafledger.api.fields import Strict
from leafledger.api.inputs.uploads import FileEndpoint
from leafledger.api.problems import not_found
from leafledger.api.reports import query_of, report_operation
from leafledger.common.downloads import download_stream


class Event(Serializer):
    id = fields.integer("From 1, with no gaps.", 12, source="seq")
    at = fields.time("When it happened.")
    action = fields.text("What was done.", "periods.changed")
    actor = fields.text("By whom.", "analyst")
    door = fields.text("page, admin, api, command, worker, schedule or daily.", "api")
    summary = fields.text("In words.", "periods: 1 changed")
    reason = fields.text("Why.", "Corrected by the meter shop")
    detail = fields.anything("More, which depends on the action.")
    previous = fields.sha256("The hash of the event before.")
    hash = fields.sha256("Covers this event, what it wrote, and all before it.")
    taken_back_by = fields.integer(
        "The event that took it back, whose `detail.undoes` names this one; or null.",
        14,
        allow_null=True,
    )


def _marked(events: list[models.Event]) -> list[models.Event]:
    marks = undone_events()
    for event in events:
        event.__dict__["taken_back_by"] = marks.get(event.seq)
    return events


ChangedValue = fields.serializer(
    "ChangedValue",
    Serializer,
    {
        name: fields.text(about, example)
        for name, about, example in (
            ("event", "The event that changed it.", "12"),
            ("time", "When.", "2025-04-02T09:30:00-04:00"),
            ("record", "The row, user or token.", "readings M-007, delivered, 2025-03"),
            ("item", "A column, or the start of an interval.", "2025-03-03 14:00 EST"),
            ("before", "Blank where there was none.", "5"),
            ("after", "Blank where there is none.", "7"),
            ("actor", "Who changed it.", "analyst"),
            ("reason", "Why.", "Corrected by the meter shop"),
            ("file", "The file that it came from, if any.", "march.csv"),
        )
    },
)


class Undoing(Strict):
    reason = fields.reason(required=True)


class VersionQuery(lists.Paged):
    table = fields.choice("Only this table's.", TABLES, required=False)
    account = shapes.account_filter()
    meter = fields.identifier("A meter's number.", "M-007", required=False)
    event = fields.integer("Only those that this event wrote.", 12, required=False)
    history_of = fields.integer("Only those of the same row as this version.", 31, required=False)


class Attachment(Serializer):
    id = fields.integer("The attachment's number.", 1)
    name = fields.text("The file's name.", "letter.pdf")
    sha256 = fields.sha256("Finds the file under /files/.", source="file_id")
    event = fields.event(source="event_id")


class Attaching(Strict):
    file = fields.upload("A letter, a contract or other support for the change.")
    reason = fields.reason()


class VerificationQuery(Strict):
    anchor = fields.Text(
        "A head hash noted earlier, which must still be in the chain.",
        pattern="^[0-9a-f]{64}$",
        required=False,
    )
    checkpoint = fields.remark("A signed head from earlier, which the log must extend.", "")
    since = fields.remark("The same, and only what came after it is verified.", "")


class Verification(Serializer):
    head = fields.integer("The last event.", 12, source="head_seq")
    head_hash = fields.sha256("Its hash, to note as an anchor.")
    not_checked = fields.text("What `since` left out. Blank if nothing was.", "")
    replayed = fields.integer("How many results were computed again.", 1)
    faults = fields.texts("Empty if the ledger is sound.", "result 1 has a trace that was changed")
    corrections = fields.texts("Results that a later version of a rule gives otherwise.", "")
    not_replayed = fields.counts(
        "By rule that is not installed, the results whose seals and inputs alone were checked.", {}
    )
    fork = fields.text("Blank unless the signed log went on from a backup.", "")


class Events(Endpoint):
    @report_operation("list_events", Log, lists.page_of(Event))
    def get(self, call: Call, report: Log) -> Any:
        """List events, oldest first."""
        return lists.page(call, report.items(), present=_marked)


class ChangedValues(Endpoint):
    @operation(
        "list_changed_values",
        lists.page_of(ChangedValue),
        query=query_of(Log, lists.Listed),
        files=lists.TABLE_TYPES,
    )
    def get(self, call: Call) -> Any:
        """List what events changed, before and after.

        Where `text` is a row's key or a user's name, only that record's changes are listed.
        """
        return lists.text_rows(call, "changes", *Log(call.query).changes())


class OneEvent(Endpoint):
    @operation("get_event", Event)
    def get(self, call: Call, id: int) -> Any:
        """Get an event."""
        return _marked([one(models.Event.objects.all(), id)])[0]


class EventChanges(Endpoint):
    @operation(
        "list_event_changes",
        lists.page_of(ChangedValue),
        query=lists.Listed,
        files=lists.TABLE_TYPES,
    )
    def get(self, call: Call, id: int) -> Any:
        """List each cell, reading and price that an event changed, before and after."""
        event = models.Event.objects.filter(pk=one(models.Event.objects.all(), id).pk)
        return lists.text_rows(call, "changes", trail.CHANGE_COLUMNS, trail.change_rows(event))


class Undo(Endpoint):
    @operation("undo_event", Event, body=Undoing, needs=Permission.EDIT)
    def post(self, call: Call, id: int) -> Any:
        """Take back an import or another change of inputs, as a further event."""
        seq = one(models.Event.objects.all(), id).pk
        return _marked([undo(call.actor, seq, reason=call.body["reason"])])[0]


def _versions() -> QuerySet[models.Version]:
    return models.Version.objects.select_related("event")


class InputVersions(Endpoint):
    @operation(
        "list_input_versions", lists.page_of(shapes.InputVersion), query=VersionQuery, errors=[404]
    )
    def get(self, call: Call) -> Any:
        """List the versions of input rows, oldest first, withdrawals included."""
        query, wanted = call.query, Q()
        for name in query.keys() & {"table", "event"}:
            wanted &= Q(**{name: query[name]})
        if "account" in query:
            wanted &= Q(table__in=TABLES, owner=Numbers.known_at().ref(query["account"]))
        if "meter" in query:
            tables = [table.name for table in (METERS, READINGS, TYPICAL_DAYS)]
            wanted &= Q(table__in=tables, lead=query["meter"])
        if "history_of" in query:
            version = one(_versions(), query["history_of"])
            wanted &= Q(table=version.table, lead=version.lead, key=version.key)
        return lists.page(call, _versions().filter(wanted), present=shapes.input_versions)


class OneInputVersion(Endpoint):
    @operation("get_input_version", shapes.InputVersion)
    def get(self, call: Call, id: int) -> Any:
        """Get one version of an input row."""
        return shapes.input_versions([one(_versions(), id)])[0]


class Attachments(FileEndpoint):
    @operation("list_attachments", lists.page_of(Attachment), query=lists.Paged)
    def get(self, call: Call, id: int) -> Any:
        """List the files attached to a version of a row."""
        return lists.page(call, one(_versions(), id).attachments.all())

    @operation("attach_file", Attachment, body=Attaching, status=201, needs=Permission.EDIT)
    def post(self, call: Call, id: int) -> Any:
        """Attach a file to a version of a row."""
        file, reason = call.body["file"], call.body["reason"]
        return files.attach(call.actor, one(_versions(), id), file, file.name, reason=reason)


class KeptFile(Endpoint):
    @operation("download_file", files=[ANY_FILE])
    def get(self, call: Call, sha256: str) -> Any:
        """Download a file that was imported, attached or checked, as it came."""
        if not (file := models.KeptFile.objects.filter(pk=sha256).first()):
            raise not_found(f"file {sha256}")
        return download_stream(file.name, download_kept(call.actor, file), ANY_FILE)


class Verify(Endpoint):
    @operation("verify_ledger", Verification, query=VerificationQuery)
    def get(self, call: Call) -> Any:
        """Check the audit chain, and compute every result again.

        It takes as long as `leafledger verify`.
        """
        checkpoint, since = (call.query[name] or None for name in ("checkpoint", "since"))
        return verify(call.query.get("anchor", ""), checkpoint=checkpoint, since=since)
