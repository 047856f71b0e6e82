"""Lists as pages of JSON, or whole as CSV or xlsx."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from operator import attrgetter
from tempfile import TemporaryFile
from typing import IO, Any

from django.core import signing
from django.db.models import Q, QuerySet
from django.http import FileResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header
from rest_framework.serializers import Serializer
from rest_framework.utils.urls import replace_query_param

from audit import ledger
from leafkit import sheets
from leafledger.api import fields
from leafledger.api.endpoints import Call
from leafledger.api.fields import Strict
from leafledger.api.problems import invalid

CSV_TYPE = "text/csv"
TABLE_TYPES = (CSV_TYPE, sheets.XLSX_TYPE)
ANY_FILE = "application/octet-stream"
LARGEST_PAGE = 1000
_USUAL_PAGE = 100


def limit_field() -> fields.Value:
    return fields.integer("The most on a page.", 100, 1, LARGEST_PAGE, default=_USUAL_PAGE)


class Paged(Strict):
    limit = limit_field()
    cursor = fields.Value("From the `next` of the page before.", {"type": "string"}, required=False)


class Formatted(Strict):
    format = fields.choice(
        "`csv` and `xlsx` give the whole list as a file, which the audit trail notes.",
        ["json", "csv", "xlsx"],
        default="json",
    )


class Listed(Paged, Formatted):
    pass


@cache
def page_of(item: type[Serializer]) -> type[Serializer]:
    members = {
        "results": item(many=True),
        "next": fields.Value(
            "The next page, or null on the last.",
            {"type": "string", "format": "uri"},
            allow_null=True,
        ),
    }
    return type(f"{item.__name__}Page", (Serializer,), members)


def page(
    call: Call,
    records: QuerySet[Any],
    order: Sequence[str] = ("pk",),
    present: Callable[[list[Any]], Iterable[Any]] = list,
) -> dict[str, Any]:
    """The cursor is the last record's place in `order`, so changes never shift a page."""
    signer, limit = signing.Signer(salt=call.request.path), call.query["limit"]
    if cursor := call.query.get("cursor"):
        try:
            records = records.filter(_after(order, signer.unsign_object(cursor)))
        except signing.BadSignature:
            raise invalid("cursor", "cursor is not one that this list gave") from None
    found = list(records.order_by(*order)[: limit + 1])
    following = None
    if len(found) > limit:
        place = [str(attrgetter(name.replace("__", "."))(found[limit - 1])) for name in order]
        following = link(call, "cursor", signer.sign_object(place))
    return {"results": present(found[:limit]), "next": following}


def link(call: Call, parameter: str, value: object) -> str:
    return replace_query_param(call.request.build_absolute_uri(), parameter, str(value))


def _after(order: Sequence[str], place: Sequence[str]) -> Q:
    later = Q(**{f"{order[0]}__gt": place[0]})
    if len(order) == 1:
        return later
    # The first term is implied, but lets the database start partway into its index.
    return Q(**{f"{order[0]}__gte": place[0]}) & (later | _after(order[1:], place[1:]))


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
    if form == "xlsx":
        workbook = TemporaryFile()  # noqa: SIM115  The response closes it.
        sheets.write_xlsx(workbook, header, rows, numeric)
        response = spooled(workbook, f"{name}.xlsx", sheets.XLSX_TYPE)
    summary = f"{name.replace('_', ' ').capitalize()} exported as {form}"
    ledger.record(call.actor, f"export.{name}", summary, url=call.request.get_full_path())
    return response or download(sheets.csv_text(header, rows), f"{name}.csv", CSV_TYPE)


def download(pieces: Iterable[bytes | str], name: str, media_type: str) -> HttpResponseBase:
    charset = "; charset=utf-8" if media_type == CSV_TYPE else ""
    printable = "".join(letter if letter.isprintable() else "_" for letter in name)
    return StreamingHttpResponse(
        pieces,
        content_type=media_type + charset,
        headers={"Content-Disposition": content_disposition_header(True, printable)},
    )


def spooled(file: IO[bytes], name: str, media_type: str) -> HttpResponseBase:
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=name, content_type=media_type)
