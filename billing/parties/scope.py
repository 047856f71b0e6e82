"""The one way from a party's request to the record."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import cache, cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from django.db import connection
from django.db.models import Q, QuerySet

from accounts.customers import Customers, customers
from accounts.numbers import Numbers
from accounts.tenures import same_customer
from audit import files, ledger
from audit.actors import PARTY, Actor
from audit.bulk import among
from audit.log import checkpoint_for, public_key, witness
from billing.computing import planning
from billing.computing.differences import Difference
from billing.evidence.proofs import Audience, build_proof, disclose, proof_name
from billing.evidence.workbook.export import workbook_name
from billing.handoff.letters import issuing, reasons
from billing.issued.sent import SentFigures
from billing.issued.settlement_months import settled_rules
from billing.models import Letter, Result, Review, Standing, State
from billing.models.results import Key
from billing.parties.days import days_of
from billing.parties.shown import (
    Download,
    Figures,
    Page,
    Rebill,
    SeenAccount,
    SentLetter,
    Worked,
    page_of,
)
from billing.queries import period_filter
from billing.queries.rebills import of_approvals, rebills
from billing.queries.variance import AGAINST, Variance, between, day_against
from billing.records.lines import Catalogue
from billing.savings import Saving, savings_of, totals_of
from leafkit.errors import Forbidden, Refused
from leafkit.outcome import Status
from leafkit.sheets import XLSX_TYPE
from leafkit.spans import ALL_TIME, FOREVER, Span
from leafkit.working.evaluation import Evaluator
from leafkit.working.trace import Document
from tariffs.rules import all_leaves, all_rules

P = ParamSpec("P")
T = TypeVar("T")
_BY_ACCOUNT = ("subject", "rule", "first_day")
# Not by a standing's last day, which is that of a version that may not be in effect.
_NEWEST_FIRST = ("-first_day", "subject", "rule")


class NotShown(Refused):
    """What was asked for does not exist, or is not the party's. Which of the two is never said."""


class Unscoped(RuntimeError):
    """Code that serves a party made a query of its own."""


def _queries(method: Callable[Concatenate["Scope", P], T]) -> Callable[Concatenate["Scope", P], T]:
    @wraps(method)
    def admitted(scope: "Scope", /, *args: P.args, **kwargs: P.kwargs) -> T:
        scope._depth += 1
        try:
            return method(scope, *args, **kwargs)
        finally:
            scope._depth -= 1

    return admitted


