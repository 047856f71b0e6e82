import pytest
from django.test.utils import isolate_apps

from audit.models import Input
from leafkit import book
from leafkit.book import Column, Kind, Table
from leafkit.book.columns import FIRST_DAY, LAST_DAY, YEAR

FEES = Table(
    "fees",
    ("fee", "first_day"),
    (Column("fee"), FIRST_DAY, LAST_DAY, Column("price", Kind.NUMBER, at_least=0)),
    first="first_day",
    last="last_day",
)


@isolate_apps("tariffs")
def test_a_model_takes_its_fields_and_constraints_from_its_table():
    class Fee(Input):
        table = FEES

        class Meta:
            app_label = "tariffs"

    row = {"fee": "007", "first_day": "2025-03-01", "price": "0.1"}
    record = Fee(key=FEES.key_of(row), **row)
    record.clean_fields()
    assert (record.first_day.month, record.last_day, record.price) == (3, None, "0.1")
    assert record.as_row() == row
    assert {constraint.name for constraint in Fee._meta.constraints} == {
        "fees_price_valid",
        "fees_days_valid",
    }


def test_a_name_is_registered_once():
    with pytest.raises(ValueError, match="already a table named peaks"):
        book.register(Table("peaks", ("year",), (YEAR,)))
