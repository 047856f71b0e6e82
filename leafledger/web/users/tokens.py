"""API tokens. Users manage their own, and admins everyone's."""

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.html import format_html
from django.views.decorators.http import require_POST

from audit import users
from audit.actors import Permission
from audit.models import Token, User
from leafledger.common.access import actor_of, requires
from leafledger.forms.users import TokenForm
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import Listing, StateColumn, Table, TimeColumn


class TokenTable(Table):
    prefix = tables.Column("Starts with", attrs={"td": {"class": "code"}})
    label = tables.Column()
    user = tables.Column(accessor="user__username")
    read_only = tables.Column("Access")
    created_at = TimeColumn("Created")
    made_by = tables.Column()
    expires_at = TimeColumn("Expires", default="Never")
    lapses_at = TimeColumn("Lapses without a sign-in", default="", orderable=False)
    state = StateColumn(orderable=False)
    revoke = tables.Column(accessor="prefix", orderable=False, exclude_from_export=True)

    def render_read_only(self, value: bool) -> str:
        return "Read-only" if value else "As its user"

    def render_revoke(self, record: Token) -> str:
        if record.revoked_at:
            return ""
        return format_html(
            '<button class="small danger" form="revoke" name="prefix" value="{0}" '
            'aria-label="Revoke {0}">Revoke</button>',
            record.prefix,
        )


@requires(Permission.READ)
def tokens(request: HttpRequest) -> HttpResponseBase:
    actor, secret = actor_of(request), ""
    holders = User.objects.all()
    if not actor.may(Permission.MANAGE):
        holders = holders.filter(username=actor.name)
    choices = list(holders.filter(is_active=True).values_list("username", "username"))

    def offering(form: TokenForm) -> TokenForm:
        about = "A token can do no more than its user."
        form.fields["username"] = forms.ChoiceField(label="User", choices=choices, help_text=about)
        form.fields["label"].required = True
        form.initial["username"] = actor.name
        return form

    form = offering(TokenForm.of(request))
    if form.is_valid():
        with form.refusals():
            secret = form.save(actor)
            form = offering(TokenForm())
    issued = Token.objects.filter(user__in=holders).select_related("user").order_by("-id")
    listing = Listing(request, "tokens", TokenTable, issued, empty="There are no tokens.")
    return respond(request, "people/tokens.html", {"form": form, "list": listing, "secret": secret})


@requires(Permission.READ)
@require_POST
def revoke(request: HttpRequest) -> HttpResponse:
    users.revoke_token(actor_of(request), request.POST.get("prefix", ""))
    messages.success(request, "The token is revoked.")
    return redirect("tokens")
