"""Central Hudson's Statement of Market Price Charges: each group's factors for one month."""

from collections.abc import Iterable, Sequence
from datetime import date

from leafkit import (
    CLEAN_ENERGY,
    COUNT,
    DOLLARS,
    GROUPS,
    KWH,
    PER_KWH,
    PER_MWH,
    PRICES,
    RATIO,
    READINGS,
    STATEMENTS,
    Blocked,
    ExceptionKind,
    Figure,
    Interpretation,
    Leaf,
    LineSpec,
    Period,
    Reader,
    Reason,
    Record,
    Role,
    Row,
    Rule,
    Source,
    Span,
    Table,
    Trace,
    Unit,
    add_months,
    add_up,
    count_ahead,
    end_of,
    exceeds,
    month_of,
    peak_window,
    price_series,
    profile_series,
    ratio,
    start_of,
    terms,
)

ID = "market-price-statement"
SUBJECT = "statement"
APRIL = 4
MPA_LAG_MONTHS = 3
GROUP_COLUMNS = "group profile full_service_kwh billed_kwh adjustment_factor peak_hours side"
# The number and the issuer are only printed, so changing them makes no new version.
_STATEMENT_COLUMNS = " ".join(
    name for name in STATEMENTS.column if name not in ("number", "issued_by")
)
LEAF = Leaf(
    id="chge-105",
    utility="chge",
    title="Central Hudson PSC 15, leaf 105: Energy Cost Adjustment Mechanism",
    revision=13,
    effective_date="2018-09-18",
    paragraphs={
        "allocation": "The market price cost is spread over groups by load shape and sales, "
        "then trued up to the actual cost.",
        "factor": "A group's amount over its billed sales is its factor.",
        "SC 6": "SC 6 has on-peak and off-peak factors, with further ones from December 2017.",
        "REC/ZEC/ACP": "A yearly, reconciled clean-energy component is the same for all classes.",
        "one line": "Bills show that component and the MPC as one item.",
        "MPA": "Each group's over- or under-recovery is settled three months later.",
        "miscellaneous": "All delivery customers share remaining generation, IPP and other costs.",
    },
    elsewhere={
        "allocation": "The leaf before this one defines the total actual cost and the groups.",
        "miscellaneous": "General Information Section 35.K defines ESCO reimbursements.",
    },
)
OWN_HOURS = Interpretation(
    "own-hours", "An on-peak or off-peak group's load-shape ratio counts only its own hours."
)
COMPLETED_FORMS = Interpretation(
    "completed-forms",
    "The leaf gives the allowances and divisors of the clean-energy, MPA and miscellaneous "
    "factors only in part. Allowances are rates on cost, and each divisor is the sales that the "
    "factor is billed on.",
)


class StatementMonths:
    tables: Sequence[Table] = (STATEMENTS,)
    of_accounts = False

    def subject_of(self, row: Row) -> str:
        return SUBJECT

    def subjects(self, source: Source, rule: str) -> Iterable[str]:
        return [SUBJECT]

    def spans(self, source: Source, rule: str, subject: str) -> list[Span]:
        return sorted(Span.of_month(row["month"]) for row in source.rows(STATEMENTS))

    def due_day(self, span: Span) -> date:
        """A statement is filed ahead of the bills that use it."""
        return date.min


def calculate(read: Reader, period: Period, trace: Trace) -> None:
    month = month_of(period.span.first_day)
    statement = _statement(read, period)
    trace.effective_day = _effective_day(read, period)
    terms.governing_revision(read, LEAF, statement.span, trace)
    trace.reading(COMPLETED_FORMS)
    groups = read.rows(GROUPS, GROUP_COLUMNS, month=month)
    if not groups:
        message = f"The statement for {month} has no groups."
        raise Blocked(Reason.MISSING_STATEMENT, message, record=(GROUPS, month))
    cost = _entered(statement, "total_cost", DOLLARS)
    amounts = _amounts(read, statement, groups, cost, trace)
    cents = _to_the_cent(cost, amounts, [group["group"] for group in groups])
    clean_energy, misc = _clean_energy(read, period.span.first_day), _miscellaneous(statement)
    factors = []
    for group, amount, billed_amount in zip(groups, amounts, cents, strict=True):
        name = group["group"]
        sales = _entered(group, "billed_kwh", KWH, name)
        trace.line("mpc_amount", billed_amount, DOLLARS, "allocation", part=name)
        mpc = trace.line("mpc_factor", amount / sales, PER_KWH, "factor", part=name)
        clean = trace.line("clean_energy_factor", clean_energy, PER_KWH, "REC/ZEC/ACP", part=name)
        together = mpc.rounded() + clean.rounded()
        factors.append(trace.line("billed_mpc_factor", together, PER_KWH, "one line", part=name))
        if shortfall := _shortfall(read, month, name, trace):
            trace.line("mpa_factor", shortfall / sales, PER_KWH, "MPA", part=name)
        trace.line("misc_factor", misc, PER_KWH, "miscellaneous", part=name)
        trace.facts |= {f"{name}/{column}": group[column] for column in ("side", "peak_hours")}
    trace.chart("Billed MPC factor by group", bars=factors)
    trace.summary = (
        f"A market price cost of {cost} dollars is spread over {len(groups)} groups, "
        f"for bills from {trace.effective_day}."
    )


