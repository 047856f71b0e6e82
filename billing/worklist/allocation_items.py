"""Terms that are about to end, and allocations that are larger than their use."""

from datetime import date, timedelta

from accounts.models import Allocation, Award, Enrollment
from accounts.numbers import Numbers
from billing.issued.settlement_entries import figure
from billing.worklist.items import Affected, Cause, ItemKind, Row
from billing.worklist.portfolio import (
    UNDER_USED_MONTHS,
    Holding,
    Portfolio,
    in_question,
    is_under_used,
)
from imports.actions.allocations import rule_of
from leafkit.book import ALLOCATIONS, AWARDS, ENROLLMENTS
from leafkit.book import Row as Cells
from leafkit.exact import grouped
from leafkit.spans import Span, midnight, moment_of
from leafkit.words import day_in_words

NOTICE_DAYS = 90


def allocation_items(today: date, numbers: Numbers) -> Affected:
    ending = Allocation.objects.filter(last_day__lte=today + timedelta(NOTICE_DAYS))
    portfolio = in_question(today, ending.values_list("allocation", flat=True))
    awards = {each.award: each.as_row() for each in Award.objects.order_by("first_day")}
    listed = set()
    for holding in portfolio.holdings:
        last = holding.last_row
        award = awards.get(last.get("award", ""), {})
        if _is_ending(last, today) and (holding.status != "ended" or _is_stranded(last, today)):
            # An allocation that ends with its award is renewed with it.
            noun = "award" if award.get("last_day") == last["last_day"] else "allocation"
            listed.add((noun, last[noun]))
            yield _ending(noun, last, numbers)
        if holding.status == "in force":
            yield from _under_used(holding, portfolio, numbers)
    for name, award in awards.items():
        is_open = _is_ending(award, today) and award["last_day"] >= str(today)
        if is_open and ("award", name) not in listed:
            yield _ending("award", award, numbers)


def _is_ending(term: Cells, today: date) -> bool:
    is_near = "" < term.get("last_day", "") <= str(today + timedelta(NOTICE_DAYS))
    return is_near and "not_renewed" not in term


def _is_stranded(allocation: Cells, today: date) -> bool:
    """Whether its account is still enrolled, with no allocation, and so will be blocked."""
    ref, rule, now = allocation["account"], rule_of(allocation["program"]), midnight(today)
    enrollments = Enrollment.objects.filter(account=ref, rule=rule)
    return any(ENROLLMENTS.span_of(each.as_row()).holds(now) for each in enrollments) and not any(
        rule_of(row["program"]) == rule and ALLOCATIONS.span_of(row).end > now
        for row in map(Allocation.as_row, Allocation.objects.filter(account=ref))
    )


def _ending(noun: str, term: Cells, numbers: Numbers) -> tuple[Cause, Row]:
    name, days = term[noun], AWARDS.span_of(term)
    end = day_in_words(days.last_day)
    title = f"The term of {noun} {name} ends on {end}"
    number = numbers.current(term["account"]) if "account" in term else ""
    what = f"Allocation {term['allocation']} of account {number}" if number else f"Award {name}"
    message = f"{what} ends on {end}. Renew it, or end service."
    since = moment_of(midnight(days.last_day - timedelta(NOTICE_DAYS)))
    row = Row(name, message, since, first_day=days.first_day, last_day=days.last_day)
    if number:
        row = Row.of_account(numbers, term["account"], message, since, days)
    return Cause(ItemKind.ENDING, (noun, name, term["last_day"]), title), row


def _under_used(holding: Holding, portfolio: Portfolio, numbers: Numbers) -> Affected:
    """Against its latest size, so that reducing it closes the item."""
    last, name = holding.last_row, holding.row["allocation"]
    months = [month for month in portfolio.months[-UNDER_USED_MONTHS:] if month in holding.use]
    if not months or "not_renewed" in last:
        return
    most = max(holding.use[month][0] for month in months)
    if is_under_used(most, last):
        number = numbers.current(last["account"])
        span = Span(Span.of_month(months[0]).start, Span.of_month(months[-1]).end)
        message = (
            f"Account {number} used at most {grouped(figure(most))} kW of allocation {name}, "
            f"which is {grouped(last['kw'])} kW."
        )
        cause = Cause(ItemKind.UNDER_USED, (name,), f"Allocation {name} is under-used")
        yield cause, Row.of_account(numbers, last["account"], message, moment_of(span.end), span)
