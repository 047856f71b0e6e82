"""Turns edits into changes on top of a snapshot, without storing anything."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import pairwise
from typing import TypeVar

from accounts.numbers import Numbers
from audit.inputs import Change
from audit.snapshots import Snapshot
from leafkit.book import (
    ACCOUNTS,
    BILLING_FIGURES,
    PERIODS,
    RENUMBERINGS,
    REVISIONS,
    TABLES,
    Row,
    Table,
)
from leafkit.errors import Code, Problem, RowRef, bad_value
from leafkit.sources import Overlay
from leafkit.spans import start_of
from leafkit.stored.blocks import file_of
from tariffs.rules import leaf_name

_SHARED = ("effective_date", "status", "case_number")  # by all rows of a revision
P = TypeVar("P", bound=Problem)
# For a table and the first cells of its keys: whether each edit may make its change.
Admits = Callable[[Table, set[str]], Callable[["Edit", Change], bool]]


@dataclass(frozen=True, slots=True)
class Edit:
    """A row as a file, a form or a client gives it.

    `cells` are canonical text. A column left out keeps its stored value, and a blank clears it.
    Accounts may go by any of their numbers.
    """

    table: Table
    cells: Mapping[str, str]
    withdrawn: bool = False
    origin: str = ""  # an `Origin.reference`
    line: int = 0
    knows_stored: bool = False  # its sender has seen the row as it stands, so it may go back

    def problem(self, cause: str, field: str = "") -> Problem:
        return problem_at(self, cause, field)


def problem_at(source: Edit | Change, cause: str, field: str = "") -> Problem:
    return placed(source, Problem(cause, field=field, code=Code.CONFLICT))


def placed(source: Edit | Change, problem: P) -> P:
    """With the file, line and record of the row that it is about."""
    key = source.key if isinstance(source, Change) else source.table.key_of(source.cells)
    file, record = file_of(source.origin).name, RowRef(source.table.name, key)
    return replace(problem, file=file, line=source.line, record=record)


def place_of(source: Edit | Change) -> str:
    return problem_at(source, "").place


class CautionKind(StrEnum):
    EDIT = "replaces-edit"
    ACTUAL = "estimate-replaces-actual"
    PRICE = "replaces-price"
    FORMER = "restores-earlier"
    EDIT_KEPT = "keeps-edit"
    CORRECTION_KEPT = "keeps-correction"
    ACTUAL_KEPT = "keeps-actual"


@dataclass(frozen=True, kw_only=True)
class Caution(Problem):
    """What an import replaces or leaves out, where that is more often a mistake than not."""

    code: CautionKind
    name: str  # the meter or zone, or the first cell of a row's key
    count: int

    @property
    def kind(self) -> CautionKind:
        return self.code

    @property
    def leaves_out(self) -> bool:
        kept = (CautionKind.EDIT_KEPT, CautionKind.CORRECTION_KEPT, CautionKind.ACTUAL_KEPT)
        return self.code in kept


@dataclass
class Staged:
    """The state that a set of edits would leave, and what is wrong with it."""

    base: Snapshot
    overlay: Overlay = field(init=False)
    numbers: Numbers = field(init=False)
    changes: dict[tuple[str, str], Change] = field(default_factory=dict)
    # By table: how many rows or intervals are added, changed, unchanged or withdrawn.
    counts: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    problems: list[Problem] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.overlay = Overlay(self.base)
        self.numbers = Numbers(self.base.rows(RENUMBERINGS))

    def put(self, change: Change) -> None:
        self.changes[change.table.name, change.key] = change
        self.overlay.change(change.table, change.key, change.after)

    def note(self, notice: Problem | str) -> None:
        notice = Problem(notice) if isinstance(notice, str) else notice
        self.notices.append(replace(notice, code=Code.NOTICE))

    @property
    def remarks(self) -> list[Problem]:
        """All that a person should be told, the gravest first."""
        return [*self.cautions, *self.notices]

    def summary(self) -> str:
        return "; ".join(self.tallies())

    def tallies(self) -> list[str]:
        return [
            f"{table}: " + ", ".join(f"{count:,} {verb}" for verb, count in counts.items() if count)
            for table, counts in self.counts.items()
            if any(counts.values())
        ]


def stage(base: Snapshot, edits: Sequence[Edit]) -> Staged:
    return stage_onto(Staged(base), edits)


def stage_onto(staged: Staged, edits: Sequence[Edit], admits: Admits | None = None) -> Staged:
    _renumber(staged, [edit for edit in edits if edit.table is ACCOUNTS and not edit.withdrawn])
    by_table = defaultdict(list)
    for edit in edits:
        by_table[edit.table.name].append(_by_first_numbers(edit, staged.numbers))
    for table in TABLES.values():
        if table.name in by_table:
            stage_rows = _stage_revisions if table is REVISIONS else _stage_table
            stage_rows(staged, table, by_table[table.name], admits)
    return staged


def _by_first_numbers(edit: Edit, numbers: Numbers) -> Edit:
    if not numbers.history and "formerly" not in edit.cells:
        return edit
    cells = {name: text for name, text in edit.cells.items() if name != "formerly"}
    return replace(edit, cells=numbers.as_stored(edit.table, cells))


def _renumber(staged: Staged, edits: list[Edit]) -> None:
    numbered = [edit for edit in edits if edit.cells.get("account")]
    waiting = [e for e in numbered if e.cells.get("formerly", "") not in ("", e.cells["account"])]
    listed = {edit.cells["account"] for edit in numbered}
    if waiting:
        staged.base.expect("account", listed | {edit.cells["formerly"] for edit in waiting})
    # One number may lead to the next within a file, in any order.
    while waiting:
        to_come = {edit.cells["account"] for edit in waiting}
        ready = [
            e
            for e in waiting
            if e.cells["formerly"] not in to_come or _on_file(staged, e.cells["formerly"])
        ]
        taken = {id(edit) for edit in ready or waiting[:1]}
        for edit in ready or waiting[:1]:
            _take_number(staged, edit, listed)
        waiting = [edit for edit in waiting if id(edit) not in taken]


def _on_file(staged: Staged, number: str) -> bool:
    ref = staged.numbers.ref(number)
    return ref in staged.numbers.history or bool(staged.base.rows(ACCOUNTS, "account", ref))


def _take_number(staged: Staged, edit: Edit, listed: set[str]) -> None:
    old, new = edit.cells["formerly"], edit.cells["account"]
    ref = staged.numbers.ref(old)
    if staged.numbers.ref(new) != ref and _on_file(staged, new):
        cause = f"account {new} is another account, so {old} cannot take its number"
        if not _on_file(staged, old):
            cause = f"formerly {old} is not a known account, and {new} is on file already"
        staged.problems.append(edit.problem(cause, "formerly"))
        return
    if old not in listed and not _on_file(staged, old):
        cause = f"no account {old} was on file, so {new} is a new account with both numbers"
        staged.note(edit.problem(cause))
    history = staged.numbers.history.get(ref, [ref])
    takes_back = history[-1] == old and (old, new) not in pairwise(history)
    if new not in history or takes_back:
        step = staged.numbers.last_step.get(ref, 0) + 1
        row = {"account": ref, "step": str(step), "number": new}
        staged.put(
            Change(RENUMBERINGS, RENUMBERINGS.key_of(row), None, row, edit.origin, edit.line)
        )
        staged.counts[RENUMBERINGS.name]["added"] += 1
        staged.numbers.add(row)


def _stage_revisions(
    staged: Staged, table: Table, edits: list[Edit], admits: Admits | None
) -> None:
    """A revision is stored as a row for each parameter, and they share a date, status and case."""
    followers = list(_followers(staged.base.rows(table), edits))
    for number, leaf in sorted({(e.cells["revision"], e.cells["leaf"]) for e in followers}):
        staged.note(f"The change applies to all of revision {number} of {leaf_name(leaf)}.")
    _stage_table(staged, table, edits + followers, admits)


def _followers(rows: Iterable[Row], edits: list[Edit]) -> Iterator[Edit]:
    """An edit for each stored row of revisions that must follow an edited one.

    A row that also changes a value moves no other parameter, since it is more likely a new
    revision under an old number. The checks then refuse it.
    """
    key_of = REVISIONS.key_of
    gone = {key_of(edit.cells) for edit in edits if edit.withdrawn}
    stored = {key: row for row in rows if (key := key_of(row)) not in gone}
    leaders = {key_of(edit.cells): edit for edit in edits if not edit.withdrawn}
    unlisted = defaultdict(list)
    for key, row in stored.items():
        if key not in leaders:
            unlisted[row["leaf"], row["revision"]].append(row)
    for key, edit in leaders.items():
        cells, before = edit.cells, stored.get(key, {})
        value = before.get("value", "")
        is_whole = not cells.get("parameter") or (before and cells.get("value", value) == value)
        moved = {n: cells[n] for n in _SHARED if n in cells and cells[n] != before.get(n, "")}
        others = unlisted[cells.get("leaf", ""), cells.get("revision", "")]
        if is_whole or (before and not any("parameter" in row for row in others)):
            for row in others:
                if any(row.get(name, "") != text for name, text in moved.items()):
                    yield replace(edit, cells={n: row.get(n, "") for n in REVISIONS.key} | moved)


def _stage_table(staged: Staged, table: Table, edits: list[Edit], admits: Admits | None) -> None:
    lead = table.key[0]
    leads = {edit.cells.get(lead, "") for edit in edits}
    staged.base.expect(lead, leads)
    stored = {
        table.key_of(row): row for name in leads for row in staged.base.rows(table, lead, name)
    }
    successions: dict[tuple[str, ...], dict[str, Row]] = defaultdict(dict)
    if table.succession:
        for key, row in stored.items():
            successions[_succession(table, row)][key] = row
        edits = [
            _with_first_day(staged, edit, successions[_succession(table, edit.cells)].values())
            for edit in edits
        ]
        # Earlier rows first, so that each can take from the one before it.
        edits.sort(key=lambda edit: (not edit.withdrawn, start_of(edit.cells.get(table.first, ""))))
    is_admitted, counts = admits(table, leads) if admits else None, staged.counts[table.name]
    for key, edit in _one_for_each_key(staged, table, edits).items():
        before = stored.get(key)
        siblings = successions[_succession(table, edit.cells) if table.succession else ()]
        after = None if edit.withdrawn else _row_after(edit, before, siblings.values())
        change = Change(table, key, before, after, edit.origin, edit.line)
        is_changed = before != after
        if is_changed and is_admitted and not is_admitted(edit, change):
            counts["left out"] += 1
            continue
        if after is not None:
            for name, cause in table.faults(after):
                staged.problems.append(placed(edit, bad_value(table.column[name], cause)))
            for problem in figures_of_other_days(table, before, after, edit.cells):
                staged.problems.append(placed(edit, problem))
        if after and table.succession:
            siblings[key] = after
        else:
            siblings.pop(key, None)
        counts[change.verb if is_changed else "unchanged"] += 1
        if is_changed:
            staged.put(change)


def _row_after(edit: Edit, before: Row | None, siblings: Collection[Row]) -> Row:
    kept = before or (_inherited(edit.table, edit, siblings) if siblings else None)
    cells = {**kept, **edit.cells} if kept else edit.cells
    after = cells if all(cells.values()) else {name: text for name, text in cells.items() if text}
    # Held once, where a long file gives whole rows.
    return edit.cells if kept and after == edit.cells else after


def figures_of_other_days(
    table: Table, before: Row | None, after: Row, given: Container[str]
) -> list[Problem]:
    """A period whose days change must not keep billing figures that were not `given` again."""
    if table is not PERIODS or not before or table.span_of(before) == table.span_of(after):
        return []
    return [
        bad_value(
            PERIODS.column[name],
            f"is {before[name]} for {PERIODS.span_of(before)}, and would stay so for the new days. "
            "Give it for those days, or blank to bill from readings",
        )
        for name in BILLING_FIGURES
        if name in before and name not in given
    ]


def _succession(table: Table, row: Row) -> tuple[str, ...]:
    return tuple(row.get(name, "") for name in table.succession)


def _with_first_day(staged: Staged, edit: Edit, stored: Iterable[Row]) -> Edit:
    """An edit that lacks the column means the undated row, or else the only one."""
    column = edit.table.first
    days = sorted(row.get(column, "") for row in stored)
    if column in edit.cells or not days or not days[0]:
        return edit
    if len(days) > 1:
        rows = f"{edit.table.describe(edit.cells)} has rows from {', '.join(days)}"
        cause = f"{rows}. Give the first day of the one that is meant"
        staged.problems.append(edit.problem(cause, column))
    return replace(edit, cells={**edit.cells, column: days[-1]})


def _inherited(table: Table, edit: Edit, siblings: Iterable[Row]) -> Row:
    start = start_of(edit.cells.get(table.first, "")) if table.succession else 0
    earlier = [row for row in siblings if table.span_of(row).start < start]
    previous = max(earlier, key=table.span_of, default={})
    # A rate's source is of that row alone.
    return {name: text for name, text in previous.items() if name not in (table.last, "source")}


def _one_for_each_key(staged: Staged, table: Table, edits: list[Edit]) -> dict[str, Edit]:
    merged: dict[str, Edit] = {}
    for edit in edits:
        key = table.key_of(edit.cells)
        first = merged.setdefault(key, edit)
        if first is edit or (first.withdrawn and edit.withdrawn):
            continue
        differing = [
            name for name, text in edit.cells.items() if first.cells.get(name, text) != text
        ]
        if first.withdrawn != edit.withdrawn or differing:
            how = "once as withdrawn"
            if differing:
                how = f"with another {table.column[differing[0]].phrase}"
            where = f": see {place_of(first)}" if first.origin else ""
            cause = f"{table.describe(edit.cells)} is given twice, {how}{where}"
            staged.problems.append(edit.problem(cause))
        merged[key] = replace(first, cells={**first.cells, **edit.cells})
    return merged
