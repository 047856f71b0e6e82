from collections.abc import Iterable, Sequence

from django.db import models

from audit import bulk
from audit.models import Block, Input, Version
from audit.models.inputs import text_field, unmatched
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

    @classmethod
    def rows_changed(cls, rows: Sequence[Row]) -> None:
        bulk.insert_values(Leaf, ["id"], {(row["leaf"],) for row in rows}, unique="id")

    @classmethod
    def derived_faults(cls) -> Iterable[str]:
        filed = Version.objects.filter(table=cls.table.name).values_list("lead", flat=True)
        return unmatched(Leaf, filed)


class PriceMonth(Input):
    table = book.PRICES
    block = models.ForeignKey(Block, models.DO_NOTHING, related_name="+", db_index=False)

    class Meta:
        verbose_name = "NYISO price month"


class CapacityPrice(Input):
    table = book.CAPACITY_PRICES


class Peak(Input):
    table = book.PEAKS

    class Meta:
        verbose_name = "NYCA peak"


class Statement(Input):
    table = book.STATEMENTS


class StatementGroup(Input):
    table = book.GROUPS


class CleanEnergyFiling(Input):
    table = book.CLEAN_ENERGY


class Holiday(Input):
    table = book.HOLIDAYS


class LineFormula(Input):
    table = book.FORMULAS
    formula = models.TextField(blank=True)

    class Meta:
        verbose_name = "formula"


class LineCode(Input):
    table = book.CODES

    class Meta:
        verbose_name = "billing code"


class Rate(Input):
    table = book.RATES


class PublishedFactor(Input):
    table = book.FACTORS
