"""RG&E's hourly pricing leaf, and the day-by-day terms that its two rules share."""

from typing import NamedTuple

from leafkit import (
    ACCOUNTS,
    RATIO,
    Blocked,
    Column,
    Figure,
    Kind,
    Leaf,
    Period,
    Reader,
    Reason,
    Record,
    Span,
    Trace,
    fraction,
    list_spans,
    terms,
)

RULES = ("capacity-charge", "hourly-supply")
SECONDARY_VOLTS = 600
LEAF = Leaf(
    id="rge-204.6",
    utility="rge",
    title="RG&E PSC 19, leaf 204.6: SC 8 Special Provision 13, Hourly Pricing",
    revision=0,
    effective_date="2007-01-01",
    parameters={
        Column("loss_primary", Kind.FRACTION, at_least=0, below=1): "0.0468",
        Column("loss_secondary", Kind.FRACTION, at_least=0, below=1): "0.0648",
    },
    paragraphs={
        "supply": "Each hour's energy, grossed up for losses, is priced at the day-ahead LBMP.",
        "losses": "The loss factor is primary above 600 volts and secondary otherwise.",
        "responsibility": "Capacity responsibility is set each April and applies from 1 May.",
        "capacity": "The monthly capacity charge is the UCAP charge plus the additional one.",
        "UCAP": "Required capacity with losses and reserve is priced at the monthly auction.",
        "additional UCAP": "The additional requirement is priced at the spot auction.",
    },
)


class Stretch(NamedTuple):
    """Enrolled days that have the same account details and the same revision."""

    span: Span
    details: Record
    loss: Figure


def loss_category(volts: str) -> str:
    return "primary" if fraction(volts) > SECONDARY_VOLTS else "secondary"


def stretches(read: Reader, period: Period, rule: str, columns: str, trace: Trace) -> list[Stretch]:
    terms.governing_revision(read, LEAF, period.span, trace)
    pieces = []
    for enrolled in terms.enrolled_spans(read, period, rule):
        rows = read.rows(ACCOUNTS, columns, enrolled, account=period.subject)
        if unknown := enrolled.without(row.span for row in rows if row["zone"] and row["volts"]):
            message = f"Account {period.subject} has no zone or voltage for {list_spans(unknown)}."
            raise Blocked(Reason.MISSING_PRICES, message, record=(ACCOUNTS, period.subject))
        for row in rows:
            level = loss_category(row["volts"])
            trace.note(f"Service at {row['volts']} volts is {level} for {row.span}.")
            for revision in terms.revisions_over(read, LEAF, row.span):
                loss = terms.parameter(revision, f"loss_{level}", RATIO)
                pieces.append(Stretch(revision.span, row, loss))
    return pieces
