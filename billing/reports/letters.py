"""The letters that were issued."""

from collections.abc import Iterable, Iterator

from django.db.models import QuerySet

from audit import trail
from billing.models import Letter
from billing.queries.period_filter import of_customer
from billing.queries.report import ACCOUNT, CUSTOMER, Report


class Letters(Report):
    name = "letters"
    filters = (ACCOUNT, CUSTOMER)
    columns = (
        *("letter", "account", "customer", "first_day", "last_day", "working"),
        *("issued_at", "issued_by", "event", "sha256", "other_accounts"),
    )

    def items(self) -> QuerySet[Letter]:
        letters = Letter.objects.select_related("event").order_by("id")
        letters = letters.filter(of_customer(self.given.get(CUSTOMER.name, ""), subject="account"))
        if account := self.given.get(ACCOUNT.name):
            return letters.filter(Letter.about(self.known.numbers.ref(account)))
        return letters

    def rows(self, items: Iterable[Letter]) -> Iterator[list[str]]:
        for letter in items:
            yield [
                str(letter.id),
                self.known.numbers.current(letter.account),
                letter.customer,
                str(letter.first_day),
                str(letter.last_day),
                "yes" if letter.has_working else "no",
                trail.time_text(letter.event),
                letter.event.actor,
                str(letter.event_id),
                letter.file_id,
                " ".join(map(self.known.numbers.current, letter.accounts[1:])),
            ]
