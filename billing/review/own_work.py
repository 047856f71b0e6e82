"""Whether a result is its reviewer's own work, or that of whoever made the reviewer's token."""

from collections.abc import Collection, Iterator

from audit import bulk
from audit.actors import SYSTEM_NAME, Actor
from audit.models import Event, Version
from billing.computing import changes
from billing.models import Result, Standing
from billing.models.results import BILLED_VERSION
from leafkit.reader import Query


def own_work(actor: Actor, standings: Collection[Standing]) -> dict[int, str]:
    """By the id of the latest version, who did what. The others are left out."""
    people = {actor.name: actor.name}
    # The system login is no person, and makes the tokens of a site that is run by scripts.
    if actor.token_maker not in ("", actor.name, SYSTEM_NAME):
        people[actor.token_maker] = f"{actor.token_maker}, who made this token,"
    found: dict[int, str] = {}
    for name, who in people.items():
        for standing in standings:
            if standing.latest.run_by == name:
                found.setdefault(standing.latest_id, f"{who} ran it")
            elif standing.record and standing.record.is_billed and standing.record.run_by == name:
                found.setdefault(standing.latest_id, f"{who} entered the figures that it reverses")
        others = [standing for standing in standings if standing.latest_id not in found]
        found |= dict.fromkeys(entered_by(name, others), f"{who} entered one of its inputs")
    return found


def entered_by(name: str, standings: list[Standing]) -> Iterator[int]:
    entered = Version.objects.filter(event__in=Event.objects.filter(actor=name))
    if not (standings and entered.exists()):
        return
    for chunk in bulk.chunks(standings):
        reads = _reads(chunk)
        touching = changes.touching(entered, (query for own in reads.values() for query in own))
        for standing in chunk:
            if any(
                since < version.event_id <= standing.latest.pin
                for query, since in reads[standing.latest_id].items()
                for version in touching.get(query, ())
            ):
                yield standing.latest_id


def _approved_id(standing: Standing) -> int:
    return standing.record.id if standing.record and not standing.record.is_billed else 0


def _reads(standings: list[Standing]) -> dict[int, dict[Query, int]]:
    """By latest version, each read that shaped it, and the event after which a change counts.

    What was withdrawn is in no read of the latest version. It is in those of the versions that
    this one replaces.
    """
    latest = {(own.subject, own.rule, own.first_day): own for own in standings}
    versions = Result.objects.filter(
        subject__in={own.subject for own in standings},
        rule__in={own.rule for own in standings},
        version__gt=BILLED_VERSION,
        first_day__range=(min(key[2] for key in latest), max(key[2] for key in latest)),
    )
    wanted = [
        result_id
        for result_id, subject, rule, first_day in versions.values_list(
            "id", "subject", "rule", "first_day"
        )
        if (own := latest.get((subject, rule, first_day))) and result_id >= _approved_id(own)
    ]
    reads: dict[int, dict[Query, int]] = {own.latest_id: {} for own in standings}
    for ids in bulk.chunks(sorted(wanted)):
        for result in Result.objects.filter(id__in=ids).select_related("working").order_by("id"):
            own = latest[result.subject, result.rule, result.first_day]
            found = reads[own.latest_id]
            for query in [*result.reads, *changes.schedule_reads(result, result.period.span)]:
                # The readings around a flag shape a warning, and no figure. Finding the
                # latest published factors is followed by a read of those that are used.
                if query.kind not in ("oddities", "latest"):
                    since = 0 if result.id == own.latest_id else result.pin
                    found[query] = min(since, found.get(query, since))
    return reads
