"""The input tables. All that is known of a column is declared here, once."""

from dataclasses import replace

from leafkit import policies
from leafkit.tables import LONGEST_NUMBER as LONGEST_NUMBER
from leafkit.tables import LONGEST_TEXT as LONGEST_TEXT
from leafkit.tables import NUMERIC as NUMERIC
from leafkit.tables import Column as Column
from leafkit.tables import Kind as Kind
from leafkit.tables import OpenChoices
from leafkit.tables import Row as Row
from leafkit.tables import Table as Table

ZONES = {
    "A": "WEST",
    "B": "GENESE",
    "C": "CENTRL",
    "D": "NORTH",
    "E": "MHK VL",
    "F": "CAPITL",
    "G": "HUD VL",
    "H": "MILLWD",
    "I": "DUNWOD",
    "J": "N.Y.C.",
    "K": "LONGIL",
}
UTILITIES = {
    "chge": "Central Hudson",
    "coned": "Con Edison",
    "nimo": "Niagara Mohawk",
    "rge": "RG&E",
}
PROGRAM_NAMES = {
    "recharge-ny": "Recharge New York",
    "expansion": "Expansion Power",
    "replacement": "Replacement Power",
    "hlf": "High Load Factor",
}
PROGRAMS = tuple(PROGRAM_NAMES)
DEMAND_WINDOWS = ("5", "10", "15", "20", "30", "60")
SECTIONS = (OF_ACCOUNTS, OF_MARKET, OF_TARIFF) = ("Accounts", "Prices and capacity", "Tariff")


def _dollars(name: str, label: str = "", *, optional: bool = False) -> Column:
    return Column(name, Kind.NUMBER, optional=optional, unit="$", label=label and f"{label} ($)")


def _rate(name: str) -> Column:
    return Column(name, Kind.FRACTION, at_least=0, below=1, help="As 1.5% or 0.015.")


def _sales(name: str, label: str) -> Column:
    return Column(name, Kind.NUMBER, above=0, unit="kWh", label=f"{label} sales (kWh)")


def _factor(name: str, label: str) -> Column:
    return Column(name, Kind.NUMBER, unit="$/kWh", label=f"{label} factor ($/kWh)")


def _billing_figure(name: str, label: str, unit: str, spellings: str) -> Column:
    return Column(
        name,
        Kind.NUMBER,
        optional=True,
        at_least=0,
        label=f"{label} ({unit})",
        unit=unit,
        help="A final billing figure. Blank uses the readings.",
        spellings=spellings,
    )


# Columns that several tables have.
ACCOUNT = Column(
    "account",
    Kind.ACCOUNT,
    spellings="accountnumber accountno accountnum accountid acct acctno acctnum acctid",
)
METER = Column(
    "meter",
    Kind.METER,
    spellings="meternumber meterno meternum meterid meterserial meterserialnumber",
)
FIRST_DAY = Column(
    "first_day",
    Kind.DAY,
    spellings="firstdate startdate startday start begindate begin from fromdate datefrom "
    "validfrom periodstart effectivefrom effectivedate",
)
LAST_DAY = Column(
    "last_day",
    Kind.DAY,
    optional=True,
    help="Included. Blank is open-ended.",
    example="2025-03-31",
    spellings="lastdate enddate endday end to todate dateto through thru validto periodend "
    "effectiveto expirydate expirationdate",
)
MONTH = Column("month", Kind.MONTH)
_SOURCE = Column("source", optional=True, help="Where it was published.")
YEAR = Column("year", Kind.INTEGER, at_least=1970, at_most=2199)
ZONE = Column(
    "zone",
    Kind.ZONE,
    choices=tuple(ZONES.values()),
    help="NYISO's load zone.",
    spellings="loadzone nyisozone zonename",
    choice_names={name: f"{letter} ({name})" for letter, name in ZONES.items()},
)
KW = Column(
    "kw",
    Kind.NUMBER,
    at_least=0,
    label="kW",
    unit="kW",
    spellings="allocationkw contractkw demandkw tagkw loadkw",
)
PROFILE = Column(
    "profile",
    Kind.METER,
    role="profile",
    label="Class profile",
    help="A meter whose role is profile.",
)
CYCLE = Column("cycle", example="07", spellings="readcycle billcycle billingcycle cyclenumber")
RULE = Column("rule", example="recharge-ny")
LEAF = Column("leaf", example="rge-204.6")
REVISION = Column("revision", Kind.INTEGER, at_least=0, at_most=9999)
PEAK_HOURS = Column("peak_hours", Kind.HOURS, optional=True)
SIDE = Column(
    "side",
    Kind.CHOICE,
    optional=True,
    choices=("on", "off"),
    choice_names={"on": "On-peak", "off": "Off-peak"},
)
_TAKES_OVER = replace(FIRST_DAY, optional=True, help="Blank is from the beginning.")