class Scope:
    """The record as one party may see it, for one request."""

    def __init__(self, actor: Actor) -> None:
        if actor.role != PARTY or not actor.party:
            raise Forbidden("The portal is for a party's login.")
        self.party = actor.party
        self._actor = actor
        self._days = days_of(actor.party)
        self._tenures = self._days.tenures
        self._depth = 0
        self._shown: dict[str, set[int]] = {}

    @contextmanager
    def alone(self) -> Iterator[None]:
        """Within this, any query that does not come from the scope raises."""

        def check(execute: Callable[..., Any], *statement: Any) -> Any:
            if not self._depth:
                raise Unscoped("a party's request may query only through its Scope")
            return execute(*statement)

        with connection.execute_wrapper(check):
            yield

    @_queries
    def record_view(self, address: str, download: Download | None = None) -> None:
        """An event that lists what this scope has given out."""
        detail: dict[str, Any] = {kind: sorted(ids) for kind, ids in self._shown.items()}
        action, summary = "portal.viewed", f"{self.party} viewed {address[:200]}"
        if download:
            action, summary = "portal.downloaded", f"{self.party} downloaded {download.name}"
            detail["sha256"] = hashlib.sha256(download.data).hexdigest()
        address = ledger.storable(address[:1000])
        ledger.record(self._actor, action, summary, party=self.party, address=address, **detail)

    @_queries
    def accounts(self) -> list[SeenAccount]:
        """Each under its customer's name in the party's days, and not a successor's."""
        today, seen = planning.today(), []
        for ref, spans in self._days.by_account.items():
            days = [
                (span.first_day, None if span.end >= FOREVER else span.last_day) for span in spans
            ]
            first, last = next((day for day in reversed(days) if day[0] <= today), days[0])
            nearest_day = max(first, min(last or today, today))
            seen.append(SeenAccount(*self._known_as(ref, nearest_day), days))
        return sorted(seen)

    @_queries
    def results(
        self,
        *,
        account: str = "",
        rule: str = "",
        after: Sequence[str] = (),
        limit: int,
        newest_first: bool = False,
    ) -> Page:
        filters = {"subject": account and self._ref(account), "rule": rule}
        standings = self._in_effect().filter(
            **{name: text for name, text in filters.items() if text}
        )
        order = _NEWEST_FIRST if newest_first else _BY_ACCOUNT
        return page_of(standings, order, after, limit, self._figures)

    @_queries
    def result(self, number: int) -> Figures:
        return self._figures([self._standing(number)])[0]

    @_queries
    def working(self, number: int) -> Worked:
        result, audience = self._ours(number)
        shown = disclose(result, audience)
        document, leaf = shown.result.document, all_leaves().get(result.leaf)
        return Worked(
            document,
            Evaluator(document, shown.read).carried(),
            dict(leaf.paragraphs) if leaf else {},
            is_estimated=bool(result.estimates),
            has_further_lines=len(self.result(number).lines) < len(result.lines),
        )

    @_queries
    def variances(self, number: int) -> list[Variance]:
        """Only against the party's own periods, and from what it may see of their working."""
        result = self._standing(number).record_figures
        assert result
        audience = self._audience(result.subject)

        @cache
        def shown(side: Result) -> Document:
            self._note("results", side.id)
            return {} if side.is_billed else disclose(side, audience).result.document

        before = self._in_effect().filter(
            subject=result.subject, rule=result.rule, record__last_day__lt=result.first_day
        )
        variances = []
        for against in AGAINST:
            day = day_against(result, against)
            standing = before.filter(first_day__lte=day, record__last_day__gte=day).last()
            if standing and standing.record_figures:
                variances.append(between(standing.record_figures, result, against, shown))
        return variances

    @_queries
    def workbook(self, number: int) -> Download:
        result, audience = self._ours(number)
        name = workbook_name(result, number=audience.number_of(result))
        return Download(name, XLSX_TYPE, disclose(result, audience).workbook())

    @_queries
    def proof(self, number: int) -> Download:
        result, audience = self._ours(number)
        name = proof_name(result, audience)
        return Download(name, "application/zip", build_proof(result, audience))

    @_queries
    def key(self) -> str:
        """The site's public key, by which a proof is checked."""
        return str(public_key())

    @_queries
    def rebills(
        self, *, account: str = "", rule: str = "", after: Sequence[str] = (), limit: int
    ) -> Page:
        """Newest first."""
        reviews = self._rebilling(rule=rule)
        if account:
            reviews = reviews.filter(result__subject=self._ref(account))
        return page_of(reviews, ("-id",), after, limit, self._rebills)

    @_queries
    def savings(self, *, account: str = "", after: Sequence[str] = (), limit: int) -> Page:
        """Newest first, under the number and name that the account then had."""
        return page_of(self._of_nypa(account), _NEWEST_FIRST, after, limit, self._savings)

    @_queries
    def saved_by_year(self, account: str = "") -> list[tuple[int, dict[str, str]]]:
        """The summary serves only for an account that has no period outside the party's days."""
        refs = {self._ref(account)} if account else set(self._days.by_account)
        ends = ("last_day", "record__last_day")
        within = Q(*(self._days.hold("subject", "first_day", end) for end in ends))
        outside = Standing.objects.filter(~within, subject__in=period_filter.listed(refs))
        in_part = set(outside.values_list("subject", flat=True).distinct())
        periods = self._in_effect().filter(subject__in=period_filter.listed(in_part))
        totals = totals_of(savings_of(periods), refs - in_part)
        years = sorted(filter(str.isdecimal, totals), reverse=True)
        return [(int(year), totals[year]) for year in years]

    def _of_nypa(self, account: str) -> QuerySet[Standing]:
        standings = self._in_effect().filter(rule__in=settled_rules())
        return standings.filter(subject=self._ref(account)) if account else standings

    def _savings(self, standings: list[Standing]) -> list[Saving]:
        listed, ids = [], [standing.pk for standing in standings]
        for saving in savings_of(Standing.objects.filter(among(ids))):
            self._note("results", saving.result_id)
            number, customer = self._known_as(saving.account, saving.last_day)
            listed.append(replace(saving, account=number, customer=customer))
        return sorted(listed, key=lambda saving: saving.first_day, reverse=True)

    @_queries
    def letters(self, *, account: str = "", after: Sequence[str] = (), limit: int) -> Page:
        letters = self._letters()
        if account:
            letters = letters.filter(Letter.about(self._ref(account)))
        return page_of(letters, ("-id",), after, limit, self._sent)

    @_queries
    def letter(self, number: int) -> Download:
        file = self._letter(number).file
        witness.remember(issuing.file_name(number))
        return Download(file.name, issuing.PDF_TYPE, b"".join(files.contents_of(file)))

    @_queries
    def letter_checkpoint(self, number: int) -> Download:
        letter = self._letter(number)
        note = checkpoint_for(letter.event_id).encode()
        return Download(f"{letter.file.name}.checkpoint", "text/plain; charset=utf-8", note)

    def _rebilling(
        self, subjects: Collection[str] | None = None, rule: str = ""
    ) -> QuerySet[Review]:
        """The period must lie within the party's days both before and after."""
        return rebills(rule=rule, subjects=subjects).filter(
            self._days.hold("result__subject", "result__first_day", "result__last_day"),
            self._days.hold("result__subject", "result__first_day", "replaces__last_day"),
            result__rule__in=_account_rules(),
            same_bill=None,
        )

    def _letters(self) -> QuerySet[Letter]:
        within = self._days.hold("account", "first_day", "last_day")
        return Letter.objects.select_related("event", "file").filter(within)

    def _audience(self, ref: str) -> Audience:
        return Audience.party(self._days.by_account[ref], self._days.by_account)

    def _letter(self, number: int) -> Letter:
        letter = self._letters().filter(id=number).first()
        if not (letter and self._may_read(letter)):
            raise NotShown("There is no such letter among yours.")
        self._note("letters", number)
        return letter

    def _sent(self, letters: list[Letter]) -> list[SentLetter]:
        listed = []
        for letter in filter(self._may_read, letters):
            self._note("letters", letter.id)
            names = self._known_as(letter.account, letter.last_day)
            dates = (letter.first_day, letter.last_day)
            issued_at, year = letter.event.at, letter.capability_year
            listed.append(SentLetter(letter.id, *names, *dates, issued_at, year))
        return listed

    def _may_read(self, letter: Letter) -> bool:
        """The party must see every account that it tells of.

        One that went out before a sale was entered may be to the wrong customer.
        """
        days = Span.of_days(letter.first_day, letter.last_day)
        return all(
            not days.without(self._days.by_account.get(ref, ()))
            and same_customer(letter.customer, self._tenures.on(ref, letter.last_day).customer)
            and not _shows_other_days(letter, self._audience(ref))
            for ref in letter.accounts
        )

    @cached_property
    def _customers(self) -> Customers:
        return customers()

    def _known_as(self, ref: str, day: date) -> tuple[str, str]:
        """The account's number and customer."""
        name = self._customers.name(self._tenures.on(ref, day).customer)
        return self._tenures.number_on(ref, day), name

    def _ref(self, number: str) -> str:
        """A number that only a later customer has had is refused like any other."""
        ref = Numbers.known_at().ref(number)
        spans = self._days.by_account.get(ref, ())
        days = (span.last_day if span.end < FOREVER else date.max for span in spans)
        if not any(number in self._tenures.numbers_on(ref, day) for day in days):
            raise NotShown("There is no such account among yours.")
        return ref

    def _in_effect(self) -> QuerySet[Standing]:
        return Standing.objects.select_related("record").filter(
            self._days.hold("subject", "first_day", "record__last_day"),
            rule__in=_account_rules(),
            record__status=Status.COMPUTED,
        )

    def _standing(self, number: int) -> Standing:
        if standing := self._in_effect().filter(record__id=number).first():
            return standing
        raise NotShown("There is no such result among yours.")

    def _ours(self, number: int) -> tuple[Result, Audience]:
        result = self._standing(number).record
        assert result
        if result.is_billed:
            raise NotShown("An earlier billing system gave these figures, so they have no working.")
        self._note("results", number)
        return result, self._audience(result.subject)

    def _note(self, kind: str, number: int) -> None:
        self._shown.setdefault(kind, set()).add(number)

    def _period(self, result: Result) -> dict[str, Any]:
        number, customer = self._known_as(result.subject, result.last_day)
        return {
            "subject": number,
            "customer": customer,
            "rule": result.rule,
            "first_day": result.first_day,
            "last_day": result.last_day,
        }

    def _figures(self, standings: list[Standing]) -> list[Figures]:
        listed = []
        reviews = list(self._rebilling({standing.subject for standing in standings}))
        sent = SentFigures({review.result.subject for review in reviews})
        rebilled = {Key.of(review.result) for review in reviews if sent.is_rebill(review)}
        records = filter(None, (standing.record_figures for standing in standings))
        for result, lines in Catalogue().describe_each(records):
            self._note("results", result.id)
            headline = all_rules()[result.rule].customer_line
            listed.append(
                Figures(
                    **self._period(result),
                    id=result.id,
                    version=result.version,
                    state=(State.BILLED if result.is_billed else State.APPROVED).value,
                    leaf=result.leaf,
                    revision=result.revision,
                    rebilled=Key.of(result) in rebilled,
                    lines=lines,
                    headline=next((line for line in lines if line.name == headline), None),
                )
            )
        return listed

    def _rebills(self, reviews: list[Review]) -> list[Rebill]:
        listed, ids = [], [review.result_id for review in reviews]
        standing = self._in_effect().filter(among(ids, "record"))
        in_effect = set(standing.values_list("record", flat=True))
        subjects = {review.result.subject for review in reviews}
        difference, sent = of_approvals(reviews), SentFigures(subjects)
        letters = defaultdict(list)
        about = Letter.about(*subjects)
        for letter in Letter.objects.filter(about).order_by("-id"):
            for review_id in letter.review_ids:
                letters[review_id].append(letter)
        within = set(self._letters().filter(about).values_list("id", flat=True))
        may_read = cache(lambda letter: letter.id in within and self._may_read(letter))
        for review, period in zip(reviews, difference.periods, strict=True):
            self._note("rebills", review.id)
            readable = next(filter(may_read, letters[review.id]), None)
            causes = difference.causes[review.result_id]
            drafted = reasons.joined(reasons.reason_for(review.replaces, review.result, causes))
            listed.append(
                Rebill(
                    **self._period(review.result),
                    id=review.id,
                    approved_at=review.event.at,
                    changes=period.changes,
                    effect=next(iter(Difference([period]).effects), None),
                    reason=(readable and readable.explanation) or drafted,
                    cancelled=not period.after,
                    never_billed=not (letters[review.id] or sent.is_rebill(review)),
                    letter=readable.id if readable else None,
                    letter_withheld=bool(letters[review.id] and not readable),
                    result=review.result_id if review.result_id in in_effect else None,
                )
            )
        return listed


def _account_rules() -> list[str]:
    """A statement is nobody's account, even where an account has its name for a number."""
    return [rule.id for rule in all_rules().values() if rule.schedule.of_accounts]


def _shows_other_days(letter: Letter, audience: Audience) -> bool:
    """Whether its working looks back on an input from outside the audience's days."""
    if not letter.has_working:
        return False
    if letter.shown_from and audience.covers(Span.of_days(letter.shown_from, letter.last_day)):
        return False
    if letter.recovered:
        return True
    reviews = Review.objects.filter(among(letter.review_ids)).select_related("result", "replaces")
    owner = replace(audience, days=(ALL_TIME,))
    return any(
        disclose(result, audience).result.document != disclose(result, owner).result.document
        for review in reviews
        for result in (review.result, review.replaces)
        if result and result.status == Status.COMPUTED and not result.is_billed
    )
