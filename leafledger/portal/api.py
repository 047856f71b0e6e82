"""The portal's API. Its rate limit and its errors are those of the staff's, by the settings."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any

from django.http.response import HttpResponseBase
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from billing.parties import Download, Figures, NotShown, Page, Rebill, Saving, Scope
from leafkit.working.explanation import steps_of
from leafledger.common.access import Bearer, View
from leafledger.common.paging import LARGEST_PAGE, USUAL_PAGE, PlacePagination
from leafledger.portal import serving

_PAGED = ("account", "limit", "cursor")
Json = dict[str, Any]


class PartyToken(Bearer):
    for_parties = True
    refusal = "The portal is for a party's token."


class _Unavailable(exceptions.APIException):
    status_code = 503


def route(*parameters: str) -> Callable[[Callable[..., Json | Download]], View]:
    """A GET that takes these parameters and no others."""

    def decorate(handler: Callable[..., Json | Download]) -> View:
        class Route(APIView):
            authentication_classes = [PartyToken]
            http_method_names = ["get", "head"]
            # The schema is of the staff's API, which a party cannot use.
            schema = None

            def get(self, request: Any, **path: Any) -> HttpResponseBase:
                _check_parameters(request, parameters)
                scope = Scope(request.user.actor("api"))
                try:
                    answer = serving.serve(request, scope, partial(handler, request, scope, **path))
                except NotShown as refused:
                    raise exceptions.NotFound(str(refused)) from None
                except serving.Unavailable as refused:
                    raise _Unavailable(str(refused)) from None
                response = Response(answer) if isinstance(answer, dict) else answer
                response["Cache-Control"] = "no-store"
                return response

        view = Route.as_view()
        view.__dict__["serves_parties"] = True
        return view

    return decorate


def _check_parameters(request: Request, known: tuple[str, ...]) -> None:
    for name, values in request.query_params.lists():
        if name not in known:
            raise exceptions.ValidationError({name: "is not a parameter of this route"})
        if len(values) > 1 or "\0" in values[0]:
            raise exceptions.ValidationError({name: "must be given once, as plain text"})


def _listed(request: Request, find: Callable[..., Page], show: Callable[[Any], Json]) -> Json:
    query = request.query_params.dict()
    limit = query.pop("limit", "") or str(USUAL_PAGE)
    if not (limit.isdecimal() and len(limit) < 5 and 0 < int(limit) <= LARGEST_PAGE):
        raise exceptions.ValidationError({"limit": f"must be from 1 to {LARGEST_PAGE}"})
    paging = PlacePagination(request)
    query.pop("cursor", None)
    page = find(**query, after=paging.reached, limit=int(limit))
    return paging.page([show(item) for item in page.items], page.reached)


def _figures(figures: Figures) -> Json:
    shown = asdict(figures) | {"lines": [line._asdict() for line in figures.lines]}
    del shown["headline"]
    return shown


def _rebill(rebill: Rebill) -> Json:
    changes = [change._asdict() for change in rebill.changes]
    return asdict(rebill) | {
        "changes": changes,
        "effect": rebill.effect and rebill.effect._asdict(),
    }


@route()
def accounts(request: Request, scope: Scope) -> Json:
    listed = [
        {
            "account": account.number,
            "customer": account.customer,
            "days": [{"first_day": first, "last_day": last} for first, last in account.days],
        }
        for account in scope.accounts()
    ]
    return {"results": listed, "next": None, "next_cursor": None}


@route(*_PAGED, "rule")
def results(request: Request, scope: Scope) -> Json:
    return _listed(request, scope.results, _figures)


@route()
def result(request: Request, scope: Scope, number: int) -> Json:
    return _figures(scope.result(number))


@route()
def working(request: Request, scope: Scope, number: int) -> Json:
    worked = scope.working(number)
    names = ("label", "formula", "worked", "value", "unit", "cite", "is_line", "note")
    return {
        "summary": worked.document["summary"],
        "notes": worked.document["notes"],
        "is_estimated": worked.is_estimated,
        "steps": [
            {name: getattr(step, name) for name in names} for step in steps_of(worked.document)
        ],
        "trace": worked.document,
    }


@route()
def variance(request: Request, scope: Scope, number: int) -> Json:
    shown = []
    for compared in scope.variances(number):
        lines = [
            line._asdict() | {"effects": [effect._asdict() for effect in line.effects]}
            for line in compared.lines
        ]
        shown.append(compared._asdict() | {"lines": lines})
    return {"results": shown, "next": None, "next_cursor": None}


@route(*_PAGED, "rule")
def rebills(request: Request, scope: Scope) -> Json:
    return _listed(request, scope.rebills, _rebill)


def _saving(saving: Saving) -> Json:
    names = ("customer", "account", "allocation", "first_day", "last_day")
    return {
        **{name: getattr(saving, name) for name in names},
        **saving.figures,
        "result": saving.result_id,
        "nypa_cost_working": saving.cost.working,
        "avoided_cost_working": saving.avoided.working,
    }


@route(*_PAGED)
def savings(request: Request, scope: Scope) -> Json:
    return _listed(request, scope.savings, _saving)


@route(*_PAGED)
def letters(request: Request, scope: Scope) -> Json:
    return _listed(request, scope.letters, asdict)


@route()
def key(request: Request, scope: Scope) -> Json:
    return {"key": scope.key()}
