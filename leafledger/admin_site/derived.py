"""Derived and append-only models, which nobody changes by hand."""

import re
from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db import models
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst

from leafledger.admin_site.base import LABELS, RoleAdmin, column, labelled_filter, shown

_FILTERED = (
    "action",
    "actor",
    "decision",
    "door",
    "own_work",
    "reviewer",
    "service_class",
    "utility",
)
_BULKY = ("_json", "digest", "hash", "previous", "_sha256", "origin", "message", "file")
_MOST_COLUMNS = 9
_LONGEST_SHOWN = 20_000


class ReadOnlyAdmin(RoleAdmin):
    def __init__(self, model: type[models.Model], site: admin.AdminSite) -> None:
        super().__init__(model, site)
        fields = sorted(self.opts.concrete_fields, key=lambda field: not field.primary_key)
        brief = [
            field
            for field in fields
            if not isinstance(field, models.JSONField) and not field.name.endswith(_BULKY)
        ]
        self._columns = [column(field) for field in brief[:_MOST_COLUMNS]]
        self._filters = [
            labelled_filter(field, LABELS[field.name]) if field.name in LABELS else field.name
            for field in fields
            if field.name in _FILTERED
        ]
        self._searched = [field.name for field in brief if _is_text(field)] or ["pk"]

    def get_list_display(self, request: HttpRequest) -> Any:
        return self._columns

    def get_list_filter(self, request: HttpRequest) -> Any:
        return self._filters

    def get_search_fields(self, request: HttpRequest) -> Any:
        return self._searched

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        matches, duplicates = super().get_search_results(request, queryset, search_term)
        number = search_term.strip()
        if re.fullmatch("[0-9]{1,17}", number) and not _is_text(self.opts.pk):
            matches |= queryset.filter(pk=number)
        return matches, duplicates

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if request.method == "POST":
            raise PermissionDenied
        record = self.record(request, object_id)
        context = {"facts": self.facts(record), **self.related(record)}
        return self.page(request, "admin/operation.html", title=self.heading(record), **context)

    def of_account(self, ref: str) -> Q:
        return Q(account=ref) if hasattr(self.model, "account") else Q()

    def heading(self, record: Any) -> str:
        return capfirst(str(record))

    def facts(self, record: Any) -> list[tuple[str, object]]:
        return [
            (str(field.verbose_name), shown(getattr(record, field.attname))[:_LONGEST_SHOWN])
            for field in self.opts.concrete_fields
        ]


def _is_text(field: Any) -> bool:
    return isinstance(field, models.CharField | models.TextField)
