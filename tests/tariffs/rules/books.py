"""A small sound book for each rule, which tests then change. Its account is A."""

from tests.tariffs.rules.kit import EARLY, JUNE, Book, edt

PEAK_HOUR = edt("2024-07-08T17:00")
STATEMENT = "market-price-statement"


def recharge(when=JUNE, allocation=100, **figures):
    book = Book().account("A", "recharge-ny").period("A", when, **figures)
    return book.allocate("R1", allocation) if allocation else book


def niagara(when=JUNE, **figures):
    """1,000 kW of Expansion Power, or 980 after losses."""
    book = Book().account("A", "niagara-power").period("A", when, **figures)
    return book.allocate("E1", 1000, "expansion", loss="0.02")


def supply(volts=480, rule="hourly-supply", **details):
    return Book().account("A", rule, zone="GENESE", volts=volts, **details)


def lossless():
    """Hourly supply under a revision with no losses, where a charge is energy times price."""
    return supply().revise("rge-204.6", 1, "2010-01-01", "loss_secondary", "0")


def capacity_prices(book, month, auction=4, spot=2, reserve="1.1", additional="0.05"):
    prices = {"auction_price": auction, "spot_price": spot, "additional": additional}
    return book.add("capacity_prices", month=month, zone="GENESE", reserve=reserve, **prices)


def offset(kind, **percents):
    """Generator G and the named members."""
    book = Book().account("G", "standby-offset", meter=False).meter("G", "G", "generation")
    for name, percent in percents.items():
        join(book.account(name, "standby-offset"), name, kind, percent)
    return book


def join(book, account, kind, percent="", first_day=EARLY, **cells):
    cells = {"group": "Campus", "generator": "G", "kind": kind, "percent": percent} | cells
    return book.add("offsets", account=account, first_day=first_day, **cells)


def statement(book, month=JUNE, **cells):
    """Its shape window is Monday 5 May 2025, and its miscellaneous factor is 0.00412."""
    defaults = {
        "effective_date": f"{month}-11",
        "zone": "HUD VL",
        "shape_first_day": "2025-05-05",
        "shape_last_day": "2025-05-05",
        "total_cost": 100_000,
        "generation_cost": 9000,
        "generation_offset": 7000,
        "ipp_cost": 15_000,
        "ipp_offset": 10_000,
        "ancillary_cost": 1500,
        "psc_adjustments": -500,
        "bad_debt_rate": "0.01",
        "working_capital_rate": "0.02",
        "delivery_kwh": 2_000_000,
    }
    return book.add("statements", month=month, **defaults | cells)


def group(book, name, profile="FLAT", month=JUNE, sales=500_000, **cells):
    defaults = {"full_service_kwh": sales, "billed_kwh": sales, "adjustment_factor": 1}
    return book.add("groups", month=month, group=name, profile=profile, **defaults | cells)


def clean_energy(book, year=2025, **cells):
    """Its factor is 0.00320."""
    defaults = {
        "rec_cost": 10_000,
        "zec_cost": 15_000,
        "acp_cost": 5000,
        "bad_debt_rate": "0.01",
        "prior_cost": 25_000,
        "recovered_actual": 21_300,
        "recovered_forecast": 2000,
        "billed_kwh": 10_000_000,
    }
    return book.add("clean_energy", year=year, **defaults | cells)


def market():
    """A statement with no groups. Prices are $20 before noon and $60 after it.

    FLAT's load-shape ratio is then 40, and LATE's is (20 + 3 x 60) / 4 = 50.
    """
    book = clean_energy(statement(Book()))
    book.prices("2025-05", lambda at: 20 if at.hour < 12 else 60, "HUD VL")
    book.meter("FLAT", role="profile").readings("FLAT", "2025-05", 1, 60)
    book.meter("LATE", role="profile")
    return book.readings("LATE", "2025-05", lambda at: 1 if at.hour < 12 else 3, 60)


def two_groups():
    """Weights of 40 x 0.75 and 50 x 0.25 x 1.6 split the cost 60 to 40."""
    book = group(market(), "Homes", sales=750_000)
    group(book, "Shops", "LATE", sales=250_000, adjustment_factor="1.6", billed_kwh=320_000)
    return group(book, "Homes", month="2025-03", actual_cost=50_000, actual_recovery=51_500)


def under_each_rule(when, kwh):
    """A steady load on account A, with what each rule needs for it."""
    book = offset("single-party", A="").readings("G", when, 10**6).readings("A", when, kwh)
    book.add("accounts", account="A", zone="GENESE", volts=480).period("A", when).prices(when, 50)
    book.revise("rge-204.6", 1, "2010-01-01", "loss_secondary", "0")
    book.allocate("R1", 100).allocate("E1", 100, "expansion", loss=0)
    for rule in ("recharge-ny", "niagara-power", "hourly-supply"):
        book.enroll("A", rule)
    return book
