"""What each allocation cost, avoided and saved: an estimate, which is never reviewed or sent."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from django.db.models import QuerySet

from accounts.models import AccountDetail, Allocation, NypaRate
from audit import bulk
from billing.issued.settlement_entries import TableVersions, shares_by_result
from billing.issued.settlement_months import settled_rules
from billing.models import Result, Standing
from billing.records.shares import THOUSAND, Share
from billing.records.summaries import Summary, subjects_changed
from imports.actions.rows import nearest
from leafkit.book import ACCOUNTS, ALLOCATIONS, ENROLLMENTS, NYPA_RATES, PROGRAM_NAMES, Row
from leafkit.exact import fixed, fraction, grouped, rounded
from leafkit.outcome import Status
from leafkit.spans import month_of
from leafkit.tables import rows_by
from leafkit.words import dollars
from tariffs.rules import market_price_charge

KWH_PER_MWH = 1000
NOTICE = "This is an estimate, and no bill. NYPA's own bill may have more in it."
# By month, by year and for `all`: the figures of `total_of`.
Totals = dict[str, dict[str, str]]


class Amount(NamedTuple):
    value: Fraction | None  # to the cent. None where a rate is missing
    working: str


_UNBILLED = Amount(None, "An earlier billing system gave only one of NYPA's kW and kWh.")


class Price(NamedTuple):
    per_kwh: Fraction
    source: str


@dataclass(frozen=True)
class Saving:
    """Of one allocation in one period."""

    result_id: int
    account: str  # its first number
    customer: str
    allocation: str
    first_day: date
    last_day: date
    kw: Fraction | None  # None where an earlier system billed only the other
    kwh: Fraction | None
    cost: Amount
    avoided: Amount

    @property
    def month(self) -> str:
        return month_of(self.last_day)

    @property
    def figures(self) -> dict[str, str]:
        return {"kw": _text(self.kw, 3), **total_of([self])}


def total_of(savings: Sequence[Saving]) -> dict[str, str]:
    """A sum that lacks a part is blank."""
    return _figures(*_sums(savings))


def _sums(savings: Sequence[Saving]) -> list[Fraction | None]:
    rows = [(each.kwh, each.cost.value, each.avoided.value) for each in savings]
    return [_sum([row[place] for row in rows]) for place in range(3)]


def _figures(
    kwh: Fraction | None, cost: Fraction | None, avoided: Fraction | None
) -> dict[str, str]:
    saved = None if cost is None or avoided is None else avoided - cost
    amounts = {"nypa_cost": cost, "avoided_cost": avoided, "saving": saved}
    return {"kwh": _text(kwh, 3), **{name: _text(value, 2) for name, value in amounts.items()}}


def _by_month(savings: Iterable[Saving]) -> dict[str, list[list[Any]]]:
    """By account, each month's `_sums` in thousandths."""
    months = defaultdict(list)
    for saving in savings:
        months[saving.account, saving.month].append(saving)
    by_account = defaultdict(list)
    for (account, month), of_month in sorted(months.items()):
        sums = (None if value is None else int(value * THOUSAND) for value in _sums(of_month))
        by_account[account].append([month, *sums])
    return by_account


_BY_MONTH = Summary(
    "savings",
    lambda since: subjects_changed(since, ACCOUNTS, ALLOCATIONS),
    lambda accounts: _by_month(savings_of(Standing.objects.filter(subject__in=accounts))),
    lambda: [rate.as_row() for rate in NypaRate.objects.order_by("key")],
)


def summaries() -> list[Summary]:
    return [_BY_MONTH]


def site_totals(wanted: Callable[[str], bool]) -> Totals:
    """Of every account in the months that are wanted."""
    return _totals(_BY_MONTH.read(), wanted)


def totals_of(savings: Iterable[Saving], accounts: Collection[str] = ()) -> Totals:
    """Of these savings, and of all the savings of these other accounts."""
    whole = _BY_MONTH.read(accounts) if accounts else {}
    return _totals(whole | _by_month(savings), lambda month: True)


def _totals(by_account: dict[str, Any], wanted: Callable[[str], bool]) -> Totals:
    months, periods = defaultdict(list), defaultdict(list)
    for row in chain.from_iterable(by_account.values()):
        months[row[0]].append(row)
    for month in filter(wanted, months):
        _, *columns = zip(*months[month], strict=True)
        sums = [None if None in each else Fraction(sum(each), THOUSAND) for each in columns]
        for period in (month, month[:4], "all"):
            periods[period].append(sums)
    return {
        period: _figures(*map(_sum, zip(*sums, strict=True))) for period, sums in periods.items()
    }


def _text(value: Fraction | None, places: int) -> str:
    return "" if value is None else fixed(value, places)


def _sum(values: Sequence[Fraction | None]) -> Fraction | None:
    return None if None in values else sum(filter(None, values), Fraction(0))


def with_savings(standings: QuerySet[Standing]) -> QuerySet[Standing]:
    return standings.filter(rule__in=settled_rules(), record__status=Status.COMPUTED)


