"""Niagara Power Delivery Service: the Niagara and supplemental parts of demand and energy."""

from itertools import chain

from leafkit import (
    ALLOCATIONS,
    BEGINNING,
    ENROLLMENTS,
    FLAG,
    KW,
    KWH,
    METERS,
    PERIODS,
    RATIO,
    Blocked,
    Column,
    ExceptionKind,
    Figure,
    Form,
    Interpretation,
    Kind,
    Leaf,
    LineSpec,
    Period,
    Reader,
    Reason,
    Record,
    Rule,
    Settled,
    Span,
    Trace,
    add_up,
    clock_text,
    day_of,
    end_of,
    given,
    greater,
    list_spans,
    metering,
    midnight,
    months_before,
    ratio,
    start_of,
    terms,
)
from tariffs.rules.drivers import NIAGARA

ID = "niagara-power"
MINUTES = 30
NIAGARA_PROGRAMS = ("expansion", "replacement")
DENOMINATORS = ("contract", "loss-adjusted")
LEAF = Leaf(
    id="nimo-401",
    utility="nimo",
    title="Niagara Mohawk PSC 220, leaf 401: SC 4, Determination of Billing Quantities",
    revision=1,
    effective_date="2010-09-01",
    parameters={Column("demand_denominator", Kind.CHOICE, choices=DENOMINATORS): "contract"},
    paragraphs={
        "1": "One metering covers all the services, conformed to the delivery voltage.",
        "2": "A customer whose meters NYPA installed is eligible for a metering credit.",
        "3": "Contract demand is the kW of the customer's NYPA allocations.",
        "4a": "Billed Niagara demand is the period's peak, scaled by contract over yearly peak.",
        "4b": "Billed Niagara energy is the metered energy, scaled in the same way.",
        "4c": "Contract demand is first adjusted for transmission losses.",
    },
    elsewhere={
        "1": "Rule 25.4 gives the voltage adjustment, which is entered with the meter.",
        "2": "Rule 25.1.1.1 gives the amount of the metering credit.",
        "3": "Another leaf splits HLF from supplemental service.",
        "4c": "FERC Rate Schedules 19 and 159 give the losses, which are entered with the "
        "allocation. The leaf breaks off inside 4c; 4a and 4b are subject to its rest and to 4d.",
    },
)
TWELVE_MONTHS = Interpretation(
    "twelve-months",
    "An earlier period counts toward the peak if its middle lies in the twelve months.",
)
LOSS_ADJUSTMENT = Interpretation(
    "loss-adjustment", "An allocation is adjusted for losses by multiplying it by 1 less its loss."
)
LAST_ALLOCATIONS = Interpretation(
    "last-allocations",
    "The allocations are those of the last enrolled day that has any, with no proration.",
)
INTERVAL_ENERGY = Interpretation(
    "interval-energy", "The ratio of 4b applies to each 30 minutes' own energy, not the period's."
)
EXPANSION_SHARE = Interpretation(
    "expansion-share", "Expansion Power's part is its share of the loss-adjusted contract."
)
DENOMINATOR = Interpretation(
    "demand-denominator",
    "4a names the unadjusted contract in its denominator, and 4c can be read as adjusting it. "
    "The revision's demand_denominator chooses.",
)


