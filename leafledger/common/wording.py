"""What tables and columns are called on pages, and what a newcomer needs to know of each."""

from typing import NamedTuple

from leafkit import book
from leafkit.book import Column, Kind, Table
from tariffs.rules import all_leaves, all_rules


class About(NamedTuple):
    title: str
    noun: str  # one row, as in "Add ..."
    text: str
    section: str


_ACCOUNTS, _MARKET, _TARIFF = "Accounts", "Prices and capacity", "Tariff"
ABOUT = {
    book.ACCOUNTS: About(
        "Account details",
        "account details",
        "Customer, utility, service class, zone and voltage. A later row takes over from its day.",
        _ACCOUNTS,
    ),
    book.METERS: About(
        "Meter service", "meter", "Which account a meter serves, when, and in what role.", _ACCOUNTS
    ),
    book.ENROLLMENTS: About(
        "Enrollments", "enrollment", "The rules that each account is billed under.", _ACCOUNTS
    ),
    book.PERIODS: About(
        "Billing periods",
        "billing period",
        "Read dates, with billing figures where they take the place of readings.",
        _ACCOUNTS,
    ),
    book.ALLOCATIONS: About(
        "NYPA allocations", "allocation", "The kW that NYPA has granted, by program.", _ACCOUNTS
    ),
    book.OFFSETS: About(
        "Offset groups",
        "offset member",
        "The accounts that share a standby generator's output.",
        _ACCOUNTS,
    ),
    book.CAPACITY_PRICES: About(
        "Capacity prices",
        "capacity price",
        "Auction and spot prices, with the reserve multipliers, by month and zone.",
        _MARKET,
    ),
    book.PEAKS: About(
        "NYCA peaks", "NYCA peak", "The hour of each year that sets capacity.", _MARKET
    ),
    book.TAGS: About(
        "Capacity tags",
        "capacity tag",
        "An assigned capacity responsibility, which comes before metered load.",
        _MARKET,
    ),
    book.TYPICAL_DAYS: About(
        "Typical days",
        "typical day hour",
        "A class profile by month, day type and hour, for hours with no reading.",
        _MARKET,
    ),
    book.REVISIONS: About(
        "Leaf revisions",
        "revision parameter",
        "One row for each parameter that a revision sets. It inherits the rest.",
        _TARIFF,
    ),
    book.STATEMENTS: About(
        "Statement inputs",
        "statement",
        "Each month's costs and sales behind the Statement of Market Price Charges.",
        _TARIFF,
    ),
    book.GROUPS: About(
        "Statement groups",
        "statement group",
        "Each month's sales, profile and actuals for a group of service classes.",
        _TARIFF,
    ),
    book.CLEAN_ENERGY: About(
        "Clean energy filings",
        "clean energy filing",
        "A year's REC, ZEC and ACP costs. It serves the statements of April to March.",
        _TARIFF,
    ),
    book.HOLIDAYS: About(
        "Holidays", "holiday", "Days that count as off-peak and as weekend days.", _TARIFF
    ),
}

