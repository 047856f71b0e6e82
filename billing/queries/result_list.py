"""The list of results."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from copy import copy
from typing import Any

from django.db.models import QuerySet

from billing.models import Result, State
from billing.queries.changed_since import changed_since, event_of, is_removed, mark_of
from billing.queries.report import ACCOUNTS, AS_KNOWN_AT, CUSTOMER, RULE, Filter, Report
from billing.queries.results import FULL_COLUMNS, KnownResults, Selection, has_line
from leafkit.book import UTILITIES
from leafkit.errors import Code, Refused
from leafkit.lines import DESCRIBING_COLUMNS
from tariffs.rules import all_leaves, all_rules

MONTH = Filter("month", "month", "The month of the period's last day.")
OF_RECORD = Filter(
    "of_record", "flag", "The latest approved versions, and not the latest.", label="In effect"
)
# The fields of a PeriodFilter.
REACH = (
    Filter("cycle", "text", "The account's read cycle on the period's last day."),
    Filter("first_day", "day", "Periods that end on or after this day.", "Ending from"),
    Filter("last_day", "day", "Periods that end on or before this day.", "Ending by"),
)
_STATES = {"": "Any state"} | {
    state.value: state.label for state in State if state != State.SUPERSEDED
}
REMOVED = "removed"


def _utilities() -> dict[str, str]:
    names = sorted({rule.leaf.utility for rule in all_rules().values()})
    return {"": "All utilities"} | {name: UTILITIES.get(name, name) for name in names}


class Results(Report):
    name = "results"
    # Each is a field of Selection.
    filters = (
        ACCOUNTS,
        CUSTOMER,
        Filter("utility", "choice", "The utility whose leaf it is.", choices=_utilities),
        RULE,
        Filter("line", "text", "A line's name. A list then gives only that line."),
        MONTH,
        *REACH,
        Filter("day", "day", "A day that the period covers.", hidden=True),
        Filter("leaf", "text", "A leaf's id."),
        Filter("revision", "number", "A revision of the leaf.", limits=(0, 9999)),
        Filter("state", "choice", "Where it stands in review.", choices=_STATES.copy),
        OF_RECORD,
        Filter("with_voids", "flag", "Also periods that no longer have a result.", hidden=True),
        AS_KNOWN_AT,
    )
    columns = FULL_COLUMNS
    numeric: Collection[str] = ("value", "quantity", "rate")

    def __init__(self, asked: Mapping[str, Any], known: KnownResults | None = None) -> None:
        super().__init__(asked, known)
        leaf, self.line = self.given.get("leaf"), self.given.get("line", "")
        if leaf and leaf not in all_leaves() and not Result.objects.filter(leaf=leaf).exists():
            raise Refused(f"There is no leaf {leaf}.", field="leaf", code=Code.NOT_FOUND)
        if self.line and not self._is_line(self.line):
            raise Refused(
                f"No rule has a line named {self.line}.", field="line", code=Code.NOT_FOUND
            )

    def _is_line(self, name: str) -> bool:
        kinds = (self.known.catalogue.declared, self.known.catalogue.formulas)
        is_declared = any(name in lines(rule, None) for rule in all_rules() for lines in kinds)
        return is_declared or Result.objects.filter(has_line(name)).exists()

    def items(self) -> QuerySet[Result]:
        return self.known.select(Selection(**self.given))

    def rows(self, items: Iterable[Result]) -> Iterator[list[str]]:
        return (row for _, rows in self.known.with_rows(items) for row in rows)


class ResultList(Results):
    """As a client takes it: whole, or what has changed since an event."""

    filters = (  # type: ignore[assignment]
        *Results.filters,
        Filter(
            "changed_since",
            "text",
            "Only the periods that changed after this: an event's number, or the `as_of` of an "
            "earlier answer. 0 gives all. One that is no longer selected has the state `removed`.",
            "Changed since event",
        ),
    )

    def __init__(self, asked: Mapping[str, Any], known: KnownResults | None = None) -> None:
        super().__init__(asked, known)
        mark, self.since, self.as_of = self.given.pop("changed_since", ""), 0, ""
        if not mark:
            return
        if self.given.get("state") == State.STALE:
            cause = "No event makes a result out of date, so changed_since cannot follow that."
            raise Refused(cause, field="state")
        # The head was read before any result, so what changes meanwhile comes again next time.
        self.since, self.as_of = event_of(mark, self.known.seq), mark_of(self.known.seq)
        # A copy would keep that state after an input was put back.
        self.known = copy(self.known)
        self.known.stale = frozenset()

    def items(self) -> QuerySet[Result]:
        return changed_since(self.known, Selection(**self.given), self.since)

    @property
    def columns(self) -> tuple[str, ...]:  # type: ignore[override]
        return (*FULL_COLUMNS, "ref", "as_of") if self.as_of else FULL_COLUMNS

    def rows(self, items: Iterable[Result]) -> Iterator[list[str]]:
        name = FULL_COLUMNS.index("name")
        for result, rows in self.known.with_rows(items):
            more = [result.subject, self.as_of] if self.as_of else []
            if is_removed(result):
                cells = dict(zip(FULL_COLUMNS, rows[0], strict=True))
                cells |= dict.fromkeys(("name", "value", "unit", *DESCRIBING_COLUMNS), "")
                cells |= {"subject": self.known.numbers.current(result.subject), "state": REMOVED}
                yield [*cells.values(), *more]
            else:
                yield from (row + more for row in rows if self.line in ("", row[name]))

    def shown(self, result: Result, item: dict[str, Any]) -> dict[str, Any]:
        """A result's JSON as this list gives it. Its lines are mappings."""
        lines = [line for line in item["lines"] if self.line in ("", line["name"])]
        item = item | ({"state": REMOVED, "lines": []} if is_removed(result) else {"lines": lines})
        return item | ({"ref": result.subject, "as_of": self.as_of} if self.as_of else {})
