"""Writes new versions of results, with their standings and the reviews that carry forward."""

import hashlib
from collections import defaultdict
from datetime import date
from typing import Any, NamedTuple

import orjson
from django.db import connection

from audit import bulk, canonical, ledger
from billing.computing.carry_forward import carried_reviews
from billing.computing.engine import Latest, horizon_of
from billing.models import Decision, Restatement, Result, Review, Standing, Watch, Working
from billing.models.results import BILLED_VERSION
from billing.models.standings import state_of
from billing.records.billed_periods import was_ever_billed
from billing.records.billed_versions import Cover
from leafkit.outcome import Outcome
from leafkit.spans import Span
from leafkit.stored import packing

_DAYS = ("first_day", "last_day", "effective_day")


class Prepared(NamedTuple):
    """An outcome as rows, without its series, so that a batch of them stays small."""

    # The result's, as `Write.seal_fields` takes them. A model takes a tenth of a run to make.
    fields: dict[str, Any]
    working: bytes
    horizon: Span
    latest: Latest | None

    @property
    def subject(self) -> str:
        return self.fields["subject"]

    @property
    def status(self) -> str:
        return self.fields["status"]

    def as_result(self) -> Result:
        days = {name: date.fromisoformat(day) for name in _DAYS if (day := self.fields[name])}
        return Result(**self.fields | days)


def prepare(outcome: Outcome, latest: Latest | None, pin: int, run_by: str) -> Prepared:
    reads = [(query, answer.digest) for query, answer in outcome.reads.items()]
    # Named tuples go in as arrays.
    working = packing.pack(orjson.dumps({"trace": outcome.document, "reads": reads}, tuple))
    subject, span = outcome.period
    fields = {
        "subject": subject,
        "rule": outcome.rule.id,
        "first_day": span.first_day.isoformat(),
        "last_day": span.last_day.isoformat(),
        "version": latest.version + 1 if latest else 1,
        "status": outcome.status.value,
        "reason": outcome.reason,
        "message": ledger.storable(outcome.message),
        "leaf": outcome.rule.leaf.id,
        "revision": outcome.revision,
        "rule_version": outcome.rule_version,
        "formula": outcome.formula,
        "pin": pin,
        "run_by": run_by,
        "effective_day": outcome.effective_day and outcome.effective_day.isoformat(),
        "lines_json": canonical.floatless_json(list(map(tuple, outcome.lines))).decode(),
        "remarks_json": remarks_of(outcome),
        "exception_count": len(outcome.exceptions),
        "working_sha256": hashlib.sha256(working).hexdigest(),
    }
    return Prepared(fields, working, horizon_of(span, outcome.reads), latest)


def remarks_of(outcome: Outcome) -> str:
    names = ("warnings", "estimates", "facts", "lack", "capacity", "metered_days")
    remarks = {name: getattr(outcome, name) for name in names if getattr(outcome, name)}
    if outcome.exceptions:
        remarks["exceptions"] = [exception.as_json() for exception in outcome.exceptions]
    return canonical.to_json(remarks) if remarks else ""


def store(write: ledger.Write, prepared: list[Prepared]) -> None:
    """The caller has checked, under the lock, that each still follows the version it was given."""
    for result_id, item in enumerate(prepared, write.next_id(Result)):
        item.fields["id"] = result_id
    write.seal_fields(Result, [item.fields for item in prepared])
    bulk.insert_values(
        Working, ["result_id", "data"], ((item.fields["id"], item.working) for item in prepared)
    )
    billed = _billed_subjects(prepared)
    first: list[Prepared] = []
    later: list[Prepared] = []
    for item in prepared:
        (later if item.latest or item.subject in billed else first).append(item)
    bulk.insert_fields(Standing, list(map(_first_standing, first)))
    _store_later_standings(write, later)


