"""The same routes for each of a book's tables.

A row is named by its key in the query, since a path cannot hold every account number.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from urllib.parse import urlencode

from django.db import transaction
from django.db.models import QuerySet
from django.urls import URLPattern, path, reverse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.response import Response

from accounts.numbers import Numbers
from audit import ledger
from audit.actors import Permission
from audit.files import BlockShelf
from audit.models import Version
from audit.snapshots import Snapshot
from imports import operations
from imports.staging import Edit, Staged, figures_of_other_days, stage
from leafkit.book import ACCOUNTS, NUMERIC, Row, Table
from leafkit.errors import Refused
from leafledger.api import fields, lists
from leafledger.api.endpoints import Call, Endpoint, known_seq, operation
from leafledger.api.fields import Strict
from leafledger.api.inputs import cells, stored
from leafledger.api.problems import Failure, not_found

_IF_MATCH = OpenApiParameter(
    "If-Match",
    str,
    OpenApiParameter.HEADER,
    required=True,
    description="The row's ETag as you read it, with its quotes, or * for whatever it is now.",
)
_ETAG = OpenApiParameter(
    "ETag", str, OpenApiParameter.HEADER, True, "For If-Match.", response=[200, 201]
)


class Rows:
    """What the routes of one table do."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.row = cells.row_shape(table)

    def listed(self, call: Call) -> Any:
        seq = known_seq(call)
        versions = stored.standing(self.table, seq, self._stored(call.query, Numbers.known_at()))
        numbers, order = Numbers.known_at(seq), ("lead", "key")
        if not lists.wants_file(call):
            return lists.page(call, versions, order, partial(self._shown, call, numbers))
        columns = self.table.stored_columns
        header = [column.name for column in columns]
        rows = self._texts(versions.order_by(*order), numbers, header)
        numeric = [column.name for column in columns if column.kind in NUMERIC]
        return lists.table_file(call, cells.member(self.table), header, rows, numeric)

    def get(self, call: Call) -> Response:
        return self._answer(call, self._named(call, ledger.head_seq()))

    def add(self, call: Call) -> Response:
        new = dict.fromkeys(self.table.key, "") | cells.texts_of(self.table, call.body)

        def edits(seq: int) -> list[Edit]:
            self._refuse_if_taken(seq, new)
            return [Edit(self.table, new)]

        return self._saved(call, edits, 201)

    def change(self, call: Call, *, whole: bool) -> Response:
        def edits(seq: int) -> list[Edit]:
            old = self._unchanged(call, seq).after or {}
            staying = {} if whole else Numbers.known_at(seq).as_shown(self.table, old)
            blanks = dict.fromkeys(self.table.column, "")
            sent = cells.texts_of(self.table, call.body)
            new = blanks | staying | sent
            changes = [Edit(self.table, new)]
            if self.table.key_of(self._key(seq, new)) != self.table.key_of(old):
                self._refuse_if_taken(seq, new)
                changes.append(operations.withdrawing(self.table, old))
            if not whole and (problems := figures_of_other_days(self.table, old, new, sent)):
                raise Refused(problems)
            return changes

        return self._saved(call, edits, 200)

    def withdraw(self, call: Call) -> None:
        def restage(base: Snapshot, shelf: BlockShelf) -> Staged:
            old = self._unchanged(call, base.seq).after or {}
            return stage(base, [operations.withdrawing(self.table, old)])

        operations.save_staged(call.actor, restage, reason=call.query["reason"])

    def _saved(self, call: Call, edits_at: Callable[[int], list[Edit]], status: int) -> Response:
        """Conditions are checked, and the answer is read, under the lock."""
        edits: list[Edit] = []

        def restage(base: Snapshot, shelf: BlockShelf) -> Staged:
            edits.extend(edits_at(base.seq))
            return stage(base, edits)

        with transaction.atomic():
            operations.save_staged(call.actor, restage, reason=call.body["reason"])
            seq = ledger.head_seq()
            version = stored.find(self.table, seq, self._key(seq, edits[0].cells))
            assert version
            return self._answer(call, version, status)

    def _stored(self, sent: dict[str, Any], numbers: Numbers) -> dict[str, str]:
        return numbers.as_stored(self.table, cells.texts_of(self.table, sent))

    def _key(self, seq: int, sent: Row) -> Row:
        """The stored cells under which a row would be filed, once it has renumbered its account."""
        numbers = Numbers.known_at(seq)
        key = numbers.as_stored(self.table, sent)
        former = numbers.ref(sent.get("formerly", ""))
        if former and Snapshot(seq).rows(ACCOUNTS, "account", former):
            key["account"] = former
        return key

    def _named(self, call: Call, seq: int) -> Version:
        if version := stored.find(self.table, seq, self._stored(call.query, Numbers.known_at(seq))):
            return version
        raise not_found(f"row of {self.table.name} with {self.table.describe(call.query)}")

    def _unchanged(self, call: Call, seq: int) -> Version:
        if not (condition := call.request.headers.get("If-Match")):
            cause = "Send the row's ETag as If-Match, so that no one else's change is lost."
            raise Failure(428, "etag-needed", cause, "If-Match")
        version = self._named(call, seq)
        if not stored.matches(condition, version):
            cause = (
                f"The row's ETag is now {stored.etag_of(version)}, since a change by "
                f"{version.event.actor} in event {version.event_id}. Read it again."
            )
            raise Failure(412, "changed-since", cause, "If-Match")
        return version

    def _refuse_if_taken(self, seq: int, new: Row) -> None:
        if stored.find(self.table, seq, self._key(seq, new)):
            cause = f"A row with {self.table.describe(new)} is on file. Change that one."
            raise Failure(409, "exists", cause, self.table.key[0])

    def _shown(self, call: Call, numbers: Numbers, versions: list[Version]) -> list[dict[str, Any]]:
        address = call.request.build_absolute_uri(reverse(f"api-{self.table.slug}-row"))
        shown = []
        for version in versions:
            row = numbers.as_shown(self.table, version.after or {})
            key = urlencode({name: row[name] for name in self.table.key if name in row})
            shown.append(
                cells.values_of(self.table, row)
                | {
                    "url": f"{address}?{key}",
                    "etag": stored.etag_of(version),
                    "version": version.id,
                }
            )
        return shown

    def _answer(self, call: Call, version: Version, status: int = 200) -> Response:
        [row] = self._shown(call, Numbers.known_at(), [version])
        headers = {"ETag": row["etag"]} | ({"Location": row["url"]} if status == 201 else {})
        return Response(self.row(row).data, status, headers=headers)

    def _texts(
        self, versions: QuerySet[Version], numbers: Numbers, header: list[str]
    ) -> Iterator[list[str]]:
        for version in versions.iterator(2000):
            row = numbers.as_shown(self.table, version.after or {})
            yield [row.get(name, "") for name in header]