ACCOUNTS = Table(
    "accounts",
    ("account", "first_day"),
    (
        ACCOUNT,
        Column("customer", example="Made-up Mill", spellings="customername name accountname"),
        Column(
            "utility",
            Kind.CHOICE,
            choices=OpenChoices(UTILITIES),
            spellings="utilityname company",
            choice_names=UTILITIES,
            choice_spellings={
                "chge": "centralhudson centralhudsongaselectric",
                "coned": "conedison consolidatededison",
                "nimo": "niagaramohawk",
                "rge": "rochestergaselectric rochestergasandelectric",
            },
        ),
        Column(
            "service_class", example="SC 3", spellings="serviceclassification sc class rateclass"
        ),
        replace(ZONE, optional=True),
        Column(
            "volts",
            Kind.NUMBER,
            optional=True,
            above=0,
            unit="V",
            help="The delivery voltage. RG&E accounts need this and a zone.",
            spellings="voltage servicevoltage",
        ),
        Column(
            "demand_minutes",
            Kind.INTEGER,
            optional=True,
            choices=DEMAND_WINDOWS,
            label="Demand window (minutes)",
            help="Blank uses the leaf's window.",
        ),
        replace(PROFILE, optional=True),
        _TAKES_OVER,
        # It adds a row to RENUMBERINGS.
        Column(
            "formerly",
            optional=True,
            stored=False,
            help="The number that the account had before, which renumbers it.",
        ),
        replace(CYCLE, optional=True, help="Its read cycle, which the calendar need not list."),
    ),
    first="first_day",
    succession=("account",),
    title="Account details",
    noun="account details",
    about="Customer, utility, service class, zone and voltage. "
    "A later row takes over from its day.",
    section=OF_ACCOUNTS,
)
METERS = Table(
    "meters",
    ("meter", "first_day"),
    (
        METER,
        replace(ACCOUNT, may_be_blank=True),
        Column("role", Kind.CHOICE, choices=("load", "generation", "profile")),
        Column(
            "adjustment",
            Kind.FRACTION,
            optional=True,
            above=0,
            help="Multiplies each reading, for voltage or transformer losses. Blank is 1.",
            example="1",
            spellings="adjustmentfactor",
        ),
        Column(
            "installed_by",
            Kind.CHOICE,
            optional=True,
            choices=("company", "nypa"),
            choice_names={"nypa": "NYPA"},
        ),
        replace(FIRST_DAY, kind=Kind.MOMENT, optional=True),
        replace(LAST_DAY, kind=Kind.MOMENT, help=""),
    ),
    first="first_day",
    last="last_day",
    succession=("meter",),
    title="Meter service",
    noun="meter",
    about="Which account a meter serves, when, and in what role.",
    section=OF_ACCOUNTS,
)
ENROLLMENTS = Table(
    "enrollments",
    ("account", "rule", "first_day"),
    (
        ACCOUNT,
        RULE,
        FIRST_DAY,
        LAST_DAY,
        Column(
            "basis",
            Kind.CHOICE,
            optional=True,
            choices=("total", "hourly"),
            help="Recharge New York only. Hourly splits each hour, and needs readings. "
            "Blank is total.",
        ),
        Column(
            "groups",
            optional=True,
            help="Market Price Charge only: the statement's group. Join two with +.",
        ),
        Column(
            "supplier",
            Kind.CHOICE,
            optional=True,
            choices=("company", "retail"),
            help="Market Price Charge only. Blank is the company.",
        ),
        PEAK_HOURS,
    ),
    first="first_day",
    last="last_day",
    title="Enrollments",
    noun="enrollment",
    about="The rules that each account is billed under.",
    section=OF_ACCOUNTS,
)
PERIODS = Table(
    "periods",
    ("account", "first_day"),
    (
        ACCOUNT,
        FIRST_DAY,
        replace(LAST_DAY, optional=False, help="Included."),
        _billing_figure(
            "kwh", "Energy", "kWh", "usagekwh kwhusage energykwh consumptionkwh totalkwh billedkwh"
        ),
        _billing_figure(
            "max_kw",
            "Highest demand",
            "kW",
            "maxdemand maxdemandkw maximumkw demandkw peakkw demand kw",
        ),
        replace(_billing_figure("on_peak_kwh", "On-peak energy", "kWh", "peakkwh onpeak"), help=""),
    ),
    first="first_day",
    last="last_day",
    title="Billing periods",
    noun="billing period",
    about="Read dates, with billing figures where they take the place of readings.",
    section=OF_ACCOUNTS,
)
ALLOCATIONS = Table(
    "allocations",
    ("allocation", "first_day"),
    (
        Column("allocation", spellings="allocationid allocationnumber allocationno"),
        FIRST_DAY,
        ACCOUNT,
        Column(
            "program",
            Kind.CHOICE,
            choices=OpenChoices(PROGRAM_NAMES),
            choice_names=PROGRAM_NAMES,
            choice_spellings={
                "recharge-ny": "rechargenewyork rny",
                "expansion": "expansionpower",
                "replacement": "replacementpower",
                "hlf": "highloadfactor",
            },
        ),
        KW,
        replace(
            _rate("loss"),
            optional=True,
            help="Niagara power only: the transmission loss, as 2.1% or 0.021.",
            spellings="losses lossrate",
        ),
        LAST_DAY,
    ),
    first="first_day",
    last="last_day",
    title="NYPA allocations",
    noun="allocation",
    about="The kW that NYPA has granted, by program.",
    section=OF_ACCOUNTS,
)
OFFSETS = Table(
    "offsets",
    ("group", "account", "first_day"),
    (
        Column("group"),
        ACCOUNT,
        FIRST_DAY,
        Column("kind", Kind.CHOICE, choices=("single-party", "multi-party")),
        Column("generator", Kind.ACCOUNT, label="Generator account"),
        Column(
            "percent",
            Kind.PERCENT,
            optional=True,
            at_least=0,
            at_most=100,
            label="Share (%)",
            help="Of the generator's output. Multi-party groups only.",
            spellings="percentage pct share",
        ),
        LAST_DAY,
    ),
    first="first_day",
    last="last_day",
    title="Offset groups",
    noun="offset member",
    about="The accounts that share a standby generator's output.",
    section=OF_ACCOUNTS,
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
        _TAKES_OVER,
    ),
    first="first_day",
    succession=("meter", "month", "day_type", "hour"),
    title="Typical days",
    noun="typical day hour",
    about="A class profile by month, day type and hour, for hours with no reading.",
    section=OF_MARKET,
)
CAPACITY_PRICES = Table(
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
)
PEAKS = Table(
    "peaks",
    ("year",),
    (YEAR, Column("peak_hour", Kind.INSTANT)),
    title="NYCA peaks",
    noun="NYCA peak",
    about="The hour of each year that sets capacity.",
    section=OF_MARKET,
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
REVISIONS = Table(
    "revisions",
    ("leaf", "revision", "parameter"),
    (
        LEAF,
        REVISION,
        Column(
            "parameter", may_be_blank=True, help="Leave it blank for a revision that sets none."
        ),
        Column("value", Kind.VALUE, may_be_blank=True),
        Column("effective_date", Kind.DAY),
        Column(
            "status",
            Kind.CHOICE,
            optional=True,
            choices=("effective", "cancelled", "draft"),
            help="Blank is effective. A draft bills nothing, and can be tried in a what-if.",
            choice_spellings={"cancelled": "canceled"},
        ),
        Column(
            "needs_code",
            optional=True,
            help="yes, or rules joined by +, if it changes a formula in a way that takes new code. "
            "Its periods are blocked until that code is installed.",
        ),
        Column("case_number", optional=True, help="Of the filing.", example="25-E-0001"),
    ),
    title="Leaf revisions",
    noun="revision parameter",
    about="One row for each parameter that a revision sets. It inherits the rest.",
    section=OF_TARIFF,
)
STATEMENTS = Table(
    "statements",
    ("month",),
    (
        MONTH,
        Column("effective_date", Kind.DAY),
        ZONE,
        Column("shape_first_day", Kind.DAY),
        Column("shape_last_day", Kind.DAY, example="2025-03-31"),
        *map(_dollars, ("total_cost", "generation_cost", "generation_offset")),
        _dollars("ipp_cost", "IPP cost"),
        _dollars("ipp_offset", "IPP offset"),
        _dollars("ancillary_cost"),
        _dollars("psc_adjustments", "PSC adjustments"),
        _rate("bad_debt_rate"),
        _rate("working_capital_rate"),
        _sales("delivery_kwh", "Delivery"),
    ),
    first="effective_date",
    last="effective_date",
    title="Statement inputs",
    noun="statement",
    about="Each month's costs and sales behind the Statement of Market Price Charges.",
    section=OF_TARIFF,
)
GROUPS = Table(
    "groups",
    ("month", "group"),
    (
        MONTH,
        Column("group"),
        PROFILE,
        _sales("full_service_kwh", "Full-service"),
        _sales("billed_kwh", "Billed"),
        Column("adjustment_factor", Kind.FRACTION, above=0, example="1.02"),
        PEAK_HOURS,
        SIDE,
        _dollars("actual_cost", optional=True),
        _dollars("actual_recovery", optional=True),
    ),
    title="Statement groups",
    noun="statement group",
    about="Each month's sales, profile and actuals for a group of service classes.",
    section=OF_TARIFF,
)
CLEAN_ENERGY = Table(
    "clean energy",
    ("year",),
    (
        YEAR,
        _dollars("rec_cost", "REC cost"),
        _dollars("zec_cost", "ZEC cost"),
        _dollars("acp_cost", "ACP cost"),
        _rate("bad_debt_rate"),
        *map(_dollars, ("prior_cost", "recovered_actual", "recovered_forecast")),
        _sales("billed_kwh", "Billed"),
    ),
    title="Clean energy filings",
    noun="clean energy filing",
    about="A year's REC, ZEC and ACP costs. It serves the statements of April to March.",
    section=OF_TARIFF,
)
HOLIDAYS = Table(
    "holidays",
    ("holiday",),
    (
        Column("holiday", Kind.DAY, label="Day", spellings="holidaydate"),
        Column("name", optional=True, spellings="holidayname description"),
    ),
    first="holiday",
    last="holiday",
    title="Holidays",
    noun="holiday",
    about="Days that count as off-peak and as weekend days.",
    section=OF_TARIFF,
)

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
RENUMBERINGS = Table(
    "renumberings",
    ("account", "step"),
    (ACCOUNT, Column("step", Kind.INTEGER, at_least=1), Column("number")),
)
SETTINGS = Table("settings", ("name",), (Column("name"), Column("value")))
HOLDS = Table("holds", ("account",), (ACCOUNT,))
# `header` is the digest by which a file finds it, and `description` is JSON.
LAYOUTS = Table(
    "layouts",
    ("layout",),
    (Column("layout"), Column("header", optional=True), Column("description", longest=100_000)),
    title="Saved layouts",
    noun="layout",
)

# A header that fits one of these keeps that table, whatever tables are added later.
FIRST_TABLES = (
    REVISIONS,
    ACCOUNTS,
    METERS,
    ENROLLMENTS,
    PERIODS,
    ALLOCATIONS,
    OFFSETS,
    TYPICAL_DAYS,
    CAPACITY_PRICES,
    PEAKS,
    TAGS,
    STATEMENTS,
    GROUPS,
    CLEAN_ENERGY,
    HOLIDAYS,
)
# Tables of plain rows that a book may hold, each after those that it refers to.
BOOK_TABLES = [*FIRST_TABLES]
TABLES = {
    table.name: table
    for table in (*BOOK_TABLES, READINGS, PRICES, RENUMBERINGS, SETTINGS, HOLDS, LAYOUTS)
}


def register(table: Table) -> Table:
    """Adds a table to those that a book may hold."""
    if table.name in TABLES:
        raise ValueError(f"there is already a table named {table.name}")
    BOOK_TABLES.append(table)
    TABLES[table.name] = table
    return table


def unregister(table: Table) -> None:
    if TABLES.get(table.name) is table:
        BOOK_TABLES.remove(table)
        del TABLES[table.name]


POLICIES = register(
    Table(
        "policies",
        ("policy",),
        (
            Column("policy", help=f"One of {', '.join(policies.ALL)}.", example="backbill_months"),
            Column(
                "value",
                Kind.VALUE,
                keeps_percent=True,
                help="A number, or yes or no.",
                example="24",
            ),
        ),
        title="Policies",
        noun="policy",
        about="Limits on review, and what the day's work may do. "
        "None is in force until it is on file. Only an admin changes them.",
        for_admins=True,
    )
)
FORMULAS = register(
    Table(
        "formulas",
        ("leaf", "revision", "rule", "line"),
        (
            LEAF,
            REVISION,
            replace(RULE, help="One of the leaf's rules.", example="hourly-supply"),
            Column("line", help="The name of the line that it adds.", example="ancillary_charge"),
            Column(
                "formula",
                may_be_blank=True,
                longest=1000,
                help="Over the rule's lines, its parameters and rates. Blank ends the line.",
                example="metered_kwh * prorated(ancillary)",
            ),
            Column(
                "unit",
                Kind.CHOICE,
                may_be_blank=True,
                choices=("$", "$/kWh", "kW", "kWh", "ratio"),
                choice_names={name: name for name in ("$/kWh", "kW", "kWh")},
                choice_spellings={"$": "dollars usd"},
            ),
            Column("paragraph", optional=True, help="Of the leaf, for the explanation to cite."),
        ),
        title="Formulas",
        noun="formula",
        about="Lines that a revision adds to a rule. Later revisions inherit them.",
        section=OF_TARIFF,
    )
)
RATES = register(
    Table(
        "rates",
        ("rate", "first_day"),
        (
            Column("rate", help="Its name in formulas.", example="ancillary"),
            FIRST_DAY,
            Column("value", Kind.FRACTION, example="0.0027"),
            replace(LAST_DAY, help="Included. Blank holds until the rate's next row."),
            _SOURCE,
        ),
        first="first_day",
        last="last_day",
        succession=("rate",),
        title="Rates",
        noun="rate",
        about="Dated numbers that formulas name, such as a charge that is posted each month.",
        section=OF_TARIFF,
    )
)
FACTORS = register(
    Table(
        "factors",
        ("group", "effective_date"),
        (
            Column("group"),
            Column("effective_date", Kind.DAY),
            _factor("billed_mpc_factor", "Billed MPC"),
            replace(_factor("mpa_factor", "MPA"), may_be_blank=True),
            _factor("misc_factor", "Miscellaneous"),
            PEAK_HOURS,
            SIDE,
            _SOURCE,
        ),
        first="effective_date",
        last="effective_date",
        title="Published factors",
        noun="published factor",
        about="A Statement of Market Price Charges that was worked out elsewhere. "
        "The rows of one date take the place of a computed statement of that date.",
        section=OF_TARIFF,
    )
)
BILLED = register(
    Table(
        "billed",
        ("subject", "rule", "first_day", "name"),
        (
            Column(
                "subject",
                Kind.ACCOUNT,
                label="Account",
                help="For a line of a statement, its group.",
                spellings=f"account {ACCOUNT.spellings}",
            ),
            RULE,
            FIRST_DAY,
            Column(
                "name",
                label="Line",
                help="One of the rule's lines.",
                example="nypa_kwh",
                spellings="linename lineitem",
            ),
            replace(LAST_DAY, optional=False, help="Included."),
            Column("value", Kind.NUMBER, help="In the line's own unit.", spellings="amount"),
            Column("billed_on", Kind.DAY, spellings="billdate billeddate datebilled invoicedate"),
            Column(
                "bill",
                optional=True,
                help="The other system's number for it.",
                spellings="billnumber billno billid invoice invoicenumber invoiceno",
            ),
        ),
        first="first_day",
        last="last_day",
        title="Billed history",
        noun="billed figure",
        about="What another system billed. It is of record until a rebill reverses it, and is "
        "never sent again.",
        section=OF_ACCOUNTS,
    )
)
CYCLES = register(
    Table(
        "cycles",
        ("cycle", "last_day"),
        (
            CYCLE,
            replace(
                LAST_DAY,
                optional=False,
                label="Read day",
                help="The last day of a period on this cycle.",
                spellings=f"readday readdate {LAST_DAY.spellings}",
            ),
            Column(
                "bill_day",
                Kind.DAY,
                optional=True,
                help="When its bills are due to go out.",
                example="2025-04-02",
                spellings="billdate billingdate",
            ),
        ),
        first="last_day",
        last="last_day",
        title="Read calendar",
        noun="cycle read",
        about="When each cycle is read. As a read day passes, the day's work adds the next period "
        "of the cycle's accounts.",
        section=OF_ACCOUNTS,
    )
)
PARTIES = register(
    Table(
        "parties",
        ("party", "sees_account", "first_day"),
        (
            Column("party", help="As its logins name it.", example="Made-up Advisers"),
            Column("sees_account", Kind.ACCOUNT),
            FIRST_DAY,
            replace(LAST_DAY, help="Included. Blank leaves it open."),
        ),
        first="first_day",
        last="last_day",
        title="Parties",
        noun="party's access",
        about="Which accounts a customer, supplier, consultant or NYPA sees in the portal. "
        "A period shows only if all of it lies within the party's days.",
        section=OF_ACCOUNTS,
    )
)
