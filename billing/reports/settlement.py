"""A month's NYPA report, and its hourly load. `billing.handoff.settlement` forms and issues it."""

from collections.abc import Iterable, Iterator
from datetime import date
from fractions import Fraction
from functools import cached_property
from operator import attrgetter

from billing.computing.provenance import reader_at
from billing.handoff.settlement import (
    COLUMNS,
    Sealing,
    Settlement,
    settlement,
    to_seal,
)
from billing.issued.settlement_entries import SettlementEntry, figure, shares_by_result
from billing.issued.settlement_particulars import Particulars
from billing.models import IssuedSettlement, Result
from billing.queries.report import CUSTOMER, HOLDER, PROGRAM, Filter, Report
from billing.records.shares import THOUSAND
from leafkit import Blocked, metering
from leafkit.exact import fixed
from leafkit.spans import clock


class NypaSettlement(Report):
    name = "settlement"
    filters = (
        Filter("month", "month", "The month of the report.", required=True),
        HOLDER,
        CUSTOMER,
        PROGRAM,
        Filter("preview", "flag", "Exactly what issuing it now would seal."),
    )
    columns = COLUMNS
    numeric = ("allocated_kw", "kw", "kwh", *Particulars._fields[3:])
    total_columns = (
        "program",
        "month_kw",
        "month_kwh",
        "adjustments_kw",
        "adjustments_kwh",
        "kw",
        "kwh",
    )

    @cached_property
    def whole(self) -> Settlement:
        return self.sealing.report if self.sealing else settlement(self.given["month"])

    @cached_property
    def sealing(self) -> Sealing | None:
        """For the preview of a month that is not issued."""
        month = self.given["month"]
        is_open = not IssuedSettlement.objects.filter(month=month).exists()
        return to_seal(month) if self.given.get("preview") and is_open else None

    def items(self) -> list[SettlementEntry]:
        return self.chosen(self.whole.entries)

    def chosen(self, entries: list[SettlementEntry]) -> list[SettlementEntry]:
        if not self.given.keys() & {HOLDER.name, CUSTOMER.name, PROGRAM.name}:
            return entries
        ref = self.known.numbers.ref
        return [
            entry
            for entry in entries
            if self.given.get("program") in (None, entry.program)
            and self.mentions(entry.account, entry.allocation)
            and self.is_customers(ref(entry.account), date.fromisoformat(entry.last_day))
        ]

    def rows(self, items: Iterable[SettlementEntry]) -> Iterator[list[str]]:
        return self.whole.rows(items)

    def totals(self) -> list[list[str]]:
        """By program, and then for `all`."""
        of_month, adjustments = (
            self.chosen(self.whole.of_month),
            self.chosen(self.whole.adjustments),
        )
        programs = sorted({entry.program for entry in of_month + adjustments})

        def sums(program: str) -> Iterator[str]:
            for part in (of_month, adjustments, of_month + adjustments):
                entries = [entry for entry in part if program in (entry.program, "all")]
                yield from (_total(entries, name) for name in ("kw", "kwh"))

        return [[program, *sums(program)] for program in programs and [*programs, "all"]]


def _total(entries: list[SettlementEntry], name: str) -> str:
    if entries and all(entry.unbilled == name for entry in entries):
        return ""
    return figure(sum(map(attrgetter(name), entries)))


_PLACES = 6


class HourlyLoad(Report):
    """Each rule gives NYPA one ratio of every hour, so its kWh follow the metered load."""

    name = "nypa-hourly-load"
    filters = NypaSettlement.filters
    columns = ("account", "program", "allocation", "start", "kwh", "result", "note")
    numeric = ("kwh",)

    def items(self) -> list[SettlementEntry]:
        entries = NypaSettlement(self.given, self.known).items()
        return list({(entry.result_id, entry.allocation): entry for entry in entries}.values())

    def rows(self, items: Iterable[SettlementEntry]) -> Iterator[list[str]]:
        for entry in items:
            names = [entry.account, entry.program, entry.allocation]
            for start, kwh, note in _hours(entry):
                yield [*names, start, kwh, str(entry.result_id), note]


def _hours(entry: SettlementEntry) -> Iterator[tuple[str, str, str]]:
    """An adjustment gives the new load, not its change. Hours that are not known give a note."""
    period = f"{entry.first_day} to {entry.last_day}"
    result = Result.objects.filter(id=entry.result_id).first()
    if not result or entry.unbilled == "kwh":
        yield "", "", f"No energy is on file for {period}."
        return
    shares = shares_by_result({result.id: ""})[result.id]
    share = next((share for share in shares if share.allocation == entry.allocation), None)
    if not share:
        yield "", "", f"What was reported for {period} is cancelled."
        return
    try:
        load = metering.load(reader_at(result), result.subject, result.period.span, 60)
    except Blocked as blocked:
        yield "", "", f"No hourly load is known for {period}. {blocked.message}"
        return
    if not (metered := load.total().value) and share.kwh:
        yield "", "", f"The meters show no load for {period}."
        return
    ratio = Fraction(share.kwh, THOUSAND) / (metered or 1)
    for start, kwh in zip(load.starts(), load.fractions(), strict=True):
        yield clock(start).isoformat(), fixed(kwh * ratio, _PLACES), ""
