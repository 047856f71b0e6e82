"""The statement that a market price charge uses: one that we computed, or one as published."""

from datetime import date, timedelta
from typing import NamedTuple

from leafkit import (
    ALL_TIME,
    ENROLLMENTS,
    FACTORS,
    GROUPS,
    ONE_DAY,
    PER_KWH,
    STATEMENTS,
    Blocked,
    ExceptionKind,
    Figure,
    Reader,
    Reason,
    Span,
    Trace,
    month_of,
    months_before,
)
from tariffs.rules.market_price_statement import ID, SUBJECT

STATEMENT_LIFE = timedelta(days=35)
NAMES = ("billed_mpc_factor", "mpa_factor", "misc_factor")
_COLUMNS = " ".join([*NAMES, "side", "peak_hours"])


class Group(NamedTuple):
    side: str
    peak_hours: str
    factors: dict[str, Figure | None]  # by name


class Statement(NamedTuple):
    name: str
    groups: dict[str, Group]  # those that were asked for
    effective_day: date
    month: str = ""  # blank for one that was published


def check_statement(read: Reader, statement: Statement, span: Span, trace: Trace) -> None:
    """Its exceptions belong to the statement, so each is accepted once for all its charges."""
    day, month = statement.effective_day, statement.month
    for name, group in statement.groups.items():
        if not group.factors["mpa_factor"]:
            trace.exception(
                ExceptionKind.NO_MPA,
                f"The total lacks the MPA: the {statement.name} has none for {name}.",
                # Those of a computed statement are the ones that it raises itself.
                cause=[month or day],
                part=name if month else "",
                record=(GROUPS, "") if month else (FACTORS, name),
            )
    if span.last_day > months_before(day, -1):
        later = Span(span.end, ALL_TIME.end)
        if not (read.any(STATEMENTS, later) or read.any(FACTORS, later)):
            trace.exception(
                ExceptionKind.OLD_STATEMENT,
                f"The {statement.name} took effect on {day}, over a month before the period "
                "ends, and no later one is on file.",
                cause=[month, day],
                record=(STATEMENTS if month else FACTORS, ""),
            )


def statement_for(read: Reader, span: Span, groups: list[str]) -> Statement:
    """The latest in effect on the last day. Of two on one date, the published one."""
    recent = Span.of_days(span.last_day - STATEMENT_LIFE, span.last_day)
    day = read.latest_start(FACTORS, recent)
    if day and not read.latest_effective(ID, SUBJECT, Span.of_days(day + ONE_DAY, span.last_day)):
        statement, table = _published(read, day, groups), FACTORS
    else:
        statement, table = _computed(read, recent, groups), GROUPS
    if unknown := [group for group in groups if group not in statement.groups]:
        message = f"The {statement.name} has no group {', '.join(unknown)}."
        raise Blocked(Reason.MISSING_STATEMENT, message, record=(table, unknown[0]))
    if sorted(group.side for group in statement.groups.values()) not in ([""], ["off", "on"]):
        raise Blocked(
            Reason.MISSING_STATEMENT,
            f"In the {statement.name}, {' + '.join(groups)} is neither one all-hours group "
            "nor an on-peak group with an off-peak one.",
            record=(ENROLLMENTS, ""),
        )
    misc = {f.value for group in statement.groups.values() if (f := group.factors["misc_factor"])}
    if len(misc) > 1:
        message = f"In the {statement.name}, {' and '.join(groups)} differ in misc_factor."
        raise Blocked(Reason.MISSING_STATEMENT, message, record=(table, groups[0]))
    return statement


def _published(read: Reader, day: date, groups: list[str]) -> Statement:
    by_name = {}
    for group in groups:
        if row := read.last(FACTORS, _COLUMNS, Span.of_days(day, day), group=group):
            factors = {
                name: row.figure(name, f"published {name} of {group}", PER_KWH)
                if row[name]
                else None
                for name in NAMES
            }
            by_name[group] = Group(row["side"], row["peak_hours"], factors)
    return Statement(f"statement published for {day}", by_name, day)


def _computed(read: Reader, recent: Span, groups: list[str]) -> Statement:
    first_day = read.latest_effective(ID, SUBJECT, recent)
    result = first_day and read.result(ID, SUBJECT, first_day, _COLUMNS, groups)
    if not result:
        message = f"No statement takes effect in {recent}."
        raise Blocked(Reason.MISSING_STATEMENT, message, record=(STATEMENTS, ""), span=recent)
    title = f"statement for {month_of(result.first_day)}"
    if result.blocked:
        raise Blocked(Reason.UPSTREAM_BLOCKED, f"The {title} is blocked: {result.blocked}.")
    by_name = {
        group: Group(
            result.facts[f"{group}/side"],
            result.facts[f"{group}/peak_hours"],
            {name: result.figure(ID, SUBJECT, name, PER_KWH, group) for name in NAMES},
        )
        for group in groups
        if f"{group}/side" in result.facts
    }
    return Statement(title, by_name, result.effective_day, month_of(result.first_day))