def _statement(read: Reader, period: Period) -> Record:
    month = month_of(period.span.first_day)
    [statement] = read.rows(STATEMENTS, _STATEMENT_COLUMNS, month=month)
    return statement


def _effective_day(read: Reader, period: Period) -> date:
    return date.fromisoformat(_statement(read, period)["effective_date"])


def _entered(record: Record, column: str, unit: Unit, of: str = "") -> Figure:
    return record.figure(column, f"{column} of {of}" if of else column, unit)


def _amounts(
    read: Reader, statement: Record, groups: list[Record], cost: Figure, trace: Trace
) -> list[Figure]:
    """Each group's exact amount after the true-up."""
    sales = [_entered(group, "full_service_kwh", KWH, group["group"]) for group in groups]
    all_sales = add_up(sales).named("full service sales", KWH, "allocation")
    weights = []
    for group, group_sales in zip(groups, sales, strict=True):
        name, cite = group["group"], "allocation, SC 6" if group["side"] else "allocation"
        shape = _shape_ratio(read, statement, group, trace)
        shape = trace.line("dam_ratio", shape, PER_MWH, cite, part=name)
        share = trace.line("sales_share", group_sales / all_sales, RATIO, "allocation", part=name)
        weights.append(shape * share)
    mean = add_up(weights).named("sales-weighted mean ratio", PER_MWH, "allocation")
    bases = {}
    for group, weight in zip(groups, weights, strict=True):
        name = group["group"]
        adjustment = _entered(group, "adjustment_factor", RATIO, name)
        base = ratio(weight, mean) * cost * adjustment
        bases[name] = base.named(f"base MPC of {name}", DOLLARS, "allocation")
    all_bases = add_up(bases.values()).named("total base MPC", DOLLARS, "allocation")
    if cost.value and not all_bases.value:
        message = f"Prices in zone {statement['zone']} give the groups no weight to share cost by."
        raise Blocked(Reason.MISSING_PRICES, message, record=(PRICES, statement["zone"]))
    if min(weight.value for weight in weights) < 0 < max(weight.value for weight in weights):
        trace.exception(
            ExceptionKind.UNLIKELY_VALUE,
            "Load-shape ratios differ in sign, so some groups' amounts may exceed the cost.",
            remedy="Check the prices and the profiles of the shape window.",
            record=(PRICES, statement["zone"]),
        )
    return [
        (cost * ratio(base, all_bases)).named(f"trued-up amount of {name}", DOLLARS, "allocation")
        for name, base in bases.items()
    ]


def _shape_ratio(read: Reader, statement: Record, group: Record, trace: Trace) -> Figure:
    span = Span(start_of(statement["shape_first_day"]), end_of(statement["shape_last_day"]))
    window = None
    if group["side"]:
        window = peak_window(read, group["peak_hours"], group["side"], span)
        trace.reading(OWN_HOURS)
    shape = profile_series(read, group["profile"], span, window)
    energy = shape.total()
    if not energy.value:
        message = (
            f"Profile {group['profile']} has no energy in the hours of {group['group']}, {span}."
        )
        raise Blocked(
            Reason.MISSING_READINGS, message, record=(READINGS, group["profile"]), span=span
        )
    return (shape * price_series(read, statement["zone"], span)).total() / energy


