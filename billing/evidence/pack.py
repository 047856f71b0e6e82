"""An auditor's pack: the workbooks of a sample, totals of its population, and their hashes."""

import hashlib
import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import IO, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import QuerySet

from audit import bulk, ledger
from audit.actors import Actor, Permission
from audit.models import Event
from billing.evidence.inputs import when
from billing.evidence.workbook import build_workbook, workbook_name
from billing.models import Result
from billing.reports.queries import RESULT_COLUMNS, KnownResults, among
from leafkit.errors import Problem, Refused
from leafkit.exact import DOLLARS, KW, KWH, fixed
from leafkit.sheets import csv_text
from leafkit.sources import Line

MANIFEST = "manifest.sha256"
_LARGEST_ID = 2**63 - 1
# A sum of ratios or prices would mean nothing.
_SUMMED = {unit.name: unit.places for unit in (DOLLARS, KW, KWH)}
_SAMPLE_COLUMNS = ("id", "subject", "rule", "first_day", "last_day", "version", "state")
_TOTAL_COLUMNS = ("rule", "name", "unit", "population_count", "population_total")
_README = """\
Auditor's pack from Leafledger

Exported by: {actor}
Audit chain at: event {head.seq}, {when}
Hash of that event: {head.hash}
Results in the population: {population:,}
Results listed by the requester: {listed:,}
Results drawn at random: {drawn:,}, with the seed {seed}

workbooks/       One evidence workbook for each result in the sample.
sample.csv       The results in the sample, how each was chosen, and its workbook.
population.csv   Every line of every result in the population.
totals.csv       For each rule and line: the count, and the total of dollars, kW or kWh, in the
                 population and in the part of it that is in the sample.
manifest.sha256  The SHA-256 of each other file.

To check the files: sha256sum -c manifest.sha256
The audit trail holds the manifest's own SHA-256, in the event of this export.

To repeat the draw: for each id in population.csv that was not listed, take the SHA-256 of the
text "{seed}:ID". The results with the lowest hashes are the ones drawn.

To prove that the audit chain has not been rewritten since:
leafledger verify --anchor {head.hash}
"""


class Packed(NamedTuple):
    workbooks: int
    population: int
    manifest_sha256: str


def draw(ids: Iterable[int], count: int, seed: int) -> list[int]:
    """By hash rather than by a generator, so that anyone can repeat it with any tool."""
    return heapq.nsmallest(
        count, ids, key=lambda id: hashlib.sha256(b"%d:%d" % (seed, id)).digest()
    )


def export_pack(
    actor: Actor,
    stream: IO[bytes],
    population: QuerySet[Result],
    *,
    ids: Sequence[int] = (),
    sample: int = 0,
    seed: int = 0,
    reason: str = "",
    progress: Callable[[str], None] = lambda text: None,
) -> Packed:
    """Packs the listed results, of any version, and `sample` more drawn from the population."""
    actor.require(Permission.READ)
    book, head = KnownResults(), Event.objects.order_by("seq").last()
    # Results never change, so these ids fix the population against runs that end meanwhile.
    members = list(dict.fromkeys(population.values_list("id", flat=True)))
    chosen = _choose(members, ids, sample, seed)
    assert head, "a site that has results has events"
    with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
        files = _Files(archive)
        files.add_table("population.csv", RESULT_COLUMNS, book.rows(_results(members)))
        files.add_table(
            "totals.csv",
            (*_TOTAL_COLUMNS, "sample_count", "sample_total"),
            _totals(_results(members), set(chosen)),
        )
        listing = []
        for place, result in enumerate(_results(chosen), 1):
            progress(f"Workbook {place:,} of {len(chosen):,}")
            name = f"workbooks/{workbook_name(result, book)}"
            files.add(name, build_workbook(result, book, actor.name))
            days = (str(result.first_day), str(result.last_day))
            subject, state = book.numbers.current(result.subject), book.states([result])[result.id]
            about = [str(result.id), subject, result.rule, *days, str(result.version), state.value]
            listing.append([*about, chosen[result.id], name])
        files.add_table("sample.csv", (*_SAMPLE_COLUMNS, "chosen", "workbook"), listing)
        listed = len(set(ids))
        readme = _README.format(
            actor=actor.name,
            head=head,
            when=when(head),
            population=len(members),
            listed=listed,
            drawn=len(chosen) - listed,
            seed=seed,
        )
        files.add("README.txt", readme.encode())
        manifest = "".join(f"{sha256}  {name}\n" for name, sha256 in sorted(files.hashes.items()))
        files.add(MANIFEST, manifest.encode())
    ledger.record(
        actor,
        "export.pack",
        f"Auditor's pack: a sample of {len(chosen):,} and a population of {len(members):,}",
        reason=reason,
        results=list(chosen),
        sample=sample,
        seed=seed,
        manifest_sha256=files.hashes[MANIFEST],
    )
    return Packed(len(chosen), len(members), files.hashes[MANIFEST])


def _choose(members: list[int], ids: Sequence[int], sample: int, seed: int) -> dict[int, str]:
    """How each result came into the sample."""
    if sample < 0 or not (ids or sample):
        raise Refused(Problem("List some results, or give a sample size above 0.", field="sample"))
    possible = [id for id in ids if 0 < id <= _LARGEST_ID]
    known = set(Result.objects.filter(among(possible)).values_list("id", flat=True))
    if unknown := [str(id) for id in ids if id not in known]:
        raise Refused(Problem(f"There is no result {', '.join(unknown)}.", field="ids"))
    if sample and not members:
        raise Refused("No result is in the population, so none can be drawn.")
    inside = set(members)
    chosen = {id: "listed" if id in inside else "listed, outside the population" for id in ids}
    return chosen | dict.fromkeys(draw(inside - known, sample, seed), "drawn")


def _results(ids: Iterable[int]) -> Iterator[Result]:
    for chunk in bulk.chunks(ids):
        yield from map(Result.objects.in_bulk(chunk).__getitem__, chunk)


def _totals(results: Iterable[Result], sample: set[int]) -> Iterator[list[str]]:
    counts: Counter[tuple[tuple[str, str, str], bool]] = Counter()
    sums: dict[tuple[tuple[str, str, str], bool], Fraction] = defaultdict(Fraction)
    for result in results:
        for name, value, unit, _ in result.lines or [Line(result.status, "0", "")]:
            for in_sample in {False, result.id in sample}:
                key = ((result.rule, name, unit), in_sample)
                counts[key] += 1
                sums[key] += Fraction(value)
    for line in sorted({line for line, _ in counts}):
        row, places = list(line), _SUMMED.get(line[2])
        for in_sample in (False, True):
            total = "" if places is None else fixed(sums[line, in_sample], places)
            row += [str(counts[line, in_sample]), total]
        yield row


class _Files:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self.hashes: dict[str, str] = {}

    def add(self, name: str, data: bytes) -> None:
        self._archive.writestr(name, data)
        self.hashes[name] = hashlib.sha256(data).hexdigest()

    def add_table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        self.add(name, b"".join(map(str.encode, csv_text(header, rows))))
