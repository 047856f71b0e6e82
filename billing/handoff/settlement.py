"""The NYPA monthly report: approved kW and kWh by program, allocation and account.

Each approval counts in exactly one month's report, so the reports add up to the figures in effect.
A report that is issued never changes.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from hashlib import sha256
from operator import itemgetter
from typing import Any, NamedTuple

import orjson
from django.db.models import Min

from audit import canonical, files, ledger
from audit.actors import Actor, Permission
from audit.log import witness
from audit.memo import cached_until_written
from audit.models import Version
from billing.computing import planning
from billing.handoff.sealing import logged_download, require_as_shown, store_blocks
from billing.handoff.withholding import HeldReason, held_reasons
from billing.issued import recovered_settlements
from billing.issued.recovered_settlements import Reported
from billing.issued.settlement_entries import Netting, SettlementEntry
from billing.issued.settlement_months import counted_in, last_approved_day, settled_rules
from billing.issued.settlement_particulars import Particulars
from billing.models import IssuedSettlement, Result, Review, Standing, State
from billing.models.results import Key
from billing.records.summaries import Summary, subjects_changed
from leafkit import sheets
from leafkit.book import ACCOUNTS, ALLOCATIONS, RENUMBERINGS
from leafkit.errors import Code, Refused
from leafkit.spans import Span, add_months, month_of

# Reports that earlier releases issued have only these.
FIRST_COLUMNS = (
    "report",
    "section",
    "month",
    "program",
    "allocation",
    "account",
    "first_day",
    "last_day",
    "allocated_kw",
    "kw",
    "kwh",
    "result",
    "doubt",
)
COLUMNS = (*FIRST_COLUMNS, *Particulars._fields)
# In place of a reason to hold it: a later month's report holds a rebill of the figure.
SUPERSEDED = "superseded"


@dataclass(frozen=True)
class Settlement:
    month: str
    of_month: list[SettlementEntry]
    adjustments: list[SettlementEntry]
    # Periods that end in the month, are left out, and may yet be approved.
    unapproved: int
    issued: IssuedSettlement | None = None
    # Approved figures that were held when it was issued. A later month reports them.
    left_out: list[SettlementEntry] = field(default_factory=list)

    @classmethod
    def of(cls, month: str, entries: list[SettlementEntry]) -> "Settlement":
        span = Span.of_month(month)
        waiting = Standing.objects.filter(
            rule__in=settled_rules(), last_day__range=(span.first_day, span.last_day), record=None
        )
        return cls(
            month,
            [entry for entry in entries if entry.month == month],
            [entry for entry in entries if entry.month != month and (entry.kw or entry.kwh)],
            waiting.exclude(state=State.VOID).count(),
        )

    @property
    def entries(self) -> list[SettlementEntry]:
        return [*self.of_month, *self.adjustments]

    @property
    def held(self) -> list[SettlementEntry]:
        """What issuing would leave out."""
        return [entry for entry in self.entries if entry.doubt not in ("", SUPERSEDED)]

    @property
    def superseded(self) -> list[SettlementEntry]:
        """What issuing would replace with the figures in effect."""
        return [entry for entry in self.entries if entry.doubt == SUPERSEDED]

    def rows(self, entries: Iterable[SettlementEntry]) -> Iterator[list[str]]:
        """Of COLUMNS."""
        for entry in entries:
            section = "month" if entry.month == self.month else "adjustment"
            figures = [entry.figure("kw"), entry.figure("kwh"), str(entry.result_id), entry.doubt]
            yield [self.month, section, *map(str, entry[:7]), *figures, *entry.particulars]


def settlement(month: str) -> Settlement:
    """As it was issued, or else as it stands."""
    if issued := IssuedSettlement.objects.select_related("event").filter(month=month).first():
        stored = orjson.loads(issued.report_json)
        of_month, adjustments, left_out = (
            [SettlementEntry.stored(row) for row in stored[name]]
            for name in ("own", "adjustments", "left_out")
        )
        return Settlement(month, of_month, adjustments, stored["unapproved"], issued, left_out)
    entries, marks = _unissued(month)
    return Settlement.of(month, _marked(entries, marks | _why_held(key for key, _ in entries)))


@cached_until_written(Review, Version, IssuedSettlement, most=4)
def _unissued(month: str) -> tuple[list[tuple[Key, SettlementEntry]], dict[Key, str]]:
    of_month, later, reported = counted_in(month)
    rebilled = {rebill.key: SUPERSEDED for rebill in later if not rebill.carried_from}
    # What only a later month's approvals will take off is shown in that month.
    elsewhere = {rebill.key for rebill in later} - {approved.key for approved in of_month}
    reported = {key: rows for key, rows in reported.items() if key not in elsewhere}
    return Netting(of_month).entries(_entries(reported)), rebilled


def _entries(reported: dict[Key, list[Reported]]) -> Iterator[tuple[Key, SettlementEntry]]:
    return ((key, row.entry) for key, rows in reported.items() for row in rows)


def _why_held(keys: Iterable[Key]) -> dict[Key, str]:
    lost = dict.fromkeys(recovered_settlements.behind(), HeldReason.LOST)
    why_held = lost | held_reasons({key.subject for key in keys})
    return {key: str(reason) for key, reason in why_held.items()}


def _marked(
    entries: list[tuple[Key, SettlementEntry]], why_held: dict[Key, str]
) -> list[SettlementEntry]:
    return [
        entry._replace(doubt=why_held[key]) if key in why_held else entry for key, entry in entries
    ]


class Sealing(NamedTuple):
    """All that issuing a month would seal."""

    report: Settlement
    counted: set[int]  # approvals
    idle: set[int]
    offsets: list[Any]

    @property
    def contents(self) -> bytes:
        return "".join(sheets.csv_text(COLUMNS, self.report.rows(self.report.entries))).encode()

    @property
    def fingerprint(self) -> str:
        return sha256(self.contents).hexdigest()


class _Netted(NamedTuple):
    periods: dict[int, Key]  # by approval
    entries: list[tuple[Key, SettlementEntry]]
    idle: set[int]
    reported: dict[Key, list[Reported]]


def _net(month: str, subjects: list[str] | None = None) -> _Netted:
    of_month, later, reported = counted_in(month, subjects)
    netting = Netting(approvals := sorted([*of_month, *later]))
    periods = {approved.review_id: approved.key for approved in approvals}
    return _Netted(periods, netting.entries(_entries(reported)), netting.idle, reported)


def _by_account(month: str, subjects: list[str]) -> dict[str, list[Any]]:
    """Each period's rule, first day, approvals, idle approvals and rows."""
    netted = _net(month, subjects)
    counted, idle, rows = defaultdict(list), defaultdict(list), defaultdict(list)
    for number, key in netted.periods.items():
        if number in netted.idle:
            idle[key].append(number)
        else:
            counted[key].append(number)
    for key, entry in netted.entries:
        rows[key].append(entry)
    by_subject = defaultdict(list)
    for key in sorted({*counted, *idle, *rows}):
        by_subject[key.subject].append((*key[1:], counted[key], idle[key], rows[key]))
    return by_subject