_LABELS = {
    "kw": "kW",
    "kwh": "Energy (kWh)",
    "max_kw": "Highest demand (kW)",
    "on_peak_kwh": "On-peak energy (kWh)",
    "demand_minutes": "Demand window (minutes)",
    "profile": "Class profile",
    "generator": "Generator account",
    "percent": "Share (%)",
    "hour": "Hour ending",
    "auction_price": "Auction price ($/kW-month)",
    "spot_price": "Spot price ($/kW-month)",
    "full_service_kwh": "Full-service sales (kWh)",
    "billed_kwh": "Billed sales (kWh)",
    "delivery_kwh": "Delivery sales (kWh)",
    "holiday": "Day",
}
_CAPITALS = ("ipp", "psc", "rec", "zec", "acp")
_DOLLARS = ("cost", "offset", "adjustments", "recovery", "actual", "forecast")
_HELP = {
    "adjustment": "Multiplies each reading, for voltage or transformer losses. Blank is 1.",
    "basis": "Recharge New York only. Hourly splits each hour, and needs readings. Blank is total.",
    "groups": "Market Price Charge only: the statement's group. Join two with +.",
    "supplier": "Market Price Charge only. Blank is the company.",
    "loss": "Niagara power only: the transmission loss, as 2.1% or 0.021.",
    "zone": "NYISO's load zone.",
    "volts": "The delivery voltage. RG&E accounts need this and a zone.",
    "demand_minutes": "Blank uses the leaf's window.",
    "profile": "A meter whose role is profile.",
    "percent": "Of the generator's output. Multi-party groups only.",
    "reserve": "A multiplier, such as 1.09.",
    "additional": "A multiplier, such as 0.07.",
    "capability_year": "The year in which it starts, on 1 May.",
    "parameter": "Leave it blank for a revision that sets none.",
    "status": "Blank is effective. A draft bills nothing, and can be tried in a what-if.",
    "kwh": "A final billing figure. Blank uses the readings.",
    "max_kw": "A final billing figure. Blank uses the readings.",
}
_HELP_BY_KIND = {
    Kind.MOMENT: "A day, or a day and New York time: 2025-10-14 10:40. Blank is open.",
    Kind.INSTANT: "Its start, in New York time: 2025-07-29 18:00.",
    Kind.MONTH: "Such as 2025-10.",
    Kind.HOURS: "Such as 14-19, from 14:00 up to 19:00.",
}
PROGRAMS = {
    "recharge-ny": "Recharge New York",
    "expansion": "Expansion Power",
    "replacement": "Replacement Power",
    "hlf": "High Load Factor",
}
_CHOICES = {
    "utility": book.UTILITIES,
    "program": PROGRAMS,
    "zone": {name: f"{letter} ({name})" for letter, name in book.ZONES.items()},
    "installed_by": {"nypa": "NYPA"},
    "day_type": {"WKDAY": "Weekday", "WKEND": "Weekend or holiday"},
    "side": {"on": "On-peak", "off": "Off-peak"},
}


def slug_of(table: Table) -> str:
    return table.name.replace(" ", "-")


def columns_of(table: Table) -> list[Column]:
    """Those that a stored row can have, with a last day beside its first."""
    places = {name: place for place, name in enumerate(table.column) if name != "formerly"}
    if table.last:
        places[table.last] = places[table.first]
    return [table.column[name] for name in sorted(places, key=places.__getitem__)]


def label_of(name: str) -> str:
    if name in _LABELS:
        return _LABELS[name]
    words = [word.upper() if word in _CAPITALS else word for word in name.split("_")]
    text = " ".join(words) + (" ($)" if len(words) > 1 and words[-1] in _DOLLARS else "")
    return text[0].upper() + text[1:]


def help_of(column: Column) -> str:
    if column.kind is Kind.DAY and column.name == "last_day":
        return "Included. Blank is open-ended." if column.optional else "Included."
    if column.kind is Kind.DAY and column.optional:
        return "Blank is from the beginning."
    if column.name.endswith("_rate"):
        return "As 1.5% or 0.015."
    return _HELP.get(column.name) or _HELP_BY_KIND.get(column.kind, "")


def choices_of(column: Column) -> dict[str, str]:
    """Each value with its name. Empty where the column takes free text."""
    if column.name == "rule":
        return {rule.id: rule.title for rule in all_rules().values() if rule.schedule.of_accounts}
    if column.name == "leaf":
        return {leaf.id: leaf.title for leaf in all_leaves().values()}
    if column.name == "parameter":
        return {own.name: own.name for leaf in all_leaves().values() for own in leaf.parameters}
    names = _CHOICES.get(column.name, {})
    return {value: names.get(value, value.capitalize()) for value in column.choices}
