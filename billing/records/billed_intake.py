"""Puts changes to the `billed` table on the record, in the event that saves them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Any

from audit import bulk, canonical, ledger
from audit.bulk import among
from audit.inputs import Change
from audit.snapshots import Snapshot
from billing.models import Decision, Result, Review, Standing, State
from billing.models.results import BILLED_VERSION, Key, line_names
from billing.models.reviews import latest_reviews
from billing.models.standings import state_of
from billing.records.billed_checks import RuleLines, against_the_record
from billing.records.billed_periods import Draft, Drafts, drafts_of
from billing.records.billed_versions import Cover
from imports.staging import problem_at
from leafkit.errors import Refused
from leafkit.outcome import Status
from leafkit.sources import Line
from leafkit.spans import Span, end_of, start_of
from tariffs.rules import all_rules

_COMPUTED, _VOID, _BILLED = Status.COMPUTED.value, Status.VOID.value, State.BILLED.value


def take_in(write: ledger.Write, changes: Sequence[Change]) -> None:
    inputs = Snapshot(write.seq)
    lines_of = cache(lambda rule: RuleLines(all_rules()[rule], inputs))
    for batch in drafts_of(changes):
        # An import is checked outside the lock, and an approval may have come since.
        if problems := [problem_at(*objection) for objection in against_the_record(batch)]:
            raise Refused(problems)
        results = [
            _result(write, result_id, draft, lines_of(draft.key.rule))
            for result_id, draft in enumerate(batch.drafts, write.next_id(Result))
        ]
        write.seal_fields(Result, results)
        _update_standings(write, batch, results)


def _result(
    write: ledger.Write, result_id: int, draft: Draft, rule_lines: RuleLines
) -> dict[str, Any]:
    key, figures = draft.key, draft.figures
    lines, sources = [], []
    for part, name in rule_lines.in_order(tuple(figures)):
        value, _, source = figures[part, name]
        lines.append(rule_lines.line(part, name, value))
        sources.append(source)
    return {
        "id": result_id,
        "subject": key.subject,
        "rule": key.rule,
        "first_day": key.first_day.isoformat(),
        "last_day": draft.last_day.isoformat(),
        "version": BILLED_VERSION,
        "status": _COMPUTED if lines else _VOID,
        "message": "" if lines else "Its billed rows were withdrawn.",
        "leaf": rule_lines.leaf,
        "rule_version": 0,
        "pin": write.seq,
        "run_by": write.actor.name,
        "lines_json": canonical.floatless_json(lines).decode(),
        "remarks_json": canonical.floatless_json({"billed": sources}).decode() if lines else "",
    }


def _update_standings(write: ledger.Write, batch: Drafts, results: list[dict[str, Any]]) -> None:
    ours = list(_reached(batch))
    replaced = [
        batch.standings[draft.key] for draft in batch.drafts if draft.key in batch.standings
    ]
    Standing.objects.filter(among(standing.pk for standing in [*replaced, *ours])).delete()
    alone, joined = [], {}
    for draft, result in zip(batch.drafts, results, strict=True):
        standing = batch.standings.get(draft.key)
        if standing and not standing.latest.is_billed:
            joined[result["id"]] = standing
        elif draft.figures:
            alone.append(_standing_alone(draft, result))
    bulk.insert_fields(Standing, alone)
    for billed in Result.objects.filter(among(joined)) if joined else ():
        joined[billed.id].record = None if billed.is_void else billed
        joined[billed.id].only_lines = line_names(billed.lines)
    newly = {draft.key for draft in batch.drafts if not draft.before}
    newly |= {Key.of(standing) for standing in ours if standing.state == State.BILLED}
    covered = Cover(ours, newly).covered()
    reviews = _lapsed(write, [standing for standing in ours if standing not in covered])
    reviews += Cover.mark(covered)
    bulk.insert(ours)
    write.seal(reviews)


def _reached(batch: Drafts) -> Iterator[Standing]:
    """Our versions with no approval in effect that share a day with what was or is now billed."""
    spans = defaultdict(list)
    for draft in batch.drafts if batch.standings else ():
        last_day = max(draft.last_day, draft.before.last_day if draft.before else draft.last_day)
        spans[draft.key[:2]].append(Span.of_days(draft.key.first_day, last_day))
    for key, standing in batch.standings.items():
        record, span = standing.record, Span.of_days(key.first_day, standing.last_day)
        if standing.latest.is_billed or (record and not record.is_billed and not record.is_void):
            continue
        if standing.state != State.APPROVED and any(map(span.overlap, spans[key[:2]])):
            yield standing


def _standing_alone(draft: Draft, billed: dict[str, Any]) -> dict[str, Any]:
    """Of a period that we have no version of."""
    return {
        "subject": billed["subject"],
        "rule": billed["rule"],
        "first_day": billed["first_day"],
        "last_day": billed["last_day"],
        "latest_id": billed["id"],
        "record_id": billed["id"],
        "only_lines": _names_of(tuple(draft.figures)),
        "state": _BILLED,
        "horizon_start": start_of(billed["first_day"]),
        "horizon_end": end_of(billed["last_day"]),
    }


@lru_cache(maxsize=256)
def _names_of(lines: tuple[tuple[str, str], ...]) -> str:
    return line_names(Line(name, "", "", part) for part, name in lines)


def _lapsed(write: ledger.Write, standings: list[Standing]) -> list[Review]:
    """Ends the decisions that let other billed figures stand."""
    ended = []
    for standing in standings:
        if standing.state == State.REJECTED and not standing.latest.is_void:
            continue
        if standing.state in Decision.values:
            ended.append(standing.latest_id)
        has_lines = bool(standing.record and standing.record.lines)
        standing.state = state_of(standing.latest.status, None, has_lines).value
    return [
        Review(
            result_id=result_id,
            decision=Decision.REVOKED.value,
            reviewer=write.actor.name,
            comment="What another system billed for its days has changed.",
            revokes=review,
        )
        for result_id, review in latest_reviews(ended).items()
    ]
