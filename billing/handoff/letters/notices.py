"""What each notice of capacity responsibility will say. It is issued as a letter is."""

from collections.abc import Collection
from dataclasses import astuple, dataclass
from datetime import date

from accounts.customers import customers
from accounts.tenures import same_customer
from audit import canonical
from billing.computing import planning
from billing.computing.capacity_year import HOURLY_PRICING, CapacityYear, Responsibility, shown_kw
from billing.handoff.letters import letterhead
from billing.models import Letter
from leafkit.book import ACCOUNTS, ENROLLMENTS, UTILITIES
from leafkit.errors import Blocked, Code, Refused
from leafkit.exact import fixed
from leafkit.rule import Period
from leafkit.spans import Span
from leafkit.working.trace import Trace
from tariffs.rules import rge_leaf


@dataclass(frozen=True)
class Notice:
    ref: str
    customer: str
    year: int
    first_day: date
    kw: str
    basis: str
    peak_hour: str
    losses: tuple[str, str, str] | None  # RG&E's: volts, category and percentage
    account: str
    addressee: list[str]
    sender: list[str]

    @property
    def content_sha256(self) -> str:
        """Of what it tells. A new address or account number calls for no new notice."""
        return canonical.digest([str(value) for value in astuple(self)[:8]])

    def issued(self) -> Letter | None:
        """The account's last notice for the year, if it says the same."""
        sent = Letter.objects.filter(account=self.ref, capability_year=self.year)
        last = sent.order_by("id").last()
        return last if last and last.content_sha256 == self.content_sha256 else None


def notices_of(state: CapacityYear, refs: Collection[str] | None = None) -> list[Notice]:
    """Of the established accounts."""
    wanted = {ref for ref in state.tags if refs is None or ref in refs}
    head = letterhead.on_file()
    return [notice_of(state, each, head) for each in state.responsibilities(wanted)]


def notice_of(
    state: CapacityYear, responsibility: Responsibility, head: letterhead.Letterhead
) -> Notice:
    ref = responsibility.ref
    rule, utility = state.enrolled[ref].rule, state.details(ref)["utility"]
    customer, day = _holder(state, responsibility)
    establishment = responsibility.establishment
    return Notice(
        ref=ref,
        customer=customer,
        year=state.year,
        first_day=day,
        kw=shown_kw(responsibility.kw),
        basis=responsibility.basis,
        peak_hour=establishment.working["peak_hour"] if establishment else state.peak_hour,
        losses=_losses(state, ref, rule, day) if rule in HOURLY_PRICING else None,
        account=responsibility.account,
        addressee=letterhead.addressee(customers().record(customer)),
        sender=[head.name or UTILITIES.get(utility, ""), *head.address],
    )


def _holder(state: CapacityYear, responsibility: Responsibility) -> tuple[str, date]:
    """Whom it is for, and from which day. Once the account is sold, that is the buyer."""
    ref, customer, end = responsibility.ref, responsibility.customer, state.span.last_day
    rule, day = state.enrolled[ref]
    so_far = Span.of_days(day, max(day, min(planning.today(), end)))
    for row in state.read.rows(ACCOUNTS, "customer", so_far, account=ref):
        if not same_customer(row["customer"], customer):
            rest = Span.of_days(row.span.first_day, end)
            if served := state.read.rows(ENROLLMENTS, "rule", rest, account=ref, rule=rule):
                customer, day = row["customer"], served[0].span.first_day
    return customer, day


def _losses(state: CapacityYear, ref: str, rule: str, day: date) -> tuple[str, str, str]:
    period = Period(ref, Span.of_days(day, day))
    try:
        [stretch] = rge_leaf.stretches(state.read, period, rule, "zone volts", Trace())
    except Blocked as blocked:
        raise Refused(
            f"A notice needs the account's loss factor. {blocked.message}", code=Code.NOT_READY
        ) from None
    volts = stretch.details["volts"]
    percent = fixed(stretch.loss.value * 100, 6).rstrip("0").rstrip(".")
    return volts, rge_leaf.loss_category(volts), percent
