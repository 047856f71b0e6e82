"""The demo's book: a few accounts under every rule. All of it is made up."""

import csv
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from leafkit import book
from leafkit.spans import HOUR, Span, add_months, clock, day_of, month_of

SEED = 1882
MONTHS = 15
QUARTER = 900
# Number, customer, utility, service class, zone, volts, and the kW around which its load moves.
ACCOUNTS = (
    ("000417", "Sample Foundry", "chge", "SC 3", "G", 13200, 1400),
    ("000520", "Sample Dairy", "chge", "SC 2", "G", 480, 260),
    ("000633", "Sample Orchard Store", "chge", "SC 6", "G", 240, 18),
    ("210044", "Sample Chemical Works", "nimo", "SC 4", "A", 115000, 9000),
    ("210078", "Sample Paper Mill", "nimo", "SC 4", "A", 34500, 3100),
    ("350101", "Sample Campus Plant", "coned", "SC 9", "J", 13200, 300),
    ("350102", "Sample Campus Hospital", "coned", "SC 9", "J", 13200, 1700),
    ("360201", "Sample Tower Plant", "coned", "SC 9", "J", 13200, 120),
    ("360202", "Sample Tower Offices", "coned", "SC 9", "J", 480, 640),
    ("480015", "Sample Optics", "rge", "SC 8", "B", 4160, 2200),
    ("480029", "Sample Cold Storage", "rge", "SC 8", "B", 480, 520),
)
GENERATORS = {"350101": 1500, "360201": 800}
_ISSUER = "Nobody. Every figure of this demo is made up."
GROUPS = (
    ("Residential", "P-HOME", 170_000_000, "", ""),
    ("General", "P-SHOP", 70_000_000, "", ""),
    ("SC 6 on-peak", "P-HOME", 1_100_000, "14-19", "on"),
    ("SC 6 off-peak", "P-HOME", 3_900_000, "14-19", "off"),
)
# This meter lacks an afternoon in the last month, so that the demo has something to mend.
GAPPED_METER = "M-480029"
_REVISED_MONTHS = 3
_MADE_UP = "Made up for the demo"
_CODES = [
    ("market-price-charge", "mpc_charge", "MPC"),
    ("market-price-charge", "mpa_charge", "MPA"),
    ("market-price-charge", "misc_charge", "MISC"),
    ("hourly-supply", "supply_charge", "HSC"),
    ("hourly-supply", "ancillary_charge", "ANC"),
]
_LINES = {
    "ancillary_charge": "metered_kwh * prorated(ancillary)",
    "total_supply_charge": "rounded(supply_charge) + rounded(ancillary_charge)",
}


def write_table(folder: Path, name: str, header: str, rows: Iterable[Sequence[object]]) -> Path:
    path = folder / f"made-up-{name}.csv"
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header.split(","), *rows])
    return path


def _bump(hour: Any, top: float, width: float) -> Any:
    """A bell curve that is 1 at the hour `top`."""
    return np.exp(-(((hour - top) / width) ** 2))


