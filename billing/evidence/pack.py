"""An auditor's pack: a sample with its workbooks and proofs, and lists of its population."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from itertools import chain
from typing import IO, Any, NamedTuple

from django.db.models import QuerySet

from audit import bulk, ledger
from audit.actors import Actor, Permission
from audit.bulk import among
from audit.log.signing import fork_notice
from audit.models import Event
from billing.computing.counting import Counted, uncounted
from billing.evidence import pack_exceptions, pack_lists
from billing.evidence.pack_lists import BY_PERIOD, DRAWS, draw_tickets, ticket
from billing.evidence.proofs.audience import AUDITOR
from billing.evidence.proofs.writing import Prover
from billing.evidence.signed_zip import SignedZip
from billing.evidence.workbook.export import build_workbook, workbook_name
from billing.evidence.workbook.input_sheets import when
from billing.models import Acceptance, Result
from billing.models.results import BILLED_VERSION, Key
from billing.queries.result_list import Results
from billing.queries.results import RESULT_COLUMNS, KnownResults
from leafkit.errors import Code, Refused
from leafkit.sources import Line
from leafkit.spans import NEW_YORK

_LARGEST_ID = 2**63 - 1
_SAMPLE_COLUMNS = (
    *("id", "subject", "rule", "first_day", "last_day", "version", "state"),
    *("chosen", "workbook", "state_at_export"),
)
_README = """\
Auditor's pack from Leafledger

Exported by: {actor}
Audit chain at: event {head.seq}, {when}
Hash of that event: {head.hash}
Filters: {filters}
As known at: {known}
Results in the population: {population:,}
Figures that another system billed are no part of it.
Results listed by the requester: {listed:,}
Results drawn at random: {drawn:,}, with the seed {seed}
{caution}
{fork}
workbooks/       One evidence workbook for each result in the sample. It tells the result's
                 history up to the export, whatever the time above.
sample.csv       The results in the sample, how each was chosen, and its workbook.
population.csv   Every line of every result in the population, with its state at the time above.
totals.csv       For each rule and line: the count, and the total of dollars, kW or kWh, in the
                 population and in the part of it that is in the sample.
exceptions.csv   Accepted exceptions, waivers, rejections, revocations, approvals by policy, from
                 a shell or of one's own work, and passed limits: of any version of the selected
                 periods, in any state.
replaced.csv     The readings and prices under the sample that replaced another value.
results/, log/   The working, inputs and reviews of the sample, with their paths to the checkpoint.
checkpoint       The signed head of the log. Keep it: later ones must extend it.
signed.txt       The SHA-256 of each of those files, signed.
manifest.sha256  The SHA-256 of each other file.

To check the pack and recompute its sample, on any machine:
leafledger verify THIS-FILE.zip --key KEY
Take KEY from the utility by another way than this file. This one says that its key is:
{key}

`sha256sum -c manifest.sha256` finds accidents only, since anyone can make a manifest again.
The audit trail holds the manifest's own SHA-256, in the event of this export.

To repeat the draw: for each result in population.csv that was not listed, take the SHA-256 of
the text "{seed}:SUBJECT:RULE:FIRST_DAY", where SUBJECT is the account's first number
(contents.json gives it where it differs), or `statement`. The lowest hashes are the ones drawn.

