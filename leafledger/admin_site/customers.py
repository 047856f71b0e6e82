"""Customers, accounts, awards and allocations, each with what belongs to it."""

from typing import Any

from django.contrib import admin
from django.db.models import Q
from django.http import HttpRequest

from accounts.customers import customers
from accounts.models import Account, Allocation, Award, Customer, CustomerDetail
from billing.models import Result
from leafkit.book import UTILITIES
from leafledger.admin_site.derived import ReadOnlyAdmin
from leafledger.admin_site.inputs import InputAdmin
from leafledger.admin_site.panels import Panel, address_of, list_of, rows_panel
from leafledger.common import links
from leafledger.common.links import anchor


def _customer(key: str) -> str:
    return anchor(address_of(Customer(name=key)), customers().name(key))


def _name(customer: Customer) -> str:
    """From its details, which the list has already fetched."""
    return customer.record.as_row()["name"] if hasattr(customer, "record") else customer.name


def _utility(account: Account) -> str:
    return UTILITIES.get(account.utility, account.utility)


class CustomerAdmin(ReadOnlyAdmin):
    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).select_related("record")

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        changes = super().get_changelist_instance(request)
        changes.result_list = changes.result_list.prefetch_related("accounts", "awards")
        return changes

    def get_list_display(self, request: HttpRequest) -> Any:
        return ["shown_name", "account_numbers", "award_names"]

    def get_search_fields(self, request: HttpRequest) -> Any:
        return ["name", "record__name", "record__contact", "awards__award"]

    def of_account(self, ref: str) -> Q:
        return Q(name__in=Account.objects.filter(ref=ref).values("customer"))

    @admin.display(description="Customer", ordering="name")
    def shown_name(self, customer: Customer) -> str:
        return _name(customer)

    @admin.display(description="Accounts")
    def account_numbers(self, customer: Customer) -> str:
        return ", ".join(account.number for account in customer.accounts.all())

    @admin.display(description="Awards")
    def award_names(self, customer: Customer) -> str:
        return ", ".join(sorted({term.award for term in customer.awards.all()}))

    def facts(self, record: Customer) -> list[tuple[str, object]]:
        return [("Name", customers().name(record.name)), ("On its accounts as", record.name)]

    def related_links(self, record: Customer) -> list[tuple[str, str]]:
        return [("Customer's page", links.to("customer", customer=record.name))]

    def panels(self, record: Customer) -> list[Panel]:
        keys = customers().find(record.name)
        accounts = Account.objects.filter(customer__in=keys)
        rows = [
            [anchor(address_of(account), account.number), _utility(account), account.service_class]
            for account in accounts
        ]
        return [
            rows_panel("Details", CustomerDetail.objects.filter(customer__in=keys), "customer"),
            Panel("Accounts", ["Account", "Utility", "Service class"], rows),
            rows_panel("Awards", Award.objects.filter(customer__in=keys), "customer"),
            rows_panel("Allocations", Allocation.objects.filter(account__in=accounts)),
        ]


class AccountAdmin(ReadOnlyAdmin):
    def get_list_display(self, request: HttpRequest) -> Any:
        return ["number", "customer_name", "utility_name", "service_class"]

    def get_list_select_related(self, request: HttpRequest) -> Any:
        return ["customer__record"]

    def get_search_fields(self, request: HttpRequest) -> Any:
        return ["ref", "number", "customer__name", "customer__record__name"]

    def of_account(self, ref: str) -> Q:
        return Q(ref=ref)

    @admin.display(description="Customer", ordering="customer")
    def customer_name(self, account: Account) -> str:
        return _name(account.customer)

    @admin.display(description="Utility", ordering="utility")
    def utility_name(self, account: Account) -> str:
        return _utility(account)

    def facts(self, record: Account) -> list[tuple[str, object]]:
        return [
            ("Number", record.number),
            ("Customer", _customer(record.customer_id)),
            ("Utility", _utility(record)),
            ("Service class", record.service_class),
        ]

    def related_links(self, record: Account) -> list[tuple[str, str]]:
        return [
            ("Results", list_of(Result, q=record.number)),
            ("Account's page", links.to_account(record.number)),
        ]

    def panels(self, record: Account) -> list[Panel]:
        return [
            rows_panel("Details", record.details.all(), "account"),
            rows_panel("Enrollments", record.enrollments.all(), "account"),
            rows_panel("Allocations", record.allocations.all(), "account"),
            rows_panel("Meters", record.meter_services.all(), "account"),
        ]


class AwardAdmin(InputAdmin):
    def related_links(self, record: Award) -> list[tuple[str, str]]:
        return [("Customer", address_of(record.customer))]

    def panels(self, record: Award) -> list[Panel]:
        return [rows_panel("Allocations", Allocation.objects.filter(award=record.award), "award")]


class AllocationAdmin(InputAdmin):
    def related_links(self, record: Allocation) -> list[tuple[str, str]]:
        account = record.account
        return [("Account", address_of(account)), ("Results", list_of(Result, q=account.number))]

    def panels(self, record: Allocation) -> list[Panel]:
        terms = Allocation.objects.filter(allocation=record.allocation)
        return [
            rows_panel("Every term of the allocation", terms, "allocation"),
            rows_panel("Its award", Award.objects.filter(award=record.award)),
        ]