def calculate(read: Reader, period: Period, trace: Trace) -> None:
    account, span = period
    revision = terms.governing_revision(read, LEAF, span, trace)
    allocations = _allocations(read, period, trace)
    energy = trace.line("metered_kwh", metering.energy(read, account, span), KWH, "1")
    demand = trace.line("max_demand_kw", metering.max_demand(read, account, span, MINUTES), KW, "1")
    peaks = _twelve_months(read, period, demand, trace)
    peak = trace.line("twelve_month_peak_kw", greater(*peaks), KW, "1")

    contracts = {
        program: [_contract(row, trace) for row in allocations if row["program"] == program]
        for program in NIAGARA_PROGRAMS
    }
    both = contracts["expansion"] + contracts["replacement"]
    contract = trace.line("contract_kw", add_up(kw for kw, _ in both), KW, "3")
    adjusted = trace.line("loss_adjusted_contract_kw", add_up(net for _, net in both), KW, "4c")

    demands = {
        "contract": ratio(demand * adjusted, greater(contract, peak)),
        "loss-adjusted": ratio(demand * adjusted, greater(adjusted, peak)),
    }
    chosen = demands.pop(terms.setting(revision, "demand_denominator"))
    niagara_demand = trace.line("niagara_demand_kw", chosen, KW, "4a")
    [(other_name, other)] = demands.items()
    if other.value != chosen.value:
        other = other.named(f"Niagara demand if the denominator were {other_name}", KW, "4a, 4c")
        trace.aside(other)
        trace.note(f"With the {other_name} denominator, Niagara demand would be {other} kW.")
        trace.reading(DENOMINATOR)
    energy_ratio = ratio(adjusted, greater(adjusted, peak)).named("energy ratio", RATIO, "4b")
    niagara_energy = trace.line("niagara_kwh", energy * energy_ratio, KWH, "4b")

    expansion = add_up(net for _, net in contracts["expansion"])
    share = ratio(expansion, adjusted).named("Expansion Power's share", RATIO, "4c")
    if all(contracts.values()):
        trace.reading(EXPANSION_SHARE)
    expansion_demand = trace.line("expansion_demand_kw", niagara_demand * share, KW, "4a")
    expansion_energy = trace.line("expansion_kwh", niagara_energy * share, KWH, "4b")
    for name, whole, part, unit, cite in (
        ("replacement_demand_kw", niagara_demand, expansion_demand, KW, "4a"),
        ("replacement_kwh", niagara_energy, expansion_energy, KWH, "4b"),
        ("supplemental_demand_kw", demand, niagara_demand, KW, "1"),
        ("supplemental_kwh", energy, niagara_energy, KWH, "1"),
    ):
        trace.line(name, whole.rounded() - part.rounded(), unit, cite)

    if hlf := [_kw(row) for row in allocations if row["program"] == "hlf"]:
        trace.line("hlf_contract_kw", add_up(hlf), KW, "3")
    by_nypa = read.any(METERS, span, account=account, installed_by="nypa")
    eligible = given("NYPA installed a meter in service", int(by_nypa), FLAG)
    trace.line("metering_credit_eligible", eligible, FLAG, "2")

    trace.chart("Twelve months of peaks", bars=peaks, levels=[contract])
    if not metering.billing_figure(read, account, span, "kwh"):
        _carry_intervals(read, period, energy_ratio, trace)
    trace.summary = (
        f"Niagara power is {niagara_energy} of {energy} kWh, and {niagara_demand} of {demand} kW, "
        f"against a twelve-month peak of {peak} kW."
    )


def _carry_intervals(read: Reader, period: Period, energy_ratio: Figure, trace: Trace) -> None:
    try:
        load = metering.load(read, period.subject, period.span, MINUTES)
    except Blocked as blocked:
        # A billed demand and coarser readings still give every line.
        trace.warn(f"The 30-minute energy is left out. {blocked.message}")
        return
    niagara = (load * energy_ratio).named("Niagara energy by 30 minutes", KWH, "4b")
    trace.reading(INTERVAL_ENERGY)
    trace.carry("niagara_kwh", niagara)
    trace.carry("supplemental_kwh", (load - niagara).named("supplemental by 30 minutes", KWH, "1"))
    trace.chart(
        "Niagara and supplemental load", series=["niagara_kwh", "supplemental_kwh"], stacked=True
    )


