"""The tariff leaves: their revisions, what differs between two, and our interpretations."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.db.models import Count
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.html import format_html

from audit.actors import Permission
from billing.computing import comparing, planning
from billing.computing.comparing import timeline_of
from billing.exceptions.causes import unconfirmed_revisions
from billing.queries.results import Selection
from imports.actions.revisions import attachments_of, filing_of, versions_of
from leafkit.rule import Leaf
from leafkit.spans import midnight
from leafkit.timelines import Revision
from leafledger.common.access import known_results, link, requires, snapshot_of
from leafledger.common.history import History
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import (
    BadgeColumn,
    Comparison,
    DayColumn,
    Listing,
    NumberColumn,
    Table,
)
from leafledger.web.parts.timelines import Stretch, Timeline
from leafledger.web.tariffs.filed_wording import wording_of
from tariffs import packages
from tariffs.rules import all_leaves, rules_of

_TONES = {"effective": "good", "draft": "info"}


class LeafTable(Table):
    title = tables.Column("Leaf")
    rules = tables.Column()
    revision = NumberColumn("Revision in force")
    effective_date = DayColumn("Since")
    status = BadgeColumn()

    def render_title(self, value: str, record: dict[str, Any]) -> str:
        where, _, subject = value.rpartition(": ")
        address = link(self.request, "leaf", record["id"])
        return format_html('<a href="{}">{}</a> <p class="muted">{}</p>', address, subject, where)

    def value_title(self, value: str) -> str:
        return value


def _rows(request: HttpRequest) -> Iterator[dict[str, Any]]:
    now = midnight(planning.today())
    for leaf in all_leaves().values():
        timeline = reversed(timeline_of(snapshot_of(request), leaf.id))
        current = next((r for r in timeline if r.span.holds(now) and r.status != "draft"), None)
        yield {
            "id": leaf.id,
            "title": leaf.title,
            "rules": ", ".join(rule.title for rule in rules_of(leaf)),
            "revision": current and current.number,
            "effective_date": current and current.effective_date,
            "status": current.status if current else "missing",
        }


@requires(Permission.READ)
def leaves(request: HttpRequest) -> HttpResponseBase:
    context = {
        "title": "Tariff leaves",
        "subtitle": "The tariff text that each rule follows.",
        "list": Listing(request, "leaves", LeafTable, list(_rows(request))),
        "packages": packages.statuses(),
        "troubles": packages.troubles(),
    }
    return respond(request, "leaves/leaves.html", context)


def _comparison(request: HttpRequest, leaf: Leaf, timeline: list[Revision]) -> dict[str, Any]:
    source, numbers = snapshot_of(request), [revision.number for revision in timeline]
    if len(timeline) < 2:
        terms = comparing.terms_of(source, leaf, numbers[0]) if timeline else {}
        return {"terms": [(name, value) for name, value in terms.items() if value]}
    form = Comparison(request, "revision", numbers)
    if not set(form.pair) <= set(numbers):
        return {"form": form}
    differences = comparing.differences(source, leaf, *form.pair)
    return {"form": form, "pair": form.pair, "differences": differences}


def _listed(request: HttpRequest, leaf: Leaf, timeline: list[Revision]) -> Iterator[dict[str, Any]]:
    """Newest first. A draft is tried against the revision that it would follow."""
    source, rules = snapshot_of(request), [rule.id for rule in rules_of(leaf)]
    results = known_results(request).select(Selection(with_voids=True)).filter(rule__in=rules)
    counts = results.order_by().values_list("revision", "rule").annotate(count=Count("*"))
    under = {(revision, rule): count for revision, rule, count in counts}
    attached = attachments_of(leaf.id, source.seq)
    for place, revision in reversed(list(enumerate(timeline))):
        others = (*timeline[place::-1], *timeline[place:])
        yield {
            "revision": revision,
            "filing": filing_of(source, leaf.id, revision.number),
            "attachments": attached[revision.number],
            "wording": [(page, wording_of(page.file)) for page in attached[revision.number]],
            "follows": next(
                (revision for revision in others if revision.status != "draft"), revision
            ).number,
            "counts": [(rule, under.get((revision.number, rule), 0)) for rule in rules],
        }


@requires(Permission.READ)
def leaf(request: HttpRequest, name: str) -> HttpResponseBase:
    if name not in all_leaves():
        raise Http404
    declared = all_leaves()[name]
    timeline, rules = timeline_of(snapshot_of(request), declared.id), rules_of(declared)
    lanes: dict[str, list[Stretch]] = {"In force": [], "Drafts": []}
    for revision in timeline:
        stretch = Stretch(
            revision.span,
            f"Revision {revision.number}, {revision.status}",
            _TONES.get(revision.status, "plain"),
        )
        lanes["Drafts" if revision.status == "draft" else "In force"].append(stretch)
    where, _, subject = declared.title.rpartition(": ")
    context = {
        "title": subject,
        "subtitle": where,
        "leaf": declared,
        "rules": rules,
        "chart": Timeline([lane for lane in lanes.items() if lane[1]], planning.today()),
        "revisions": list(_listed(request, declared, timeline)),
        "paragraphs": [
            (number, declared.paragraphs.get(number, ""), declared.elsewhere.get(number, ""))
            for number in {**declared.paragraphs, **declared.elsewhere}
        ],
        "readings": list(dict.fromkeys(reading for rule in rules for reading in rule.readings)),
        "history": History(request, versions_of(declared.id)),
        "unconfirmed": [notice for notice, _ in unconfirmed_revisions([declared])],
    }
    return render(request, "leaves/leaf.html", context | _comparison(request, declared, timeline))
