"""Recharge New York: NYPA's part of an account's demand, energy and capacity."""

from leafkit import (
    ACCOUNTS,
    ALLOCATIONS,
    DEMAND_WINDOWS,
    ENROLLMENTS,
    HOURS,
    KW,
    KWH,
    RATIO,
    Blocked,
    Column,
    Figure,
    Form,
    Interpretation,
    Kind,
    Leaf,
    LineSpec,
    Period,
    Reader,
    Reason,
    Revision,
    Rule,
    Settled,
    Span,
    Trace,
    add_up,
    capacity,
    fraction,
    given,
    greater,
    metering,
    terms,
)
from tariffs.rules.drivers import RECHARGE

ID = "recharge-ny"
LEAF = Leaf(
    id="chge-163.5.31",
    utility="chge",
    title="Central Hudson PSC 15, leaf 163.5.31: Recharge New York Power Program",
    revision=1,
    effective_date="2011-11-16",
    status="cancelled",
    parameters={Column("demand_minutes", Kind.INTEGER, choices=DEMAND_WINDOWS): "15"},
    paragraphs={
        "1": "The billing ratio sets the allocation against the period's highest demand.",
        "2": "NYPA's demand is that ratio of the highest demand.",
        "3": "NYPA's energy is that ratio of the metered energy, by the hour or in total.",
        "4": "The utility or a retail supplier provides the remaining energy.",
        "5": "NYPA's capacity goes by the allocation and demand in last summer's peak period.",
        "6": "NYPA's energy is prorated by hours where service covers part of a period.",
    },
    elsewhere={"1": "The service class defines the demand window."},
)
DEMAND_WINDOW = Interpretation(
    "demand-window",
    "The leaf leaves the demand window to the service class. The revision's demand_minutes "
    "applies where the account has none.",
)
DEMAND_NOT_PRORATED = Interpretation(
    "demand-not-prorated", "Paragraph 6 prorates energy alone, so NYPA demand is not prorated."
)
CHANGED_ALLOCATION = Interpretation(
    "changed-allocation",
    "Where the allocation changes in a period, each day's ratio counts by that day's hours.",
)
ICAP_CAP = Interpretation("icap-cap", "The capacity ratio of paragraph 5 is at most 1.")
PREVIOUS_SUMMER = Interpretation(
    "previous-summer",
    "The previous summer moves on each 1 May and goes by the period's last day. Capacity "
    "responsibility is found as RG&E's leaf finds it, and the peak period's demand over that "
    "period's own window.",
)


def calculate(read: Reader, period: Period, trace: Trace) -> None:
    account, span = period
    revision = terms.governing_revision(read, LEAF, span, trace)
    allocated = _allocations(read, period)
    enrollment = terms.last_terms(
        read.rows(ENROLLMENTS, "basis", span, account=account, rule=ID), trace
    )
    hourly = metering.load(read, account, span, 60) if enrollment["basis"] == "hourly" else None

    metered = hourly.total() if hourly else metering.energy(read, account, span)
    energy = trace.line("metered_kwh", metered, KWH)
    demand = trace.line("max_demand_kw", _max_demand(read, period, revision, trace), KW)
    allocation = trace.line("allocation_kw", allocated[-1][1], KW)
    ratio = trace.line("billing_ratio", allocation / greater(demand, allocation), RATIO, "1")
    nypa_demand = trace.line("nypa_demand_kw", ratio * demand, KW, "2")
    trace.line("balance_demand_kw", demand.rounded() - nypa_demand.rounded(), KW, "2")

    period_hours = given("hours in the period", span.hours, HOURS)
    served = [(given(f"hours of service, {days}", days.hours, HOURS), kw) for days, kw in allocated]
    in_service = add_up(hours for hours, _ in served) / period_hours
    service_fraction = trace.line("service_fraction", in_service, RATIO, "6")
    if len({kw.value for _, kw in allocated}) == 1:
        mean_ratio = ratio * service_fraction
    else:
        trace.reading(CHANGED_ALLOCATION)
        mean_ratio = add_up(kw / greater(demand, kw) * hours for hours, kw in served) / period_hours
    if mean_ratio.value != ratio.value:
        trace.reading(DEMAND_NOT_PRORATED)
    mean_ratio = mean_ratio.named("prorated ratio", RATIO, "6")
    nypa_energy = trace.line("nypa_kwh", energy * mean_ratio, KWH, "3, 6")
    trace.line("balance_kwh", energy.rounded() - nypa_energy.rounded(), KWH, "4")

    if hourly:
        nypa_hourly = (hourly * mean_ratio).named("NYPA energy by hour", KWH, "3")
        trace.carry("nypa_kwh", nypa_hourly)
        trace.carry("balance_kwh", (hourly - nypa_hourly).named("balance by hour", KWH, "4"))
        trace.chart(
            "NYPA and balance load",
            series=["nypa_kwh", "balance_kwh"],
            stacked=True,
            levels=[allocation, demand],
            peak_at=metering.peak_instant(demand),
        )
    else:
        trace.chart(
            "Demand against the allocation", bars=[demand, nypa_demand], levels=[allocation]
        )
    trace.note(f"The highest demand was set by {metering.what_set(demand, span)}.")
    trace.summary = (
        f"NYPA supplied {nypa_energy} of {energy} kWh, and {nypa_demand} of {demand} kW, "
        f"under an allocation of {allocation} kW."
    )
    _capacity(read, period, revision, allocation, trace)


