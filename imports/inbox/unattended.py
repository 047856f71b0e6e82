"""What an import may do by a person's hand, but not with nobody watching."""

from collections.abc import Iterator

from audit import bulk
from audit.inputs import Change
from audit.models import Version
from imports.former_values import UNDONE
from imports.loading import Loaded
from imports.staging import Staged, problem_at
from leafkit.book import BOOK_TABLES, FORMULAS, REVISIONS, TABLES, Row
from leafkit.errors import Problem, Refused

# With the tables that only an admin changes, they decide what is billed, approved and shown.
_FOR_A_PERSON = (REVISIONS, FORMULAS)


def refuse_unless_routine(loaded: Loaded) -> None:
    tables = [(found.origin.name, TABLES[found.table]) for found in loaded.recognised]
    problems = [
        Problem(f"holds {table.name}, which the inbox never imports. A person must import it", name)
        for name, table in tables
        if table.for_admins or table in _FOR_A_PERSON
    ]
    if problems := problems or [*loaded.cautions, *_replaced_edits(loaded.staged), *_wild(loaded)]:
        raise Refused(problems)


def _wild(loaded: Loaded) -> Iterator[Problem]:
    for size in loaded.sizes:
        if size.is_wild:
            yield Problem(f"{size}. Check the file's unit and multiplier", size.file)


def _replaced_edits(staged: Staged) -> Iterator[Problem]:
    for table in BOOK_TABLES:
        changes = {
            change.key: change
            for change in staged.changes.values()
            if change.table is table and change.origin
        }
        history: dict[str, list[Version]] = {key: [] for key in changes}
        for leads in bulk.chunks({change.row[table.key[0]] for change in changes.values()}):
            versions = Version.objects.filter(table=table.name, lead__in=leads)
            for version in versions.select_related("event").order_by("-id"):
                history.get(version.key, []).append(version)
        for key, change in changes.items():
            if edit := _edit_lost(change, history[key]):
                cause = (
                    f"replaces what {edit.event.actor} edited in {table.describe(change.row)} "
                    f"(event {edit.event_id})"
                )
                yield problem_at(change, cause)


def _edit_lost(change: Change, newest_first: list[Version]) -> Version | None:
    """The last writer of a value that the change replaces, if that was a person's edit."""
    columns = _differing(change.before, change.after)
    for version in newest_first:
        written = _differing(version.before, version.after)
        is_edit = version.before and not version.origin and version.event.action != UNDONE
        if is_edit and columns & written:
            return version
        columns -= written
    return None


def _differing(before: Row | None, after: Row | None) -> set[str]:
    before, after = before or {}, after or {}
    return {name for name in {*before, *after} if before.get(name) != after.get(name)}