def savings_of(standings: QuerySet[Standing]) -> Iterator[Saving]:
    """Of these periods' versions in effect, by account and day."""
    ordered = (
        with_savings(standings).select_related("record").order_by("subject", "first_day", "rule")
    )
    rates = rows_by((each.as_row() for each in NypaRate.objects.all()), "product")
    for chunk in bulk.chunks(ordered):
        results = list(filter(None, (each.record_figures for each in chunk)))
        refs = {result.subject for result in results}
        shares = shares_by_result({result.id: result.only_lines for result in results})
        names = {share.allocation for each in shares.values() for share in each}
        details = AccountDetail.objects.filter(account__in=refs)
        accounts = rows_by((each.as_row() for each in details), "account")
        stored = Allocation.objects.filter(allocation__in=names)
        allocations = rows_by((each.as_row() for each in stored), "allocation")
        prices = _market_price_charges(results)
        for result in results:
            day = str(result.last_day)
            account = nearest(ACCOUNTS, accounts[result.subject] or [{}], day)
            price = prices.get((result.subject, result.first_day, result.last_day))
            for share in shares[result.id]:
                allocation = nearest(ALLOCATIONS, allocations[share.allocation] or [{}], day)
                product = allocation.get("product", share.program)
                rate = _rate_on(rates[product], account.get("zone", ""), day)
                yield _saving(result, account, share, product, rate, price)


def _rate_on(rates: Iterable[Row], zone: str, day: str) -> Row:
    """The zone's own, or else that of no zone. Each row takes over from the one before it."""
    for wanted in (zone, ""):
        begun = [row for row in rates if row.get("zone", "") == wanted and row["first_day"] <= day]
        latest = max(begun, key=NYPA_RATES.span_of, default=None)
        if latest and latest.get("last_day", day) >= day:
            return latest
    return {}


def _saving(
    result: Result, account: Row, share: Share, product: str, rate: Row, price: Price | None
) -> Saving:
    kw, kwh = Fraction(share.kw, THOUSAND), Fraction(share.kwh, THOUSAND)
    energy, name = f"{grouped(fixed(kwh, 3))} kWh", PROGRAM_NAMES.get(product, product)
    cost = Amount(None, f"No NYPA rate for {name} is on file for this zone and day.")
    if rate:
        demand_rate, energy_rate = rate["demand_rate"], rate["energy_rate"]
        cost = Amount(
            rounded(kw * fraction(demand_rate) + kwh * fraction(energy_rate) / KWH_PER_MWH, 2),
            f"{grouped(fixed(kw, 3))} kW at {dollars(grouped(demand_rate))} a kW, plus {energy} at "
            f"{dollars(grouped(energy_rate))} a MWh: NYPA's rates for {name}.",
        )
    if not price and "market_rate" in rate:
        source = f"the market rate of {dollars(grouped(rate['market_rate']))} a MWh"
        price = Price(fraction(rate["market_rate"]) / KWH_PER_MWH, source)
    avoided = Amount(None, "No Market Price Charge in effect, and no market rate, prices this.")
    if price:
        avoided = Amount(rounded(kwh * price.per_kwh, 2), f"{energy} at {price.source}.")
    names = (result.subject, account.get("customer", ""), share.allocation)
    saving = Saving(result.id, *names, result.first_day, result.last_day, kw, kwh, cost, avoided)
    if share.unbilled == "kw":
        return replace(saving, kw=None, cost=_UNBILLED)
    if share.unbilled:
        return replace(saving, kwh=None, cost=_UNBILLED, avoided=_UNBILLED)
    return saving


def _market_price_charges(results: Sequence[Result]) -> dict[tuple[str, date, date], Price | None]:
    """By account and days, what a further kWh would have cost a full-service account."""
    days = [result.first_day for result in results]
    charges = list(
        Result.objects.select_related("working").filter(
            rule=market_price_charge.ID,
            subject__in={result.subject for result in results},
            first_day__range=(min(days), max(days)),
            status=Status.COMPUTED,
            standing_of_record__isnull=False,
        )
    )
    enrollments = TableVersions(ENROLLMENTS, {charge.subject for charge in charges})
    prices = {}
    for charge in charges:
        terms = rows_by(enrollments.rows(charge.subject, charge.pin), "rule")[charge.rule]
        supplier = nearest(ENROLLMENTS, terms or [{}], str(charge.last_day)).get("supplier")
        if supplier != "retail" and not charge.is_billed:
            prices[charge.subject, charge.first_day, charge.last_day] = _price_in(charge)
    return prices


def _price_in(charge: Result) -> Price | None:
    """From its exact working, which weighs a time-of-use account's two groups as it was billed."""
    nodes = charge.document["nodes"]
    lines = {nodes[at]["label"]: Fraction(nodes[at]["value"]) for at in charge.document["lines"]}
    has_mpa = "mpa_charge" in lines
    if supplied := lines.get("supplied_kwh"):
        per_kwh = (lines["mpc_charge"] + lines.get("mpa_charge", 0)) / supplied
    else:
        factors = defaultdict(list)
        for node in nodes:
            name = node.get("label", "").removeprefix("published ").partition(" of ")[0]
            if name in ("billed_mpc_factor", "mpa_factor"):
                factors[name].append(Fraction(node["value"]))
        # With nothing supplied, the charge does not say how two groups would share the energy.
        if len(factors["billed_mpc_factor"]) != 1:
            return None
        per_kwh = factors["billed_mpc_factor"][0] + sum(factors["mpa_factor"])
    parts = " and Adjustment" if has_mpa else ", which has no Adjustment"
    return Price(
        per_kwh, f"{dollars(fixed(per_kwh, 5))} a kWh: the period's Market Price Charge{parts}"
    )
