"""The list of accounts."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase

from accounts.customers import customers
from accounts.details import detail_on
from accounts.models import Account, AccountDetail, Allocation, Enrollment, Renumbering
from audit.actors import Permission
from billing.computing import planning
from leafkit.book import ACCOUNTS, UTILITIES
from leafledger.common.access import requires
from leafledger.forms.fields import RuleField
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import (
    AccountColumn,
    Filters,
    Listing,
    NumberColumn,
    Table,
    leading_to,
)
from leafledger.web.parts.row_lists import NamedColumn, in_force_on
from tariffs.rules import rule_title

_DETAILS = ("customer", "utility", "service_class")


class AccountFilters(Filters):
    q = forms.CharField(label="Number or part of a name")
    utility = forms.ChoiceField(choices=[("", "All utilities"), *UTILITIES.items()])
    rule = RuleField(label="Ever enrolled in")
    customer = forms.CharField()


class AccountTable(Table):
    number = AccountColumn("Account")
    customer = tables.Column(
        order_by="customer_today",
        linkify=leading_to("records:customer", customer="customer"),
    )
    utility = NamedColumn(ACCOUNTS.column["utility"], order_by="utility_today")
    service_class = tables.Column("Class", order_by="service_class_today")
    rules = tables.Column("Enrolled today", orderable=False)
    kw = NumberColumn("Allocated today (kW)", orderable=False)

    def render_customer(self, record: dict[str, Any]) -> str:
        return record["name"]


def matching_accounts(words: str) -> QuerySet[Account]:
    """By any number that they have had, or by any name that their customer has on file."""
    renumbered = Renumbering.objects.filter(number__icontains=words).values("account")
    by_number = Q(ref__icontains=words) | Q(ref__in=renumbered)
    by_name = Q(customer__name__icontains=words) | Q(customer__record__name__icontains=words)
    named = AccountDetail.objects.filter(by_name).values("account")
    return Account.objects.filter(by_number | Q(ref__in=named))


@requires(Permission.READ)
def accounts(request: HttpRequest) -> HttpResponseBase:
    filters = AccountFilters(request)
    chosen = filters.values
    listed = matching_accounts(chosen["q"]) if chosen["q"] else Account.objects.all()
    today = planning.today()
    listed = listed.annotate(**{f"{name}_today": detail_on(today, name) for name in _DETAILS})
    if chosen["utility"]:
        listed = listed.filter(**{"utility_today": chosen["utility"]})
    if chosen["customer"]:
        listed = listed.filter(**{"customer_today__in": customers().find(chosen["customer"])})
    if rule := chosen["rule"]:
        listed = listed.filter(ref__in=Enrollment.objects.filter(rule=rule).values("account"))
    listing = Listing(
        request,
        "accounts",
        AccountTable,
        listed,
        filters=filters,
        prepare=_as_of_today,
        empty="No account is on file. Set one up, or upload a table of them.",
    )
    return respond(request, "records/accounts.html", {"title": "Accounts", "list": listing})


def _as_of_today(page: list[Account]) -> Sequence[dict[str, Any]]:
    in_force = Q(account__in=[account.ref for account in page]) & in_force_on(planning.today())
    known = customers()
    rules, allocated = defaultdict(list), defaultdict(list)
    for ref, rule in Enrollment.objects.filter(in_force).values_list("account", "rule"):
        rules[ref].append(rule_title(rule))
    for ref, kw in Allocation.objects.filter(in_force).values_list("account", "kw"):
        allocated[ref].append(Decimal(kw))
    return [
        {
            "number": account.number,
            "name": known.name(vars(account)["customer_today"]),
            **{name: getattr(account, f"{name}_today") for name in _DETAILS},
            "rules": ", ".join(sorted(rules[account.ref])),
            "kw": sum(allocated[account.ref]) if allocated[account.ref] else None,
        }
        for account in page
    ]
