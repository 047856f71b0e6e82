"""The base of the tables that hold the current state of inputs."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, ClassVar, Self

from django.apps import apps
from django.db import models
from django.db.models import Q
from django.db.models.base import ModelBase
from django.db.models.functions import Cast
from django.db.models.lookups import GreaterThan, GreaterThanOrEqual, LessThan, LessThanOrEqual

from audit import bulk
from leafkit import book
from leafkit.book import LONGEST_NUMBER, LONGEST_TEXT, NUMERIC, Column, Kind, Row, Table
from leafkit.tables import OpenChoices

_RELATED = {Kind.ACCOUNT: "accounts.Account", Kind.METER: "accounts.Meter"}


def text_field(*, blank: bool = False, **options: Any) -> Any:
    return models.CharField(max_length=LONGEST_TEXT, blank=blank, **options)


def constraints_of(table: Table) -> list[models.BaseConstraint]:
    """The table's ranges, choices and order of days, for the database to hold."""
    checks = {}
    for column in table.columns:
        number: Any = Cast(column.name, models.FloatField())
        limits = {
            GreaterThanOrEqual: column.at_least,
            GreaterThan: column.above,
            LessThanOrEqual: column.at_most,
            LessThan: column.below,
        }
        conditions = [
            compare(number, limit) for compare, limit in limits.items() if limit is not None
        ]
        if conditions:
            checks[column.name] = Q(*conditions)
        elif column.choices and not isinstance(column.choices, OpenChoices):
            blank = [] if column.needs_value or column.kind in NUMERIC else [""]
            checks[column.name] = Q(**{f"{column.name}__in": [*column.choices, *blank]})
    if table.last != table.first and table.last and table.column[table.last].kind is Kind.DAY:
        checks["days"] = Q(**{f"{table.last}__gte": models.F(table.first)})
    prefix = table.name.replace(" ", "_")
    return [
        models.CheckConstraint(name=f"{prefix}_{name}_valid", condition=condition)
        for name, condition in checks.items()
    ]


def _field_of(column: Column) -> Any:
    blank = not column.needs_value
    if related := _RELATED.get(column.kind):
        return models.ForeignKey(
            related, models.DO_NOTHING, null=blank, blank=blank, related_name="+"
        )
    if column.kind is Kind.DAY:
        return models.DateField(null=blank, blank=blank)
    if column.kind is Kind.INTEGER:
        return models.IntegerField(null=blank, blank=blank)
    if column.kind in NUMERIC:
        # Text, because SQLite would keep a decimal column as a float.
        return models.CharField(max_length=LONGEST_NUMBER, blank=blank, null=blank)
    return text_field(blank=blank)


class _FromTable(ModelBase):
    """Gives a model its table's constraints, and a field for each column that it does not name."""

    def __new__(cls, name: str, bases: tuple[type, ...], members: dict[str, Any]) -> Any:
        if table := members.get("table"):
            for column in table.stored_columns:
                members.setdefault(column.name, _field_of(column))
            meta = members.setdefault("Meta", type("Meta", (), {}))
            if constraints := [*constraints_of(table), *getattr(meta, "constraints", ())]:
                meta.constraints = constraints
        return super().__new__(cls, name, bases, members)


class Input(models.Model, metaclass=_FromTable):
    """A row as it stands now. Only `audit.inputs.apply` writes these.

    A subclass names its `table`, and declares a field only to index it or to name a relation.
    """

    table: ClassVar[Table]
    objects: ClassVar[models.Manager[Self]]
    key = models.TextField(unique=True, editable=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.table.describe(self.as_row())

    def save(self, *args: Any, **kwargs: Any) -> None:
        raise TypeError("inputs are written through the ledger, which records the change")

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        raise TypeError("inputs are withdrawn through the ledger, which records the change")

    @classmethod
    def store(cls, keys: Sequence[str], rows: Sequence[Row], *, are_new: bool) -> None:
        """Rows that are there already keep their ids, which the admin's links hold."""
        # A column at a time, since an instance costs more to make than to store.
        columns: dict[str, Sequence[Any]] = {"key": keys}
        for column, field in _columns(cls):
            blank = None if field.null else ""
            cells: list[Any] = [row.get(column) or blank for row in rows]
            if isinstance(field, models.IntegerField):
                cells = [text and int(text) for text in cells]
            columns[field.column] = cells
        values = zip(*columns.values(), strict=True)
        bulk.insert_values(cls, list(columns), values, unique="" if are_new else "key", update=True)

    def as_row(self) -> dict[str, str]:
        values = ((column, getattr(self, field.attname)) for column, field in _columns(type(self)))
        return {column: str(value) for column, value in values if value not in (None, "")}

    @classmethod
    def rows_changed(cls, rows: Sequence[Row]) -> None:
        """Brings up to date whatever is derived from this table. `rows` are old and new."""

    @classmethod
    def derived_faults(cls) -> Iterable[str]:
        """Where what is derived from this table disagrees with it."""
        return ()


def unmatched(model: type[models.Model], expected: Iterable[str]) -> list[str]:
    """Faults of a derived table that should hold exactly these keys."""
    names = set(expected) ^ set(model._default_manager.values_list("pk", flat=True))
    noun = model._meta.verbose_name
    return [f"{noun} {name} was added or removed directly" for name in sorted(names)]


@cache
def _columns(model: Any) -> list[tuple[str, Any]]:
    return [
        (column.name, model._meta.get_field(column.name)) for column in model.table.stored_columns
    ]


@cache
def input_models() -> dict[str, type[Input]]:
    """By table name. A package's table has none: its versions are all that is stored of it."""
    return {model.table.name: model for model in apps.get_models() if issubclass(model, Input)}


class Setting(Input):
    table = book.SETTINGS


class PolicySetting(Input):
    table = book.POLICIES

    class Meta:
        verbose_name = "policy"
        verbose_name_plural = "policies"


class FileLayout(Input):
    table = book.LAYOUTS
    description = models.TextField()

    class Meta:
        verbose_name = "saved layout"
