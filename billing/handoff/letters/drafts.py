"""What each letter will say, before it is set in type."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from accounts.customers import customers
from accounts.tenures import Tenures, plain_name
from audit import canonical, ledger
from audit.ledger import LONGEST_REMARK
from billing.computing.differences import Difference
from billing.handoff.letters import letterhead, reasons
from billing.handoff.letters.letterhead import Letterhead
from billing.handoff.letters.selection import Rebilled, Wanted, rebilled_of
from billing.handoff.withholding import held_reasons
from billing.issued.sent import gone_out, has_handed_over
from billing.models import BillFile, Letter, Standing
from billing.models.results import Key
from billing.queries.rebills import BACKBILLING_MONTHS
from leafkit.book import UTILITIES
from leafkit.errors import Code, Problem, Refused
from leafkit.spans import Span
from leafkit.words import day_in_words

_MOST_WITH_FIGURES = 6


class AccountPart(NamedTuple):
    """What a letter tells of one account."""

    ref: str
    number: str  # as this customer knows it
    days: list[Span]  # on which the account was this customer's
    periods: list[Rebilled]


@dataclass(frozen=True)
class Draft:
    wanted: Wanted
    customer: str  # as the accounts give it
    addressee: list[str]  # its name, and any contact and address
    parts: list[AccountPart]
    sender: Letterhead
    # Customers whose rebills on the same account are left for a letter of their own.
    other_customers: list[str]

    @cached_property
    def periods(self) -> list[Rebilled]:
        return [period for part in self.parts for period in part.periods]

    @property
    def refs(self) -> list[str]:
        return [part.ref for part in self.parts]

    @property
    def numbers(self) -> str:
        return ", ".join(part.number for part in self.parts)

    @property
    def accounts(self) -> str:
        """As a sentence names them."""
        return f"account{'s' * (len(self.parts) > 1)} {self.numbers}"

    @property
    def explanation(self) -> str:
        return _tidy(self.wanted.explanation) or first_reason([self])

    @cached_property
    def late(self) -> list[Rebilled]:
        return [period for period in self.periods if period.over_24_months]

    @property
    def justification(self) -> str:
        return _tidy(self.wanted.justification) if self.late else ""

    @property
    def first_day(self) -> date:
        return min(period.span.first_day for period in self.periods)

    @property
    def last_day(self) -> date:
        return max(period.span.last_day for period in self.periods)

    @property
    def review_ids(self) -> list[int]:
        return sorted(review.id for period in self.periods for review in period.reviews)

    @cached_property
    def difference(self) -> Difference:
        return Difference([period.change for period in self.periods])

    @property
    def payment_terms(self) -> str:
        """Only a customer who may owe more is offered them."""
        return "" if self.difference.is_refund else self.sender.payment_terms

    @cached_property
    def content_sha256(self) -> str:
        words: list[object] = [self.explanation, self.justification, self.wanted.working]
        words += filter(None, [self.payment_terms])
        words += [self.addressee] if self.addressee != [self.customer] else []
        sender = self.sender[:2]
        return canonical.digest([self.numbers, self.customer, sender, self.review_ids, *words])

    def issued(self) -> Letter | None:
        """The letter that says the same, if there is one."""
        same = Letter.objects.filter(account=self.refs[0], content_sha256=self.content_sha256)
        return same.first()

    @property
    def notes(self) -> list[str]:
        """For staff, and never printed."""
        notes = [
            f"The rebills of {name}, who also had this account, are left out. "
            "Name that customer for a letter on them."
            for name in self.other_customers
        ]
        if not self.sender.address:
            notes.append("The letter has no address of the utility. An admin sets the letterhead.")
        if count := len(self._rebilled_again):
            notes.append(f"Periods that a later correction has changed again: {count:,}.")
        return notes

    @property
    def problems(self) -> Iterator[Problem]:
        """Why it may not be issued."""
        if self.late and not self.justification:
            yield Problem(
                f"The letter for {self.accounts} reaches back over {BACKBILLING_MONTHS} "
                "months. Give a justification that says why the rebill was not limited.",
                field="justification",
            )
        whys = {key: reason.text for key, reason in held_reasons(self.refs).items()}
        if has_handed_over():
            whys |= {each.key: "a later correction replaced it" for each in self._rebilled_again}
        numbers = {part.ref: part.number for part in self.parts}
        held = [period for period in self.periods if period.key in whys]
        sent = gone_out(period.reviews[-1] for period in held) if held else ()
        for period in held:
            if period.reviews[-1].id not in sent:
                yield Problem(
                    f"The rebill of account {numbers[period.key.subject]} for {period.span} "
                    f"has not gone out and may never be billed, since {whys[period.key]}. "
                    "No letter can tell of it."
                )

    @cached_property
    def _rebilled_again(self) -> list[Rebilled]:
        standings = Standing.objects.filter(subject__in=self.refs).select_related("record")
        records = {Key.of(standing): standing.record_figures for standing in standings}

        def has_changed(period: Rebilled) -> bool:
            now = records.get(period.key)
            if period.corrected:
                return not period.corrected.same_bill_as(now)
            return bool(now and now.lines)

        return list(filter(has_changed, self.periods))


def first_reason(drafts: list[Draft]) -> str:
    """For staff to start from. Letters that share it get no customer's figures."""
    periods = [period for draft in drafts for period in draft.periods]
    figures = sum(len(draft.parts) for draft in drafts) == 1 and len(periods) <= _MOST_WITH_FIGURES
    return reasons.joined(text for period in periods for text in period.reason(figures=figures))


