"""Lists as pages of JSON, or whole as a file."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import cache, partial
from itertools import islice
from operator import itemgetter
from tempfile import TemporaryFile
from typing import IO, Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from rest_framework.serializers import Serializer

from audit import bulk, ledger
from leafkit import sheets
from leafledger.api import fields
from leafledger.api.endpoints import Call
from leafledger.api.fields import Strict
from leafledger.api.problems import invalid
from leafledger.common.downloads import download_file, download_stream
from leafledger.common.paging import LARGEST_PAGE, USUAL_PAGE, PlacePagination

CSV_TYPE = "text/csv"
TABLE_TYPES = (CSV_TYPE, *sheets.BINARY_TYPES.values())


def limit_field() -> fields.Value:
    return fields.integer("The most on a page.", 100, 1, LARGEST_PAGE, default=USUAL_PAGE)


class Paged(Strict):
    limit = limit_field()
    cursor = fields.Text("The `next_cursor` of the page before.", required=False)


class Formatted(Strict):
    format = fields.choice(
        "For a file, use this list's `export/` route. Its formats are taken here too, but "
        "are not listed, since a generated client reads an operation's answers in one way.",
        ["json", "csv", *sheets.BINARY_TYPES],
        default="json",
    )


class Listed(Paged, Formatted):
    pass


def next_field() -> fields.Value:
    return fields.url("The next page, or null on the last.", allow_null=True)


class Page(Serializer):
    next = next_field()
    next_cursor = fields.text(
        "Send it as `cursor` for the next page. Null on the last.", "WyIxMDAiXQ", allow_null=True
    )


@cache
def page_of(item: type[Serializer]) -> type[Serializer]:
    return fields.serializer(f"{item.__name__}Page", Page, {"results": item(many=True)})


def page(
    call: Call,
    records: QuerySet[Any],
    order: Sequence[str] = ("pk",),
    present: Callable[[list[Any]], Iterable[Any]] = list,
    carried: Sequence[str] = (),
) -> dict[str, Any]:
    """The next page finds `carried` at the end of its place."""
    if place := place_reached(call):
        records = records.filter(bulk.after(order, place))
    return page_from(
        call,
        records.order_by(*order)[: call.query["limit"] + 1],
        lambda record: [*(str(getattr(record, name)) for name in order), *carried],
        present,
    )


def page_from(
    call: Call,
    rest: Iterable[Any],
    place_of: Callable[[Any], Any],
    present: Callable[[list[Any]], Iterable[Any]] = list,
) -> dict[str, Any]:
    """`rest` is what follows the place reached."""
    limit = call.query["limit"]
    items = list(islice(rest, limit + 1))
    place = place_of(items[limit - 1]) if len(items) > limit else None
    return PlacePagination(call.request).page(present(items[:limit]), place)


def numbered_page(
    call: Call, items: Iterable[Any], show: Callable[[Any], Any] = lambda item: item
) -> dict[str, Any]:
    """For a list that is worked out whole, and not queried."""
    rest = islice(enumerate(items, 1), place_reached(call) or 0, None)
    return page_from(call, rest, itemgetter(0), lambda pairs: [show(item) for _, item in pairs])


def place_reached(call: Call) -> Any:
    return PlacePagination(call.request).reached


def text_rows(
    call: Call,
    name: str,
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    numeric: Collection[str] = (),
) -> Any:
    """Rows of text, as a file or as a page of objects."""
    if wants_file(call):
        return table_file(call, name, header, rows, numeric)
    return numbered_page(call, objects(header, rows))


def objects(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Iterator[dict[str, Any]]:
    return (dict(zip(header, row, strict=True)) for row in rows)


def wants_file(call: Call) -> bool:
    return call.query["format"] != "json"


def table_file(
    call: Call,
    name: str,
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    numeric: Collection[str] = (),
) -> HttpResponseBase:
    if "cursor" in call.query:
        raise invalid("cursor", "cursor is for pages of JSON: a file holds the whole list")
    form, response = call.query["format"], None
    if form in sheets.BINARY_TYPES:
        write = partial(sheets.write_file, form, header=header, rows=rows, numeric=numeric)
        response = spooled(write, f"{name}.{form}", sheets.BINARY_TYPES[form])
    summary = f"{name.replace('_', ' ').capitalize()} exported as {form}"
    ledger.record(
        call.actor, f"export.{name}", summary, address=ledger.clipped(call.request.get_full_path())
    )
    return response or csv_file(f"{name}.csv", sheets.csv_text(header, rows))


def csv_file(name: str, pieces: Iterable[str] | Iterable[bytes]) -> HttpResponseBase:
    return download_stream(name, pieces, f"{CSV_TYPE}; charset=utf-8")


def spooled(write: Callable[[IO[bytes]], object], name: str, media_type: str) -> HttpResponseBase:
    """A zip is whole only at its end, so it waits on disk."""
    with ExitStack() as on_failure:
        file = on_failure.enter_context(TemporaryFile())
        write(file)
        on_failure.pop_all()
    return download_file(name, file, media_type)