To prove, at the site, that the audit chain has not been rewritten since:
leafledger verify --anchor {head.hash}
"""


class PackSummary(NamedTuple):
    workbooks: int
    population: int
    manifest_sha256: str


def _stated(asked: Mapping[str, Any]) -> dict[str, str]:
    values = ((declared.name, asked.get(declared.name)) for declared in Results.filters)
    return {
        name: _text(value)
        for name, value in values
        if value is not False and value not in (None, "", [])
    }


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return value.astimezone(NEW_YORK).isoformat()
    if isinstance(value, list):
        return ", ".join(value)
    return "yes" if value is True else str(value)


def export_pack(
    actor: Actor,
    stream: IO[bytes],
    asked: Mapping[str, Any],
    *,
    ids: Sequence[int] = (),
    sample: int = 0,
    seed: int = 0,
    reason: str = "",
    progress: Callable[[str], None] = lambda text: None,
    counted: Counted = uncounted,
) -> PackSummary:
    """Packs the listed results, of any version, and `sample` more drawn from those `asked` for."""
    actor.require(Permission.READ)
    report = Results(asked)
    population = report.items()
    # The periods whose exceptions are listed, which a filter by state must not hide.
    any_state = {**asked, "state": "", "of_record": False, "with_voids": True}
    in_any_state = Results(any_state, report.known).items()
    # Results never change, so these ids fix the population against runs that end meanwhile.
    members = _keys(population.exclude(version=BILLED_VERSION))
    chosen = _choose(members, ids, sample, seed)
    counted(0, len(chosen))
    with SignedZip(stream) as archive:
        prover, now = Prover(archive, AUDITOR, progress), KnownResults()
        known = report.known if report.known.is_past else now
        periods = {*members.values(), *map(Key.of, _results(chosen))}
        periods.update(_keys(in_any_state).values())
        _add_lists(archive, members, chosen, known, periods)
        listing = []
        for place, result in enumerate(_results(chosen), 1):
            progress(f"Workbook {place:,} of {len(chosen):,}")
            name = f"workbooks/{workbook_name(result, now)}"
            archive.add(name, build_workbook(result, now, actor.name))
            prover.add(result)
            state = now.states([result])[result.id].value
            listing.append([*_about(result, known), chosen[result.id], name, state])
            counted(place, len(chosen))
        archive.add_table("sample.csv", _SAMPLE_COLUMNS, listing)
        terms = {"draw": BY_PERIOD, "sample": sample, "seed": seed, "filters": _stated(asked)}
        contents = {"kind": "pack", "results": list(chosen), "listed": sorted(set(ids)), **terms}
        archive.add("README.txt", _readme(actor, prover, known, contents, len(members)).encode())
        # population.csv has a statement's groups, and an account's number of the time.
        contents["first_numbers"] = {
            str(result.id): result.subject
            for result in _results(members)
            if known.numbers.current(result.subject) != result.subject
            or any(line.part for line in result.lines)
        }
        manifest_sha256 = prover.finish(contents)
    ledger.record(
        actor,
        "export.pack",
        f"Auditor's pack: a sample of {len(chosen):,} and a population of {len(members):,}",
        reason=reason,
        results=list(chosen),
        manifest_sha256=manifest_sha256,
        **terms,
    )
    return PackSummary(len(chosen), len(members), manifest_sha256)


def _add_lists(
    archive: SignedZip,
    members: Iterable[int],
    chosen: Mapping[int, str],
    known: KnownResults,
    periods: set[Key],
) -> None:
    archive.add_table("population.csv", RESULT_COLUMNS, known.rows(_results(members)))
    lines = (
        (result.id, result.rule, name, value, unit)
        for result in _results(members)
        for name, value, unit, _ in result.lines or [Line(result.status, "0", "")]
    )
    archive.add_table("totals.csv", pack_lists.TOTAL_COLUMNS, pack_lists.totals(lines, chosen))
    unusual = pack_exceptions.exceptions(periods, known.seq, known.numbers)
    accepted = pack_exceptions.accepted(_versions(periods, known.seq), known.seq, known.numbers)
    archive.add_table("exceptions.csv", pack_exceptions.EXCEPTION_COLUMNS, chain(unusual, accepted))
    replaced = pack_exceptions.replaced_rows(_results(chosen))
    archive.add_table("replaced.csv", pack_exceptions.REPLACED_COLUMNS, replaced)


def _about(result: Result, known: KnownResults) -> list[str]:
    is_known = result.event_id <= known.seq
    state = known.states([result])[result.id].value if is_known else "not yet computed"
    subject, days = known.numbers.current(result.subject), (result.first_day, result.last_day)
    return list(map(str, [result.id, subject, result.rule, *days, result.version, state]))


def _readme(
    actor: Actor, prover: Prover, known: KnownResults, contents: dict[str, Any], population: int
) -> str:
    head, filters = Event.objects.get(seq=prover.seq), dict(contents["filters"])
    moment = filters.pop("as_known_at", "the time of the export")
    stated = ", ".join(f"{name} {value}" for name, value in filters.items()) or "none"
    return _README.format(
        actor=actor.name,
        head=head,
        when=when(head),
        filters=stated,
        known=f"{moment} (event {known.seq})",
        population=population,
        listed=len(contents["listed"]),
        drawn=len(contents["results"]) - len(contents["listed"]),
        seed=contents["seed"],
        caution=DRAWS[BY_PERIOD],
        fork=f"{notice}\n" if (notice := fork_notice()) else "",
        key=prover.signed.signer.public,
    )


def _keys(results: QuerySet[Result]) -> dict[int, Key]:
    rows = results.values_list("id", "subject", "rule", "first_day")
    return {id: Key(subject, rule, first_day) for id, subject, rule, first_day in rows}


def _choose(members: dict[int, Key], ids: Sequence[int], sample: int, seed: int) -> dict[int, str]:
    """How each result came into the sample."""
    if sample < 0 or not (ids or sample):
        raise Refused("List some results, or give a sample size above 0.", field="sample")
    listed = _keys(Result.objects.filter(among(id for id in ids if 0 < id <= _LARGEST_ID)))
    if unknown := [str(id) for id in ids if id not in listed]:
        raise Refused(f"There is no result {', '.join(unknown)}.", field="ids", code=Code.NOT_FOUND)
    if billed := Result.objects.filter(among(listed), version=BILLED_VERSION).first():
        cause = f"Result {billed.id} is another system's bill, and has no workbook."
        raise Refused(cause, field="ids")
    if sample and not members:
        raise Refused("No result is in the population, so none can be drawn.")
    chosen = {id: "listed" if id in members else "listed, outside the population" for id in ids}
    taken = {ticket(*key) for key in listed.values()}
    left = {id: text for id, key in members.items() if (text := ticket(*key)) not in taken}
    return chosen | dict.fromkeys(draw_tickets(left, sample, seed), "drawn")


def _versions(periods: set[Key], seq: int) -> Iterator[Result]:
    """Every version of these periods, if any exception was ever accepted."""
    if not Acceptance.objects.exists():
        return
    for subjects in bulk.chunks(sorted({key.subject for key in periods})):
        keys = _keys(Result.objects.filter(subject__in=subjects, event_id__lte=seq))
        yield from _results(sorted(id for id, key in keys.items() if key in periods))


def _results(ids: Iterable[int]) -> Iterator[Result]:
    for chunk in bulk.chunks(ids):
        yield from map(Result.objects.in_bulk(chunk).__getitem__, chunk)
