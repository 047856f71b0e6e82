"""API tokens, as the staff's API and the portal's both take them."""

from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated, PermissionDenied
from rest_framework.request import Request

from audit import users
from audit.models import Token, User


class Bearer(BaseAuthentication):
    """The only way in. A page's cookie counts for nothing, so no request can be forged with it."""

    # A token is for one API or the other.
    for_parties = False
    refusal = "A party's token reaches only /api/v1/portal/."

    def authenticate(self, request: Request) -> tuple[User, Token]:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            raise NotAuthenticated(
                "Send the header Authorization: Bearer TOKEN. `leafledger token add` makes one."
            )
        if not (token := users.live_token(secret.strip())):
            raise AuthenticationFailed("The token is unknown, expired or revoked.")
        if token.user.is_party != self.for_parties:
            raise PermissionDenied(self.refusal)
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return 'Bearer realm="leafledger"'