def _summarized() -> dict[str, Summary]:
    """For each month of the last year that is not issued, which on most sites is one."""
    if not (day := last_approved_day()) or recovered_settlements.outstanding():
        return {}
    first = Standing.objects.aggregate(day=Min("last_day"))["day"]
    months = {add_months(month_of(day), back) for back in range(-11, 1)}
    months -= set(IssuedSettlement.objects.values_list("month", flat=True))
    return {
        month: Summary(
            f"NYPA report {month}",
            lambda since: subjects_changed(since, ACCOUNTS, ALLOCATIONS, RENUMBERINGS),
            partial(_by_account, month),
            lambda: ledger.last_writes(IssuedSettlement),
        )
        for month in sorted(months)
        if month >= month_of(first)
    }


def summaries() -> Iterable[Summary]:
    return _summarized().values()


@cached_until_written(Result, Review, Version, IssuedSettlement, most=4)
def _net_to_show(month: str) -> _Netted:
    if not (summary := _summarized().get(month)):
        return _net(month)
    netted = _Netted({}, [], set(), {})
    for subject, periods in summary.read().items():
        for rule, first_day, counted, idle, rows in periods:
            key = Key(subject, rule, date.fromisoformat(first_day))
            for number in counted + idle:
                netted.periods[number] = key
            netted.idle.update(idle)
            for row in rows:
                netted.entries.append((key, SettlementEntry.stored(row)))
    netted.entries.sort(key=itemgetter(1))
    return netted