def _billed_subjects(prepared: list[Prepared]) -> set[str]:
    """The subjects for which another system's bill may stand. A batch is of one rule."""
    billed = Standing.objects.filter(
        rule=prepared[0].fields["rule"],
        record__version=BILLED_VERSION,
        record__last_day__gte=min(item.fields["first_day"] for item in prepared),
    ).values_list("subject", flat=True)
    chunks = bulk.chunks({item.subject for item in prepared} if was_ever_billed() else ())
    return {name for chunk in chunks for name in billed.filter(subject__in=chunk).distinct()}


def _first_standing(item: Prepared) -> dict[str, Any]:
    return {
        **{name: item.fields[name] for name in ("subject", "rule", "first_day", "last_day")},
        "latest_id": item.fields["id"],
        "state": state_of(item.status, None, has_record=False).value,
        "horizon_start": item.horizon.start,
        "horizon_end": item.horizon.end,
    }


def _store_later_standings(write: ledger.Write, prepared: list[Prepared]) -> None:
    """Stores the standings of versions that an earlier review or bill may cover."""
    # Reviews may have come in since the batch was read, so standings are read afresh.
    earlier: dict[int, Standing] = {}
    for ids in bulk.chunks(item.latest.id for item in prepared if item.latest):
        standings = Standing.objects.filter(latest_id__in=ids)
        earlier |= {row.latest_id: row for row in standings.select_related("latest", "record")}
        standings.delete()
    results = [item.as_result() for item in prepared]
    before = [earlier[item.latest.id] if item.latest else None for item in prepared]
    carried = carried_reviews([(new, old) for new, old in zip(results, before, strict=True) if old])
    stored = [
        _standing(result, item.horizon, old, carried.get(result.id))
        for result, item, old in zip(results, prepared, before, strict=True)
    ]
    undecided = [standing for standing in stored if standing.state not in Decision.values]
    reviews = [*carried.values(), *Cover.mark(Cover(undecided).covered())]
    bulk.insert(stored)
    for standing in stored:
        # A standing and its result refer to each other, and a run seldom collects cycles.
        standing._state.fields_cache.clear()
    write.seal(reviews)


def _standing(
    result: Result, horizon: Span, earlier: Standing | None, review: Review | None
) -> Standing:
    record = earlier.record if earlier else None
    decision = review.decision if review else None
    return Standing(
        subject=result.subject,
        rule=result.rule,
        first_day=result.first_day,
        last_day=result.last_day,
        latest=result,
        record=result if decision == Decision.APPROVED else record,
        only_lines=earlier.only_lines if earlier else "",
        state=state_of(result.status, decision, bool(record and not record.is_void)).value,
        horizon_start=horizon.start,
        horizon_end=horizon.end,
    )


def watch(rule: str, scopes: dict[str, set[str]]) -> None:
    """`scopes` are by subject."""
    # A result has some ten of them, so they go as one document, and not as many parameters.
    items = "json_array_elements_text" if connection.vendor == "postgresql" else "json_each"
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {Watch._meta.db_table} (rule, scope, subject) "
            "SELECT %s, scope.value, subject.key "
            f"FROM json_each(%s) subject, {items}(subject.value) scope "
            "WHERE true ON CONFLICT DO NOTHING",
            [rule, orjson.dumps(scopes, sorted).decode()],
        )


def prepare_restatement(outcome: Outcome, latest: Latest, pin: int) -> Restatement:
    horizon = horizon_of(outcome.period.span, outcome.reads)
    return Restatement(
        result_id=latest.id,
        pin=pin,
        message=ledger.storable(outcome.message),
        lack_json=canonical.to_json(list(outcome.lack)) if outcome.lack else "",
        horizon_start=horizon.start,
        horizon_end=horizon.end,
    )


def store_restatements(write: ledger.Write, restatements: list[Restatement]) -> None:
    """The caller has checked, under the lock, that their results are still the latest."""
    write.seal(restatements)
    by_horizon = defaultdict(list)
    for restatement in restatements:
        by_horizon[restatement.horizon_start, restatement.horizon_end].append(restatement.result_id)
    for (start, end), ids in by_horizon.items():
        for chunk in bulk.chunks(ids):
            Standing.objects.filter(latest__in=chunk).update(horizon_start=start, horizon_end=end)
