"""`{% load workbench %}`: filters from common.text and leafkit.words, and `{% link %}`."""

from typing import Any

from django import template

from leafkit import words
from leafledger.common import access, history, text, wording
from tariffs.rules import rule_title

register = template.Library()
for function in (
    history.title_of,
    text.amount,
    text.badge,
    text.change,
    text.clock,
    text.labelled,
    text.month_name,
    text.period,
    text.prose,
    text.reason_name,
    rule_title,
    text.span,
    text.state_badge,
    text.when,
    wording.term,
    words.figure,
    words.number,
    words.signed_figure,
    words.suffix,
    words.words,
):
    register.filter(function.__name__, function)


@register.simple_tag(takes_context=True)
def link(context: Any, name: str, /, *args: object, **query: object) -> str:
    """`{% link "results" account=number %}`: like `url`, and it stays at the page's moment."""
    return access.link(context["request"], name, *args, **query)
