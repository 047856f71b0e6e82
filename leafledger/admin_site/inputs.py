"""Input models. Adding, changing and deleting are each one change in the ledger."""

from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.db.models import Q
from django.http import HttpRequest, HttpResponse

from accounts.models import Account
from accounts.numbers import Numbers
from audit import canonical, trail
from audit.actors import Permission
from audit.models import Input
from imports.actions import plans
from leafkit import book
from leafkit.book import Kind, Table
from leafledger.admin_site.base import RoleAdmin, actor_of, column, labelled_filter
from leafledger.common import wording
from leafledger.common.history import History
from leafledger.common.previews import Preview
from leafledger.forms.base import posted
from leafledger.forms.changes import ChangeForm
from leafledger.forms.fields import reason_field
from leafledger.forms.rows import RowForm, WithdrawalForm

_SELECTION_CHANGED = "These rows changed after you chose them, so none was withdrawn. Check them."
_FILTERED = ("rule", "leaf", "month", "year", "capability_year", "zone")
# Each is reached from the page of what it belongs to.
_PARTS = (book.REVISIONS, book.FORMULAS, book.GROUPS, book.CUSTOMERS)


class InputAdmin(RoleAdmin):
    actions = ["delete_selected"]
    has_history = True

    def __init__(self, model: type[Input], site: admin.AdminSite) -> None:
        super().__init__(model, site)
        self.table: Table = model.table
        self.writes = _writes(self.table)
        self._fields = {
            column: self.opts.get_field(column.name) for column in wording.columns_of(self.table)
        }
        self._accounts = [
            column.name for column, field in self._fields.items() if field.related_model is Account
        ]

    def get_list_display(self, request: HttpRequest) -> Any:
        return [
            declared.name if declared.name in self._accounts else column(field, declared)
            for declared, field in self._fields.items()
            if declared.name != "block"
        ]

    def get_list_display_links(self, request: HttpRequest, list_display: Any) -> Any:
        return list_display[:1]

    def get_list_select_related(self, request: HttpRequest) -> Any:
        return self._accounts

    def get_ordering(self, request: HttpRequest) -> Any:
        return ["key"]

    def get_list_filter(self, request: HttpRequest) -> Any:
        return [
            column.name
            if column.kind is Kind.DAY
            else labelled_filter(field, partial(wording.label_of, column))
            for column, field in self._fields.items()
            if column.choices
            or column.name in _FILTERED
            or (column.kind is Kind.DAY and column.name == (self.table.last or self.table.first))
        ]

    def get_search_fields(self, request: HttpRequest) -> Any:
        texts = [
            f"{column.name}__pk" if field.is_relation else column.name
            for column, field in self._fields.items()
            if column.kind in (Kind.TEXT, Kind.METER, Kind.ACCOUNT)
        ]
        parts = ("number", "customer__pk")
        return ["key", *texts, *(f"{name}__{part}" for name in self._accounts for part in parts)]

    def of_account(self, ref: str) -> Q:
        names = (column.name for column in self._fields if column.kind is Kind.ACCOUNT)
        return Q(*((name, ref) for name in names), _connector=Q.OR)

    def get_model_perms(self, request: HttpRequest) -> dict[str, bool]:
        """With none, the index leaves a table out."""
        return {} if self.table in _PARTS else super().get_model_perms(request)

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.require(request, "add")
        return self._edit(request, None, f"Add {self.opts.verbose_name}")

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        record = self.record(request, object_id)
        if request.method == "POST" or self.may(request, "change"):
            self.require(request, "change")
            return self._edit(request, record, f"Change {self.opts.verbose_name}")
        shown = Numbers.known_at().as_shown(self.table, record.as_row())
        columns = map(self.table.column.__getitem__, shown)
        facts = [(each.title, wording.label_of(each, shown[each.name])) for each in columns]
        title, tabs = f"View {self.opts.verbose_name}", self._tabs(request, record)
        return self.page(request, "admin/operation.html", title=title, facts=facts, **tabs)

    def delete_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        self.require(request, "delete")
        return self._withdraw(request, [self.record(request, object_id)], posted(request))

    @admin.action(permissions=["delete"], description="Withdraw selected %(verbose_name_plural)s")
    def delete_selected(self, request: HttpRequest, queryset: Any) -> HttpResponse:
        carried = [
            (name, value)
            for name in (ACTION_CHECKBOX_NAME, "action", "select_across")
            for value in request.POST.getlist(name)
        ]
        records = list(queryset)
        listed = canonical.digest([record.as_row() for record in records])
        confirmed = request.POST if "reason" in request.POST else None
        if request.POST.get("listed", listed) != listed:
            self.message_user(request, _SELECTION_CHANGED, messages.WARNING)
            confirmed = None
        return self._withdraw(request, records, confirmed, carried=[*carried, ("listed", listed)])

    def history_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        record = self.record(request, object_id)
        return self.page(
            request,
            "admin/ledger_history.html",
            title=f"History of {self.opts.verbose_name}",
            history=History(request, trail.history(self.table.name, record.key)),
            on_history=True,
            **self._tabs(request, record),
        )

    def _tabs(self, request: HttpRequest, record: Input | None) -> dict[str, Any]:
        if not record:
            return {}
        head = {"original": record, "subtitle": self._name(record)}
        return head | self.related(record) | {"may_withdraw": self.may(request, "delete")}

    def _name(self, record: Input) -> str:
        return wording.name_of(self.table, record.as_row())

    def _edit(self, request: HttpRequest, record: Input | None, title: str) -> HttpResponse:
        old = record.as_row() if record else None
        form = RowForm(posted(request), table=self.table, old=old)
        form.fields["reason"] = reason_field(required=bool(old))
        return self._apply(request, form, title=title, **self._tabs(request, record))

    def _withdraw(
        self, request: HttpRequest, records: list[Input], data: Any, **context: Any
    ) -> HttpResponse:
        stored = [record.as_row() for record in records]
        form = WithdrawalForm(data, table=self.table, stored=stored)
        form.fields["reason"] = reason_field()
        name = self.opts.verbose_name if len(records) == 1 else self.opts.verbose_name_plural
        return self._apply(
            request,
            form,
            title=f"Withdraw {len(records):,} {name}",
            listed=list(map(self._name, records[:50])),
            submit="Withdraw",
            **context,
        )

    def _apply(self, request: HttpRequest, form: ChangeForm, **context: Any) -> HttpResponse:
        previews: list[Preview] = []
        if "preview" in request.POST:
            # A preview needs no reason yet.
            form.errors.pop("reason", None)

        def operation() -> str:
            if "preview" in request.POST:
                previews.append(Preview(plans.preview(form.plan)))
                return ""
            event = plans.commit(actor_of(request), form.plan, reason=form.cleaned_data["reason"])
            return f"Saved as event {event.seq}: {event.summary}." if event else "Nothing changed."

        return self.operate(
            request, form, operation, previews=previews, previewable=True, **context
        )


def _writes(table: Table) -> dict[str, Permission]:
    # Only their own pages keep a renumbering in its place among the others, check what a layout
    # says, and ask for the reason of a hold.
    if table in (book.RENUMBERINGS, book.LAYOUTS, book.HOLDS):
        return {}
    if table is book.SETTINGS or table.for_admins:
        return dict.fromkeys(("add", "change", "delete"), Permission.MANAGE)
    # A month of readings or prices comes from a file, and can only be withdrawn here.
    changes = ("delete",) if "block" in table.column else ("add", "change", "delete")
    return dict.fromkeys(changes, Permission.EDIT)
