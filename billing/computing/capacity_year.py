"""Each account's capacity responsibility for a capability year, before any of its periods."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple

from accounts.numbers import Numbers
from audit import bulk, ledger
from audit.models import Version
from audit.snapshots import Snapshot
from billing.computing import changes
from billing.computing.provenance import last_versions
from billing.models import Establishment
from leafkit import unlikely
from leafkit.book import ACCOUNTS, ENROLLMENTS, TAGS
from leafkit.errors import Blocked, InputRef
from leafkit.exact import KW, fixed, plain
from leafkit.load import capacity, flags
from leafkit.load.capacity import Method
from leafkit.queries import Query
from leafkit.reader import Reader
from leafkit.spans import Span, clock_text
from leafkit.tables import rows_by
from leafkit.working.trace import Document, Trace
from tariffs.rules import capacity_charge, hourly_supply, recharge_ny

# RG&E's leaf establishes it for each Hourly Pricing customer, whoever bills its capacity.
HOURLY_PRICING = (capacity_charge.ID, hourly_supply.ID)
RULES = (*HOURLY_PRICING, recharge_ny.ID)
BASIS_NAMES: dict[str, str] = {
    Method.TAG: "Assigned tag",
    Method.METERED: "Load in the peak hour",
    Method.SCALED_PROFILE: "Class profile, scaled",
    Method.PROFILE: "Class profile, unscaled",
}


class CapacityState(StrEnum):
    PROPOSED = "proposed"
    ESTABLISHED = "established"
    MISSING = "missing"


class Enrolled(NamedTuple):
    rule: str
    first_day: date  # in the capability year


@dataclass
class Finding:
    """What the data gives, whatever the tag."""

    kw: str = ""  # blank where it gives nothing
    basis: str = ""
    missing: str = ""
    lack: InputRef | None = None
    peak_hour: str = ""
    document: Document = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    # What would stop the approval of a result that used it.
    exceptions: list[str] = field(default_factory=list)
    reads: list[Query] = field(default_factory=list)

    def working(self, sources: Iterable[Version]) -> dict[str, Any]:
        return {
            "peak_hour": self.peak_hour,
            "document": self.document,
            "remarks": self.remarks,
            "reads": [list(query) for query in self.reads],
            "sources": _source_lines(sources),
        }


def _source_lines(versions: Iterable[Version]) -> list[dict[str, Any]]:
    """One entry for each table of a file, since a class profile has hundreds of rows."""
    by_file = defaultdict(list)
    for version in versions:
        by_file[version.table, version.file_name, version.event_id].append(version)
    return [
        {
            "what": str(rows[0]) if len(rows) == 1 else f"{table}: {len(rows):,} rows",
            "file": file,
            "line": min(row.line for row in rows),
            "last_line": max(row.line for row in rows),
            "event": event,
        }
        for (table, file, event), rows in by_file.items()
    ]


@dataclass
class Responsibility:
    ref: str
    account: str
    customer: str
    kw: str
    basis: str
    state: CapacityState
    finding: Finding | None  # unless it has a tag
    establishment: Establishment | None  # unless its tag was assigned or amended by staff
    last_year_kw: str = ""
    later_kw: str = ""  # what the data now gives, until someone has answered that

    @property
    def change(self) -> str:
        both = self.kw and self.last_year_kw
        return plain(Decimal(self.kw) - Decimal(self.last_year_kw)) if both else ""

    @property
    def document(self) -> Document:
        if self.establishment:
            return self.establishment.working["document"]
        return self.finding.document if self.finding else {}

    @property
    def note(self) -> str:
        if self.later_kw:
            return f"Later data gives {shown_kw(self.later_kw)} kW."
        return (self.finding.missing or " ".join(self.finding.exceptions)) if self.finding else ""


def shown_kw(kw: str) -> str:
    return kw and fixed(Fraction(kw), KW.places)


class CapacityYear:
    def __init__(self, year: int, seq: int | None = None) -> None:
        self.year, self.span = year, capacity.year_span(year)
        self.snapshot = Snapshot(ledger.head_seq() if seq is None else seq)
        self.read = Reader(self.snapshot)

    @cached_property
    def numbers(self) -> Numbers:
        return Numbers.known_at(self.snapshot.seq)

    @cached_property
    def enrolled(self) -> dict[str, Enrolled]:
        """The accounts that have a responsibility, by first number."""
        by_ref: dict[str, Enrolled] = {}
        first, last = str(self.span.first_day), str(self.span.last_day)
        by_rule = rows_by(self.snapshot.rows(ENROLLMENTS), "rule")
        for rule in RULES:
            for row in sorted(by_rule[rule], key=itemgetter("first_day")):
                if row["first_day"] <= last and row.get("last_day", first) >= first:
                    since = date.fromisoformat(max(row["first_day"], first))
                    by_ref.setdefault(row["account"], Enrolled(rule, since))
        return by_ref

    @cached_property
    def tags(self) -> dict[str, str]:
        rows = self.snapshot.rows(TAGS, "capability_year", str(self.year))
        return {row["account"]: row["kw"] for row in rows}

    @cached_property
    def establishments(self) -> dict[str, Establishment]:
        rows = Establishment.objects.filter(year=self.year, event_id__lte=self.snapshot.seq)
        return {row.account: row for row in rows.order_by("id")}

    @cached_property
    def peak_hour(self) -> str:
        try:
            return clock_text(capacity.peak_hour(self.read, self.year).start)
        except Blocked:
            return ""

    def details(self, ref: str) -> dict[str, str]:
        """The account as it is on its first enrolled day of the year, or else soonest after."""
        days = Span.of_days(self.enrolled[ref].first_day, self.span.last_day)
        rows = self.read.rows(ACCOUNTS, "customer utility profile", days, account=ref)
        return rows[0].values if rows else {"customer": "", "utility": "", "profile": ""}

    def find(self, ref: str) -> Finding:
        read, trace = self.read, Trace([ref, self.year])
        with read.recording() as reads:
            is_rge = self.enrolled[ref].rule in HOURLY_PRICING
            newcomer = is_rge and capacity_charge.is_newcomer(read, ref, self.year)
            profile = self.details(ref)["profile"]
            try:
                kw, basis = capacity.from_data(read, ref, self.year, profile, trace, newcomer)
            except Blocked as blocked:
                return Finding(missing=blocked.message, lack=blocked.lack)
            trace.line(f"capacity responsibility for {self.year}", kw, KW)
            document = trace.document()
            unlikely.check_values(read, trace)
            flags.check_readings(document["nodes"], trace)
        if any("estimated" in node for node in document["nodes"]):
            trace.warn("It rests on estimated readings.")
        return Finding(
            plain(Decimal(fixed(kw.value, capacity.TAG_PLACES))),
            basis.value,
            peak_hour=self.peak_hour,
            document=document,
            remarks=trace.warnings,
            exceptions=[exception.message for exception in trace.exceptions],
            reads=list(reads),
        )

    def responsibilities(self, refs: Collection[str] | None = None) -> list[Responsibility]:
        """Of all the year's accounts, or of those among `refs`, by number."""
        wanted = [ref for ref in self.enrolled if refs is None or ref in refs]
        self.snapshot.expect("account", wanted)
        return sorted(map(self._responsibility, wanted), key=lambda row: row.account)

    def compared(self, refs: Collection[str] | None = None) -> list[Responsibility]:
        """With last year's figure, and what later data gives."""
        rows = self.responsibilities(refs)
        wanted = {row.ref for row in rows}
        before = CapacityYear(self.year - 1, self.snapshot.seq)
        last = before.tags | {row.ref: row.kw for row in before.responsibilities(wanted)}
        later = self.moved(wanted)
        for row in rows:
            row.last_year_kw, row.later_kw = last.get(row.ref, ""), later.get(row.ref, "")
        return rows

    def _responsibility(self, ref: str) -> Responsibility:
        names = (ref, self.numbers.current(ref), self.details(ref)["customer"])
        if (tag := self.tags.get(ref)) is None:
            finding = self.find(ref)
            state = CapacityState.PROPOSED if finding.kw else CapacityState.MISSING
            return Responsibility(*names, finding.kw, finding.basis, state, finding, None)
        established = self.establishments.get(ref)
        established = (
            established if established and Decimal(established.kw) == Decimal(tag) else None
        )
        basis = established.basis if established else Method.TAG.value
        return Responsibility(*names, tag, basis, CapacityState.ESTABLISHED, None, established)

    def moved(self, refs: Collection[str] | None = None) -> dict[str, str]:
        """By established account, another kW that the data now gives and nobody has answered."""
        established = [
            row
            for ref, row in self.establishments.items()
            if ref in self.tags and ref in self.enrolled and (refs is None or ref in refs)
        ]
        moved = {}
        for chunk in bulk.chunks(established):
            reads = {row: list(map(Query.from_json, row.working["reads"])) for row in chunk}
            since = Version.objects.filter(event_id__gt=min(row.working["seq"] for row in chunk))
            touched = changes.touching(since, (query for each in reads.values() for query in each))
            changed = [row for row in chunk if any(map(touched.get, reads[row]))]
            self.snapshot.expect("account", [row.account for row in changed])
            for row in changed:
                if (kw := self.find(row.account).kw) and not self._is_answered(row, kw):
                    moved[row.account] = kw
        return moved

    def _is_answered(self, established: Establishment, kw: str) -> bool:
        ref = established.account
        if shown_kw(kw) in map(
            shown_kw, (self.tags[ref], established.kw, established.kept_against)
        ):
            return True
        key = TAGS.key_of({"account": ref, "capability_year": str(self.year)})
        amended = Version.objects.filter(table=TAGS.name, lead=ref, key=key).latest("id").event_id
        then = CapacityYear(self.year, amended)
        return ref in then.enrolled and shown_kw(then.find(ref).kw) == shown_kw(kw)

    def sources(self, findings: dict[str, Finding]) -> dict[str, list[Version]]:
        """By account, the versions of the inputs that its figure was read from."""
        versions = Version.objects.filter(event_id__lte=self.snapshot.seq)
        reads = (query for finding in findings.values() for query in finding.reads)
        touched = changes.touching(versions, reads)
        return {
            ref: last_versions(version for read in used.reads for version in touched.get(read, ()))
            for ref, used in findings.items()
        }
