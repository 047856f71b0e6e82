"""What surrounds every request: its id and log line, the content policy, and outages."""

import logging
import re
import secrets
import sys
from collections.abc import Callable
from time import perf_counter

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.db import InterfaceError, OperationalError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views import defaults

from audit.log import witness
from leafkit.scratch import is_disk_full
from leafledger import health
from leafledger.api import problems
from leafledger.logs import request_id

log = logging.getLogger("leafledger.request")
Handler = Callable[[HttpRequest], HttpResponseBase]
HEALTH_PATH = "/healthz"
# One value in a query may itself be an address with a search in it.
_LONGEST_QUERY_VALUE = 5000
_PLAIN = "text/plain; charset=utf-8"
_PROXY_ID = re.compile(r"[\w-]{8,64}", re.ASCII)


def logged(get_response: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponseBase:
        sent_id, began = request.headers.get("X-Request-ID", ""), perf_counter()
        token = request_id.set(sent_id if _PROXY_ID.fullmatch(sent_id) else secrets.token_hex(8))
        try:
            response = get_response(request)
            response["X-Request-ID"] = request_id.get()
            _log(request, response, perf_counter() - began)
            return response
        finally:
            request_id.reset(token)

    return handle


def _log(request: HttpRequest, response: HttpResponseBase, seconds: float) -> None:
    # `request.user` is lazy. Its attributes are read only once a view has loaded it.
    user = vars(request).get("user")
    user = vars(user).get("_wrapped", user) if user is not None else None
    fields = {
        "method": request.method,
        # The query is left out: it holds account numbers and searches.
        "path": request.path,
        "status": response.status_code,
        "ms": round(seconds * 1000, 1),
        "user": getattr(user, "username", ""),
        "client": request.META.get("REMOTE_ADDR", ""),
    }
    routine = request.path == HEALTH_PATH or request.path.startswith(str(settings.STATIC_URL))
    log.log(logging.DEBUG if routine else logging.INFO, "request", extra={"fields": fields})


def content_policy(get_response: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", settings.CONTENT_SECURITY_POLICY)
        return response

    return handle


class Availability:
    """Answers health checks, and says in plain words why a request cannot be served."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        # Before the host and TLS are checked, since probes come by address and in plain HTTP.
        if request.path == HEALTH_PATH:
            return health.report()
        try:
            request.get_host()
        except DisallowedHost:
            message = "This site does not go by that name. LEAFLEDGER_URL sets its address.\n"
            return _refusal(request, 400, message)
        return self.get_response(request)

    def process_view(
        self, request: HttpRequest, view: object, args: object, named: dict[str, object]
    ) -> HttpResponse | None:
        """No record has such a number or text, and no database can be asked for it."""
        # The database may have been put back while the server ran.
        witness.watch()
        # The API names the parameter at fault by itself.
        if request.path.startswith("/api/"):
            return None
        if request.content_type == "multipart/form-data" and request.user.is_authenticated:
            try:
                request.FILES  # noqa: B018  Reading it puts the uploads on disk.
            except OSError as error:
                return _outage(request, error)
        if any(isinstance(value, int) and value >= 2**63 for value in named.values()):
            raise Http404
        if any(
            len(text) > _LONGEST_QUERY_VALUE for _, values in request.GET.lists() for text in values
        ):
            problems = [
                f"A search or a filter may have at most {_LONGEST_QUERY_VALUE:,} characters."
            ]
            return render(request, "400.html", {"problems": problems}, status=400)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return _outage(request, error)


def server_error(request: HttpRequest) -> HttpResponse:
    """A session is read and saved where `process_exception` sees no error."""
    return _outage(request, sys.exception()) or defaults.server_error(request)


def _outage(request: HttpRequest, error: BaseException | None) -> HttpResponse | None:
    if is_disk_full(error):
        log.error("A disk is full: %s", error)
        message = problems.DISK_FULL
    elif isinstance(error, OperationalError | InterfaceError):
        log.error("The database failed: %s", error)
        message = (
            "The database cannot be reached, or its disk is full. A change is stored whole or not "
            "at all, so check before you try again."
        )
    else:
        return None
    response = _refusal(request, 503, f"{message} Request {request_id.get()}.")
    response["Retry-After"] = "10"
    return response


def _refusal(request: HttpRequest, status: int, message: str) -> HttpResponse:
    if not request.path.startswith("/api/"):
        return HttpResponse(message, _PLAIN, status=status)
    details = problems.plain(status, message.strip())
    return JsonResponse(details, status=status, content_type=problems.MEDIA_TYPE)
