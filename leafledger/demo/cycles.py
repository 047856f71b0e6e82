"""The demo's ordinary day: Recharge accounts on twenty read cycles, and last night's files."""

import os
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from accounts.models import AccountDetail, MeterService
from audit import ledger
from audit.actors import SYSTEM, Actor
from audit.snapshots import Snapshot
from billing.computing import runs
from billing.models import Decision, Standing
from billing.review import reviews
from imports import cycle_periods
from imports.operations import save
from imports.quality.service import DAY, readings_of
from imports.staging import Edit
from leafkit.book import ACCOUNTS
from leafkit.exact import from_millionths
from leafkit.spans import HOUR, ONE_DAY, Span, add_months, clock, midnight, month_of
from leafledger.daily import work
from leafledger.daily.steps import ON_THE_SITE
from leafledger.demo.scenes import REASON, import_folder
from leafledger.demo.utility import QUARTER, SEED, write_table

CYCLES = 20
MONTH_END = "month-end"
_APART = timedelta(days=30)
# Accounts with something wrong. They are on cycle 01, which was read yesterday.
GAPPED, LATE, GROWN, SHUT, GARBLED = "700021", "700022", "700023", "700026", "700027"
_ERROR_CODE = 65535
_CYCLE_OF = {f"7000{place:02}": place for place in range(1, CYCLES + 1)}
_CYCLE_OF |= dict.fromkeys((GAPPED, LATE, GROWN, "700024", "700025", SHUT, GARBLED), 1)
_READINGS = "meter,start,minutes,kwh"


def load_cycles(analyst: Actor, reviewer: Actor, today: date) -> None:
    """As things stood last night, with every earlier read approved."""
    calendar_months = list(AccountDetail.objects.exclude(account__in=_CYCLE_OF))
    with import_folder(analyst) as folder:
        _write_book(folder, today)
    edits = [Edit(ACCOUNTS, {**detail.as_row(), "cycle": MONTH_END}) for detail in calendar_months]
    save(analyst, edits, reason=REASON)
    cycle_periods.add_ended(SYSTEM, today - ONE_DAY, reason=REASON)
    runs.run_now(analyst, reason=REASON)
    earlier = Standing.objects.filter(subject__in=_CYCLE_OF).values_list("latest_id", flat=True)
    reviews.review(reviewer, earlier, Decision.APPROVED, REASON)


def work_the_day(today: date) -> None:
    yesterday = Span.of_days(today - ONE_DAY, today - ONE_DAY)
    broken = [("M-700022", clock(yesterday.start).isoformat(), 15, "ERR#7")]
    with TemporaryDirectory() as folder:
        for name, rows in (("readings", _readings(today, yesterday)), ("re-read", broken)):
            path = write_table(Path(folder), f"{name}-{yesterday.first_day}", _READINGS, rows)
            os.utime(path, (yesterday.end - HOUR, yesterday.end - HOUR))
        started = work.start(SYSTEM, reason=REASON).started
        work.finish(started, inbox=Path(folder), only=ON_THE_SITE)


def _last_read(cycle: int, today: date) -> date:
    return today - timedelta(days=1 + (cycle - 1) * 3 // 2)


def _write_book(folder: Path, today: date) -> None:
    reads = [
        (f"{cycle:02}", _last_read(cycle, today) + _APART * turn)
        for cycle in range(1, CYCLES + 1)
        for turn in range(-1, 13)
    ]
    reads += [
        (MONTH_END, Span.of_month(add_months(month_of(today), turn)).last_day)
        for turn in range(-1, 13)
    ]
    rows = [(cycle, day, day + timedelta(days=3)) for cycle, day in reads]
    write_table(folder, "cycles", "cycle,last_day,bill_day", rows)
    tables: dict[str, list[Sequence[object]]] = {}
    for account, cycle in _CYCLE_OF.items():
        end = _last_read(cycle, today) - _APART
        start, kw = end - _APART + ONE_DAY, _usual_kw(account)
        for header, row in {
            "account,customer,utility,service_class,cycle": (
                *(f"Sample Workshop {account[-2:]} (made up)", "chge", "SC 2", f"{cycle:02}"),
            ),
            "account,meter,role,first_day": (f"M-{account}", "load", end + ONE_DAY),
            "account,rule,first_day": ("recharge-ny", start),
            "account,allocation,first_day,program,kw": (f"RNY-{account}", start, "recharge-ny", 60),
            "account,first_day,last_day,kwh,max_kw": (start, end, kw * 24 * 30, kw * 13 // 10),
        }.items():
            tables.setdefault(header, []).append((account, *row))
    for place, (header, table_rows) in enumerate(tables.items()):
        write_table(folder, f"cycle-accounts-{place}", header, table_rows)
    before = Span.of_days(today - 2 * _APART, today - 2 * ONE_DAY)
    write_table(folder, "cycle-readings", _READINGS, _readings(today, before))


def _usual_kw(account: str) -> int:
    return 200 + 10 * int(account[-2:])


def _readings(today: date, span: Span) -> Iterator[Sequence[object]]:
    starts = np.arange(*span, QUARTER)
    stamps = np.array([clock(start).isoformat() for start in starts.tolist()])
    shape = 1 + 0.25 * np.sin((starts - span.start) % DAY / DAY * 2 * np.pi - np.pi / 2)
    random = np.random.default_rng([SEED, span.start])
    for account, cycle in _CYCLE_OF.items():
        sent = starts >= midnight(_last_read(cycle, today) - _APART + ONE_DAY)
        if account == LATE:
            sent &= starts < midnight(today - 4 * ONE_DAY)
        elif account == GAPPED:
            sent &= abs(starts - midnight(today - 9 * ONE_DAY) - 10 * HOUR) > 2 * QUARTER
        kw = _usual_kw(account) * (1.4 if account == GROWN else 1)
        energies = kw / 4 * shape * random.normal(1, 0.015, len(starts))
        into_day = starts - midnight(today - 6 * ONE_DAY)
        if account == SHUT:
            energies[(into_day >= 0) & (starts < midnight(today - 5 * ONE_DAY))] = 0
        elif account == GARBLED:
            energies[into_day == 14 * HOUR] = _ERROR_CODE
        for stamp, kwh in zip(stamps[sent].tolist(), energies[sent].tolist(), strict=True):
            yield f"M-{account}", stamp, 15, f"{kwh:.2f}"
    if this_month := span.overlap(Span.of_month(month_of(today))):
        yield from _repeated(this_month)


def _repeated(span: Span) -> Iterator[Sequence[object]]:
    """The other meters go on as they did ten weeks before, so that they are not late."""
    source, lag = Snapshot(ledger.head_seq()), 70 * DAY
    others = MeterService.objects.exclude(role="profile").exclude(account__in=_CYCLE_OF)
    for meter in others.values_list("meter", flat=True):
        earlier = readings_of(source, meter, Span(span.start - lag, span.end - lag))
        for start, value in zip(earlier.start.tolist(), earlier.value.tolist(), strict=True):
            yield meter, clock(start + lag).isoformat(), 15, from_millionths(value)
