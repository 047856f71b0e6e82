"""No route makes a token, since one that leaked could then outlive its revocation."""

from typing import Any

from rest_framework.serializers import Serializer

from audit import models, users
from audit.actors import ROLES, Permission
from leafledger.api import fields, lists
from leafledger.api.endpoints import Call, Endpoint, Reasoned, operation
from leafledger.api.problems import not_found


class Token(Serializer):
    prefix = fields.text("The token's start, which names it.", "ll_0a1b2c3d")
    user = fields.text("Whose it is.", "analyst", source="user.username")
    label = fields.text("What it is for.", "Billing system")  # type: ignore[assignment]
    read_only = fields.flag("Whether it may only read.")  # type: ignore[assignment]
    created_at = fields.time("When it was made.")
    expires_at = fields.time("Null if it does not expire.", allow_null=True)
    revoked_at = fields.time("Null unless it is revoked.", allow_null=True)


class Caller(Serializer):
    token = Token()
    role = fields.choice("The user's role.", ROLES)
    may = fields.listing(fields.choice("", Permission), "What this token may do.")


def _visible(call: Call) -> Any:
    tokens = models.Token.objects.select_related("user")
    return tokens if call.actor.may(Permission.MANAGE) else tokens.filter(user=call.token.user)


class Me(Endpoint):
    @operation("get_caller", Caller)
    def get(self, call: Call) -> Any:
        """See whose token this is, and what it may do."""
        may = [permission for permission in Permission if call.actor.may(permission)]
        return {"token": call.token, "role": call.actor.role, "may": may}


class Tokens(Endpoint):
    @operation("list_tokens", lists.page_of(Token), query=lists.Paged)
    def get(self, call: Call) -> Any:
        """List your tokens, or as an admin, everyone's."""
        return lists.page(call, _visible(call))


class OneToken(Endpoint):
    @operation("revoke_token", query=Reasoned, status=204, errors=[403])
    def delete(self, call: Call, prefix: str) -> None:
        """Revoke a token of yours, or as an admin, anyone's."""
        if not _visible(call).filter(prefix=prefix).exists():
            raise not_found(f"token {prefix} of yours")
        users.revoke_token(call.actor, prefix, reason=call.query["reason"])
