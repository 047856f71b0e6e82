"""Who a request is from, and how many requests a token may make."""

from typing import TYPE_CHECKING

from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated
from rest_framework.request import Request
from rest_framework.throttling import SimpleRateThrottle

from audit import users
from audit.models import Token, User

if TYPE_CHECKING:
    from rest_framework.views import APIView


class BearerToken(BaseAuthentication):
    """The only way in. A page's cookie counts for nothing, so no request can be forged with it."""

    def authenticate(self, request: Request) -> tuple[User, Token]:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            raise NotAuthenticated(
                "Send the header Authorization: Bearer TOKEN. `leafledger token add` makes one."
            )
        if not (token := users.live_token(secret.strip())):
            raise AuthenticationFailed("The token is unknown, expired or revoked.")
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return 'Bearer realm="leafledger"'


class TokenRate(SimpleRateThrottle):
    scope = "token"

    def get_cache_key(self, request: Request, view: "APIView") -> str:
        assert isinstance(request.auth, Token)
        return f"api-rate-{request.auth.prefix}"
