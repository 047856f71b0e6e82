"""Rows laid out in time, and the revision of a leaf that is in force on each day."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from leafkit.book import REVISIONS, Row, Table
from leafkit.spans import FOREVER, Span, start_of


def dated(table: Table, rows: Sequence[Row]) -> list[tuple[Span, Row]]:
    """Each row with the time in which it holds. A succession's rows are together, in order."""
    if not table.succession or len(rows) == 1:
        return [(table.span_of(row), row) for row in rows]
    successions = defaultdict(list)
    for row in rows:
        name = tuple(row[column] for column in table.succession)
        successions[name].append((table.span_of(row), row))
    timeline = []
    for _, entries in sorted(successions.items()):
        entries.sort(key=lambda entry: entry[0])
        for (span, row), (following, _) in pairwise(entries):
            timeline.append((Span(span.start, min(span.end, following.start)), row))
        timeline.append(entries[-1])
    return timeline


class Revision(NamedTuple):
    leaf: str
    number: int
    effective_date: str
    status: str
    span: Span
    # Each parameter's row, which is an earlier revision's where this one inherits it.
    parameters: Mapping[str, Row]
    has_successor: bool = False

    def value(self, name: str) -> str:
        return self.parameters[name]["value"] if name in self.parameters else ""

    def during(self, span: Span) -> "Revision":
        """As `_replace` would give it, which is too slow for every period of a run."""
        leaf, number, day, status, _, parameters, has_successor = self
        return Revision(leaf, number, day, status, span, parameters, has_successor)

    def key_of(self, name: str) -> str:
        return REVISIONS.key_of(self.parameters[name])


def revisions(rows: Iterable[Row], *, with_drafts: bool = False) -> list[Revision]:
    """One leaf's revisions in the order in which they take effect."""
    by_number = defaultdict(list)
    for row in rows:
        by_number[row["effective_date"], int(row["revision"])].append(row)
    timeline: list[Revision] = []
    inherited: dict[str, Row] = {}
    for (effective_date, number), own in sorted(by_number.items()):
        status = next((row["status"] for row in own if "status" in row), "effective")
        parameters = inherited | {row["parameter"]: row for row in own if "value" in row}
        if status != "draft":
            inherited = parameters
        elif not with_drafts:
            continue
        span = Span(start_of(effective_date), FOREVER)
        timeline.append(Revision(own[0]["leaf"], number, effective_date, status, span, parameters))
    for place, revision in enumerate(timeline):
        later = [other for other in timeline[place + 1 :] if other.status != "draft"]
        if later:
            span = Span(revision.span.start, later[0].span.start)
            timeline[place] = revision._replace(span=span, has_successor=True)
    return timeline
