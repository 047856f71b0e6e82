"""Many rows at once, without the cost of compiling a query for each few."""

import gc
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from operator import attrgetter, itemgetter
from typing import Any, TypeVar

from django.db import connection, models
from django.db.models import Q
from django.db.models.expressions import RawSQL

from audit import canonical

T = TypeVar("T")
# Under SQLite's oldest limit on the variables of one statement.
IN_LIST = 900


def chunks(items: Iterable[T], size: int = IN_LIST) -> Iterator[list[T]]:
    remaining = iter(items)
    while chunk := list(islice(remaining, size)):
        yield chunk


def heavy_chunks(items: Iterable[T], size: int) -> Iterator[list[T]]:
    """Frees each chunk's cycles, as of a result and its working. Commands seldom collect them."""
    for number, chunk in enumerate(chunks(items, size)):
        if number:
            gc.collect()
        yield chunk


def after(order: Sequence[str], place: Sequence[str]) -> Q:
    """Rows that follow a place in an order, so that changes never shift a page. No place is all."""
    if not place:
        return Q()
    name, beyond = order[0].removeprefix("-"), "lt" if order[0].startswith("-") else "gt"
    later = Q(**{f"{name}__{beyond}": place[0]})
    if len(order) == 1:
        return later
    # The first term is implied, but lets the database start partway into its index.
    return Q(**{f"{name}__{beyond}e": place[0]}) & (later | after(order[1:], place[1:]))


def insert(rows: Sequence[models.Model]) -> None:
    """Rows of one model, all with ids or all without. Automatic ids are not read back."""
    if not rows:
        return
    options = rows[0]._meta
    automatic = options.auto_field if rows[0].pk is None else None
    names = [field.attname for field in options.concrete_fields if field is not automatic]
    insert_values(type(rows[0]), names, map(attrgetter(*names), rows))


def insert_fields(model: type[models.Model], rows: Sequence[dict[str, Any]]) -> None:
    """Spares making instances. Each row has the same columns, and the others get defaults."""
    if not rows:
        return
    rest = {
        str(field.column): field.get_default()
        for field in model._meta.concrete_fields
        if field.column not in rows[0] and field is not model._meta.auto_field
    }
    values_of, defaults = itemgetter(*rows[0]), tuple(rest.values())
    insert_values(model, [*rows[0], *rest], [values_of(row) + defaults for row in rows])


def insert_values(
    model: type[models.Model],
    columns: Sequence[str],
    values: Iterable[Sequence[Any]],
    *,
    unique: str = "",
    update: bool = False,
) -> None:
    """A row whose `unique` column is taken already is skipped, or with `update` written over."""
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    into, rows = f"INTO {target} VALUES", list(values)
    row = f"({', '.join(['%s'] * len(columns))})"
    updates = ", ".join(f"{name} = excluded.{name}" for name in map(quote, columns))
    action = f"UPDATE SET {updates}" if update else "NOTHING"
    conflicts = f" ON CONFLICT ({quote(unique)}) DO {action}" if unique else ""
    with connection.cursor() as cursor:
        if connection.vendor != "postgresql":
            # A statement costs as much as a row, so each takes as many as divide them evenly.
            size = next(n for n in range(IN_LIST // len(columns), 0, -1) if len(rows) % n == 0)
            groups = [[*chain(*group)] for group in chunks(rows, size)]
            # OR FAIL leaves undoing to the transaction, which spares a journal for each statement.
            sql = f"INSERT OR FAIL {into} {', '.join([row] * size)}{conflicts}"
            cursor.executemany(sql, groups)
        elif unique:
            # PostgreSQL would parse and plan each row of an `executemany` by itself.
            for chunk in chunks(rows):
                sql = f"INSERT {into} {', '.join([row] * len(chunk))}{conflicts}"
                cursor.execute(sql, [*chain(*chunk)])
        elif rows:
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for each in rows:
                    copy.write_row(each)


def refresh_statistics(*tables: type[models.Model]) -> None:
    """Of these tables, or all. After a large load PostgreSQL would still plan for small ones."""
    if connection.vendor == "postgresql":
        names = (connection.ops.quote_name(model._meta.db_table) for model in tables)
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {', '.join(names)}")


def among(ids: Iterable[int], field: str = "id") -> Q:
    """A filter for any number of ids, past the database's limit on variables."""
    if connection.vendor == "postgresql":
        listed = RawSQL("SELECT unnest(%s::bigint[])", [list(ids)])
    else:
        listed = RawSQL("SELECT value FROM json_each(%s)", [canonical.to_json(list(ids))])
    return Q(**{f"{field}__in": listed})


def one_of(names: list[str]) -> tuple[str, list[str]]:
    """SQL that follows a column in a condition, to look names up in an index, and its values."""
    if connection.vendor == "postgresql":
        # It would parse and weigh each name of a list, and then often read the whole table.
        return "= ANY(ARRAY(SELECT json_array_elements_text(%s::json)))", [canonical.to_json(names)]
    return f"IN ({', '.join(['%s'] * len(names))})", names
