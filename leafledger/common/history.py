"""A record's history: its versions with before and after, who, why, source and attachments.

    versions = trail.history(table.name, key)    # or any queryset of Version
    context = {"history": History(request, versions)}

In the template: `{% include "parts/history.html" %}`. It pages, newest first, stops at the
request's moment, and lets those who may edit attach a file to a version.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet, prefetch_related_objects
from django.http import HttpRequest

from audit import trail
from audit.models import Version
from leafkit import book
from leafledger.common import text, wording
from leafledger.common.access import known_results

_PAGE_VERSIONS = 25
_MOST_DIFFERENCES = 12


class HistoryEntry(NamedTuple):
    version: Version
    differences: list[trail.Difference]
    more: int


def entries(versions: Iterable[Version]) -> Iterator[HistoryEntry]:
    """For `parts/versions.html`. A month's first load is not spelt out interval by interval."""
    versions = list(versions)
    prefetch_related_objects(versions, "event", "attachments")
    for version in versions:
        whole_month = trail.holds_intervals(version) and not (version.before and version.after)
        changes = [] if whole_month else trail.differences(version)
        most = _MOST_DIFFERENCES if trail.holds_intervals(version) else len(changes)
        shown = [_labelled(version, change) for change in changes[:most]]
        yield HistoryEntry(version, shown, len(changes[most:]))


def title_of(version: Version) -> str:
    if not (table := book.TABLES.get(version.table)):
        return str(version)
    name = wording.name_of(table, version.after or version.before or {})
    return f"{table.title or table.name.capitalize()}: {name}"


def _labelled(version: Version, difference: trail.Difference) -> trail.Difference:
    item, before, after = difference
    if trail.holds_intervals(version):
        return trail.Difference(text.when(item), before, after)
    column = book.TABLES[version.table].column[item]
    return trail.Difference(
        column.title, wording.label_of(column, before), wording.label_of(column, after)
    )


class History:
    def __init__(
        self, request: HttpRequest, versions: QuerySet[Version], *, at_moment: bool = True
    ) -> None:
        self._number = request.GET.get("history_page")
        self._versions = (
            versions.filter(event_id__lte=known_results(request).seq) if at_moment else versions
        )

    @cached_property
    def page(self) -> Page[Any]:
        return Paginator(self._versions.order_by("-id"), _PAGE_VERSIONS).get_page(self._number)

    def entries(self) -> list[HistoryEntry]:
        return list(entries(self.page))
