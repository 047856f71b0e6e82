"""Every error as RFC 9457 problem details."""

import json
import logging
from collections.abc import Iterable, Iterator
from http import HTTPStatus
from typing import Any

from django.core.exceptions import RequestDataTooBig, SuspiciousOperation
from django.core.signing import BadSignature
from django.db import InterfaceError, OperationalError
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from audit.breaks import Paused
from imports.readers import Question
from leafkit.errors import Code, Forbidden, Problem, Refused, Wording
from leafkit.scratch import is_disk_full
from leafledger.api import fields

MEDIA_TYPE = "application/problem+json"
MEANINGS = {
    400: "A parameter or field is unknown, missing or malformed.",
    401: "The token is missing, unknown, expired or revoked.",
    403: "The token, or its user's role, does not allow this.",
    404: "There is no such record.",
    409: "The record exists already, or a request with this Idempotency-Key is still at work.",
    412: "The record has changed since it had the ETag in If-Match.",
    413: "The body is too large.",
    415: "The body is of another media type.",
    422: "The request is well formed, but refused. Nothing of it is stored.",
    428: "If-Match is missing.",
    429: "The token is over its rate. Retry-After says how many seconds to wait.",
    503: "The database is out of reach, or the site is paused after a restore. Try again.",
}
# The usual kind of problem for each status.
_KINDS = {
    400: "invalid",
    401: "unauthenticated",
    403: "forbidden",
    404: "not-found",
    405: "method-not-allowed",
    409: "exists",
    412: "changed-since",
    413: "too-large",
    415: "unsupported-media-type",
    422: "refused",
    428: "etag-needed",
    429: "rate-limited",
    503: "unavailable",
}
DISK_FULL = "A disk of the server is full. Try again once some room has been freed."
_MOST_LISTED = 200
_log = logging.getLogger(__name__)


class FaultyRow(Serializer):
    table = fields.text("Its table.", "allocations")
    key = fields.texts("The cells of its key, in the table's order.", "R1")


class RemedyOption(Serializer):
    name = fields.text("As in the `import` command, with _ for -.", "over_edits")
    value = fields.text("Blank for a switch, or where you must supply it.", "")


class Remedy(Serializer):
    options = RemedyOption(many=True, help_text="To be given together.")
    purpose = fields.text("When this one is right.", "if the import is right")


class Fault(Serializer):
    code = fields.text("The kind of fault. Go by this, and never by `detail`.", "bad-value")
    detail = fields.text("What is wrong.", "kw is -5, and may not be below 0")
    field = fields.text("The parameter, header or field at fault, if one is.", "kw")
    file = fields.text("The uploaded file at fault, if one is.", "")
    line = fields.integer("Its line, or a row's place in the body from 1. Otherwise 0.", 0)
    record = FaultyRow(allow_null=True, help_text="The input row at fault, if one is.")
    remedies = Remedy(many=True, help_text="Any one of them resolves it.")


class ProblemDetails(Serializer):
    type = fields.text("The kind of problem.", "urn:leafledger:problem:refused")
    title = fields.text("The kind, in words.", "Refused")
    status = fields.integer("The HTTP status.", 422)
    detail = fields.text("The first fault.", "kw is -5, and may not be below 0")
    errors = Fault(many=True)  # type: ignore[assignment]


class Failure(Exception):
    """A refusal that has a status of its own."""

    def __init__(self, status: int, kind: str, cause: str, field: str = "", line: int = 0) -> None:
        super().__init__(cause)
        self.status, self.kind, self.problem = status, kind, Problem(cause, "", line, field)


def not_found(what: str) -> Failure:
    return Failure(404, _KINDS[404], f"There is no {what}.")


def invalid(field: str, cause: str) -> Failure:
    return Failure(400, _KINDS[400], cause, field)


def plain(status: int, cause: str) -> dict[str, Any]:
    """The body of a problem of the usual kind for its status."""
    return _details(status, [Problem(cause)]).data


def answer(error: Exception, context: dict[str, Any]) -> Response:
    match error:
        case Failure():
            return _details(error.status, [error.problem], error.kind)
        case Forbidden():
            return _details(403, error.problems)
        case Paused():
            return _details(503, error.problems, "paused")
        case Question():
            return _details(422, error.problems, "option-needed")
        case Refused():
            return _details(422, error.problems)
        case exceptions.ValidationError():
            return _details(400, _faults(error.detail, ""))
        case exceptions.APIException():
            kind = _KINDS.get(error.status_code, "refused")
            response = _details(error.status_code, [Problem(str(error.detail))], kind)
            if challenge := getattr(error, "auth_header", None):
                response["WWW-Authenticate"] = challenge
            if isinstance(error, exceptions.Throttled):
                response["Retry-After"] = str(getattr(error, "wait", None) or 1)
            return response
        case BadSignature():
            cause = "cursor is not one that this list gave"
            return _details(400, [Problem(cause, field="cursor")])
        case RequestDataTooBig():
            return _details(413, [Problem("The body is too large, its files aside.")])
        case SuspiciousOperation():
            return _details(400, [Problem(str(error))])
    _log.error("The API failed at %r", context["request"].path, exc_info=error)
    if is_disk_full(error):
        return _details(503, [Problem(DISK_FULL)])
    if isinstance(error, OperationalError | InterfaceError):
        return _details(503, [Problem("The database is out of reach. Try again.")])
    return _details(500, [Problem("The server failed. Its log says why.")])


def _details(status: int, problems: Iterable[Problem], kind: str = "") -> Response:
    kind = kind or _KINDS.get(status, "server-error" if status >= 500 else "invalid")
    listed = list(problems) or [Problem(HTTPStatus(status).phrase)]
    more = f" (and {len(listed) - 1:,} more)" if len(listed) > 1 else ""
    details = {
        "type": f"urn:leafledger:problem:{kind}",
        "title": kind.replace("-", " ").capitalize(),
        "status": status,
        "detail": f"{listed[0]}{more}",
        "errors": [_fault(problem, kind) for problem in listed[:_MOST_LISTED]],
    }
    return Response(details, status, content_type=MEDIA_TYPE)


def _fault(problem: Problem, kind: str) -> dict[str, Any]:
    record = problem.record
    return {
        "code": kind if problem.code == Code.REFUSED else str(problem.code),
        "detail": Wording().cause(problem),
        "field": problem.field,
        "file": problem.file,
        "line": problem.line,
        "record": record and {"table": record.table, "key": json.loads(record.key)},
        "remedies": list(Remedy(problem.remedies, many=True).data),
    }


def _faults(detail: Any, path: str) -> Iterator[Problem]:
    if isinstance(detail, str):
        yield Problem(f"{path or 'The body'} {detail}", field=path)
        return
    for name, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
        if name == "non_field_errors" or (isinstance(inner, str) and isinstance(detail, list)):
            yield from _faults(inner, path)
        elif isinstance(name, int):
            yield from _faults(inner, f"{path}[{name}]")
        else:
            yield from _faults(inner, f"{path}.{name}" if path else name)
