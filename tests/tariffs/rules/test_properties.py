"""What must hold whatever the numbers are."""

from decimal import Decimal
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.tariffs.rules import books
from tests.tariffs.rules.books import under_each_rule

few = settings(max_examples=25)
LOAD_RULES = ("recharge-ny", "niagara-power", "standby-offset", "hourly-supply")
HALF_A_PLACE = Fraction(1, 2000)


def decimals(low, high, places):
    scale = 10**places
    return st.integers(low * scale, high * scale).map(lambda whole: Decimal(whole).scaleb(-places))


days = st.sampled_from(["2025-06-02", "2025-03-09", "2024-11-03", "2024-02-29"])
energy = st.one_of(st.just(Decimal(0)), decimals(0, 50, 3), decimals(0, 125_000, 6))
# A pattern that repeats through the day.
shapes = st.lists(energy, min_size=1, max_size=7)
prices = st.lists(decimals(-200, 2000, 2), min_size=1, max_size=5)
kilowatts = decimals(1, 5000, 1)
losses = st.integers(0, 99).map(lambda thousandths: Decimal(thousandths) / 1000)
kinds = st.sampled_from(["single-party", "multi-party"])


def repeated(shape, count):
    return [Fraction(shape[place % len(shape)]) for place in range(count)]


def in_runs(values, run):
    return [sum(values[first : first + run]) for first in range(0, len(values), run)]


def added(*series):
    return [sum(values) for values in zip(*series, strict=True)]


def is_rounded(line, exact, half=HALF_A_PLACE):
    return abs(line - exact) <= half


@few
@given(days, shapes, kilowatts)
def test_nypa_and_balance_add_up(day, shape, kw):
    book = books.recharge(day, kw).enroll("A", "recharge-ny", basis="hourly")
    result = book.readings("A", day, shape).compute("recharge-ny", when=day)
    line, series = result.number, result.series()
    assert line("nypa_kwh") + line("balance_kwh") == line("metered_kwh")
    assert line("nypa_demand_kw") + line("balance_demand_kw") == line("max_demand_kw")
    load = repeated(shape, 4 * len(series["nypa_kwh"]))
    assert added(series["nypa_kwh"], series["balance_kwh"]) == in_runs(load, 4)
    assert sum(series["nypa_kwh"]) == sum(load) * Fraction(kw) / max(4 * max(load), Fraction(kw))
    assert is_rounded(line("nypa_kwh"), sum(series["nypa_kwh"]))
    assert line("nypa_demand_kw") <= kw


@few
@given(days, shapes, kilowatts, kilowatts, losses)
def test_niagara_and_supplemental_add_up(day, shape, expansion, replacement, loss):
    book = books.niagara(day).allocate("E1", expansion, "expansion", loss=loss)
    book.allocate("P1", replacement, "replacement", loss="0.03").readings("A", day, shape)
    result = book.compute("niagara-power", when=day)
    line, series = result.number, result.series()
    for unit, whole in (("kwh", "metered_kwh"), ("demand_kw", "max_demand_kw")):
        parts = [line(f"{part}_{unit}") for part in ("expansion", "replacement", "supplemental")]
        assert (sum(parts), sum(parts[:2])) == (line(whole), line(f"niagara_{unit}"))
        assert min(parts) >= 0
    load = in_runs(repeated(shape, 2 * len(series["niagara_kwh"])), 2)
    assert added(series["niagara_kwh"], series["supplemental_kwh"]) == load
    assert is_rounded(line("niagara_kwh"), sum(series["niagara_kwh"]))
    assert line("niagara_demand_kw") <= line("loss_adjusted_contract_kw")


@few
@given(days, shapes, prices)
def test_the_supply_charge_is_the_sum_of_its_hours(day, shape, hourly):
    book = books.supply().readings("A", day, shape, 60).prices(day, hourly)
    result = book.compute("hourly-supply", when=day)
    costs = result.series()["cost"]
    pairs = zip(repeated(shape, len(costs)), repeated(hourly, len(costs)), strict=True)
    assert costs == [kwh * price / Fraction("935.2") for kwh, price in pairs]
    assert is_rounded(result.number("supply_charge"), sum(costs), Fraction(1, 200))


