"""A price statement with its groups, and a revision with its parameters and formulas."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Count
from django.http import Http404
from django.urls import reverse

from audit import ledger
from audit.snapshots import Snapshot
from billing.computing.comparing import timeline_of
from billing.models import Result
from imports.actions.revisions import filing_of
from leafkit import words
from leafkit.book import FORMULAS
from leafkit.timelines import Revision, formulas_of
from leafledger.admin_site.inputs import InputAdmin
from leafledger.admin_site.panels import Panel, list_of, rows_panel
from leafledger.common import text
from leafledger.common.links import anchor
from tariffs.models import LineFormula, RevisionParameter, Statement, StatementGroup
from tariffs.rules import all_leaves, all_rules, leaf_name


class StatementAdmin(InputAdmin):
    def related_links(self, record: Statement) -> list[tuple[str, str]]:
        return [("Computed statements", list_of(Result, rule="market-price-statement"))]

    def panels(self, record: Statement) -> list[Panel]:
        groups = StatementGroup.objects.filter(month=record.as_row()["month"])
        return [rows_panel("Groups", groups, "month")]


def _results(revision: Revision) -> str:
    return list_of(Result, leaf=revision.leaf, revision=revision.number)


def revision_list() -> dict[str, Any]:
    """For admin/operation.html."""
    source = Snapshot(ledger.head_seq())
    periods = Result.objects.filter(standing__isnull=False).values_list("leaf", "revision")
    counts = {(leaf, number): count for leaf, number, count in periods.annotate(Count("id"))}
    rows = [
        [
            anchor(
                reverse("admin:revision", args=[leaf.id, revision.number]),
                f"{leaf_name(leaf.id)}, revision {revision.number}",
            ),
            leaf.title.rpartition(": ")[2],
            text.badge(revision.status),
            text.when(revision.effective_date),
            anchor(_results(revision), words.number(counts.get((leaf.id, revision.number), 0))),
        ]
        for leaf in all_leaves().values()
        for revision in timeline_of(source, leaf.id)
    ]
    header = ["Revision", "Subject", "Status", "Effective date", "Periods"]
    return {"title": "Tariff revisions", "panels": [Panel("Every leaf", header, rows)]}


def revision_page(leaf: str, number: int) -> dict[str, Any]:
    """For admin/operation.html."""
    source = Snapshot(ledger.head_seq())
    timeline = timeline_of(source, leaf) if leaf in all_leaves() else []
    if not (revision := next((each for each in timeline if each.number == number), None)):
        raise Http404
    terms = filing_of(source, leaf, number).terms
    parameters = [
        [words.words(name), row["value"], row["revision"]]
        for name, row in revision.parameters.items()
    ]
    return {
        "title": f"{leaf_name(leaf)}, revision {number}",
        "facts": [
            ("Status", text.badge(revision.status)),
            ("Days", text.span(revision.span)),
            ("Case number", terms["case_number"]),
            ("Needs code", text.labelled(terms["needs_code"])),
        ],
        "related_links": [
            ("Results", _results(revision)),
            ("Leaf's page", reverse("leaf", args=[leaf])),
        ],
        "panels": [
            Panel(
                "Parameters",
                ["Parameter", "Value", "Set by revision"],
                parameters,
                list_of(RevisionParameter, q=leaf),
            ),
            Panel(
                "Formulas",
                ["Rule", "Line", "Formula", "Unit", "Set by revision"],
                list(_formulas(source, timeline, revision)),
                list_of(LineFormula, q=leaf),
            ),
        ],
    }


def _formulas(source: Snapshot, timeline: list[Revision], of: Revision) -> Iterator[list[str]]:
    for rule in all_rules().values():
        rows = (row for row in source.rows(FORMULAS, "leaf", of.leaf) if row["rule"] == rule.id)
        for line, row in formulas_of(timeline, of.number, rows).items():
            yield [rule.title, line, row["formula"], row["unit"], row["revision"]]
