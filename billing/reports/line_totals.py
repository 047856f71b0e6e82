"""Results' lines, summed by revision."""

from collections.abc import Iterable, Iterator
from decimal import MAX_PREC, Context, Decimal
from functools import partial
from typing import Any

from django.db.models import F, QuerySet

from audit import bulk
from billing.computing.by_revision import ADDITIVE, Portions
from billing.models import Result, Review
from billing.models.results import Key
from billing.queries.results import KnownResults, Selection
from billing.records.lines import Catalogue
from billing.records.summaries import Summary
from leafkit.sources import Line
from leafkit.spans import month_of
from leafkit.words import words

EXACT = Context(prec=MAX_PREC)
# A part is of this many consecutive ids. Results that are stored together are replaced together.
_RUN_OF_IDS = 1000
# The first figure of a total: its result's revision, subject and first day, its place, and its id.
_First = tuple[int, str, str, int, int]


class _LineTotal:
    """Of one line of a rule's revision."""

    def __init__(self, first: _First, first_day: str, last_day: str) -> None:
        self.first, self.first_day, self.last_day = first, first_day, last_day
        self.results, self.value = 0, Decimal(0)

    def add(self, first: _First, first_day: str, last_day: str, results: int, value: str) -> None:
        self.first = min(self.first, first)
        self.first_day, self.last_day = min(self.first_day, first_day), max(self.last_day, last_day)
        self.results += results
        if value:
            self.value = EXACT.add(self.value, Decimal(value))


def _added_up(figures: Iterable[Any]) -> dict[tuple[str, ...], _LineTotal]:
    totals: dict[tuple[str, ...], _LineTotal] = {}
    for key, first, first_day, last_day, results, value in figures:
        if (total := totals.get(key)) is None:
            total = totals[key] = _LineTotal(first, first_day, last_day)
        total.add(first, first_day, last_day, results, value)
    return totals


def _figures(results: QuerySet[Result]) -> Iterator[Any]:
    portions = Portions()
    for result in results:
        month = month_of(result.last_day)
        whose = (result.revision or 0, result.subject, str(result.first_day))
        place = 0
        for revision, span, priced in portions.of(result):
            where = (month, result.leaf, "" if revision is None else str(revision), result.rule)
            days = (str(span.first_day), str(span.last_day))
            for name, value, unit, _ in priced or [Line(result.status, result.reason, "")]:
                first, place = (*whose, place, result.id), place + 1
                yield (*where, name, unit), first, *days, 1, value if unit in ADDITIVE else ""


def _changed(since: int) -> set[str]:
    if not since:
        runs = Result.objects.values_list(F("id") / _RUN_OF_IDS, flat=True).distinct()
        return set(map(str, runs))
    reviewed = (f"result__{name}" for name in Key._fields)
    keys = {
        *Result.objects.filter(event_id__gt=since).values_list(*Key._fields),
        *Review.objects.filter(event_id__gt=since).values_list(*reviewed),
    }
    changed = set()
    for chunk in bulk.chunks(sorted(keys)):
        subjects, days = {key[0] for key in chunk}, [key[2] for key in chunk]
        near = Result.objects.filter(subject__in=subjects, first_day__range=(min(days), max(days)))
        rows = near.values_list(*Key._fields, "id")
        changed |= {str(row[3] // _RUN_OF_IDS) for row in rows if row[:3] in keys}
    return changed


def _work(of_record: bool, runs: list[str]) -> dict[str, Any]:
    results, parts = KnownResults().select(Selection(of_record=of_record)).order_by(), {}
    for run in runs:
        start = int(run) * _RUN_OF_IDS
        totals = _added_up(_figures(results.filter(id__gte=start, id__lt=start + _RUN_OF_IDS)))
        if totals:
            parts[run] = [
                (key, each.first, each.first_day, each.last_day, each.results, f"{each.value:f}")
                for key, each in sorted(totals.items())
            ]
    return parts


_SUMMARIES = {
    of_record: Summary(name, _changed, partial(_work, of_record))
    for of_record, name in ((False, "latest lines"), (True, "lines in effect"))
}


def summaries() -> Iterable[Summary]:
    return _SUMMARIES.values()


def site_totals(of_record: bool, since: str = "", until: str = "") -> list[dict[str, str]]:
    """Of every account's results that end in these months. A figure that cannot add up is blank."""
    totals = _added_up(
        (tuple(key), *rest)
        for run in _SUMMARIES[of_record].read().values()
        for (month, *key), *rest in run
        if since <= month <= (until or month)
    )
    results = Result.objects.in_bulk({total.first[-1] for total in totals.values()})
    catalogue, rows = Catalogue(), []
    for (leaf, revision, rule, name, unit), total in sorted(
        totals.items(),
        key=lambda pair: (pair[0][0], int(pair[0][1] or -1), pair[0][2], pair[1].first),
    ):
        lines = {line.name: line for line in catalogue.describe(results[total.first[-1]])}
        rows.append(
            {
                **{"leaf": leaf, "revision": revision, "rule": rule, "subject": ""},
                **{"first_day": total.first_day, "last_day": total.last_day, "name": name},
                "value": f"{total.value:f}" if unit in ADDITIVE else "",
                "unit": unit,
                "results": str(total.results),
                "role": lines[name].role if name in lines else "",
                "label": lines[name].label if name in lines else words(name),
            }
        )
    return rows
