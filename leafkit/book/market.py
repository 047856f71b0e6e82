"""Load and what it costs: readings, class profiles, prices and capacity."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from leafkit.book.columns import ACCOUNT, KW, METER, MONTH, OF_MARKET, TAKES_OVER, YEAR, ZONE
from leafkit.spans import HOUR, day_of, start_of
from leafkit.tables import CheckedTable, Column, Fault, Kind, Row, Table

# Interval data is stored a month to a row, which names the block that holds it.
READINGS = Table(
    "readings",
    ("meter", "direction", "month"),
    (
        METER,
        Column("direction", Kind.CHOICE, choices=("delivered", "received")),
        MONTH,
        Column("block"),
    ),
    first="month",
    last="month",
)
PRICES = Table(
    "prices",
    ("zone", "month"),
    (Column("zone"), MONTH, Column("block")),
    first="month",
    last="month",
)
TYPICAL_DAYS = Table(
    "typical days",
    ("meter", "month", "day_type", "hour", "first_day"),
    (
        replace(METER, role="profile"),
        Column("month", Kind.INTEGER, at_least=1, at_most=12),
        Column(
            "day_type",
            Kind.CHOICE,
            choices=("WKDAY", "WKEND"),
            choice_names={"WKDAY": "Weekday", "WKEND": "Weekend or holiday"},
            choice_spellings={"WKDAY": "weekday", "WKEND": "weekend"},
        ),
        Column(
            "hour",
            Kind.INTEGER,
            at_least=1,
            at_most=24,
            label="Hour ending",
            spellings="hourending he",
        ),
        KW,
        TAKES_OVER,
    ),
    first="first_day",
    succession=("meter", "month", "day_type", "hour"),
    title="Typical days",
    noun="typical day hour",
    about="A class profile by month, day type and hour, for hours with no reading.",
    section=OF_MARKET,
)


def _capacity_price(row: Row) -> Iterator[Fault]:
    if Decimal(row["reserve"]) < 1:
        yield "reserve", f"is {row['reserve']}, and may not be below 1: write 1.09 for a 9% reserve"


CAPACITY_PRICES = CheckedTable(
    "capacity prices",
    ("month", "zone"),
    (
        MONTH,
        ZONE,
        Column("auction_price", Kind.NUMBER, unit="$/kW-month"),
        Column("spot_price", Kind.NUMBER, unit="$/kW-month"),
        Column("reserve", Kind.FRACTION, at_least=0, help="A multiplier, such as 1.09."),
        Column("additional", Kind.FRACTION, at_least=0, help="A multiplier, such as 0.07."),
    ),
    title="Capacity prices",
    noun="capacity price",
    about="Auction and spot prices, with the reserve multipliers, by month and zone.",
    section=OF_MARKET,
    check=_capacity_price,
)


def _peak(row: Row) -> Iterator[Fault]:
    start = start_of(row["peak_hour"])
    if start % HOUR or day_of(start).year != int(row["year"]):
        yield "peak_hour", f"is not the start of an hour in {row['year']}"


PEAKS = CheckedTable(
    "peaks",
    ("year",),
    (YEAR, Column("peak_hour", Kind.INSTANT)),
    title="NYCA peaks",
    noun="NYCA peak",
    about="The hour of each year that sets capacity.",
    section=OF_MARKET,
    check=_peak,
)
TAGS = Table(
    "tags",
    ("account", "capability_year"),
    (
        ACCOUNT,
        replace(YEAR, name="capability_year", help="The year in which it starts, on 1 May."),
        KW,
    ),
    title="Capacity tags",
    noun="capacity tag",
    about="An assigned capacity responsibility, which comes before metered load.",
    section=OF_MARKET,
)
