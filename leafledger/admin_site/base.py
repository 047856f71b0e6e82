"""What every model's admin shares: role rules, columns and its own kind of form page."""

from collections.abc import Callable, Iterator
from datetime import date, datetime
from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.templatetags.admin_list import date_hierarchy
from django.contrib.admin.utils import unquote
from django.contrib.admin.views.main import SEARCH_VAR
from django.core.exceptions import PermissionDenied
from django.db import DataError, models
from django.db.models import Q
from django.db.models.functions import Cast
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse

from accounts.numbers import Numbers
from audit.actors import Actor, Permission
from audit.models import User
from leafkit.book import ACCOUNTS, LONGEST_TEXT, Column
from leafledger.admin_site.panels import Panel
from leafledger.common import text, wording
from leafledger.forms.base import Form

# By name, how the fields of models that are no input tables are written.
LABELS: dict[str, Callable[[str], str]] = {
    **dict.fromkeys(("actor", "reviewer", "summary"), text.labelled),
    "month": text.when,
    "utility": partial(wording.label_of, ACCOUNTS.column["utility"]),
}


def actor_of(request: HttpRequest) -> Actor:
    assert isinstance(request.user, User)
    return request.user.actor("admin")


class RoleAdmin(admin.ModelAdmin):
    """Django never writes a model here. A subclass that allows a change calls an operation."""

    reads = Permission.READ
    # What each kind of change takes. One that is absent is open to nobody.
    writes: dict[str, Permission] = {}
    has_history = False
    actions: Any = None
    change_list_template = "admin/change_list.html"
    empty_value_display = "—"
    list_per_page = 50
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER

    def may(self, request: HttpRequest, change: str) -> bool:
        return change in self.writes and actor_of(request).may(self.writes[change])

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return actor_of(request).may(self.reads)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.is_active and self.has_view_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.may(request, "add")

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.may(request, "change")

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.may(request, "delete")

    def require(self, request: HttpRequest, change: str) -> None:
        if not self.may(request, change):
            raise PermissionDenied

    def get_object(self, request: HttpRequest, object_id: str, from_field: Any = None) -> Any:
        return None if "\0" in object_id else super().get_object(request, object_id, from_field)

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        return not lookup.endswith("regex") and super().lookup_allowed(lookup, value, request)

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        # Each word of a search adds a condition for each column.
        if len(request.GET.get(SEARCH_VAR, "")) > LONGEST_TEXT:
            messages.error(request, f"A search may have at most {LONGEST_TEXT} characters.")
            raise IncorrectLookupParameters
        try:
            changes = super().get_changelist_instance(request)
            if changes.date_hierarchy and request.GET:
                date_hierarchy(changes)
        except (ValueError, OverflowError, DataError) as error:
            # Django lets these through for a year, a day or a number that is out of range.
            messages.error(request, "That filter is out of range, so it is left off.")
            raise IncorrectLookupParameters from error
        return changes

    def of_account(self, ref: str) -> Q:
        """Its records of an account, so that any number which the account has had finds them."""
        return Q()

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        matches, duplicates = super().get_search_results(request, queryset, search_term)
        number = search_term.strip()
        if number and (theirs := self.of_account(Numbers.known_at().ref(number))):
            matches |= queryset.filter(theirs)
        return matches, duplicates

    def related_links(self, record: Any) -> list[tuple[str, str]]:
        """Labels and addresses, for the top of a record's page."""
        return []

    def panels(self, record: Any) -> list[Panel]:
        return []

    def related(self, record: Any) -> dict[str, Any]:
        return {"related_links": self.related_links(record), "panels": self.panels(record)}

    def history_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        raise Http404

    def delete_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        raise PermissionDenied

    def record(self, request: HttpRequest, object_id: str) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        record = self.get_object(request, unquote(object_id))
        if record is None:
            raise Http404
        return record

    def page(self, request: HttpRequest, template: str, **context: Any) -> HttpResponse:
        request.current_app = self.admin_site.name
        context = (
            self.admin_site.each_context(request)
            | {"opts": self.opts, "has_history": self.has_history}
            | context
        )
        return TemplateResponse(request, template, context)

    def operate(
        self,
        request: HttpRequest,
        form: Form,
        operation: Callable[[], str],
        *,
        title: str,
        **context: Any,
    ) -> HttpResponse:
        """Shows the form, or runs the operation, which gives the message to show."""
        if form.is_valid():
            with form.refusals():
                if message := operation():
                    self.message_user(request, message, messages.SUCCESS)
                    return redirect(
                        f"admin:{self.opts.app_label}_{self.opts.model_name}_changelist"
                    )
        return self.page(request, "admin/operation.html", form=form, title=title, **context)


def shown(value: object) -> str:
    """As the workbench writes it."""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, date):
        return text.clock(value) if isinstance(value, datetime) else text.when(value)
    return "" if value is None else str(value)


def column(field: Any, declared: Column | None = None) -> Callable[[models.Model], Any]:
    """A field's stored value, which for a foreign key takes no query."""
    is_figure = declared and declared.kind in wording.FIGURES
    ordering = Cast(field.name, models.FloatField()) if is_figure else field.attname
    label_of = partial(wording.label_of, declared) if declared else LABELS.get(field.name, str)

    @admin.display(
        description=declared.title if declared else field.verbose_name, ordering=ordering
    )
    def value(record: models.Model) -> Any:
        return label_of(shown(getattr(record, field.attname)))

    # Django makes the name a class of the cells, by which admin.css aligns figures.
    value.__name__ = f"{'figure' if is_figure else 'stored'}_{field.name}"
    return value


def labelled_filter(field: Any, label_of: Callable[[str], str]) -> tuple[str, type]:
    """For `list_filter`: Django's own, with labels for the stored values."""
    stock: Any = (
        admin.RelatedFieldListFilter if field.is_relation else admin.AllValuesFieldListFilter
    )

    class Filter(stock):
        def choices(self, changelist: Any) -> Iterator[Any]:
            for choice in super().choices(changelist):
                yield choice | {"display": label_of(str(choice["display"]))}

    return field.name, Filter