@few
@given(days, st.lists(st.tuples(energy, energy, energy), min_size=1, max_size=5), prices)
def test_shorter_intervals_or_more_meters_change_no_figure(day, thirds, hourly):
    def figures(book):
        book.prices(day, hourly).readings("G", day, [0, 30, 70_000])
        return [book.compute(rule, when=day).values for rule in LOAD_RULES]

    whole = figures(under_each_rule(day, [sum(parts) for parts in thirds]))
    assert all(whole)
    in_five_minutes = [part for parts in thirds for part in parts]
    assert figures(under_each_rule(day, 0).readings("A", day, in_five_minutes, 5)) == whole
    book = under_each_rule(day, 0)
    for meter, shape in zip(("A", "A2", "A3"), zip(*thirds, strict=True), strict=True):
        book.meter(meter, "A").readings(meter, day, list(shape))
    assert figures(book) == whole


def offset_of(day, kind, output, loads):
    book = books.offset(kind, A="22.5", B="33.333", C=40).readings("G", day, output)
    for member, shape in zip("ABC", loads, strict=True):
        book.readings(member, day, shape)
    return {account: book.compute("standby-offset", account, day) for account in "ABCG"}


@few
@given(days, kinds, shapes, st.tuples(shapes, shapes, shapes))
def test_offsets_never_exceed_output_or_load(day, kind, output, loads):
    results = offset_of(day, kind, output, loads)
    allocated = [results[member].series()["allocated_kwh"] for member in "ABC"]
    count = len(allocated[0])
    generated, used = repeated(output, count), [repeated(shape, count) for shape in loads]
    for shares, load in zip(allocated, used, strict=True):
        assert all(0 <= share <= kwh for share, kwh in zip(shares, load, strict=True))
    for assigned, made, load in zip(added(*allocated), generated, added(*used), strict=True):
        assert assigned <= made
        if kind == "single-party":
            assert min(made, load) - assigned < Fraction(1, 10**6)
    assert is_rounded(results["G"].number("assigned_kwh"), sum(added(*allocated)))
    for result, names in (
        (results["A"], "metered_kwh allocated_kwh net_kwh"),
        (results["G"], "generated_kwh assigned_kwh unused_kwh"),
    ):
        whole, *parts = map(result.number, names.split())
        assert sum(parts) == whole


@few
@given(days, shapes, shapes, shapes, shapes)
def test_a_multi_party_member_does_not_depend_on_anothers_load(day, output, own, one, other):
    before, after = (
        offset_of(day, "multi-party", output, (own, shape, shape))["A"] for shape in (one, other)
    )
    assert before.values == after.values
    series = before.series()
    share = [kwh * Fraction("0.225") for kwh in repeated(output, len(series["excess_kwh"]))]
    assert added(series["allocated_kwh"], series["excess_kwh"]) == share


groups = st.lists(
    st.tuples(st.sampled_from(["FLAT", "LATE"]), st.integers(1, 10**9), decimals(1, 2, 3)),
    min_size=1,
    max_size=6,
)
positive_prices = st.lists(decimals(1, 500, 2), min_size=1, max_size=5)


def filed(cost, members, hourly):
    book = books.statement(books.market(), total_cost=cost).prices("2025-05-05", hourly, "HUD VL")
    for name, (profile, sales, factor) in enumerate(members):
        books.group(book, f"g{name}", profile, sales=sales, adjustment_factor=factor)
    return book.compute(books.STATEMENT, "statement")


@few
@given(decimals(-(10**6), 10**8, 2), groups, positive_prices)
def test_mpc_amounts_total_the_cost_to_the_cent(cost, members, hourly):
    result = filed(cost, members, hourly)
    amounts = [result.number(f"g{name}/mpc_amount") for name in range(len(members))]
    assert sum(amounts) == cost
    shape = {"FLAT": [1] * 24, "LATE": [1] * 12 + [3] * 12}
    bases = [
        sum(kwh * price for kwh, price in zip(shape[profile], repeated(hourly, 24), strict=True))
        / sum(shape[profile])
        * sales
        * Fraction(factor)
        for profile, sales, factor in members
    ]
    for amount, base in zip(amounts, bases, strict=True):
        assert abs(amount - Fraction(cost) * base / sum(bases)) < Fraction(1, 100)


@few
@given(
    decimals(0, 10**8, 2), groups, positive_prices, st.sampled_from(["0.001", "0.37", "3", "-2"])
)
def test_scaling_all_prices_leaves_the_factors_alone(cost, members, hourly, scale):
    before = filed(cost, members, hourly).values
    after = filed(cost, members, [price * Decimal(scale) for price in hourly]).values
    changed = {name.partition("/")[2] for name in before if before[name] != after[name]}
    assert changed == {"dam_ratio"}