class Utility:
    """Calendar months that end with the one before `today`."""

    def __init__(self, today: date, months: int = MONTHS) -> None:
        self.months = [add_months(month_of(today), offset) for offset in range(-months, 0)]
        self.span = Span(Span.of_month(self.months[0]).start, Span.of_month(self.months[-1]).end)
        self.years = range(self.span.first_day.year - 2, today.year + 1)
        self.random = np.random.default_rng(SEED)
        moments = [clock(start) for start in range(*self.span, QUARTER)]
        self.stamps = [moment.isoformat() for moment in moments]
        self.hour = np.array([moment.hour + moment.minute / 60 for moment in moments])
        self.workday = np.array([moment.weekday() < 5 for moment in moments])
        self.summer = np.cos((np.array([moment.month for moment in moments]) - 7) * np.pi / 6)

    def write(self, folder: Path) -> None:
        self.folder = folder
        self._accounts()
        self._programs()
        self._readings()
        self._prices()
        self._statements()
        if len(self.months) > _REVISED_MONTHS:
            self._tariff()

    def _table(self, name: str, header: str, rows: Iterable[Sequence[object]]) -> None:
        write_table(self.folder, name, header, rows)

    def _accounts(self) -> None:
        self._table(
            "accounts",
            "account,customer,utility,service_class,zone,volts,profile",
            [(number, f"{name} (made up)", *rest, "P-SHOP") for number, name, *rest, _ in ACCOUNTS],
        )
        meters = [(f"M-{number}", number, "load", "", "company") for number, *_ in ACCOUNTS]
        meters[3] = ("M-210044", "210044", "load", "1.012", "nypa")
        meters += [
            (f"G-{number}", number, "generation", "0.985", "company") for number in GENERATORS
        ]
        meters += [(profile, "", "profile", "", "") for profile in ("P-HOME", "P-SHOP")]
        self._table("meters", "meter,account,role,adjustment,installed_by", meters)
        spans = list(map(Span.of_month, self.months))
        periods = [
            (number, span.first_day, span.last_day) for number, *_ in ACCOUNTS for span in spans
        ]
        self._table("periods", "account,first_day,last_day", periods)

    def _programs(self) -> None:
        start, raised = self.span.first_day, f"{self.months[-4:][0]}-16"
        rules = {
            "nimo": ["niagara-power"],
            "coned": ["standby-offset"],
            "rge": ["hourly-supply", "capacity-charge"],
        }
        enrollments = [
            (number, rule, start, "", "")
            for number, _, utility, *_ in ACCOUNTS
            for rule in rules.get(utility, ())
        ]
        enrollments += [
            ("000417", "recharge-ny", start, "hourly", ""),
            ("000520", "recharge-ny", start, "total", ""),
            ("000417", "market-price-charge", start, "", "General"),
            ("000520", "market-price-charge", start, "", "General"),
            ("000633", "market-price-charge", start, "", "SC 6 on-peak+SC 6 off-peak"),
        ]
        self._table("enrollments", "account,rule,first_day,basis,groups", enrollments)
        ending = Span.of_month(add_months(self.months[-1], 3)).last_day
        self._table(
            "allocations",
            "allocation,first_day,account,program,kw,loss,last_day",
            [
                ("RNY-101", start, "000417", "recharge-ny", 800, "", ""),
                ("RNY-102", raised, "000417", "recharge-ny", 200, "", ""),
                ("RNY-117", start, "000520", "recharge-ny", 600, "", ending),
                ("EP-12", start, "210044", "expansion", 4000, "0.021", ""),
                ("RP-31", start, "210044", "replacement", 2500, "0.018", ""),
                ("RP-48", start, "210078", "replacement", 2000, "0.018", ""),
            ],
        )
        self._table(
            "offsets",
            "group,account,first_day,kind,generator,percent",
            [
                ("Campus", "350101", start, "single-party", "350101", ""),
                ("Campus", "350102", start, "single-party", "350101", ""),
                ("Tower", "360201", start, "multi-party", "360201", 20),
                ("Tower", "360202", start, "multi-party", "360201", 75),
            ],
        )
        peaks = [
            (year, f"{year}-07-20T17:00")
            for year in self.years
            if date(year, 7, 20) < self.span.last_day
        ]
        self._table("peaks", "year,peak_hour", peaks)
        tags = [
            (number, year, kw)
            for number, kw in (("480015", 2450), ("000417", 1520))
            for year in self.years
        ]
        self._table("tags", "account,capability_year,kw", tags)
        holidays = [
            (f"{year}-{day}", name)
            for year in self.years
            for day, name in (
                ("01-01", "New Year's Day"),
                ("07-04", "Independence Day"),
                ("12-25", "Christmas Day"),
            )
        ]
        self._table("holidays", "holiday,name", holidays)

    def _readings(self) -> None:
        shift = np.exp(-(((self.hour - 13) / 5) ** 4)) * np.where(self.workday, 1, 0.35)
        demands = {
            f"M-{row[0]}": row[-1] * (0.6 + 0.45 * shift + 0.07 * self.summer) for row in ACCOUNTS
        }
        demands |= {f"G-{number}": kw * (0.8 + 0.12 * shift) for number, kw in GENERATORS.items()}
        gap = range(len(self.stamps) - 800, len(self.stamps) - 786)
        rows = []
        for meter, kw in demands.items():
            energies = kw * self.random.normal(1, 0.035, len(kw)) / 4
            rows += [
                (meter, stamp, 15, f"{kwh:.2f}")
                for place, (stamp, kwh) in enumerate(
                    zip(self.stamps, energies.tolist(), strict=True)
                )
                if meter != GAPPED_METER or place not in gap
            ]
        self._table("readings", "meter,start,minutes,kwh", rows)
        typical = [
            (profile, month, day_type, hour, f"{size * (0.6 + busy * _bump(hour, top, 4)):.3f}")
            for profile, size, top in (("P-HOME", 1.1, 19), ("P-SHOP", 480, 14))
            for month in range(1, 13)
            for day_type, busy in (("WKDAY", 0.7), ("WKEND", 0.4))
            for hour in range(1, 25)
        ]
        self._table("typical-days", "meter,month,day_type,hour,kw", typical)

    def _prices(self) -> None:
        evening = _bump(self.hour[::4], 17, 3.5)
        stamps = [clock(start).strftime("%m/%d/%Y %H:%M") for start in range(*self.span, HOUR)]
        prices = (
            27 + 22 * evening + 9 * self.summer[::4] ** 2 + self.random.normal(0, 3, len(stamps))
        )
        self._table(
            "prices",
            "Time Stamp,Name,PTID,LBMP ($/MWHr)",
            [
                (stamp, zone, ptid, f"{price * level:.2f}")
                for stamp, price in zip(stamps, prices.tolist(), strict=True)
                for zone, ptid, level in (("GENESE", 61753, 0.85), ("HUD VL", 61758, 1.1))
            ],
        )
        rows = []
        for month in self.months:
            price = self.random.uniform(2.5, 5.5)
            rows.append((month, "B", f"{price:.2f}", f"{price * 1.06:.2f}", "1.09", "0.07"))
        self._table(
            "capacity-prices", "month,zone,auction_price,spot_price,reserve,additional", rows
        )

    def _statements(self) -> None:
        statements, groups = [], []
        for month in [add_months(self.months[0], -lag) for lag in (3, 2, 1)] + self.months:
            for name, profile, sales, hours, side in GROUPS:
                kwh = int(sales * self.random.uniform(0.92, 1.08))
                actuals = [int(kwh * 0.064), int(kwh * self.random.uniform(0.062, 0.066))]
                groups.append(
                    (month, name, profile, kwh, int(kwh * 0.97), "1.042", hours, side, *actuals)
                )
        for month in self.months:
            shape = Span.of_month(max(add_months(month, -1), self.months[0]))
            cost = f"{self.random.uniform(14e6, 18e6):.2f}"
            others = (412_000, 371_500, 655_000, 530_250, 0, 18_400, "0.011", "0.004", 405_000_000)
            terms = (f"{month}-11", "G", shape.first_day, shape.last_day)
            statements.append((month, *terms, cost, *others, "", _ISSUER))
        self._table("statements", ",".join(book.STATEMENTS.column), statements)
        self._table("groups", ",".join(book.GROUPS.column), groups)
        costs = (5_200_000, 11_800_000, 450_000, "0.011")
        recoveries = (16_900_000, 15_300_000, 1_400_000)
        filings = [(year, *costs, *recoveries, 2_900_000_000) for year in self.years]
        self._table("clean-energy", ",".join(book.CLEAN_ENERGY.column), filings)

    def _tariff(self) -> None:
        """A revision with added lines for the last few months, a draft, and a filed statement."""
        revised = [Span.of_month(month) for month in self.months[-_REVISED_MONTHS:]]
        day_after = day_of(revised[-1].end)
        self._table(
            "revisions",
            "leaf,revision,parameter,value,effective_date,status,case_number",
            [
                ("rge-204.6", 1, "", "", revised[0].first_day, "", _MADE_UP),
                ("rge-204.6", 2, "loss_primary", "0.0452", day_after, "draft", _MADE_UP),
                ("rge-204.6", 2, "loss_secondary", "0.0631", day_after, "draft", _MADE_UP),
            ],
        )
        self._table("codes", "rule,line,code", _CODES)
        formulas = [("rge-204.6", 1, "hourly-supply", *line, "$") for line in _LINES.items()]
        self._table("formulas", "leaf,revision,rule,line,formula,unit", formulas)
        rates = [
            ("ancillary", month.first_day, rate, month.last_day, _MADE_UP)
            for month, rate in zip(revised, ("0.00212", "0.00187", "0.00254"), strict=True)
        ]
        self._table("rates", "rate,first_day,value,last_day,source", rates)
        filed = (f"{self.months[1]}-11", "0.06914", "0.00021", "0.00046")
        self._table(
            "factors",
            "group,effective_date,billed_mpc_factor,mpa_factor,misc_factor,peak_hours,side,source",
            [(name, *filed, hours, side, _MADE_UP) for name, _, _, hours, side in GROUPS],
        )
