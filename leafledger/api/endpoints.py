"""One declaration both checks a request and describes it in the schema, so the two agree."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial, wraps
from inspect import Parameter, getdoc, signature
from typing import Any, TypeVar

from django import urls
from django.db.models import Model, QuerySet
from django.http import HttpResponseBase
from django.urls import URLPattern
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from audit import ledger
from audit.actors import Actor, Permission
from audit.models import Token
from leafkit.sheets import BINARY_TYPES
from leafledger.api import fields, idempotency, problems
from leafledger.api.fields import Strict

ANY_FILE = "application/octet-stream"
M = TypeVar("M", bound=Model)
_KEY = OpenApiParameter(
    idempotency.HEADER,
    {"type": "string", "pattern": idempotency.KEY_PATTERN},
    OpenApiParameter.HEADER,
    description="Any text of your own. A repeat with the same key gets the first answer again.",
)


class Endpoint(APIView):
    # The heading under which the docs list it, as urls.py gives it.
    tag = ""
    http_method_names = ["get", "post", "put", "patch", "delete", "head"]

    @property
    def default_response_headers(self) -> dict[str, str]:
        return super().default_response_headers | {"Cache-Control": "no-store"}


class Reasoned(Strict):
    reason = fields.reason()


@dataclass(frozen=True)
class Call:
    """A request that was found allowed and well formed."""

    request: Request
    token: Token
    actor: Actor
    query: dict[str, Any]
    body: dict[str, Any]


def operation(
    name: str,
    answer: type[Serializer] | None = None,
    *,
    query: type[Strict] = Strict,
    body: type[Strict] | None = None,
    status: int = 200,
    needs: Permission = Permission.READ,
    files: Iterable[str] = (),
    also: dict[int, Any] | None = None,
    errors: Iterable[int] = (),
    headers: Iterable[OpenApiParameter] = (),
    example: dict[str, Any] | None = None,
    lengthy: bool = False,
) -> Callable[[Callable[..., Any]], Callable[..., HttpResponseBase]]:
    """The handler takes a Call, and gives a response or what `answer` is to show.

    Its docstring is the operation's text. `files` are the media types that it can send, and
    `also` has its further answers, by status. `errors` are statuses beyond the usual ones, which
    include 404 where the address names a record.
    """

    def decorate(handler: Callable[..., Any]) -> Callable[..., HttpResponseBase]:
        is_post = handler.__name__ == "post"

        def respond(view: Endpoint, call: Call, path: dict[str, Any]) -> Any:
            response = handler(view, call, **path)
            if isinstance(response, HttpResponseBase):
                wants_bytes = call.request.headers.get("Accept") == ANY_FILE
                if wants_bytes and "Content-Disposition" in response:
                    response["Content-Type"] = ANY_FILE
                return response
            return Response(answer(response).data if answer else None, status)

        @wraps(handler)
        def checked(view: Endpoint, request: Request, **path: Any) -> HttpResponseBase:
            token = request.auth
            assert isinstance(token, Token)
            actor = token.actor()
            actor.require(needs)
            parameters = _valid(query(data=request.query_params))
            sent = _valid(body(data=request.data)) if body else {}
            work = partial(respond, view, Call(request, token, actor, parameters, sent), path)
            return idempotency.once(request, work, lengthy=lengthy) if is_post else work()

        summary, _, more = (getdoc(handler) or "").partition("\n\n")
        allowed = "" if needs is Permission.READ else f"Takes a role that may {needs}."
        failures = {400, 401, 422, 429, 503, *errors}
        failures |= {403} if allowed else set()
        failures |= {413, 415} if body else set()
        failures |= {409} if is_post else set()
        failures |= {404} if _takes_path(handler) else set()
        if answer and files and "format" in query().fields:
            as_file = operation(
                f"export_{name.removeprefix('list_').removeprefix('get_')}",
                query=_file_query(query),
                needs=needs,
                files=files,
                errors=[*errors, 404] if _takes_path(handler) else errors,
            )
            checked.as_file = as_file(_exporting(handler, summary))  # type: ignore[attr-defined]
        return extend_schema(
            operation_id=name,
            summary=summary.removesuffix("."),
            description="\n\n".join(filter(None, [more, allowed])) or summary,
            parameters=[query, *headers, *[_KEY] * is_post],
            request=body,
            examples=[OpenApiExample(name, example, request_only=True)] if example else None,
            responses=_responses(summary, answer, status, files, failures) | (also or {}),
        )(checked)

    return decorate


def _takes_path(handler: Callable[..., Any]) -> bool:
    """Whether its address names a record, which may not exist."""
    _view, _call, *more = signature(handler).parameters.values()
    return any(parameter.kind is Parameter.POSITIONAL_OR_KEYWORD for parameter in more)


def _file_query(query: type[Strict]) -> type[Strict]:
    about = "The kind of file. The audit trail notes each export."
    members: dict[str, Any] = {
        "format": fields.choice(about, ["csv", *BINARY_TYPES], default="csv"),
        "limit": None,
        "cursor": None,
    }
    return fields.serializer(f"{query.__name__}Export", query, members)


def _exporting(handler: Callable[..., Any], summary: str) -> Callable[..., Any]:
    def get(view: Endpoint, call: Call, **path: Any) -> Any:
        return handler(view, call, **path)

    get.__doc__ = f"{summary.removesuffix('.')}: all of it, as a file."
    return get


def with_exports(routes: Iterable[URLPattern]) -> Iterator[URLPattern]:
    """After each list that can be a file, a route that gives nothing else."""
    for route in routes:
        yield route
        view: Any = getattr(route.callback, "cls", None)
        if as_file := getattr(getattr(view, "get", None), "as_file", None):
            members = {"get": as_file, "http_method_names": ["get", "head"]}
            export: Any = type(f"{view.__name__}Export", (view,), members)
            yield urls.path(f"{route.pattern}export/", export.as_view(**route.callback.initkwargs))  # type: ignore[attr-defined]


def _valid(serializer: Strict) -> dict[str, Any]:
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data


def _responses(
    summary: str,
    answer: type[Serializer] | None,
    status: int,
    files: Iterable[str],
    failures: Iterable[int],
) -> dict[Any, Any]:
    # Generators take the first media type that they know, and know bytes only by this one.
    types = dict.fromkeys([ANY_FILE, *files] if files else [])
    responses: dict[Any, Any] = {
        (status, media_type): OpenApiResponse(OpenApiTypes.BINARY, summary) for media_type in types
    }
    if answer or not responses:
        responses = {status: OpenApiResponse(answer, summary)} | responses
    return responses | {
        (code, problems.MEDIA_TYPE): OpenApiResponse(
            problems.ProblemDetails, problems.MEANINGS[code]
        )
        for code in sorted(failures)
    }


def one(records: QuerySet[M], number: int) -> M:
    if record := records.filter(pk=number).first():
        return record
    raise problems.not_found(f"{records.model._meta.verbose_name} {number}")


def known_seq(call: Call) -> int:
    """The last event at `as_known_at`, or now."""
    moment = call.query.get("as_known_at")
    return ledger.seq_at(moment) if moment else ledger.head_seq()
