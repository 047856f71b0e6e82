from collections.abc import Iterable

from django.db import models

from accounts.models import Meter
from audit import bulk
from audit.models import Block, Input, Version
from audit.models.inputs import constraints_of, number_field, text_field, unmatched
from leafkit import book
from leafkit.book import Row
from tariffs.rules import all_leaves


class Leaf(models.Model):
    """Derived from revisions: each leaf that has had one. Its rule module describes it."""

    id = text_field(primary_key=True)

    class Meta:
        verbose_name_plural = "leaves"
        ordering = ["id"]

    def __str__(self) -> str:
        return self.id

    @property
    def title(self) -> str:
        return all_leaves()[self.id].title if self.id in all_leaves() else ""


class RevisionParameter(Input):
    table = book.REVISIONS
    leaf = models.ForeignKey(Leaf, models.DO_NOTHING, related_name="parameters")
    revision = models.IntegerField()
    parameter = text_field(blank=True)
    value = text_field(blank=True)
    effective_date = models.DateField()
    status = text_field(blank=True)

    class Meta:
        constraints = constraints_of(book.REVISIONS)

    @classmethod
    def rows_changed(cls, rows: Iterable[Row]) -> None:
        bulk.insert_values(Leaf, ["id"], {(row["leaf"],) for row in rows}, skip_existing=True)

    @classmethod
    def derived_faults(cls) -> Iterable[str]:
        filed = Version.objects.filter(table=cls.table.name).values_list("lead", flat=True)
        return unmatched(Leaf, filed)


class PriceMonth(Input):
    table = book.PRICES
    zone = text_field()
    month = text_field()
    block = models.ForeignKey(Block, models.DO_NOTHING, related_name="+", db_index=False)

    class Meta:
        verbose_name = "NYISO price month"


class CapacityPrice(Input):
    table = book.CAPACITY_PRICES
    month = text_field()
    zone = text_field()
    auction_price = number_field()
    spot_price = number_field()
    reserve = number_field()
    additional = number_field()

    class Meta:
        constraints = constraints_of(book.CAPACITY_PRICES)


class Peak(Input):
    table = book.PEAKS
    year = models.IntegerField()
    peak_hour = text_field()

    class Meta:
        verbose_name = "NYCA peak"
        constraints = constraints_of(book.PEAKS)


class Statement(Input):
    table = book.STATEMENTS
    month = text_field()
    effective_date = models.DateField()
    zone = text_field()
    shape_first_day = models.DateField()
    shape_last_day = models.DateField()
    total_cost = number_field()
    generation_cost = number_field()
    generation_offset = number_field()
    ipp_cost = number_field()
    ipp_offset = number_field()
    ancillary_cost = number_field()
    psc_adjustments = number_field()
    bad_debt_rate = number_field()
    working_capital_rate = number_field()
    delivery_kwh = number_field()

    class Meta:
        constraints = constraints_of(book.STATEMENTS)


class StatementGroup(Input):
    table = book.GROUPS
    month = text_field()
    group = text_field()
    profile = models.ForeignKey(Meter, models.DO_NOTHING, related_name="+")
    full_service_kwh = number_field()
    billed_kwh = number_field()
    adjustment_factor = number_field()
    peak_hours = text_field(blank=True)
    side = text_field(blank=True)
    actual_cost = number_field(blank=True)
    actual_recovery = number_field(blank=True)

    class Meta:
        constraints = constraints_of(book.GROUPS)


class CleanEnergyFiling(Input):
    table = book.CLEAN_ENERGY
    year = models.IntegerField()
    rec_cost = number_field()
    zec_cost = number_field()
    acp_cost = number_field()
    bad_debt_rate = number_field()
    prior_cost = number_field()
    recovered_actual = number_field()
    recovered_forecast = number_field()
    billed_kwh = number_field()

    class Meta:
        constraints = constraints_of(book.CLEAN_ENERGY)


class Holiday(Input):
    table = book.HOLIDAYS
    holiday = models.DateField()
    name = text_field(blank=True)
