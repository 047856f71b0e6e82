"""The portal's pages. Each takes a Scope, and gives a response to be rendered or a Download."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.signing import BadSignature
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.template.response import TemplateResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_safe

from billing.parties import SAVINGS_NOTICE, Download, Figures, NotShown, Page, Scope, Worked
from leafkit.errors import Forbidden, Refused
from leafledger.common.access import View, actor_of, refuse_nul
from leafledger.common.paging import PlacePagination
from leafledger.common.workings import Working
from leafledger.forms.users import own_password_form
from leafledger.portal import serving

_ON_A_PAGE = 30
_STATUSES = {Forbidden: 403, NotShown: 404, serving.Unavailable: 503}


def for_parties(view: View) -> View:
    """Needs a party's login. Only a view so marked gets past the gate."""

    @never_cache
    @wraps(view)
    def guarded(request: HttpRequest, **path: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        try:
            if not actor_of(request).party:
                raise Forbidden("The portal is for a party's login.")
            refuse_nul(request)
            return view(request, **path)
        except BadSignature:
            return _refused(request, "That is not a page of this list.", 400)
        except Refused as refused:
            return _refused(request, str(refused), _STATUSES.get(type(refused), 400))

    guarded.__dict__["serves_parties"] = True
    return guarded


def _refused(request: HttpRequest, cause: str, status: int) -> HttpResponse:
    context = {"title": "That cannot be shown", "cause": cause}
    return render(request, "portal/refused.html", context, status=status)


def page(view: Callable[..., TemplateResponse | Download]) -> View:
    @for_parties
    @require_safe
    @wraps(view)
    def scoped(request: HttpRequest, **path: Any) -> HttpResponseBase:
        scope = Scope(actor_of(request))
        return serving.serve(request, scope, partial(view, request, scope, **path))

    return scoped


def _listing(
    request: HttpRequest, scope: Scope, template: str, find: Callable[..., Page], **more: Any
) -> TemplateResponse:
    account = request.GET.get("account", "")
    paging = PlacePagination(request)
    listed = find(account=account, after=paging.reached, limit=_ON_A_PAGE)
    context = {
        "items": listed.items,
        "cursor": paging.cursor(listed.reached),
        "accounts": scope.accounts(),
        "account": account,
    }
    return TemplateResponse(request, template, context | more)


@page
def home(request: HttpRequest, scope: Scope) -> TemplateResponse:
    find = partial(scope.results, newest_first=True)
    return _listing(request, scope, "portal/results.html", find)


@page
def rebills(request: HttpRequest, scope: Scope) -> TemplateResponse:
    return _listing(request, scope, "portal/rebills.html", scope.rebills)


@page
def savings(request: HttpRequest, scope: Scope) -> TemplateResponse:
    years = scope.saved_by_year(request.GET.get("account", ""))
    return _listing(
        request, scope, "portal/savings.html", scope.savings, years=years, notice=SAVINGS_NOTICE
    )


@page
def letters(request: HttpRequest, scope: Scope) -> TemplateResponse:
    return _listing(request, scope, "portal/letters.html", scope.letters)


@page
def accounts(request: HttpRequest, scope: Scope) -> TemplateResponse:
    return TemplateResponse(request, "portal/accounts.html", {"accounts": scope.accounts()})


@page
def result(request: HttpRequest, scope: Scope, number: int) -> TemplateResponse:
    figures = scope.result(number)
    context: dict[str, Any] = {"result": figures, "variances": scope.variances(number)}
    if figures.state != "billed":
        context |= _working(figures, scope.working(number))
    return TemplateResponse(request, "portal/result.html", context)


def _working(figures: Figures, worked: Worked) -> dict[str, Any]:
    working = Working(worked.document, figures.rule, figures.lines)
    steps = working.steps()
    cited = {name for step in steps for name in step.cite.split(", ")}
    timed = (chart for chart in working.charts if chart["series"])
    return {
        "worked": worked,
        "steps": steps,
        "paragraphs": [(name, gist) for name, gist in worked.paragraphs.items() if name in cited],
        "is_vouched": any(node["op"] == "vouched" for node in worked.document["nodes"]),
        "plots": [working.time_chart(chart, worked.series) for chart in timed],
        "bars": working.bar_charts(),
    }


@page
def checking(request: HttpRequest, scope: Scope) -> TemplateResponse:
    return TemplateResponse(request, "portal/checking.html", {"key": scope.key()})


@sensitive_post_parameters()
@for_parties
@require_http_methods(["GET", "HEAD", "POST"])
def password(request: HttpRequest) -> HttpResponse:
    form = own_password_form(request)
    if form.changed_password(request):
        return redirect("portal:home")
    return render(request, "portal/password.html", {"form": form})
