"""Who is asking, what they may do, and as of when they are looking.

    @requires(Permission.READ, post=Permission.EDIT)
    def account(request: HttpRequest) -> HttpResponse:
        rows = snapshot_of(request).rows(ACCOUNTS)   # as of ?as_known_at=, or now
        save(actor_of(request), edits)

A view that asks for `known_results` or `snapshot_of` gets the as-known-at control in its header.
"""

from collections.abc import Callable
from datetime import datetime
from functools import wraps
from typing import Any, cast

from django.contrib import auth
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.cache import add_never_cache_headers
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated, PermissionDenied
from rest_framework.request import Request

from audit import ledger, users
from audit.actors import Actor, Permission
from audit.models import Token, User
from billing.queries.results import KnownResults
from billing.records.snapshots import BillingSnapshot
from leafkit.errors import Forbidden, Refused
from leafkit.spans import parse_moment
from leafledger.common import links

View = Callable[..., HttpResponseBase]
AS_KNOWN_AT = "as_known_at"
_METHODS = ("GET", "HEAD", "POST")


def requires(permission: Permission, *, post: Permission | None = None) -> Callable[[View], View]:
    """Needs a login and the permission. A POST needs `post` instead, where that is given.

    The view is marked with `permission` and `post_permission`. Forbidden from the view gives
    a 403 page, and Refused a 400 page that lists its problems.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return redirect_to_login(request.get_full_path())
            if request.method not in _METHODS:
                return HttpResponseNotAllowed(_METHODS)
            try:
                posting = request.method == "POST"
                actor_of(request).require(post if post and posting else permission)
                refuse_nul(request)
                response = view(request, *args, **kwargs)
            except Refused as refused:
                response = refusal_page(request, refused)
            add_never_cache_headers(response)
            return response

        guarded.__dict__.update(permission=permission, post_permission=post or permission)
        return guarded

    return decorate


def refusal_page(request: HttpRequest, refused: Refused) -> HttpResponse:
    status = 403 if isinstance(refused, Forbidden) else 400
    return render(request, f"{status}.html", {"problems": refused.problems}, status=status)


def refuse_nul(request: HttpRequest) -> None:
    """PostgreSQL cannot be asked for such a text, and no record holds one."""
    sent = (values for data in (request.GET, request.POST) for _, values in data.lists())
    if "\0" in request.path or any("\0" in text for values in sent for text in values):
        raise Refused("The request holds a NUL character.")


def actor_of(request: HttpRequest) -> Actor:
    return cast(User, request.user).actor("page")


def address_of(request: HttpRequest) -> str:
    return request.META.get("REMOTE_ADDR", "")


@require_POST
def logout(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        actor = actor_of(request)
        ledger.record(actor, "login.ended", f"{actor.name} logged out")
    auth.logout(request)
    return redirect("login")


def moment_of(request: HttpRequest) -> datetime | None:
    """The past moment that the page is asked for. A POST always acts on the present."""
    text = request.GET.get(AS_KNOWN_AT, "").strip()
    if not text or request.method == "POST":
        return None
    try:
        return parse_moment(text)
    except ValueError as error:
        raise Refused(f"As known at: {error}.") from None


def known_results(request: HttpRequest) -> KnownResults:
    """Results and account numbers at the request's moment. Hide edits where it `is_past`."""
    cached = request.__dict__
    if "known_results" not in cached:
        cached["known_results"] = KnownResults(moment_of(request))
    return cached["known_results"]


def snapshot_of(request: HttpRequest) -> BillingSnapshot:
    """Inputs at the request's moment."""
    cached = request.__dict__
    if "snapshot" not in cached:
        cached["snapshot"] = BillingSnapshot(known_results(request).seq)
    return cached["snapshot"]


def link(request: HttpRequest, name: str, /, *args: object, **query: object) -> str:
    """A named route's address with a query string. It stays at the request's moment."""
    return links.address(name, *args, **{AS_KNOWN_AT: request.GET.get(AS_KNOWN_AT)} | query)


def go_back(request: HttpRequest, otherwise: str = "home") -> HttpResponse:
    """Redirects to the form's `next` field, if that is an address on this site."""
    return redirect(if_ours(request.POST.get("next", "")) or otherwise)


def if_ours(target: str) -> str:
    """Blank unless it is an address on this site."""
    is_ours = target.startswith("/") and url_has_allowed_host_and_scheme(target, None)
    return target if is_ours and target.isprintable() else ""


class Bearer(BaseAuthentication):
    """The only way in. A page's cookie counts for nothing, so no request can be forged with it."""

    # A token is for one API or the other.
    for_parties = False
    refusal = "A party's token reaches only /api/v1/portal/."

    def authenticate(self, request: Request) -> tuple[User, Token]:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            raise NotAuthenticated(
                "Send the header Authorization: Bearer TOKEN. `leafledger token add` makes one."
            )
        if not (token := users.live_token(secret.strip())):
            raise AuthenticationFailed("The token is unknown, expired or revoked.")
        if token.user.is_party != self.for_parties:
            raise PermissionDenied(self.refusal)
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return 'Bearer realm="leafledger"'