def _allocations(read: Reader, period: Period, trace: Trace) -> list[Record]:
    account, span = period
    rows = [
        row
        for program in (*NIAGARA_PROGRAMS, "hlf")
        for row in read.rows(
            ALLOCATIONS, "allocation program kw loss", span, account=account, program=program
        )
    ]
    enrolled_spans = terms.enrolled_spans(read, period, ID)
    stretches = [days for span in enrolled_spans for days in span.cut(row.span for row in rows)]
    in_force = [[row for row in rows if row.span.overlap(days)] for days in stretches]
    candidates = list(filter(None, in_force))
    if not candidates:
        message = (
            f"Account {account} has no Niagara or HLF allocation on an enrolled day of {span}."
        )
        raise Blocked(Reason.MISSING_ALLOCATION, message, record=(ALLOCATIONS, account))
    allocated = [sorted(tuple(row.values.values()) for row in of_days) for of_days in in_force]
    changes = [days for days, now in zip(stretches, allocated, strict=True) if now != allocated[0]]
    if changes or enrolled_spans != [span]:
        trace.reading(LAST_ALLOCATIONS)
        what = (
            f"The allocations of account {account} change on {changes[0].first_day}, within {span}"
            if changes
            else f"Account {account} is enrolled for only {list_spans(enrolled_spans)} of {span}"
        )
        trace.exception(
            ExceptionKind.ALLOCATION_CHANGED,
            f"{what}. Nothing is prorated: the last allocations in force apply to all of it.",
            cause=[account, *span, *map(tuple, stretches), *allocated],
            record=(PERIODS, account),
        )
    for name in sorted({row["allocation"] for row in chain(*in_force) if row["program"] == "hlf"}):
        trace.exception(
            ExceptionKind.HIGH_LOAD_FACTOR,
            f"The supplemental lines include the High Load Factor service of allocation {name}: "
            "another leaf splits the two.",
            cause=[account, name],
            record=(ALLOCATIONS, account),
        )
    return candidates[-1]


def _kw(allocation: Record) -> Figure:
    return allocation.figure("kw", f"allocation {allocation['allocation']}", KW)


def _contract(allocation: Record, trace: Trace) -> tuple[Figure, Figure]:
    """An allocation's kW, before and after losses."""
    kw, name = _kw(allocation), allocation["allocation"]
    if not allocation["loss"]:
        message = f"Allocation {name} has no loss on file. Enter 0 if none applies to it."
        raise Blocked(Reason.MISSING_LOSS, message, record=(ALLOCATIONS, name))
    trace.reading(LOSS_ADJUSTMENT)
    loss = allocation.figure("loss", f"loss of {name}", RATIO)
    return kw, (kw * (1 - loss)).named(f"{name} after losses", KW, "4c")


def _twelve_months(read: Reader, period: Period, demand: Figure, trace: Trace) -> list[Figure]:
    """The highest demand of each period that counts, ending with this one."""
    account, span = period
    start_day = months_before(day_of(span.end), 12)
    lookback = Span(min(midnight(start_day), span.start), span.start)
    rows = read.rows(PERIODS, "first_day last_day", lookback, account=account)
    earlier = [Span(start_of(row["first_day"]), end_of(row["last_day"])) for row in rows]
    gaps = lookback.without(earlier)
    peaks = {}
    if (
        gaps
        and gaps[0].start == lookback.start
        and not read.any(PERIODS, Span(BEGINNING, lookback.start), account=account)
    ):
        peaks = _before_the_first_period(read, account, gaps.pop(0), trace)
    before_periods = set(peaks)
    if gaps:
        message = f"Account {account} has no billing period for {list_spans(gaps)}."
        raise Blocked(Reason.MISSING_HISTORY, message, record=(PERIODS, account), span=gaps[0])
    trace.reading(TWELVE_MONTHS)
    for days in earlier:
        if (days.first_day - start_day).days * 2 + days.day_count < 0:
            continue
        try:
            peaks[days] = metering.max_demand(read, account, days, MINUTES)
        except Blocked as blocked:
            message = f"The demand of the period {days} is unknown. {blocked.message}"
            raise blocked.restated(Reason.MISSING_HISTORY, message) from None
    peaks[span] = demand
    highest = max(peaks, key=lambda days: peaks[days].value)
    if highest in before_periods and (instant := metering.peak_instant(peaks[highest])):
        setter = f"the interval from {clock_text(instant)}, before the first period"
    else:
        setter = metering.what_set(peaks[highest], highest)
    trace.note(f"The twelve-month peak was set by {setter}.")
    return [figure.named(f"demand to {days.last_day}", KW) for days, figure in peaks.items()]


