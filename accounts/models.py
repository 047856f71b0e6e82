from collections.abc import Iterable, Sequence

from django.db import models

from audit import bulk
from audit.models import Block, Input
from audit.models.inputs import text_field, unmatched
from leafkit import book
from leafkit.book import Row


class Customer(models.Model):
    """Derived: each customer that account details, customer details or an award give.

    `name` is that text, which may be a number. `CustomerDetail` has the name to show.
    """

    name = text_field(primary_key=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Account(models.Model):
    """Derived from account details and renumberings: each account, as it last stands."""

    ref = text_field(
        primary_key=True, help_text="Its first number, by which all else refers to it."
    )
    number = text_field(db_index=True)
    customer = models.ForeignKey(Customer, models.DO_NOTHING, related_name="accounts")
    utility = text_field()
    service_class = text_field()

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return self.number


class Meter(models.Model):
    """Derived from meter service: each meter that has any."""

    number = text_field(primary_key=True)

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return self.number


class AccountDetail(Input):
    table = book.ACCOUNTS
    account = models.ForeignKey(Account, models.DO_NOTHING, related_name="details")
    customer = models.ForeignKey(Customer, models.DO_NOTHING, related_name="details")

    @classmethod
    def rows_changed(cls, rows: Sequence[Row]) -> None:
        _refresh_accounts({row["account"] for row in rows})
        _refresh_customers(rows)

    @classmethod
    def derived_faults(cls) -> Iterable[str]:
        expected = set(_accounts_from(cls.objects.all(), Renumbering.objects.all()))
        stored = set(Account.objects.values_list(*_ACCOUNT_COLUMNS))
        for ref in sorted({account[0] for account in expected ^ stored}):
            yield f"account {ref} does not match its details and renumberings"
        yield from unmatched(Customer, _customers_in_use())


class CustomerDetail(Input):
    table = book.CUSTOMERS
    customer = models.OneToOneField(Customer, models.DO_NOTHING, related_name="record")

    @classmethod
    def rows_changed(cls, rows: Sequence[Row]) -> None:
        _refresh_customers(rows)


class Award(Input):
    table = book.AWARDS
    award = text_field(db_index=True)
    customer = models.ForeignKey(Customer, models.DO_NOTHING, related_name="awards")

    class Meta:
        verbose_name = "NYPA award"

    @classmethod
    def rows_changed(cls, rows: Sequence[Row]) -> None:
        _refresh_customers(rows)


class NypaRate(Input):
    table = book.NYPA_RATES

    class Meta:
        verbose_name = "NYPA rate"


class Renumbering(Input):
    table = book.RENUMBERINGS
    # No foreign key: an old number must still find the results of a withdrawn account.
    account = text_field(db_index=True)
    number = text_field(db_index=True)

    @classmethod
    def rows_changed(cls, rows: Sequence[Row]) -> None:
        _refresh_accounts({row["account"] for row in rows})


class MeterService(Input):
    table = book.METERS
    meter = models.ForeignKey(Meter, models.DO_NOTHING, related_name="services")
    account = models.ForeignKey(
        Account, models.DO_NOTHING, null=True, blank=True, related_name="meter_services"
    )

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="only_profiles_lack_an_account",
                condition=models.Q(role="profile") ^ models.Q(account__isnull=False),
            ),
        ]

    @classmethod
    def rows_changed(cls, rows: Sequence[Row]) -> None:
        for numbers in bulk.chunks({row["meter"] for row in rows}):
            Meter.objects.filter(number__in=numbers).delete()
            in_use = cls.objects.filter(meter__in=numbers).values_list("meter").distinct()
            bulk.insert_values(Meter, ["number"], in_use)

    @classmethod
    def derived_faults(cls) -> Iterable[str]:
        return unmatched(Meter, cls.objects.values_list("meter", flat=True))


class ReadingMonth(Input):
    table = book.READINGS
    meter = models.ForeignKey(Meter, models.DO_NOTHING, related_name="months")
    block = models.ForeignKey(Block, models.DO_NOTHING, related_name="+", db_index=False)


class TypicalDay(Input):
    table = book.TYPICAL_DAYS
    meter = models.ForeignKey(Meter, models.DO_NOTHING, related_name="typical_days")

    class Meta:
        verbose_name = "typical day hour"


class Enrollment(Input):
    table = book.ENROLLMENTS
    account = models.ForeignKey(Account, models.DO_NOTHING, related_name="enrollments")


class BillingPeriod(Input):
    table = book.PERIODS
    account = models.ForeignKey(Account, models.DO_NOTHING, related_name="periods")
    last_day = models.DateField(db_index=True)


class Allocation(Input):
    table = book.ALLOCATIONS
    allocation = text_field(db_index=True)
    account = models.ForeignKey(Account, models.DO_NOTHING, related_name="allocations")
    award = text_field(blank=True, db_index=True)

    class Meta:
        verbose_name = "NYPA allocation"


class OffsetMembership(Input):
    table = book.OFFSETS
    group = text_field(db_index=True)
    account = models.ForeignKey(Account, models.DO_NOTHING, related_name="offsets")
    generator = models.ForeignKey(Account, models.DO_NOTHING, related_name="offsets_supplied")


class CapacityTag(Input):
    table = book.TAGS
    account = models.ForeignKey(Account, models.DO_NOTHING, related_name="tags")


class CycleRead(Input):
    table = book.CYCLES


class PartyAccess(Input):
    table = book.PARTIES

    class Meta:
        verbose_name_plural = "party access"
        indexes = [models.Index(fields=["party"], name="access_by_party")]


class Hold(Input):
    table = book.HOLDS


_ACCOUNT_COLUMNS = ("ref", "number", "customer_id", "utility", "service_class")


def _refresh_customers(rows: Iterable[Row]) -> None:
    for names in bulk.chunks({row["customer"] for row in rows}):
        Customer.objects.filter(name__in=names).delete()
        in_use = [(name,) for name in _customers_in_use(customer__in=names)]
        bulk.insert_values(Customer, ["name"], in_use)


def _customers_in_use(**where: Iterable[str]) -> Iterable[str]:
    first, *others = (
        model.objects.filter(**where).values_list("customer", flat=True)
        for model in (AccountDetail, CustomerDetail, Award)
    )
    return first.union(*others)


def _refresh_accounts(refs: set[str]) -> None:
    for chunk in bulk.chunks(refs):
        Account.objects.filter(ref__in=chunk).delete()
        details = AccountDetail.objects.filter(account__in=chunk)
        accounts = _accounts_from(details, Renumbering.objects.filter(account__in=chunk))
        bulk.insert_values(Account, _ACCOUNT_COLUMNS, accounts)


def _accounts_from(
    details: models.QuerySet[AccountDetail], renumberings: models.QuerySet[Renumbering]
) -> list[tuple[str, ...]]:
    numbers = dict(renumberings.order_by("step").values_list("account", "number"))
    in_order = details.order_by(models.F("first_day").asc(nulls_first=True))
    rows = in_order.values_list("account", "customer", "utility", "service_class")
    latest = {ref: rest for ref, *rest in rows}
    return [(ref, numbers.get(ref, ref), *rest) for ref, rest in latest.items()]
