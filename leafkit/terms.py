"""The terms that a period is billed under: enrollments and the leaf's revisions."""

from collections.abc import Iterator

from leafkit.book import ENROLLMENTS, REVISIONS
from leafkit.errors import Blocked, Reason
from leafkit.exact import Unit, fraction
from leafkit.exceptions import ExceptionKind
from leafkit.queries import Record
from leafkit.reader import Reader
from leafkit.rule import Leaf, Period
from leafkit.spans import Span, joined, list_spans
from leafkit.timelines import Revision
from leafkit.working.figures import Figure, given
from leafkit.working.trace import Interpretation, Trace

LAST_TERMS = Interpretation(
    "last-terms",
    "Where an enrollment's terms or an account's details change in a period, the last ones hold.",
)


def enrolled_spans(read: Reader, period: Period, rule: str) -> list[Span]:
    rows = read.rows(ENROLLMENTS, "", period.span, account=period.subject, rule=rule)
    return joined(row.span for row in rows)


def last_terms(rows: list[Record], trace: Trace) -> dict[str, str]:
    """The values of the last of a period's rows, and none where it has no row."""
    if any(row.values != rows[-1].values for row in rows):
        trace.reading(LAST_TERMS)
    return rows[-1].values if rows else {}


def revisions_over(read: Reader, leaf: Leaf, span: Span) -> list[Revision]:
    revisions = read.revisions(leaf.id, span)
    if not revisions or revisions[0].span.start > span.start:
        uncovered = list_spans(span.without(revision.span for revision in revisions))
        message = f"Leaf {leaf.id} has no revision in force for {uncovered}."
        raise Blocked(Reason.NO_REVISION, message, record=(REVISIONS, leaf.id), span=span)
    return revisions


def governing_revision(read: Reader, leaf: Leaf, span: Span, trace: Trace) -> Revision:
    """The revision in force on the span's last day, which the result then belongs to."""
    [revision] = revisions_over(read, leaf, Span.of_days(span.last_day, span.last_day))
    trace.revision = revision.number
    return revision


def setting(revision: Revision, name: str) -> str:
    if not (value := revision.value(name)):
        message = f"Revision {revision.number} of leaf {revision.leaf} has no value for {name}."
        raise Blocked(Reason.NO_REVISION, message, record=(REVISIONS, revision.leaf))
    return value


def parameter(revision: Revision, name: str, unit: Unit) -> Figure:
    value = fraction(setting(revision, name))
    source = [REVISIONS.name, revision.key_of(name), "value"]
    return given(f"{name} of revision {revision.number}", value, unit, source=source)


def check_revision(leaf: Leaf, revision: Revision, read: Reader, trace: Trace) -> None:
    """Raises an exception for each way in which staff have departed from what was filed."""
    kind, record = ExceptionKind.CHANGED_REVISION, (REVISIONS, leaf.id)
    # Not asked of one that ships as cancelled, so that filing its successor disturbs no result.
    if revision.number not in leaf.ships_cancelled and revision.unreplaced:
        trace.exception(
            kind,
            f"Revision {revision.number} of leaf {leaf.id} is cancelled, and has no successor.",
            cause=[leaf.id, revision.number],
            remedy="File its successor, or put it back in force.",
            record=record,
        )
    for number, name, value, filed in _changed_since_filing(leaf, read):
        message = (
            f"{name} is {value} in revision {number} of leaf {leaf.id}, "
            f"but that revision was filed with {filed or 'none'}."
        )
        trace.exception(kind, message, cause=[leaf.id, number, name, value], record=record)


def _changed_since_filing(leaf: Leaf, read: Reader) -> Iterator[tuple[str, str, str, str]]:
    """Each value or formula that was read, and is not as its revision shipped."""
    for query, answer in read.reads.items():
        if query.kind == "parameter" and answer.value and query.where[0][1] == leaf.id:
            (number, value), name = answer.value, query.columns[1]
            used = [(number, name, value)]
        elif query.kind == "formulas":
            rule = query.where[1][1]
            used = [
                (row["revision"], f"{line} of {rule}", row["formula"])
                for line, row in answer.value.items()
            ]
        else:
            continue
        for number, name, value in used:
            if (filed := leaf.filed_values.get((number, name), value)) != value:
                yield number, name, value, filed
