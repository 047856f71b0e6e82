"""Derived and append-only models, which nobody changes by hand."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst

from audit.actors import Permission
from audit.models import User
from leafledger.admin_site.base import RoleAdmin, column, shown

_FILTERED = {
    "action",
    "actor",
    "decision",
    "door",
    "done",
    "of_record",
    "own_work",
    "phase",
    "requested_by",
    "reviewer",
    "rule",
    "service_class",
    "state",
    "status",
    "table",
    "utility",
}
_BULKY = ("_json", "digest", "hash", "previous", "_sha256", "origin", "message")
_MOST_COLUMNS = 9
_LONGEST_SHOWN = 20_000


class ReadOnlyAdmin(RoleAdmin):
    def __init__(self, model: type[models.Model], site: admin.AdminSite) -> None:
        super().__init__(model, site)
        fields = sorted(self.opts.concrete_fields, key=lambda field: not field.primary_key)
        # Such a row holds what one user sent or was told.
        if any(field.related_model is User for field in fields):
            self.reads = Permission.MANAGE
        self._binary = [field.name for field in fields if isinstance(field, models.BinaryField)]
        self._shown = [field.name for field in fields if field.name not in self._binary]
        brief = [
            field
            for field in fields
            if field.name in self._shown
            and not isinstance(field, models.JSONField)
            and not field.name.endswith(_BULKY)
        ]
        self._columns = [column(field) for field in brief[:_MOST_COLUMNS]]
        self._filters = [field.name for field in fields if field.name in _FILTERED]
        self._searched = [field.name for field in brief if _is_text(field)] or [
            f"{self.opts.pk.name}__pk" if self.opts.pk.is_relation else "pk"
        ]

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).defer(*self._binary)

    def get_list_display(self, request: HttpRequest) -> Any:
        return self._columns

    def get_list_filter(self, request: HttpRequest) -> Any:
        return self._filters

    def get_search_fields(self, request: HttpRequest) -> Any:
        return self._searched

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        found, duplicates = super().get_search_results(request, queryset, search_term)
        number = search_term.strip()
        if number.isascii() and number.isdigit() and len(number) < 18:
            found |= queryset.filter(pk=number)
        return found, duplicates

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if request.method == "POST":
            raise PermissionDenied
        record = self.record(request, object_id)
        facts = [
            (field.verbose_name, shown(getattr(record, field.attname))[:_LONGEST_SHOWN])
            for field in self.opts.concrete_fields
            if field.name in self._shown
        ]
        title = capfirst(self.opts.verbose_name)
        return self.page(request, "admin/operation.html", title=title, original=record, facts=facts)


def _is_text(field: Any) -> bool:
    return isinstance(field, models.CharField | models.TextField)