def _to_the_cent(cost: Figure, amounts: list[Figure], names: list[str]) -> list[Figure]:
    """Largest remainder, so that the amounts total the cost. Ties go by the order of names."""
    floors = [amount.floored(2) for amount in amounts]
    remainders = [
        ((amount - floor) * 100).named(f"part of a cent left to {name}", RATIO)
        for amount, floor, name in zip(amounts, floors, names, strict=True)
    ]
    spare = ((cost.rounded() - add_up(floors)) * 100).named("cents to hand out", COUNT)
    return [
        floor + exceeds(spare.rounded(), count_ahead(remainders, place)) / 100
        for place, floor in enumerate(floors)
    ]


def _clean_energy(read: Reader, day: date) -> Figure:
    year = day.year if day.month >= APRIL else day.year - 1
    filing = read.last(CLEAN_ENERGY, " ".join(CLEAN_ENERGY.column), year=str(year))
    if not filing:
        message = f"The clean-energy filing of {year} is not on file."
        raise Blocked(Reason.MISSING_STATEMENT, message, record=(CLEAN_ENERGY, str(year)))
    of = f"the {year} filing"
    costs = add_up(_entered(filing, f"{kind}_cost", DOLLARS, of) for kind in ("rec", "zec", "acp"))
    reconciliation = (
        _entered(filing, "prior_cost", DOLLARS, of)
        - _entered(filing, "recovered_actual", DOLLARS, of)
        - _entered(filing, "recovered_forecast", DOLLARS, of)
    ).named("clean-energy reconciliation", DOLLARS, "REC/ZEC/ACP")
    to_recover = costs * (1 + _entered(filing, "bad_debt_rate", RATIO, of)) + reconciliation
    factor = to_recover / _entered(filing, "billed_kwh", KWH, of)
    return factor.named("clean-energy component", PER_KWH, "REC/ZEC/ACP")


def _shortfall(read: Reader, month: str, group: str, trace: Trace) -> Figure | None:
    earlier = add_months(month, -MPA_LAG_MONTHS)
    row = read.last(GROUPS, "actual_cost actual_recovery", month=earlier, group=group)
    if not (row and row["actual_cost"] and row["actual_recovery"]):
        trace.exception(
            ExceptionKind.NO_MPA,
            f"{group} has no MPA, since it has no actuals for {earlier}.",
            cause=[month],
            part=group,
            record=(GROUPS, earlier),
        )
        return None
    of = f"{group} in {earlier}"
    return _entered(row, "actual_cost", DOLLARS, of) - _entered(row, "actual_recovery", DOLLARS, of)


def _miscellaneous(statement: Record) -> Figure:
    def dollars(column: str) -> Figure:
        return _entered(statement, column, DOLLARS)

    net = add_up(
        [
            dollars("generation_cost") - dollars("generation_offset"),
            dollars("ipp_cost") - dollars("ipp_offset"),
            dollars("ancillary_cost"),
            dollars("psc_adjustments"),
        ]
    ).named("net miscellaneous cost", DOLLARS, "miscellaneous")
    bad_debt = _entered(statement, "bad_debt_rate", RATIO)
    allowances = 1 + bad_debt + _entered(statement, "working_capital_rate", RATIO)
    factor = net * allowances / _entered(statement, "delivery_kwh", KWH)
    return factor.named("miscellaneous charges factor", PER_KWH, "miscellaneous")


LINES = {
    "dam_ratio": LineSpec("Load-weighted day-ahead price", PER_MWH, "allocation, SC 6"),
    "sales_share": LineSpec("Share of full-service sales", RATIO, "allocation"),
    "mpc_amount": LineSpec("Market price cost of the group", DOLLARS, "allocation", Role.MEMO),
    "mpc_factor": LineSpec("Market price factor", PER_KWH, "factor"),
    "clean_energy_factor": LineSpec("Clean energy factor", PER_KWH, "REC/ZEC/ACP"),
    "billed_mpc_factor": LineSpec("Market Price Charge rate", PER_KWH, "one line"),
    "mpa_factor": LineSpec("Market Price Adjustment rate", PER_KWH, "MPA"),
    "misc_factor": LineSpec("Miscellaneous Charges rate", PER_KWH, "miscellaneous"),
}
RULE = Rule(
    id=ID,
    title="Statement of Market Price Charges",
    leaf=LEAF,
    version=2,
    calculate=calculate,
    lines=LINES,
    headline=["billed_mpc_factor"],
    schedule=StatementMonths(),
    governing_day=_effective_day,
    filed=True,
    readings=[OWN_HOURS, COMPLETED_FORMS],
)
