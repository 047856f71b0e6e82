"""The capacity round, and Statements of Market Price Charges."""

from io import BytesIO
from typing import Any

from rest_framework.serializers import Serializer

from audit.actors import Permission
from billing import models
from billing.computing.capacity_year import CapacityState
from billing.handoff.letters import PDF_TYPE
from billing.handoff.statements import filing
from billing.reports.capacity import Capacity
from billing.reports.statements import Recoveries
from leafkit.working.explanation import Step, steps_of
from leafledger.api import fields, lists, problems
from leafledger.api.endpoints import Call, Endpoint, Reasoned, operation
from leafledger.api.forms import serializer_for
from leafledger.api.reports import report_operation, rows_page
from leafledger.common.downloads import download_file
from leafledger.forms.capacity import EstablishForm, NoticesForm


class Responsibility(Serializer):
    account = fields.text("The account's current number.", "007")
    customer = fields.text("As the account gives it.", "Made-up Mill")
    kw = fields.text("Blank if it is missing.", "412.500")
    source = fields.text("tag, metered, scaled-profile or profile, if any.", "metered")  # type: ignore[assignment]
    last_year_kw = fields.text("Blank if it had none.", "400.000")
    state = fields.choice("How far it has come.", CapacityState)
    change_kw = fields.text("Blank unless both years have a figure.", "12.500")
    note = fields.text("What is missing or unlikely, or what later data gives.", "")
    working = fields.texts("Its steps. A tag that staff assigned has none.", "load: 412.500 kW")


class Established(Serializer):
    accounts = fields.texts("Those that were established, or kept.", "007")
    left = fields.texts("Those that were not, each with why.", "008: It has no class profile.")


class Notices(Serializer):
    letters = fields.listing(fields.integer("A letter's number.", 1), "One for each account.")


class IssuedStatement(Serializer):
    number = fields.integer("Its running number.", 2)
    supersedes = fields.integer("The number of the one before it.", 1, allow_null=True)
    month = fields.month("Of its effective date.")
    event = fields.event(source="event_id")
    sha256 = fields.sha256("Of the PDF.", source="file_id")


class WantedStatement(Reasoned):
    month = fields.month("The statement's.")


class Recovery(Serializer):
    group = fields.text("The MPC group.", "General")
    month = fields.month("Of the cost.")
    cost = fields.text("In dollars. Blank until it is entered.", "1000.00")
    recovery = fields.text("Likewise.", "900.00")
    difference = fields.text("Cost less recovery.", "100.00")
    mpa_month = fields.month("Whose MPA carries it.")
    mpa_factor = fields.text("In $/kWh. Blank until it is filed.", "0.00010")
    carried = fields.text("The factor times that month's estimated billed sales.", "99.00")
    left = fields.text("The difference less what is carried.", "1.00")
    balance = fields.text("All that is left for the group, through this month.", "1.00")


Decision = serializer_for(EstablishForm, "CapacityDecision")
WantedNotices = serializer_for(NoticesForm, "WantedNotices")


def _in_words(step: Step) -> str:
    value = step.value and f"{step.value} {step.unit}"
    return " = ".join(filter(None, [step.label, step.formula, step.worked, value]))


class CapacityList(Endpoint):
    @report_operation("list_capacity", Capacity, lists.page_of(Responsibility))
    def get(self, call: Call, report: Capacity) -> Any:
        """List each account's capacity responsibility for a capability year."""
        items = report.items()
        rows = lists.objects(report.columns, report.rows(items))
        shown = (
            cells | {"working": list(map(_in_words, steps_of(item.document)))}
            for item, cells in zip(items, rows, strict=True)
        )
        return lists.numbered_page(call, shown)


class Establish(Endpoint):
    @operation("establish_capacity", Established, body=Decision, needs=Permission.REVIEW)
    def post(self, call: Call) -> Any:
        """Fix the proposed responsibilities as tags, so that later data no longer moves them."""
        done = EstablishForm.checked(call.body).save(call.actor)
        return {"accounts": done.accounts, "left": [": ".join(why) for why in done.left.items()]}


class Keep(Endpoint):
    @operation("keep_capacity", Established, body=Decision, needs=Permission.REVIEW)
    def post(self, call: Call) -> Any:
        """Let established responsibilities stand, though later data gives other figures."""
        return {"accounts": EstablishForm.checked(call.body).keep(call.actor), "left": []}


class IssueNotices(Endpoint):
    @operation("issue_capacity_notices", Notices, body=WantedNotices, needs=Permission.ISSUE)
    def post(self, call: Call) -> Any:
        """Issue the notices of the established accounts, as letters. None is issued twice."""
        issued = NoticesForm.checked(call.body).issue(call.actor)
        return {"letters": [each.letter.id for each in issued]}


class IssuedStatements(Endpoint):
    @operation("list_issued_statements", lists.page_of(IssuedStatement), query=lists.Paged)
    def get(self, call: Call) -> Any:
        """List the Statements of Market Price Charges that were issued, oldest first."""
        return lists.page(call, models.IssuedStatement.objects.all())

    @operation("issue_statement", IssuedStatement, body=WantedStatement, needs=Permission.ISSUE)
    def post(self, call: Call) -> Any:
        """Seal a month's approved statement. One with the same factors is given as it was."""
        return filing.issue(call.actor, call.body["month"], reason=call.body["reason"])


class StatementDraft(Endpoint):
    @operation("draft_statement", query=WantedStatement, files=[PDF_TYPE])
    def get(self, call: Call) -> Any:
        """Download a draft of a month's statement, from the inputs as they stand."""
        pdf, _ = filing.draft(call.actor, call.query["month"], reason=call.query["reason"])
        return download_file("draft.pdf", BytesIO(pdf), PDF_TYPE)


class StatementFile(Endpoint):
    @operation("download_statement", files=[PDF_TYPE])
    def get(self, call: Call, id: int) -> Any:
        """Download the statement of this number, byte for byte as it was issued."""
        if not (issued := models.IssuedStatement.objects.filter(number=id).first()):
            raise problems.not_found(f"statement {id}")
        pdf = filing.download(call.actor, issued)
        return download_file(issued.file.name, BytesIO(pdf), PDF_TYPE)


class RecoveryList(Endpoint):
    @report_operation("list_recoveries", Recoveries, lists.page_of(Recovery))
    def get(self, call: Call, report: Recoveries) -> Any:
        """Reconcile each group's market price cost with its recovery and its MPA, by month."""
        return rows_page(call, report)
