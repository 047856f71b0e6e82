"""Fills missing prices from NYISO's files. A stored price is never replaced."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import groupby
from pathlib import Path
from urllib.parse import urlsplit

from django.conf import settings
from django.utils import timezone

from audit.actors import Actor, Permission
from imports.gathering import Progress
from imports.loading import Loaded, import_files
from imports.nyiso import needs
from imports.nyiso.downloads import Failed, NotPublished, Unreachable, download
from imports.readers import Options
from leafkit.book import PRICES
from leafkit.errors import Problem, Refused
from leafkit.scratch import scratch_folder
from leafkit.spans import ONE_DAY, Span, joined, list_spans, month_of
from leafkit.words import counted

# NYISO's market opened in November 1999.
FIRST_DAY = date(1999, 11, 1)
_LATEST = timedelta(days=7)
_MOST_FAILURES, _MOST_UNREACHABLE = 5, 2  # in a row


@dataclass
class Fetched:
    files: list[str] = field(default_factory=list)  # those that added prices, and are kept
    missing: list[date] = field(default_factory=list)  # the days that still lack some
    # What went wrong with a file whose days are still missing.
    problems: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not self.problems

    def summary(self) -> str:
        said = [f"Prices came from {counted(len(self.files), 'file')}."] if self.files else []
        if self.missing:
            spans = joined(Span.of_days(day, day) for day in self.missing)
            said.append(f"Prices are still missing for {list_spans(spans, 10)}.")
        return " ".join(said) or "No prices were missing."

    def __str__(self) -> str:
        return self.summary()


def server() -> str:
    return settings.NYISO_URL or settings.NYISO_OWN_URL


def fetch_prices(
    actor: Actor,
    first_day: date,
    last_day: date,
    *,
    url: str = "",
    reason: str = "",
    progress: Progress = lambda text: None,
) -> Fetched:
    """For a person who asks. A day that stays missing is a problem."""
    actor.require(Permission.EDIT)
    today = timezone.localdate()
    if last_day < first_day:
        raise Refused("The last day is before the first.", field="last_day")
    if not FIRST_DAY <= first_day <= today + ONE_DAY:
        cause = f"NYISO has day-ahead prices from {FIRST_DAY} until tomorrow at the latest."
        raise Refused(cause, field="first_day")
    days = Span.of_days(first_day, min(last_day, today + ONE_DAY)).days()
    fetched = _Fetch(actor, url or server(), today, reason, progress).fill(days)
    if fetched.missing and fetched.ok:
        fetched.problems.append("The server has no file that holds the missing prices.")
    return fetched


def fetch_recent(actor: Actor, today: date, *, reason: str = "") -> Fetched:
    """For the daily run, from LEAFLEDGER_NYISO_URL alone. A day not yet published can wait."""
    actor.require(Permission.EDIT)
    days = (day for day in needs.needed(today) if day >= FIRST_DAY)
    return _Fetch(actor, settings.NYISO_URL, today, reason, lambda text: None).fill(days)


def _checked(url: str) -> str:
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return url.rstrip("/")
    raise Refused("The address of the prices must start with http:// or https:// and name a host.")


class _GivenUp(Exception):
    pass


class _Fetch:
    def __init__(
        self, actor: Actor, url: str, today: date, reason: str, progress: Progress
    ) -> None:
        self.actor, self.url, self.today = actor, _checked(url), today
        self.reason, self.progress = reason, progress
        self.fetched = Fetched()
        self._failures: list[tuple[list[date], str]] = []
        self._in_a_row: list[Exception] = []

    def fill(self, days: Iterable[date]) -> Fetched:
        fetched, wanted = self.fetched, needs.without_prices(days)
        try:
            for _, of_month in groupby(wanted, month_of):
                self._fill_month(list(of_month))
        except _GivenUp:
            fetched.problems.append("The server keeps failing, so no more files were asked for.")
        fetched.missing = needs.without_prices(wanted)
        for hoped, text in self._failures:
            made_good = set(hoped).isdisjoint(fetched.missing)
            (fetched.notices if made_good else fetched.problems).append(text)
        return fetched

    def _fill_month(self, days: list[date]) -> None:
        """The archive and the daily files each stand in for the other."""
        steps = [self._from_archive, self._from_daily_files]
        for step in reversed(steps) if days[0] >= self.today - _LATEST else steps:
            if days := needs.without_prices(days):
                step(days)

    def _from_archive(self, days: list[date]) -> None:
        self._take(f"{days[0]:%Y%m}01damlbmp_zone_csv.zip", days)

    def _from_daily_files(self, days: list[date]) -> None:
        for day in days:
            self._take(f"{day:%Y%m%d}damlbmp_zone.csv", [day])

    def _take(self, name: str, days: list[date]) -> None:
        unreachable = sum(isinstance(error, Unreachable) for error in self._in_a_row)
        if unreachable >= _MOST_UNREACHABLE or len(self._in_a_row) >= _MOST_FAILURES:
            raise _GivenUp
        self.progress(f"Fetching {name}")
        try:
            self._store(name, download(f"{self.url}/damlbmp/{name}"))
        except NotPublished:
            pass
        except (Failed, Refused) as error:
            said = str(error.problems[0]) if isinstance(error, Refused) else f"{name}: {error}"
            self._failures.append((days, said))
            self._in_a_row.append(error)
            return
        self._in_a_row.clear()

    def _store(self, name: str, data: bytes) -> None:
        if data[:200].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
            raise Failed("the server sent a web page in its place")
        # With no length given, a cut in the last price would pass for a shorter number.
        if name.endswith(".csv") and _stops_short(data):
            raise Failed("it was cut off")

        def check(loaded: Loaded) -> None:
            if any(found.table != PRICES.name for found in loaded.recognised):
                raise Refused(Problem("holds something other than prices", name))

        with scratch_folder() as folder:
            path = Path(folder, name)
            path.write_bytes(data)
            reason = self.reason or f"Fetched from {urlsplit(self.url).hostname}"
            loaded = import_files(
                self.actor, [(path, name)], Options(), keep_prices=True, reason=reason, check=check
            )
        self.fetched.notices += map(str, loaded.staged.remarks)
        if loaded.event:
            self.fetched.files.append(name)


def _stops_short(data: bytes) -> bool:
    lines = data.strip().splitlines()
    return bool(lines) and lines[-1].count(b",") < lines[0].count(b",")
