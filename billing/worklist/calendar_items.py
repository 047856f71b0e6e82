"""What the leaves put on the calendar: April's capacity round, and each month's statement."""

from datetime import date, datetime, timedelta

from audit import ledger
from billing.computing.capacity_year import CapacityYear, shown_kw
from billing.handoff.letters import letterhead, notices
from billing.handoff.statements.filing import Register
from billing.models import Establishment, Letter
from billing.worklist.items import Affected, Cause, ItemKind, Row
from leafkit.book import CLEAN_ENERGY, FACTORS
from leafkit.errors import Refused
from leafkit.load.capacity import MAY, capability_year
from leafkit.spans import Span, add_months, midnight, moment_of, month_of, months_before
from leafkit.words import day_in_words
from tariffs.rules.market_price_factors import STATEMENT_LIFE
from tariffs.rules.market_price_statement import APRIL, ID, SUBJECT

MARCH = 3
STATEMENT_NOTICE = timedelta(days=21)


def round_year(today: date) -> int:
    """The capability year that is being prepared, or else the one that is running."""
    return today.year if today.month >= MARCH else today.year - 1


def calendar_items(today: date) -> Affected:
    begun = set(Establishment.objects.values_list("year", flat=True).distinct())
    # A site that was set up after a round's season is first asked for the next one.
    asked = {
        year
        for year in (capability_year(today), round_year(today))
        if today < (june := date(year, MAY + 1, 1)) or ledger.seq_at(_at(june))
    }
    for year in sorted(begun | asked):
        state = CapacityYear(year)
        yield from _moved(state)
        if year >= capability_year(today):
            yield from _round(state, today)
            yield from _unnotified(state)
    yield from _statements(today)


def _at(day: date) -> datetime:
    return moment_of(midnight(day))


def _row(state: CapacityYear, ref: str, message: str, since: datetime) -> Row:
    rule, first_day = state.enrolled[ref]
    days = Span.of_days(first_day, state.span.last_day)
    return Row.of_account(state.numbers, ref, message, since, days, rule)


def _round(state: CapacityYear, today: date) -> Affected:
    year, key = state.year, (str(state.year),)
    unestablished = [ref for ref in state.enrolled if ref not in state.tags]
    if unestablished and not state.peak_hour:
        cause = Cause(ItemKind.PEAK_HOUR, key, f"Enter the NYCA peak hour of {year - 1}")
        message = f"The capacity round for {year} needs the NYCA peak hour of {year - 1}."
        yield cause, Row(str(year - 1), message, _at(min(date(year, MARCH, 1), today)))
    if today >= (april := date(year, APRIL, 1)) or state.establishments:
        title = f"Establish capacity for the year from 1 May {year}"
        cause = Cause(ItemKind.CAPACITY_ROUND, key, title)
        for ref in unestablished:
            message = f"Its capacity responsibility for {year} is not established."
            yield cause, _row(state, ref, message, _at(min(april, today)))


def _moved(state: CapacityYear) -> Affected:
    title = f"Later data gives another capacity for {state.year}"
    cause = Cause(ItemKind.CAPACITY_MOVED, (str(state.year),), title)
    for ref, kw in state.moved().items():
        message = (
            f"Its capacity is established at {shown_kw(state.tags[ref])} kW, and later data gives "
            f"{shown_kw(kw)} kW. Amend the tag, or have a reviewer keep it."
        )
        yield cause, _row(state, ref, message, state.establishments[ref].event.at)


def _unnotified(state: CapacityYear) -> Affected:
    title = f"Send the notices of capacity for {state.year}"
    cause = Cause(ItemKind.CAPACITY_NOTICE, (str(state.year),), title)
    letters = Letter.objects.filter(capability_year=state.year).order_by("id")
    sent = dict(letters.values_list("account", "content_sha256"))
    head = letterhead.on_file()
    for each in state.responsibilities(state.establishments.keys() & state.tags.keys()):
        try:
            notice = notices.notice_of(state, each, head)
        except Refused:
            continue  # What stops a notice also blocks the account's results, which the list gives.
        if sent.get(each.ref) != notice.content_sha256:
            message = f"The customer has no notice of {notice.kw} kW."
            yield cause, _row(state, each.ref, message, state.establishments[each.ref].event.at)


def _statements(today: date) -> Affected:
    register = Register()
    if not register.rows:
        return
    days = {
        month: date.fromisoformat(row["effective_date"]) for month, row in register.rows.items()
    }
    published = {
        date.fromisoformat(row["effective_date"]) for row in register.snapshot.rows(FACTORS)
    }
    last = max([*days.values(), *published])
    coming = add_months(month_of(last), 1)
    for month, day in (days | {coming: months_before(last, -1)}).items():
        if day in published or today < day - STATEMENT_NOTICE or register.issued(month):
            continue
        if month == coming:
            message = f"It is due by about {day_in_words(day)}, and has not been entered."
        elif today > day + STATEMENT_LIFE and not register.sealed.get(month):
            continue
        elif month in register.filed:
            message = f"It is approved, for bills from {day_in_words(day)}. Issue its PDF."
        else:
            message = (
                f"It is a draft, for bills from {day_in_words(day)}. "
                "It needs a run and a reviewer's approval."
            )
        title = f"File the statement for {Span.of_month(month).first_day:%B %Y}"
        cause = Cause(ItemKind.STATEMENT, (month,), title)
        yield cause, Row(SUBJECT, message, _at(day - STATEMENT_NOTICE), ID, day.replace(day=1))
    year = round_year(today)
    if not register.snapshot.rows(CLEAN_ENERGY, "year", str(year)):
        title = f"Enter the clean energy filing of {year}"
        cause = Cause(ItemKind.CLEAN_ENERGY, (str(year),), title)
        message = f"The statements from April {year} need it."
        yield cause, Row(str(year), message, _at(date(year, MARCH, 1)), ID)
