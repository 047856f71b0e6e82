"""Saves, re-dates, puts in force, cancels or withdraws a whole revision of a leaf."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from django.db.models import QuerySet

from audit import canonical
from audit.models import Attachment, Version
from audit.snapshots import Snapshot
from imports.actions.rows import refuse
from imports.operations import putting, withdrawing
from imports.readers import parse_cell
from imports.staging import Edit
from leafkit.book import FORMULAS, REVISIONS, Row, Table
from leafkit.errors import Code, Refused
from leafkit.rule import AddedLine, Leaf, Shipped
from leafkit.sources import Source
from leafkit.timelines import rules_marked
from tariffs.rules import all_leaves, leaf_name

TERMS = ("effective_date", "status", "case_number", "needs_code")
# In the order of AddedLine.
LINE_COLUMNS = ("rule", "line", "formula", "unit", "paragraph", "label", "role", "quantity")
# The actions on a whole revision, with their names in the log.
REVISION_EVENTS = {
    "save-revision": "revision.saved",
    "put-revision-in-force": "revision.put_in_force",
    "cancel-revision": "revision.cancelled",
    "withdraw-revision": "revision.withdrawn",
}


@dataclass(frozen=True)
class Filing:
    """What a revision itself sets, without what it inherits. One not on file has no rows."""

    rows: list[Row]
    formula_rows: list[Row]

    @property
    def terms(self) -> dict[str, str]:
        terms = {name: next((r[name] for r in self.rows if name in r), "") for name in TERMS}
        marked = "+".join(sorted({name for row in self.rows for name in rules_marked(row)}))
        return terms | {"status": terms["status"] or "effective", "needs_code": marked}

    @property
    def parameters(self) -> dict[str, str]:
        return {row["parameter"]: row["value"] for row in self.rows if "value" in row}

    @property
    def formulas(self) -> list[AddedLine]:
        return [AddedLine(*(row.get(n, "") for n in LINE_COLUMNS)) for row in self.formula_rows]

    @property
    def stamp(self) -> str:
        """Changes with any part of the revision."""
        return canonical.digest([self.rows, self.formula_rows])


def leaf_named(name: str) -> Leaf:
    if name not in all_leaves():
        refuse(f"There is no leaf {name}. There are {', '.join(all_leaves())}.", "leaf")
    return all_leaves()[name]


def filing_of(source: Source, leaf: str, number: int) -> Filing:
    def rows_in(table: Table) -> list[Row]:
        rows = (row for row in source.rows(table, "leaf", leaf) if int(row["revision"]) == number)
        return sorted(rows, key=table.key_of)

    return Filing(rows_in(REVISIONS), rows_in(FORMULAS))


def on_file(base: Source, leaf: str, number: int) -> Filing:
    filing = filing_of(base, leaf_named(leaf).id, number)
    if not filing.rows:
        refuse(f"Revision {number} of {leaf_name(leaf)} is not on file.", "revision")
    return filing


def versions_of(leaf: str, number: int | None = None) -> QuerySet[Version]:
    """The history of a leaf's revisions with their formulas, or of one of them."""
    versions = Version.objects.filter(table__in=[REVISIONS.name, FORMULAS.name], lead=leaf)
    if number is None:
        return versions
    keys = {each.key for each in versions if _revision_of(each) == number}
    return versions.filter(key__in=keys)


def _revision_of(version: Version) -> int:
    return int(json.loads(version.key)[1])


def attachments_of(leaf: str, seq: int) -> defaultdict[int, list[Attachment]]:
    """By revision, as of an event."""
    by_revision = defaultdict(list)
    attached = Attachment.objects.filter(version__in=versions_of(leaf), event_id__lte=seq)
    for attachment in attached.select_related("version").order_by("id"):
        by_revision[_revision_of(attachment.version)].append(attachment)
    return by_revision


def each_once(values: Iterable[Sequence[str]]) -> dict[str, str]:
    """Pairs of a parameter and its value."""
    by_name: dict[str, str] = {}
    for name, value in values:
        if by_name.setdefault(name, value) != value:
            refuse(f"{name} is given twice.", "parameters")
    return by_name


def refuse_if_changed(base: Snapshot, leaf: str, number: int, stamp: str | None) -> None:
    """`stamp` is the one that the revision had when a person read it."""
    if stamp is not None and filing_of(base, leaf, number).stamp != stamp:
        raise Refused(
            f"Revision {number} of {leaf_name(leaf)} has changed since you opened it, so "
            "nothing was saved. Open it again from the leaf's page.",
            code=Code.CHANGED_SINCE,
        )


def save(
    base: Snapshot,
    leaf: str,
    number: int,
    terms: Mapping[str, str],
    parameters: Mapping[str, str] | None = None,
    formulas: Sequence[AddedLine] | None = None,
) -> list[Edit]:
    """What is left out of TERMS stays. `parameters` and `formulas`, if given, are all of them.

    A parameter that is blank or left out is inherited.
    """
    old = filing_of(base, leaf_named(leaf).id, number)
    shared = {"leaf": leaf, "revision": str(number)} | old.terms | dict(terms)
    if not shared["effective_date"]:
        refuse(f"Revision {number} of {leaf_name(leaf)} needs an effective date.", "effective_date")
    values = old.parameters if parameters is None else _canonical(leaf_named(leaf), parameters)
    rows = [shared | {"parameter": name, "value": value} for name, value in values.items()]
    edits = []
    if not old.rows or values != old.parameters or any(shared[n] != old.terms[n] for n in TERMS):
        edits += _in_place_of(REVISIONS, old.rows, rows or [shared])
    if formulas is not None:
        new = Shipped(number, shared["effective_date"], lines=formulas).formula_rows(leaf)
        edits += _in_place_of(FORMULAS, old.formula_rows, new)
    return edits


def put_in_force(base: Snapshot, leaf: str, number: int, day: str = "") -> list[Edit]:
    """From its own effective date, unless another day is given."""
    if on_file(base, leaf, number).terms["status"] == "effective":
        refuse(f"Revision {number} of {leaf_name(leaf)} is in force already.")
    dated = {"effective_date": day} if day else {}
    return save(base, leaf, number, {"status": "effective"} | dated)


def cancel(base: Snapshot, leaf: str, number: int) -> list[Edit]:
    """A cancelled revision still bills its days. A draft never had any, so it is withdrawn."""
    if on_file(base, leaf, number).terms["status"] == "draft":
        return withdraw(base, leaf, number)
    return save(base, leaf, number, {"status": "cancelled"})


def withdraw(base: Snapshot, leaf: str, number: int) -> list[Edit]:
    """Its days go back to the revision before it."""
    old = on_file(base, leaf, number)
    return _in_place_of(REVISIONS, old.rows, []) + _in_place_of(FORMULAS, old.formula_rows, [])


def _canonical(leaf: Leaf, parameters: Mapping[str, str]) -> dict[str, str]:
    values = {}
    for name, text in parameters.items():
        # The checks name a parameter that the leaf lacks.
        column = leaf.parameter(name)
        try:
            values[name] = parse_cell(column, text) if column else text
        except ValueError as error:
            refuse(f"{name} {error}", "parameters")
    return {name: value for name, value in values.items() if value}


def _in_place_of(table: Table, old: Sequence[Row], new: Sequence[Row]) -> list[Edit]:
    kept = {table.key_of(row) for row in new}
    gone = [withdrawing(table, row) for row in old if table.key_of(row) not in kept]
    return gone + putting(table, *new)
