"""A statement as the page that is filed."""

from dataclasses import astuple, dataclass
from datetime import date

from audit import canonical
from billing.computing.statement_trial import FACTOR_NAMES, Factors
from billing.handoff.issued_files import IssuedKind, pdf_mark
from billing.handoff.letters.reasons import long_day
from leafkit.words import dollars

_COMPANY = "Central Hudson Gas & Electric Corporation"
_TITLE = "Statement of Market Price Charges"
_HEADINGS = (
    "Market price",
    "Clean energy (REC/ZEC/ACP)",
    "Market Price Charge",
    "Market Price Adjustment",
    "Miscellaneous Charges",
)


@dataclass(frozen=True)
class Statement:
    """What the page says."""

    month: str
    number: int
    supersedes: int | None
    effective_day: date
    revision: int | None
    factors: Factors
    issued_by: str
    content_sha256: str

    @property
    def fingerprint(self) -> str:
        return canonical.digest([str(value) for value in astuple(self)])


def render(statement: Statement, *, is_draft: bool) -> bytes:
    from billing.handoff.letters import typesetting as style  # ReportLab is slow to import

    setter = style.Setter()
    say, effective = setter.paragraph, long_day(statement.effective_day)
    rows = [
        [say("MPC group", style.STRONG), *(say(name, style.STRONG_FIGURE) for name in _HEADINGS)]
    ]
    for group, factors in statement.factors.items():
        rows.append([say(group, style.CELL)])
        for name in FACTOR_NAMES:
            rate = dollars(factors[name]) if name in factors else "None"
            is_billed = name == "billed_mpc_factor"
            rows[-1].append(say(rate, style.STRONG_FIGURE if is_billed else style.FIGURE))
    name = f"Statement No. {statement.number}"
    about = ["Statement Type: MPC", name]
    if statement.supersedes:
        about.append(f"Superseding Statement No. {statement.supersedes}")
    warning = [say("DRAFT: not approved for filing", style.SENDER), setter.space(12)]
    story = [
        *(warning if is_draft else ()),
        say(_COMPANY, style.SENDER),
        say("PSC No. 15 - Electricity"),
        say("\n".join([*about, f"Effective Date: {effective}"])),
        say(_TITLE, style.TITLE),
        say(
            f"These factors are in dollars per kilowatt-hour, and apply to bills from {effective}. "
            "They are determined under General Information Section 29, Energy Cost Adjustment "
            f"Mechanism (Leaf 105, Revision {statement.revision})."
        ),
        setter.table(rows, (24, 15, 21, 15, 18, 20)),
        setter.space(8),
        say(
            "The Market Price Charge is the sum of the market price and the clean energy "
            "component, and is one line on a bill. That component recovers the cost of Renewable "
            "Energy Credits, Zero Emissions Credits and Alternative Compliance Payments. "
            "A negative factor is a credit.",
            style.NOTE,
        ),
        setter.space(28),
        say(f"Issued by: {statement.issued_by or '_' * 50}"),
    ]
    marked = ("number", "supersedes", "month", "content_sha256")
    mark = pdf_mark(IssuedKind.STATEMENT, {field: getattr(statement, field) for field in marked})
    return setter.pdf(
        story,
        title=f"{_TITLE}, {statement.month}",
        author=_COMPANY,
        keywords="" if is_draft else mark,
        footer=f"{'DRAFT · ' * is_draft}PSC No. 15 · MPC {name} · Effective {effective}",
    )
