"""How a request is taken in: its body, the format that it asks for, and its token's rate."""

import json
from collections import Counter
from collections.abc import Mapping
from typing import IO, Any

from rest_framework.exceptions import ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.throttling import SimpleRateThrottle

from audit.models import Token
from leafledger.api.problems import Failure, invalid

LARGEST_BODY = 32 * 2**20


class JsonParser(BaseParser):
    """Refuses a body that could be read in two ways."""

    media_type = "application/json"

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        body = stream.read(LARGEST_BODY + 1)
        if len(body) > LARGEST_BODY:
            cause = f"A JSON body may have {LARGEST_BODY // 2**20} MB. Upload more as a file."
            raise Failure(413, "too-large", cause)
        try:
            return json.loads(body, object_pairs_hook=_each_name_once)
        except RecursionError:
            raise ParseError("The body is nested too deeply.") from None
        except ValueError as error:
            raise ParseError(f"The body is not JSON: {error}") from None


def _each_name_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise invalid(name, f"{name} is given more than once")
    return members


class FormatByParameter(DefaultContentNegotiation):
    """`format` chooses a kind of file. Accept is not looked at, so an error is always JSON."""

    def select_renderer(
        self, request: Request, renderers: Any, format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        return renderers[0], renderers[0].media_type


class TokenRate(SimpleRateThrottle):
    scope = "token"

    def get_cache_key(self, request: Request, view: Any) -> str:
        assert isinstance(request.auth, Token)
        return f"api-rate-{request.auth.prefix}"
