"""Signing in through an OpenID Connect provider: the code flow with PKCE, by Authlib."""

import logging
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from audit import identities, logins
from audit.identities import Person
from leafkit.errors import Forbidden, Refused
from leafledger.common.access import actor_of, address_of, if_ours

_log = logging.getLogger(__name__)
_NEXT = "after_provider"
_SECONDS_TO_ANSWER = 10
# The claim that names those which must be fetched from elsewhere.
_ELSEWHERE = "_claim_names"


@never_cache
@require_GET
def begin(request: HttpRequest) -> HttpResponse:
    client = _client()
    request.session[_NEXT] = if_ours(request.GET.get("next", ""))
    try:
        if client.load_server_metadata().get("issuer") != settings.OIDC_ISSUER:
            raise ValueError("its discovery document names another issuer")
        back = request.build_absolute_uri(reverse("provider_return"))
        return client.authorize_redirect(request, back)
    except Exception as error:
        _log.error("The sign-in provider cannot be used: %r", error)
        cause = "The provider cannot be reached, or is not set up as this site expects."
        return _declined(request, f"{cause} The site's log says why.", 503)


@never_cache
@require_GET
def finish(request: HttpRequest) -> HttpResponse:
    client = _client()
    try:
        person = _person(client, request)
    except Exception as error:
        # Whatever went wrong, nobody is let in. No event, so strangers cannot fill the log.
        _log.warning("A sign-in through the provider failed: %r", error)
        return _declined(request, "The provider did not confirm who you are. Try again.", 400)
    try:
        user = identities.sign_in(person, settings.OIDC_ROLES, address_of(request))
    except Refused as refused:
        return _declined(request, str(refused), 403 if isinstance(refused, Forbidden) else 400)
    target = request.session.pop(_NEXT, "")
    auth.login(request, user)
    # Groups are read only here, so a session must end for a change in them to count.
    request.session.set_expiry(timezone.now() + timedelta(hours=settings.OIDC_HOURS))
    logins.record_login(actor_of(request), address_of(request), by_provider=True)
    return redirect(target or "home")


def _client() -> Any:
    """A new one each time, so that the provider's keys are never out of date."""
    if not settings.OIDC_ISSUER:
        raise Http404
    # Late, since most sites and every command do without it.
    from authlib.integrations.django_client import OAuth

    return OAuth().register(
        "provider",
        client_id=settings.OIDC_CLIENT_ID,
        client_secret=settings.OIDC_CLIENT_SECRET or None,
        server_metadata_url=f"{settings.OIDC_ISSUER.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": " ".join(dict.fromkeys(["openid", *settings.OIDC_SCOPES.split()])),
            "code_challenge_method": "S256",
            "default_timeout": _SECONDS_TO_ANSWER,
        },
    )


def _person(client: Any, request: HttpRequest) -> Person:
    expected = {
        "iss": {"essential": True, "values": [settings.OIDC_ISSUER]},
        "aud": {"essential": True, "values": [settings.OIDC_CLIENT_ID]},
    }
    token = client.authorize_access_token(request, claims_options=expected)
    if "id_token" not in token:
        raise ValueError("it gave no ID token")
    claims = dict(token["userinfo"])
    wanted = (settings.OIDC_SUBJECT_CLAIM, settings.OIDC_NAME_CLAIM, settings.OIDC_GROUPS_CLAIM)
    is_incomplete = any(_claim(claims, name) is None for name in wanted)
    if is_incomplete and client.load_server_metadata().get("userinfo_endpoint"):
        claims = dict(client.userinfo(token=token)) | claims
    subject, name, groups = (_claim(claims, name) for name in wanted)
    if not isinstance(subject, str | int):
        raise ValueError(f"it gave no claim {settings.OIDC_SUBJECT_CLAIM}")
    # Keycloak leaves out an empty list. Entra leaves out one that is too long, and says so.
    is_cut = groups is None and (claims.get("hasgroups") or wanted[2] in claims.get(_ELSEWHERE, ()))
    listed = groups if isinstance(groups, list) else filter(None, [groups])
    return Person(
        settings.OIDC_ISSUER,
        {settings.OIDC_SUBJECT_CLAIM: str(subject), "sub": str(claims["sub"])},
        name if isinstance(name, str) else "",
        None if is_cut else list(map(str, listed)),
    )


def _claim(claims: Mapping[str, Any], name: str) -> Any:
    """A dot leads into a nested claim, as in realm_access.roles."""
    if name in claims:
        return claims[name]
    outer, _, inner = name.partition(".")
    return _claim(claims[outer], inner) if isinstance(claims.get(outer), Mapping) else None


def _declined(request: HttpRequest, cause: str, status: int) -> HttpResponse:
    return render(request, "people/declined.html", {"cause": cause}, status=status)
