"""The one way that rules get inputs. It records each read, so that it can be asked again."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from typing import Any, TypeVar

from leafkit import seen, timelines
from leafkit.book import FORMULAS, PRICES, READINGS, REVISIONS, TABLES, Row, Table
from leafkit.errors import Blocked
from leafkit.intervals import Intervals, concatenate
from leafkit.load import shapes
from leafkit.queries import RESULTS, Answer, Query, Record, result_scope, scope_of, text_of
from leafkit.sources import Source, Upstream
from leafkit.spans import ALL_TIME, Span, midnight
from leafkit.timelines import Revision

T = TypeVar("T")
# Enough for a large offset group or a year of history; a month of readings is about 150 kB.
_REMEMBERED = 600
_FORMULA_COLUMNS = ("formula", "unit", "paragraph")
# No figure depends on these columns of a formula, so changing them makes no new version.
_DESCRIBING = ("label", "role", "quantity")
# Opens formats 1 and 2: their reads lack these marks, and are still answered as they were then.
_ACROSS_DAYS = "across days"
_TERMS_ONLY = "terms only"


class Reader:
    def __init__(self, source: Source) -> None:
        self.source = self._source = source
        self.reads: dict[Query, Answer] = {}
        # The account and billing period whose result the reads are for, if they are for just one.
        self.billing_period: tuple[str, Span] | None = None
        # When the first is full it becomes the second, so whatever is in use stays.
        self._recent: dict[Hashable, Any] = {}
        self._older: dict[Hashable, Any] = {}

    @contextmanager
    def recording(
        self, billing_period: tuple[str, Span] | None = None
    ) -> Iterator[dict[Query, Answer]]:
        """Gathers the reads of one calculation, even those that it makes through `source`."""
        self.billing_period = billing_period
        self.reads, self.source = {}, seen.RecordedSource(self._read)
        try:
            yield self.reads
        finally:
            self.source = self._source

    def rows(self, table: Table, columns: str, span: Span = ALL_TIME, **where: str) -> list[Record]:
        """In order of time. `columns` are separated by spaces; the first of `where` is indexed."""
        query = Query("rows", table.name, tuple(where.items()), tuple(columns.split()), span)
        return self._read(query)

    def last(
        self, table: Table, columns: str, span: Span = ALL_TIME, **where: str
    ) -> Record | None:
        """The latest row in the span."""
        query = Query("last", table.name, tuple(where.items()), tuple(columns.split()), span)
        return seen.watched(self._read(query), query, self._read)

    def latest_start(self, table: Table, span: Span) -> date | None:
        """The first day in the span of its latest row."""
        return self._read(Query("latest", table.name, (), (table.first,), span))

    def any(self, table: Table, span: Span = ALL_TIME, **where: str) -> bool:
        return self._read(Query("any", table.name, tuple(where.items()), (), span))

    def readings(self, meter: str, span: Span) -> Intervals:
        return self._read(Query("intervals", READINGS.name, (("meter", meter),), (), span))

    def oddities(self, meter: str, span: Span, around: Span, *, zeros: bool) -> list[shapes.Oddity]:
        """Spikes and zeros in the span. Of the readings `around` it, only this verdict is read."""
        columns = (str(span.start), str(span.end), shapes.ZEROS if zeros else "", _ACROSS_DAYS)
        return self._read(Query("oddities", READINGS.name, (("meter", meter),), columns, around))

    def prices(self, zone: str, span: Span) -> Intervals:
        return self._read(Query("intervals", PRICES.name, (("zone", zone),), (), span))

    def revisions(self, leaf: str, span: Span) -> list[Revision]:
        """The revisions in force, each with its part of the span."""
        query = Query("revisions", REVISIONS.name, (("leaf", leaf),), (_TERMS_ONLY,), span)
        return [seen.watched(revision, query, self._read) for revision in self._read(query)]

    def formulas(self, leaf: str, rule: str, revision: int) -> dict[str, Row]:
        """By line, the formulas that the revision sets or inherits."""
        where, columns = (("leaf", leaf), ("rule", rule)), (str(revision), *_FORMULA_COLUMNS)
        return self._read(Query("formulas", FORMULAS.name, where, columns, ALL_TIME))

    def latest_effective(self, rule: str, subject: str, span: Span) -> date | None:
        """The first day of the result that is the last to take effect in the span."""
        return self._read(Query("effective", RESULTS, ((rule, subject),), (), span))

    def result(
        self, rule: str, subject: str, first_day: date, names: str, parts: Sequence[str] = ("",)
    ) -> Upstream | None:
        """Another rule's result, with only the lines and facts of these names and parts."""
        columns = tuple(f"{part}/{name}" for part in parts for name in names.split())
        span = Span.of_days(first_day, first_day)
        query = Query("result", RESULTS, ((rule, subject),), columns, span)
        return seen.watched(self._read(query), query, self._read)

    def shared(self, key: Hashable, work: Callable[[], T]) -> T:
        """Work that several results need is done once, and its reads count for each of them."""
        value, reads = self._recent.get(key) or self._remember(key, self._recorded, work)
        self.reads.update(reads)
        if isinstance(value, Blocked):
            raise value.restated(value.reason, value.message)
        return value

    def _recorded(self, work: Callable[[], T]) -> tuple[Any, dict[Query, Answer]]:
        outer = self.reads, self.billing_period
        self.reads, self.billing_period = {}, None
        try:
            return work(), self.reads
        except Blocked as blocked:
            return blocked, self.reads
        finally:
            self.reads, self.billing_period = outer

    def answer(self, query: Query) -> Answer:
        return self._recent.get(query) or self._remember(query, _ANSWERERS[query.kind], self, query)

    def has_changed(self, query: Query, digest: str) -> bool:
        """Whether a stored read now has an answer that a rule would take differently."""
        answer = self.answer(query)
        if answer.digest == digest:
            return False
        if query.kind != "revisions" or query.columns:
            return True
        # Opens formats 1 and 2: their digest also moved when a cancelled revision gained a
        # successor.
        before = [_terms_of(revision, revision.status == "cancelled") for revision in answer.value]
        return Answer(None, (), lambda: text_of(before)).digest != digest

    def _read(self, query: Query) -> Any:
        answer = self.reads[query] = self.answer(query)
        return answer.value

    def _remember(self, key: Hashable, work: Callable[..., T], *arguments: Any) -> T:
        """Callers look in `_recent` first, which spares most of them this call."""
        value = (self._older and self._older.get(key)) or work(*arguments)
        if len(self._recent) >= _REMEMBERED:
            self._older, self._recent = self._recent, {}
        self._recent[key] = value
        return value

    def _timeline(self, query: Query) -> tuple[list[tuple[int, int, Row, bool]], list[str]]:
        table = TABLES[query.table]
        column, value = query.where[0] if query.where else ("", "")
        rows, scopes = self._source.rows(table, column, value), [scope_of(table, column, value)]
        if table.succession and column != table.key[0]:
            # A later row may take the record elsewhere, as when a meter moves.
            leads = sorted({row[table.key[0]] for row in rows})
            rows = [row for lead in leads for row in self._source.rows(table, table.key[0], lead)]
            scopes += [scope_of(table, table.key[0], lead) for lead in leads]
        timeline, previous, wanted = [], None, set(query.where)
        for span, row in timelines.dated(table, rows):
            follows = False
            if table.succession:
                name = [row[column] for column in table.succession]
                follows, previous = previous == (name, span.start), (name, span.end)
            if wanted <= row.items():
                timeline.append((*span, row, follows))
        return timeline, scopes

    def _records(self, query: Query) -> tuple[list[Record], list[str]]:
        """The rows that a query finds, and the scopes that it looked at."""
        _, name, where, columns, span = query
        key = ("timeline", name, where)
        timeline, scopes = self._recent.get(key) or self._remember(key, self._timeline, query)
        table, (start, end) = TABLES[name], span
        records: list[Record] = []
        for first, last, row, follows in timeline:
            if first >= end or last <= start:
                continue
            covers = first <= start and end <= last
            inside = span if covers else Span(max(first, start), min(last, end))
            record = Record(table, row, columns, inside)
            if follows and first > start:
                record.takes_over = True
                earlier = records[-1] if records else None
                if earlier and earlier.span.end == first and earlier.values == record.values:
                    earlier.span = Span(earlier.span.start, inside.end)
                    continue
            records.append(record)
        if len(records) > 1:
            records.sort(key=_content_of)
        return records, scopes

    def _rows(self, query: Query) -> Answer:
        records, scopes = self._records(query)
        return Answer(records, scopes, lambda: text_of(list(map(_content_of, records))))

    def _last(self, query: Query) -> Answer:
        records, scopes = self._records(query)
        last = records[-1] if records else None
        return Answer(last, scopes, lambda: text_of(last and list(last.values.values())))

    def _latest(self, query: Query) -> Answer:
        records, scopes = self._records(query)
        day = records[-1].span.first_day if records else None
        return Answer(day, scopes, lambda: text_of(str(day)))

    def _any(self, query: Query) -> Answer:
        records, scopes = self._records(query)
        return Answer(bool(records), scopes, lambda: text_of(bool(records)))

    def _intervals(self, query: Query) -> Answer:
        table, (column, name) = TABLES[query.table], query.where[0]
        span, month_of = query.span, self._source.intervals
        intervals = concatenate(
            [month_of(table, name, month).within(span) for month in span.months()]
        )
        return Answer(intervals, [scope_of(table, column, name)], intervals.content)

    def _oddities(self, query: Query) -> Answer:
        start, end, zeros, *across_days = query.columns
        around = self._intervals(query)
        find = shapes.oddities if across_days else shapes.oddities_of_format_2
        oddities = find(around.value, Span(int(start), int(end)), zeros=bool(zeros))
        content = [(kind, *span, *sizes) for kind, span, sizes in oddities]
        return Answer(oddities, around.scopes, lambda: text_of(content))

    def _revisions_of(self, leaf: str) -> tuple[list[Revision], list[str]]:
        """The leaf's revisions in order, and the scopes that were looked at."""
        key = ("revisions", leaf)
        return self._recent.get(key) or self._remember(key, self._revision_timeline, leaf)

    def _revision_timeline(self, leaf: str) -> tuple[list[Revision], list[str]]:
        rows = self._source.rows(REVISIONS, "leaf", leaf)
        return timelines.revisions(rows), [scope_of(REVISIONS, "leaf", leaf)]

    def _revisions(self, query: Query) -> Answer:
        timeline, scopes = self._revisions_of(query.where[0][1])
        in_force = [
            revision.during(span)
            for revision in timeline
            if (span := query.span.overlap(revision.span))
        ]

        def content() -> bytes:
            terms = [_terms_of(one, one.unreplaced and not query.columns) for one in in_force]
            return text_of(terms)

        return Answer(in_force, scopes, content)

    def _parameter(self, query: Query) -> Answer:
        """The revision that sets a parameter for this one, and the value."""
        leaf, (number, name) = query.where[0][1], query.columns
        timeline, scopes = self._revisions_of(leaf)
        numbered = (each for each in timeline if str(each.number) == number)
        row = next((revision.parameters.get(name) for revision in numbered), None)
        setting = row and (row["revision"], row["value"])
        return Answer(setting, scopes, lambda: text_of(setting))

    def _formulas(self, query: Query) -> Answer:
        (_, leaf), (_, rule) = query.where
        rows = [row for row in self._source.rows(FORMULAS, "leaf", leaf) if row["rule"] == rule]
        rows = [{name: row[name] for name in row if name not in _DESCRIBING} for row in rows]
        timeline, scopes = self._revisions_of(leaf)
        formulas = timelines.formulas_of(timeline, int(query.columns[0]), rows)
        scopes = [scope_of(FORMULAS, "leaf", leaf), *scopes]
        return Answer(formulas, scopes, lambda: seen.content_of(formulas))

    def _effective(self, query: Query) -> Answer:
        days = [
            (result.effective_day, result.first_day)
            for result in self._source.results(*query.where[0])
            if query.span.holds(midnight(result.effective_day))
        ]
        first_day = max(days)[1] if days else None
        return Answer(first_day, [result_scope(*query.where[0])], lambda: text_of(str(first_day)))

    def _result(self, query: Query) -> Answer:
        scopes = [result_scope(*query.where[0])]
        for result in self._source.results(*query.where[0]):
            if result.first_day == query.span.first_day:
                lines = [ln for ln in result.lines if f"{ln.part}/{ln.name}" in query.columns]
                facts = {name: fact for name, fact in result.facts.items() if name in query.columns}
                content = text_of([result.blocked, list(map(tuple, lines)), sorted(facts.items())])
                return Answer(replace(result, lines=lines, facts=facts), scopes, content.__bytes__)
        return Answer(None, scopes, bytes)


_ANSWERERS: dict[str, Callable[[Reader, Query], Answer]] = {
    "rows": Reader._rows,
    "last": Reader._last,
    "latest": Reader._latest,
    "any": Reader._any,
    "parameter": Reader._parameter,
    "formulas": Reader._formulas,
    "detail": lambda read, query: seen.detail(query, read.answer),
    "whole": lambda read, query: seen.whole(query, read._source),
    "intervals": Reader._intervals,
    "oddities": Reader._oddities,
    "revisions": Reader._revisions,
    "effective": Reader._effective,
    "result": Reader._result,
}


def _content_of(record: Record) -> tuple[int, int, list[str], bool]:
    return (*record.span, list(record.values.values()), record.takes_over)


def _terms_of(revision: Revision, unreplaced: bool) -> tuple[object, ...]:
    values = sorted((name, row["value"]) for name, row in revision.parameters.items())
    # Left out when it is empty, so that stored digests still hold.
    return revision.number, tuple(revision.span), unreplaced, values, *revision.needs_code
