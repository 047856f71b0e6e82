"""Keeps a party's session to the portal, whatever routes the site has or gains."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render

# Beside the portal: the ways in and out, and the public page that compares two checkpoints.
_OPEN = ("login", "logout", "consistency")


class PartyGate:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        return self.get_response(request)

    def process_view(self, request: HttpRequest, view: Any, *arguments: Any) -> HttpResponse | None:
        route = request.resolver_match
        if not (route and getattr(request.user, "is_party", False)):
            return None
        if getattr(view, "serves_parties", False) or route.view_name in _OPEN:
            return None
        if route.view_name == "home":
            return redirect("portal:home")
        context = {"title": "That page is for the utility's staff"}
        return render(request, "portal/refused.html", context, status=403)
