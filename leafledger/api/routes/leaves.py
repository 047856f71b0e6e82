"""The tariff: its leaves, revisions, lines and packages."""

from typing import Any

from rest_framework.serializers import Serializer

from audit.snapshots import Snapshot
from billing.computing.comparing import timeline_of
from billing.reports.lines import Lines
from billing.reports.revisions import RevisionComparison, RevisionTotals
from imports.actions.revisions import Filing, attachments_of, filing_of
from leafkit import rule
from leafkit.book import REVISIONS
from leafkit.lines import Role
from leafkit.spans import FOREVER
from leafledger.api import fields, lists
from leafledger.api.endpoints import Call, Endpoint, known_seq, operation
from leafledger.api.fields import Strict
from leafledger.api.reports import report_operation, rows_page
from tariffs.packages import statuses
from tariffs.rules import all_leaves, rules_of


class Rule(Serializer):
    id = fields.text("As enrollments and results name it.", "recharge-ny")
    title = fields.text("In words.", "Recharge New York")
    version = fields.integer("The version of its code.", 1)
    builds_on = fields.texts("The rules whose results it reads.", "recharge-ny")


class RevisionFormula(Serializer):
    rule = fields.text("The rule that it adds a line to.", "hourly-supply")
    line = fields.text("The line's name.", "ancillary_charge", source="name")
    formula = fields.text("Blank ends an inherited line.", "metered_kwh * prorated(ancillary)")
    unit = fields.text("The line's unit.", "$")
    paragraph = fields.text("Of the leaf, or blank.", "supply")


class RevisionAttachment(Serializer):
    name = fields.text("The file's name.", "leaf.pdf")
    sha256 = fields.sha256("Its name in `files/`.", source="file_id")


class Revision(Serializer):
    revision = fields.integer("Its number.", 2)
    status = fields.choice("Its status.", REVISIONS.column["status"].choices)
    effective_date = fields.day("Its first day.")
    last_day = fields.day("The day before the next takes effect.", "2025-12-31", allow_null=True)
    parameters = fields.anything("Each value as a string, with those inherited from earlier ones.")
    case_number = fields.text("The Commission's case, or blank.", "25-E-0001")
    needs_code = fields.text("The rules that it marks as needing code, `yes`, or blank.", "yes")
    formulas = RevisionFormula(many=True, help_text="Its own, without those that it inherits.")
    attachments = RevisionAttachment(many=True)
    stamp = fields.sha256("Changes with any part of it. An action on a revision takes it.")


class Leaf(Serializer):
    id = fields.text("As revisions and results name it.", "rge-204.6")
    utility = fields.text("Whose tariff it is in.", "rge")
    title = fields.text("In words.", "Hourly pricing")
    parameters = fields.texts("What a revision may set.", "loss_primary")
    paragraphs = fields.anything("What each cited paragraph says, in brief.")
    rules = Rule(many=True)
    revisions = Revision(many=True)


class LeafList(Serializer):
    results = Leaf(many=True)


class LeafQuery(Strict):
    as_known_at = fields.as_known_at()


class Leaves(Endpoint):
    @operation("list_leaves", LeafList, query=LeafQuery)
    def get(self, call: Call) -> Any:
        """List the tariff leaves, with their rules and revisions.

        To file a revision, send it whole to `/actions/save-revision/`.
        """
        source = Snapshot(known_seq(call))
        return {"results": [_leaf(leaf, source) for leaf in all_leaves().values()]}


def _leaf(leaf: rule.Leaf, source: Snapshot) -> dict[str, Any]:
    revisions = timeline_of(source, leaf.id)
    attached = attachments_of(leaf.id, source.seq)
    return vars(leaf) | {
        "parameters": [column.name for column in leaf.parameters],
        "paragraphs": dict(leaf.paragraphs),
        "rules": rules_of(leaf),
        "revisions": [
            {
                "revision": revision.number,
                "status": revision.status,
                "effective_date": revision.effective_date,
                "last_day": revision.span.last_day if revision.span.end < FOREVER else None,
                "parameters": {name: revision.value(name) for name in revision.parameters},
                "attachments": attached[revision.number],
                **_filed_terms(filing_of(source, leaf.id, revision.number)),
            }
            for revision in revisions
        ],
    }


