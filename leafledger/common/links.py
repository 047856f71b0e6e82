"""Addresses of records. Numbers and keys are any text, so they travel in the query."""

from django.urls import reverse
from django.utils.html import format_html


def anchor(url: str, label: object) -> str:
    return format_html('<a href="{}">{}</a>', url, label)


def address(route: str, /, *parts: object, **query: object) -> str:
    """A blank is left out of the query."""
    filled = {name: value for name, value in query.items() if value not in (None, "")}
    return reverse(route, args=list(map(str, parts)), query=filled)


def to(route: str, /, *parts: object, **query: object) -> str:
    return address(f"records:{route}", *parts, **query)


def to_account(number: str, tab: str = "") -> str:
    return to("account", account=number, tab=tab)