def _allocations(read: Reader, period: Period) -> list[tuple[Span, Figure]]:
    """The allocated kW in each stretch of enrolled days that has any."""
    account, span = period
    rows = read.rows(ALLOCATIONS, "allocation kw", span, account=account, program=ID)
    figures = [
        (row.span, row.figure("kw", f"allocation {row['allocation']}, {row.span}", KW))
        for row in rows
        if fraction(row["kw"])
    ]
    stretches = [
        (days, [figure for term, figure in figures if term.overlap(days)])
        for enrolled in terms.enrolled_spans(read, period, ID)
        for days in enrolled.cut(term for term, _ in figures)
    ]
    if not any(parts for _, parts in stretches):
        message = f"Account {account} has no {ID} allocation on an enrolled day of {span}."
        raise Blocked(Reason.MISSING_ALLOCATION, message, record=(ALLOCATIONS, account))
    return [(days, add_up(parts)) for days, parts in stretches if parts]


def _max_demand(read: Reader, period: Period, revision: Revision, trace: Trace) -> Figure:
    account, span = period
    if billed := metering.billing_figure(read, account, span, "max_kw"):
        return billed
    details = terms.last_terms(read.rows(ACCOUNTS, "demand_minutes", span, account=account), trace)
    if not details.get("demand_minutes"):
        trace.reading(DEMAND_WINDOW)
    minutes = details.get("demand_minutes") or terms.setting(revision, "demand_minutes")
    return metering.max_demand(read, account, span, int(minutes))


def _capacity(
    read: Reader, period: Period, revision: Revision, allocation: Figure, trace: Trace
) -> None:
    account, span = period
    year = capacity.capability_year(span.last_day)
    trace.reading(PREVIOUS_SUMMER)
    left_out = "icap_ratio and nypa_capacity_kw are"
    try:
        peak_period = capacity.period_holding(read, account, capacity.peak_hour(read, year))
        then = read.revisions(LEAF.id, peak_period)
        demand = _max_demand(
            read, Period(account, peak_period), then[-1] if then else revision, trace
        )
        demand = demand.named(f"highest demand in the peak period, {peak_period}", KW, "5")
        if allocation.value > demand.value:
            trace.reading(ICAP_CAP)
        ratio = trace.line("icap_ratio", allocation / greater(demand, allocation), RATIO, "5")
        left_out = "nypa_capacity_kw is"
        details = terms.last_terms(read.rows(ACCOUNTS, "profile", span, account=account), trace)
        kw = capacity.responsibility(read, account, year, details.get("profile", ""), trace)
        trace.line("nypa_capacity_kw", ratio * kw, KW, "5")
    except Blocked as blocked:
        trace.warn(f"{left_out} left out. {blocked.message}")


LINES = {
    "metered_kwh": LineSpec("Energy used", KWH),
    "max_demand_kw": LineSpec("Highest demand", KW),
    "allocation_kw": LineSpec("Recharge New York allocation", KW),
    "billing_ratio": LineSpec("Billing ratio", RATIO, "1"),
    "nypa_demand_kw": LineSpec("Demand from NYPA", KW, "2"),
    "balance_demand_kw": LineSpec("Demand from the utility or supplier", KW, "2"),
    "service_fraction": LineSpec("Share of the period with an allocation", RATIO, "6"),
    "nypa_kwh": LineSpec("Energy from NYPA", KWH, "3, 6"),
    "balance_kwh": LineSpec("Energy from the utility or supplier", KWH, "4"),
    "icap_ratio": LineSpec("NYPA's share of capacity", RATIO, "5"),
    "nypa_capacity_kw": LineSpec("Capacity from NYPA", KW, "5"),
}
RULE = Rule(
    id=ID,
    title="Recharge New York",
    leaf=LEAF,
    version=1,
    calculate=calculate,
    lines=LINES,
    drivers=RECHARGE,
    headline=["nypa_kwh", "nypa_demand_kw", "balance_kwh", "balance_demand_kw"],
    calc=Form(takes=("demand_minutes", "basis", "peak_hour")),
    customer_line="balance_kwh",
    programs=[ID],
    settles=[Settled(ID, "nypa_demand_kw", "nypa_kwh", daily_against="max_demand_kw")],
    readings=[
        DEMAND_WINDOW,
        DEMAND_NOT_PRORATED,
        CHANGED_ALLOCATION,
        ICAP_CAP,
        PREVIOUS_SUMMER,
        capacity.SCALED_PROFILE,
        terms.LAST_TERMS,
    ],
)