def to_seal(month: str, *, afresh: bool = False) -> Sealing:
    """Without the figures that are held, and with the later rebills of those that it has."""
    periods, netted, idle, reported = (_net if afresh else _net_to_show)(month)
    why_held = _why_held([*periods.values(), *reported])
    entries = _marked(netted, why_held)
    report = Settlement.of(month, [entry for entry in entries if not entry.doubt])
    held = [entry for entry in entries if entry.doubt]
    counted = {number for number, key in periods.items() if key not in why_held}
    return Sealing(
        replace(report, left_out=Settlement.of(month, held).held if held else []),
        counted - idle,
        counted & idle,
        [row[:2] for key, rows in reported.items() if key not in why_held for row in rows],
    )


def issue(
    actor: Actor, month: str, *, reason: str = "", expect: str = ""
) -> IssuedSettlement | None:
    """Seals what `to_seal` gives, whose fingerprint is `expect`. None if it was issued before."""
    actor.require(Permission.ISSUE)
    if month > month_of(planning.today()):
        raise Refused(
            f"{month} has not begun, so it cannot be issued.", field="month", code=Code.NOT_READY
        )
    witness.watch()
    # All under the lock, so that no correction or revocation comes between checking and sealing.
    with ledger.write(actor, reason) as write:
        if IssuedSettlement.objects.filter(month=month).exists():
            return None
        witness.require_open()
        report, counted, idle, offsets = sealing = to_seal(month, afresh=True)
        require_as_shown(expect, sealing.fingerprint, "The report")
        packed = store_blocks(sealing.contents, file_name(month))
        files.keep(write, [packed])
        issued = IssuedSettlement(
            month=month,
            file_id=packed.sha256,
            reviews_json=canonical.to_json(sorted(counted)),
            idle_json=canonical.to_json(sorted(idle)),
            report_json=report_json(report),
            offsets_json=canonical.to_json(offsets) if offsets else "",
        )
        write.seal([issued])
        counts = f"{len(report.entries):,} rows, {len(report.left_out):,} left out"
        summary = f"NYPA report {month} issued: {counts}"
        write.record("settlement.issued", summary, month=month, sha256=packed.sha256)
    witness.remember(file_name(month))
    return issued


def report_json(report: Settlement) -> str:
    parts = {"own": report.of_month, "adjustments": report.adjustments, "left_out": report.left_out}
    return canonical.to_json(parts | {"unapproved": report.unapproved})


def of_rows(month: str, rows: list[dict[str, str]]) -> Settlement:
    """Of an issued file. Raises ValueError unless writing it again would give every cell."""
    entries = [
        SettlementEntry._make(
            (
                *(row[name] for name in SettlementEntry._fields[:7]),
                *(int(row[name].replace(".", "") or 0) for name in ("kw", "kwh", "result")),
                row["doubt"],
                next((name for name in ("kw", "kwh") if not row[name]), ""),
                Particulars(*(row.get(name, "") for name in Particulars._fields)),
            )
        )
        for row in rows
    ]
    of_month = [entry for entry in entries if entry.month == month]
    report = Settlement(month, of_month, [entry for entry in entries if entry.month != month], 0)
    is_sound = all(
        date.fromisoformat(entry.first_day) <= (last_day := date.fromisoformat(entry.last_day))
        and entry.month == month_of(last_day)
        and 0 < entry.result_id < 2**63
        for entry in entries
    )
    cells = [[row.get(name, "") for name in COLUMNS] for row in rows]
    if not is_sound or list(report.rows(report.entries)) != cells:
        raise ValueError(month)
    return report


def download(actor: Actor, issued: IssuedSettlement, *, reason: str = "") -> bytes:
    """The report as it was issued."""
    what = f"NYPA report {issued.month}"
    return logged_download(actor, issued.file, "export.settlement", what, reason)


def file_name(month: str) -> str:
    return f"nypa-settlement-{month}.csv"