def routes(table: Table) -> list[URLPattern]:
    rows, name, heading = Rows(table), cells.member(table), f"Table: {table.name}"
    filters = {column.name: cells.cell(column, required=False) for column in table.stored_columns}
    listed = cells.shape(table, "Query", lists.Listed, **filters, as_known_at=fields.as_known_at())
    key_columns = [table.column[column] for column in table.key]
    key = cells.shape(
        table,
        "Key",
        Strict,
        **{column.name: cells.cell(column, required=column.needs_value) for column in key_columns},
    )
    whole = cells.body_shape(table, "Body", *table.column)
    needs = Permission.MANAGE if table.for_admins else Permission.EDIT
    changing = partial(
        operation,
        query=key,
        needs=needs,
        headers=[_IF_MATCH, _ETAG],
        errors=[404, 409, 412, 428],
    )

    class Many(Endpoint):
        tag = heading

        @operation(f"list_{name}", lists.page_of(rows.row), query=listed, files=lists.TABLE_TYPES)
        def get(self, call: Call) -> Any:
            """List rows."""
            return rows.listed(call)

        @operation(
            f"add_{name}_row", rows.row, body=whole, status=201, needs=needs, headers=[_ETAG]
        )
        def post(self, call: Call) -> Any:
            """Add a row."""
            return rows.add(call)

    class One(Endpoint):
        tag = heading

        @operation(f"get_{name}_row", rows.row, query=key, headers=[_ETAG], errors=[404])
        def get(self, call: Call) -> Any:
            """Get a row."""
            return rows.get(call)

        @changing(f"replace_{name}_row", rows.row, body=whole)
        def put(self, call: Call) -> Any:
            """Replace a row, clearing the cells that are left out."""
            return rows.change(call, whole=True)

        @changing(f"change_{name}_row", rows.row, body=cells.body_shape(table, "Cells"))
        def patch(self, call: Call) -> Any:
            """Change some cells of a row."""
            return rows.change(call, whole=False)

        @changing(
            f"withdraw_{name}_row",
            query=cells.shape(table, "Withdrawal", key, reason=fields.reason()),
            status=204,
            errors=[404, 412, 428],
        )
        def delete(self, call: Call) -> None:
            """Withdraw a row, keeping its history."""
            rows.withdraw(call)

    slug = table.slug
    return [
        path(f"{slug}/", Many.as_view()),
        path(f"{slug}/row/", One.as_view(), name=f"api-{slug}-row"),
    ]
