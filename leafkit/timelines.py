"""Rows laid out in time, and the revision of a leaf that is in force on each day."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from leafkit.book import REVISIONS, Row, Table
from leafkit.spans import FOREVER, Span, start_of

EVERY_RULE = "yes"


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
        for (span, row), (next_span, _) in pairwise(entries):
            timeline.append((Span(span.start, min(span.end, next_span.start)), row))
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
    # Each rule whose formula takes new code, or EVERY_RULE, with the last revision that said so.
    needs_code: tuple[tuple[str, int], ...] = ()

    @property
    def unreplaced(self) -> bool:
        """Whether it is cancelled, with no successor on file."""
        return self.status == "cancelled" and not self.has_successor

    def code_needed(self, rule: str) -> int | None:
        """The revision whose code the rule must have, if any is marked as needing code."""
        return max((n for name, n in self.needs_code if name in (rule, EVERY_RULE)), default=None)

    def value(self, name: str) -> str:
        return self.parameters[name]["value"] if name in self.parameters else ""

    def during(self, span: Span) -> "Revision":
        """As `_replace` would give it, which is too slow for every period of a run."""
        leaf, number, day, status, _, parameters, has_successor, needs_code = self
        return Revision(leaf, number, day, status, span, parameters, has_successor, needs_code)

    def key_of(self, name: str) -> str:
        return REVISIONS.key_of(self.parameters[name])


def revisions(rows: Iterable[Row], *, with_drafts: bool = False) -> list[Revision]:
    """One leaf's revisions in the order in which they take effect."""
    by_number = defaultdict(list)
    for row in rows:
        by_number[row["effective_date"], int(row["revision"])].append(row)
    timeline: list[Revision] = []
    inherited: dict[str, Row] = {}
    inherited_needs: dict[str, int] = {}
    for (effective_date, number), of_revision in sorted(by_number.items()):
        status = next((row["status"] for row in of_revision if "status" in row), "effective")
        parameters = inherited | {row["parameter"]: row for row in of_revision if "value" in row}
        needs = inherited_needs | {
            name: number for row in of_revision for name in rules_marked(row)
        }
        if status != "draft":
            inherited, inherited_needs = parameters, needs
        elif not with_drafts:
            continue
        span = Span(start_of(effective_date), FOREVER)
        revision = Revision(
            of_revision[0]["leaf"], number, effective_date, status, span, parameters
        )
        timeline.append(revision._replace(needs_code=tuple(sorted(needs.items()))))
    for place, revision in enumerate(timeline):
        later = [other for other in timeline[place + 1 :] if other.status != "draft"]
        if later:
            span = Span(revision.span.start, later[0].span.start)
            timeline[place] = revision._replace(span=span, has_successor=True)
    return timeline


def rules_marked(row: Row) -> set[str]:
    """The rules that a row of revisions marks as needing code."""
    return {name.strip() for name in row.get("needs_code", "").lower().split("+")} - {"", "no"}


def formulas_of(timeline: Sequence[Revision], number: int, rows: Iterable[Row]) -> dict[str, Row]:
    """By line, the formulas that a revision sets or inherits. `rows` are those of one rule."""
    by_revision = defaultdict(list)
    for row in rows:
        by_revision[int(row["revision"])].append(row)
    by_line: dict[str, Row] = {}
    for revision in timeline:
        if revision.number == number or revision.status != "draft":
            by_line |= {row["line"]: row for row in by_revision[revision.number]}
        if revision.number == number:
            return {line: by_line[line] for line in sorted(by_line) if "formula" in by_line[line]}
    return {}