def _filed_terms(filing: Filing) -> dict[str, Any]:
    terms = {name: filing.terms[name] for name in ("case_number", "needs_code")}
    return terms | {"formulas": filing.formulas, "stamp": filing.stamp}


class CatalogueLine(Serializer):
    rule = fields.text("The rule's id.", "market-price-charge")
    line = fields.text("The line's name within the rule.", "mpc_charge")
    label = fields.text("In the customer's words.", "Market Price Charge")  # type: ignore[assignment]
    unit = fields.text("Such as $, kWh, kW, $/kWh or ratio.", "$")
    role = fields.choice("Only a `charge` goes on the bill by itself.", Role)
    code = fields.text("The billing system's, from the `codes` table, or blank.", "MPC01")
    paragraph = fields.text("Of the leaf.", "one line")


class Catalogue(Endpoint):
    @report_operation("list_lines", Lines, lists.page_of(CatalogueLine))
    def get(self, call: Call, report: Lines) -> Any:
        """List every rule's lines, with their labels, roles and codes."""
        return rows_page(call, report)


class Package(Serializer):
    name = fields.text("Its entry point's name.", "lakeside")
    release = fields.text("Its distribution and version.", "leafledger-lakeside 1.0")
    state = fields.choice("Only an installed one computes.", ["installed", "broken", "removed"])
    rules = fields.texts("The rules that it brings.", "lakeside-jobs-credit")
    tables = fields.texts("The input tables that it brings.", "lakeside discounts")
    message = fields.text("What is wrong, if anything.", "")


class PackageList(Serializer):
    results = Package(many=True)


class Packages(Endpoint):
    @operation("list_packages", PackageList)
    def get(self, call: Call) -> Any:
        """List the packages of other leaves that are installed, or ever were."""
        return {"results": statuses()}


class _SummedLine(Serializer):
    subject = fields.text("The account or group, or blank in a total.", "007")
    rule = fields.text("The rule's id.", "hourly-supply")
    first_day = fields.day("Of the first period.")
    last_day = fields.day("Of the last period.", "2025-03-31")
    name = fields.text("The line, or `blocked`.", "supply_charge")
    unit = fields.text("Only `$` and `kWh` add up: other sums are blank.", "$")
    results = fields.decimal("How many results it covers.", "12")


class RevisionTotal(_SummedLine):
    leaf = fields.text("The leaf's id.", "rge-204.6")
    revision = fields.text("Its number, or blank where none was in force.", "1")
    value = fields.text("A decimal, or the reason for a block.", "164.16")
    role = fields.text("As in a result's line. Only charges add up to bills.", "charge")
    label = fields.text("In the customer's words.", "Hourly Supply Charge")  # type: ignore[assignment]


class ComparedLine(_SummedLine):
    before = fields.text("Under one revision: a decimal, or the reason for a block.", "100.00")
    after = fields.text("Under the other. Either is blank where it lacks the line.", "164.16")
    change = fields.text("A decimal, or blank.", "64.16")


class ComparedTerm(Serializer):
    term = fields.text("A date, status, parameter or added line.", "loss_primary")
    before = fields.text("Under one revision, with what it inherits.", "0.0468")
    after = fields.text("Under the other.", "0.05")


class ComparedLines(lists.Page):
    results = ComparedLine(many=True)
    terms = ComparedTerm(many=True)


class TotalsByRevision(Endpoint):
    @report_operation("list_revision_totals", RevisionTotals, lists.page_of(RevisionTotal))
    def get(self, call: Call, report: RevisionTotals) -> Any:
        """Total results' lines by revision, or list them by account or period."""
        return rows_page(call, report)


class Comparison(Endpoint):
    @report_operation("list_revision_differences", RevisionComparison, ComparedLines)
    def get(self, call: Call, report: RevisionComparison) -> Any:
        """Compare two revisions over the same periods.

        Each period is worked out as if each revision had always been in force. Nothing is stored.
        """
        terms = lists.objects(report.term_columns, report.terms())
        return rows_page(call, report) | {"terms": terms}
