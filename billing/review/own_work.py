"""Whether one person could both have made a result and be deciding on it.

A person acts under their own name, and by any password or token that they gave to another login.
"""

from collections.abc import Collection, Iterator
from itertools import chain

from django.db.models import QuerySet

from audit import bulk
from audit.actors import Actor
from audit.bulk import among
from audit.models import Event, Version
from billing.computing import changes
from billing.models import Result, Standing
from billing.models.results import BILLED_VERSION, Key
from billing.models.reviews import ESTABLISHED
from leafkit.queries import Query


def own_work(actor: Actor, standings: Collection[Standing]) -> dict[int, str]:
    """By the id of the latest version, who did what. The others are left out."""
    done: dict[int, str] = {}
    for name in sorted(actor.people, key=lambda name: (name != actor.name, name)):
        gave = "made this token" if name == actor.token_maker else "set this login's password"
        who = name if name == actor.name else f"{name}, who {gave},"
        for events, how in _events_of(name):
            left = [standing for standing in standings if standing.latest_id not in done]
            done |= {result_id: f"{who} {did}{how}" for result_id, did in _work(events, left)}
    return done


def entered_by(name: str, standings: list[Standing]) -> Iterator[int]:
    for events, _ in _events_of(name):
        yield from _entered_in(events, standings)


def own_inputs(actor: Actor, versions: Collection[Version]) -> set[int]:
    """The ids of the versions that this person entered, or could have."""
    seqs = among({version.event_id for version in versions}, "seq")
    theirs = {
        seq
        for name in actor.people
        for events, _ in _events_of(name)
        for seq in events.filter(seqs).values_list("seq", flat=True)
    }
    return {version.id for version in versions if version.event_id in theirs}


def _events_of(name: str) -> Iterator[tuple[QuerySet[Event], str]]:
    yield Event.objects.filter(actor=name), ""
    if (shared := Event.objects.filter(sharedlogins__person=name)).exists():
        yield shared, " (or could have, by a token or password that they gave to another login)"


def _work(events: QuerySet[Event], standings: list[Standing]) -> Iterator[tuple[int, str]]:
    """A later finding on a result takes the place of an earlier one."""
    for result_id in _entered_in(events, standings):
        yield result_id, "entered one of its inputs"
    if billed := {
        row.latest_id: row.record for row in standings if row.record and row.record.is_billed
    }:
        seqs = among((record.event_id for record in billed.values()), "seq")
        saved = set(events.filter(seqs).values_list("seq", flat=True))
        for result_id, record in billed.items():
            if record.event_id in saved:
                yield result_id, "entered the figures that it reverses"
    # A worker stores results, so it is the start of their run that tells who asked.
    if runs := {event.detail["run"] for event in events.filter(action="run.started")}:
        stored = Event.objects.filter(among({row.latest.event_id for row in standings}, "seq"))
        theirs = {event.seq for event in stored if event.detail.get("run") in runs}
        yield from ((row.latest_id, "ran it") for row in standings if row.latest.event_id in theirs)


def _entered_in(events: QuerySet[Event], standings: list[Standing]) -> Iterator[int]:
    # Establishing a capacity is a review, though it stores a tag.
    entered = Version.objects.filter(event__in=events.exclude(action=ESTABLISHED))
    if not (standings and entered.exists()):
        return
    for chunk in bulk.chunks(standings):
        reads = _reads(chunk)
        touching = changes.touching(entered, chain(*reads.values()))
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
    by_key = {Key.of(standing): standing for standing in standings}
    days = [standing.first_day for standing in standings]
    versions = Result.objects.filter(
        subject__in={standing.subject for standing in standings},
        rule__in={standing.rule for standing in standings},
        version__gt=BILLED_VERSION,
        first_day__range=(min(days), max(days)),
    )
    wanted = [
        result_id
        for result_id, *key in versions.values_list("id", *Key._fields)
        if (standing := by_key.get(Key(*key))) and result_id >= _approved_id(standing)
    ]
    reads: dict[int, dict[Query, int]] = {standing.latest_id: {} for standing in standings}
    for ids in bulk.chunks(sorted(wanted)):
        for result in Result.objects.filter(id__in=ids).select_related("working").order_by("id"):
            latest_id = by_key[Key.of(result)].latest_id
            of_period = reads[latest_id]
            for query in [*result.reads, *changes.schedule_reads(result, result.period.span)]:
                # The readings around a flag shape a warning, and no figure. Finding the
                # latest published factors is followed by a read of those that are used.
                if query.kind not in ("oddities", "latest"):
                    since = 0 if result.id == latest_id else result.pin
                    of_period[query] = min(since, of_period.get(query, since))
    return reads
