"""Made-up books of any size."""

from collections import defaultdict
from datetime import date
from pathlib import Path

from benchmarks.loads import write_prices, write_readings, write_table
from leafkit.spans import Span, add_months
from leafledger.demo.utility import Utility

YEAR = Span.of_days(date(2025, 1, 1), date(2025, 12, 31))
PERIODS = [Span.of_month(month) for month in YEAR.months()]
MONTH = Span.of_month("2025-04")
VOLTS = 13200
# Of each twenty accounts. The five at Con Edison are one offset group, whose first has a generator.
MIX = ["coned"] * 5 + ["rge"] * 6 + ["chge"] * 6 + ["nimo"] * 3
_HEADERS = {
    "accounts": "account,customer,utility,service_class,zone,volts,profile",
    "meters": "meter,account,role",
    "enrollments": "account,rule,first_day,basis,groups",
    "periods": "account,first_day,last_day,kwh,max_kw",
    "allocations": "allocation,first_day,account,program,kw,loss",
    "offsets": "group,account,first_day,kind,generator,percent",
    "tags": "account,capability_year,kw",
}
_ZONES = {"coned": "J", "rge": "B", "chge": "G", "nimo": "A"}


def account_number(place: int) -> str:
    return f"{place:07}"


def meter_number(place: int) -> str:
    return f"M{place:07}"


class _Tables:
    def __init__(self) -> None:
        self.rows: dict[str, list[tuple[object, ...]]] = defaultdict(list)

    def add(self, table: str, *cells: object) -> None:
        self.rows[table].append(cells)

    def add_account(self, place: int, utility: str, *, metered: bool = True) -> str:
        account, profile = account_number(place), "P-SHOP" if utility == "chge" and metered else ""
        details = (utility, "SC 3", _ZONES[utility], VOLTS, profile)
        self.add("accounts", account, f"Made-up Works {place}", *details)
        if metered:
            self.add("meters", meter_number(place), account, "load")
        return account

    def write(self, folder: Path) -> None:
        for name, rows in self.rows.items():
            write_table(folder / f"{name}.csv", _HEADERS[name], rows)


def write_meters(folder: Path, count: int) -> None:
    """Accounts with a meter each, and nothing else."""
    tables = _Tables()
    for place in range(count):
        tables.add_account(place, "rge")
    tables.write(folder)


def write_year(folder: Path, hourly: int, unmetered: int = 0, *, by_time: bool = False) -> None:
    """Twelve periods each, for accounts on hourly supply and Recharge accounts with totals only."""
    tables, start = _Tables(), YEAR.first_day
    for place in range(hourly + unmetered):
        metered = place < hourly
        account = tables.add_account(place, "rge" if metered else "chge", metered=metered)
        rule = "hourly-supply" if metered else "recharge-ny"
        tables.add("enrollments", account, rule, start, "", "")
        if not metered:
            tables.add("allocations", f"R{place}", start, account, rule, 100 + place % 300, "")
        for month, span in enumerate(PERIODS):
            totals = ("", "") if metered else (70_000 + 13 * place + month, 400 + place % 97)
            tables.add("periods", account, span.first_day, span.last_day, *totals)
    tables.write(folder)
    write_prices(folder / "prices.csv", YEAR)
    meters = list(map(meter_number, range(hourly)))
    write_readings(folder / "readings.csv", meters, YEAR, by_time=by_time)


def write_month(folder: Path, count: int) -> None:
    """One month of interval accounts under every rule. `count` is a multiple of twenty."""
    _write_utility_tables(folder)
    tables, start = _Tables(), MONTH.first_day
    for profile in ("P-HOME", "P-SHOP"):
        tables.add("meters", profile, "", "profile")
    meters = list(map(meter_number, range(count)))
    for place in range(count):
        turn, seat = divmod(place, len(MIX))
        utility = MIX[seat]
        account = tables.add_account(place, utility)
        tables.add("periods", account, start, MONTH.last_day, "", "")
        if utility in ("rge", "chge"):
            tables.add("tags", account, 2024, 500 + place % 900)
        if utility == "rge":
            for rule in ("hourly-supply", "capacity-charge"):
                tables.add("enrollments", account, rule, start, "", "")
        elif utility == "chge":
            basis = "hourly" if place % 2 else "total"
            tables.add("enrollments", account, "recharge-ny", start, basis, "")
            tables.add("enrollments", account, "market-price-charge", start, "", "General")
            tables.add("allocations", f"R{place}", start, account, "recharge-ny", 300, "")
        elif utility == "nimo":
            tables.add("enrollments", account, "niagara-power", start, "", "")
            tables.add("allocations", f"E{place}", start, account, "expansion", 400, "0.021")
            for lag in range(1, 12):
                earlier = Span.of_month(add_months(MONTH.months()[0], -lag))
                totals = (500_000 + place, 900 + 10 * lag)
                tables.add("periods", account, earlier.first_day, earlier.last_day, *totals)
        else:
            kind, percent = ("multi-party", 20) if turn % 2 else ("single-party", "")
            plant = account_number(place - seat)
            tables.add("enrollments", account, "standby-offset", start, "", "")
            tables.add("offsets", f"Group {turn}", account, start, kind, plant, percent)
            if account == plant:
                meters.append(f"G{place:07}")
                tables.add("meters", meters[-1], account, "generation")
    tables.write(folder)
    write_readings(folder / "readings.csv", meters, MONTH)


def _write_utility_tables(folder: Path) -> None:
    """The demo's prices, statements and profiles, without its accounts."""
    Utility(date(2025, 5, 15), 2).write(folder)
    for name in (*_HEADERS, "readings"):
        (folder / f"made-up-{name}.csv").unlink()
