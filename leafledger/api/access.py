"""Who a request is from, and how many requests a token may make."""

from typing import TYPE_CHECKING

from rest_framework.request import Request
from rest_framework.throttling import SimpleRateThrottle

from audit.models import Token
from leafledger.common.access import Bearer

if TYPE_CHECKING:
    from rest_framework.views import APIView


class BearerToken(Bearer):
    """Every route's default, so a route that is added later refuses a party too."""


class TokenRate(SimpleRateThrottle):
    scope = "token"

    def get_cache_key(self, request: Request, view: "APIView") -> str:
        assert isinstance(request.auth, Token)
        return f"api-rate-{request.auth.prefix}"
