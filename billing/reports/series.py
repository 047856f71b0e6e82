"""The interval series of many results, in one table."""

from collections.abc import Iterable, Iterator
from functools import cache

from django.db.models import Q, QuerySet

from audit import bulk
from billing.computing.provenance import series_of
from billing.models import Result
from billing.models.results import BILLED_VERSION
from billing.queries.result_list import ResultList
from leafkit.errors import Code, Refused
from leafkit.outcome import Status
from leafkit.spans import clock

MOST_RESULTS = 1200
_AT_ONCE = 50


class Series(ResultList):
    """Only the results that we computed have series."""

    name = "series"
    columns = ("id", "subject", "rule", "name", "start", "minutes", "value", "unit")
    numeric = ("minutes", "value")

    def items(self) -> QuerySet[Result]:
        results = super().items().filter(status=Status.COMPUTED, version__gt=BILLED_VERSION)
        if self.since:
            results = results.filter(Q(is_removed=False))
        if results[: MOST_RESULTS + 1].count() > MOST_RESULTS:
            raise Refused(
                f"One download has the series of at most {MOST_RESULTS:,} results, and the filters "
                "select more. Take a month or some accounts at a time.",
                code=Code.TOO_LARGE,
            )
        return results

    def rows(self, items: Iterable[Result]) -> Iterator[list[str]]:
        stamp = cache(lambda start: clock(start).isoformat())
        for chunk in bulk.heavy_chunks((result.id for result in items), _AT_ONCE):
            by_id = Result.objects.select_related("working").in_bulk(chunk)
            for result in map(by_id.__getitem__, chunk):
                whose = [str(result.id), self.known.numbers.current(result.subject), result.rule]
                for series in series_of(result):
                    minutes = str(series.minutes or "")
                    for start, value in zip(series.starts, series.texts(), strict=True):
                        yield [*whose, series.name, stamp(start), minutes, value, series.unit]