def _before_the_first_period(
    read: Reader, account: str, span: Span, trace: Trace
) -> dict[Span, Figure]:
    """The stretch of readings that has the highest demand, if there are any, with that demand."""
    demands = metering.known_demands(read, account, span, MINUTES)
    start = f"The periods of account {account} start on {day_of(span.end)}"
    if not (unknown := span.without(demands)):
        trace.note(f"{start}. Before that the twelve-month peak goes by its readings.")
    elif read.any(ENROLLMENTS, Span(BEGINNING, span.end), account=account, rule=ID):
        trace.exception(
            ExceptionKind.SHORT_HISTORY,
            f"{start}, but it had Niagara power before then. The twelve-month peak may be too "
            f"low, since no 30-minute demand is known for {list_spans(unknown)}.",
            cause=[account, span.end],
            record=(PERIODS, account),
        )
    else:
        trace.warn(f"{start}, so the twelve-month peak has no demand for {list_spans(unknown)}.")
    highest = max(demands, key=lambda stretch: demands[stretch].value, default=None)
    return {highest: demands[highest]} if highest else {}


LINES = {
    "metered_kwh": LineSpec("Energy used", KWH, "1"),
    "max_demand_kw": LineSpec("Highest demand", KW, "1"),
    "twelve_month_peak_kw": LineSpec("Highest demand in twelve months", KW, "1"),
    "contract_kw": LineSpec("Contract demand", KW, "3"),
    "loss_adjusted_contract_kw": LineSpec("Contract demand after losses", KW, "4c"),
    "niagara_demand_kw": LineSpec("Niagara Power demand", KW, "4a"),
    "niagara_kwh": LineSpec("Niagara Power energy", KWH, "4b"),
    "expansion_demand_kw": LineSpec("Expansion Power demand", KW, "4a"),
    "expansion_kwh": LineSpec("Expansion Power energy", KWH, "4b"),
    "replacement_demand_kw": LineSpec("Replacement Power demand", KW, "4a"),
    "replacement_kwh": LineSpec("Replacement Power energy", KWH, "4b"),
    "supplemental_demand_kw": LineSpec("Supplemental demand", KW, "1"),
    "supplemental_kwh": LineSpec("Supplemental energy", KWH, "1"),
    "hlf_contract_kw": LineSpec("High Load Factor contract demand", KW, "3"),
    "metering_credit_eligible": LineSpec("Eligible for the metering credit", FLAG, "2"),
}
RULE = Rule(
    id=ID,
    title="Niagara power",
    leaf=LEAF,
    version=3,
    calculate=calculate,
    lines=LINES,
    drivers=NIAGARA,
    headline=["niagara_kwh", "niagara_demand_kw", "supplemental_kwh", "supplemental_demand_kw"],
    calc=Form((("allocation_kw", "replacement_kw"), ("loss", "replacement_loss"))),
    customer_line="supplemental_kwh",
    programs=[*NIAGARA_PROGRAMS, "hlf"],
    settles=[
        Settled(name, f"{name}_demand_kw", f"{name}_kwh", after_losses=True)
        for name in NIAGARA_PROGRAMS
    ],
    readings=[
        TWELVE_MONTHS,
        LOSS_ADJUSTMENT,
        LAST_ALLOCATIONS,
        INTERVAL_ENERGY,
        EXPANSION_SHARE,
        DENOMINATOR,
    ],
)
