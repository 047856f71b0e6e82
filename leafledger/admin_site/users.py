"""Users and API tokens, changed through `audit.users`."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from audit import users
from audit.actors import Permission
from audit.models import Event, Token, User
from leafledger.admin_site.base import RoleAdmin, actor_of, column
from leafledger.common import text
from leafledger.forms.base import Form, posted
from leafledger.forms.fields import reason_field
from leafledger.forms.users import NewUserForm, TokenForm, UserForm


def _columns(model: type[User | Token], names: str) -> list[Any]:
    return [column(model._meta.get_field(name)) for name in names.split()]


class ReasonForm(Form):
    reason = reason_field()


class _AccessAdmin(RoleAdmin):
    reads = Permission.MANAGE
    has_history = True
    named_by = ""

    def history_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        record = self.record(request, object_id)
        name = getattr(record, self.named_by)
        kinds = rf"^({self.opts.model_name}|password)\."
        events = Event.objects.filter(action__regex=kinds).order_by("-seq")
        return self.page(
            request,
            "admin/ledger_history.html",
            title=f"History of {self.opts.verbose_name}",
            original=record,
            on_history=True,
            events=[event for event in events if event.detail.get("name") == name],
        )


class UserAdmin(_AccessAdmin):
    writes = {"add": Permission.MANAGE, "change": Permission.MANAGE}
    named_by = "username"
    list_display = _columns(User, "username role party is_active last_login")
    list_filter = ["role", "is_active"]
    search_fields = ["username"]

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.require(request, "add")
        form = NewUserForm(posted(request))

        def add() -> str:
            return f"Added {form.save(actor_of(request)).username}."

        return self.operate(request, form, add, title="Add user")

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        user = self.record(request, object_id)
        form = UserForm(request, user)
        form.fields["reason"].required = True

        def change() -> str:
            form.save(actor_of(request))
            return f"Saved {user.username}."

        return self.operate(request, form, change, title="Change user", original=user)


class TokenAdmin(_AccessAdmin):
    writes = {"add": Permission.MANAGE, "change": Permission.MANAGE}
    named_by = "prefix"
    list_display = ["prefix", "user", *_columns(Token, "label read_only expires_at revoked_at")]
    list_filter = ["read_only", "revoked_at"]
    list_select_related = ["user"]
    search_fields = ["prefix", "label", "user__username"]

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.require(request, "add")
        form = TokenForm(posted(request))
        secrets: list[str] = []

        def add() -> str:
            secrets.append(form.save(actor_of(request)))
            return ""

        return self.operate(request, form, add, title="Add token", secrets=secrets)

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        token, form = self.record(request, object_id), ReasonForm(posted(request))

        def revoke() -> str:
            users.revoke_token(actor_of(request), token.prefix, reason=form.cleaned_data["reason"])
            return f"Revoked {token}."

        facts = [
            ("User", token.user),
            ("Label", token.label),
            ("Revoked", text.clock(token.revoked_at) or "No"),
        ]
        return self.operate(
            request,
            form,
            revoke,
            title="Revoke token",
            submit="Revoke",
            original=token,
            facts=facts,
        )