def fingerprint(drafts: list[Draft]) -> str:
    """Of all that the letters say, apart from the words that staff type."""
    return canonical.digest(
        [
            [draft.numbers, draft.addressee, draft.sender, draft.review_ids]
            + [period.change.lines for period in draft.periods]
            for draft in drafts
        ]
    )


def drafts_of(wanted: Wanted) -> list[Draft]:
    """One for each customer. For one account, only the last or the named customer."""
    for field in ("explanation", "justification"):
        if len(getattr(wanted, field)) > LONGEST_REMARK:
            raise Refused(f"It has over {LONGEST_REMARK:,} characters.", field=field)
    drafts = list(_drafts(wanted))
    if wanted.customer:
        named = set(map(plain_name, [wanted.customer, *customers().find(wanted.customer)]))
        drafts = [draft for draft in drafts if plain_name(draft.customer) in named]
    if not drafts:
        unsent = " A figure that no bill file or feed gave out was never billed."
        raise Refused(
            f"No approved rebill{_described(wanted)} changes a bill, so there is no letter."
            + unsent * BillFile.objects.exists(),
            code=Code.NOT_READY,
        )
    return [max(drafts, key=lambda draft: draft.last_day)] if wanted.account else _joined(drafts)


def _joined(drafts: list[Draft]) -> list[Draft]:
    """A customer's accounts share a letter, unless different utilities would sign it."""
    together = defaultdict(list)
    for draft in drafts:
        together[plain_name(draft.customer), draft.sender.name].append(draft)
    return [
        replace(same[0], parts=[part for draft in same for part in draft.parts])
        for same in together.values()
    ]


def _drafts(wanted: Wanted) -> Iterator[Draft]:
    head, rebilled = letterhead.on_file(), list(rebilled_of(wanted))
    known = customers()
    tenures = Tenures(period.key.subject for period in rebilled)
    for ref, periods in groupby(rebilled, lambda period: period.key.subject):
        by_customer = defaultdict(list)
        for period in periods:
            by_customer[tenures.on(ref, period.span.last_day).customer].append(period)
        for customer, their_periods in by_customer.items():
            their_tenures = [tenure for tenure in tenures.of(ref) if tenure.customer == customer]
            utility = their_tenures[-1].details.get("utility", "")
            left_out = wanted.account and not wanted.customer
            part = AccountPart(
                ref,
                tenures.number_on(ref, max(period.span.last_day for period in their_periods)),
                [tenure.days for tenure in their_tenures],
                their_periods,
            )
            yield Draft(
                wanted,
                customer,
                letterhead.addressee(known.record(customer)),
                [part],
                head._replace(name=head.name or UTILITIES.get(utility, utility)),
                [name for name in by_customer if left_out and name != customer],
            )


def _described(wanted: Wanted) -> str:
    parts = {
        "of account": wanted.account,
        "for": wanted.customer,
        "from correction": wanted.correction,
        "since": wanted.since and day_in_words(wanted.since),
    }
    return "".join(f" {words} {value}" for words, value in parts.items() if value)


def _tidy(text: str) -> str:
    return ledger.storable("\n".join(text.strip().splitlines()))
