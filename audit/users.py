"""Operations on users and API tokens. Each is an event."""

import hashlib
import re
import secrets
from datetime import datetime
from difflib import get_close_matches

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db.models import F
from django.utils import timezone
from django.utils.crypto import salted_hmac

from audit import canonical, ledger
from audit.actors import SYSTEM_NAME, Actor, Permission
from audit.models import Token, User
from audit.snapshots import Snapshot
from leafkit.book import PARTIES
from leafkit.errors import Code, Problem, Refused

PROVIDER_DOOR = "provider"
PASSWORD_CHANGED = "password.changed"
_PREFIX_LENGTH = 11
LONGEST_LABEL = 100


def find_user(name: str) -> User:
    user = User.objects.filter(username=ledger.storable(name)).first()
    if not user:
        raise Refused(f"There is no user {name}.", field="username", code=Code.NOT_FOUND)
    return user


def add_user(
    actor: Actor,
    name: str,
    role: str,
    password: str | None,
    *,
    reason: str = "",
    party: str = "",
    identity: str = "",
) -> User:
    """With no password the user cannot log in, but can hold tokens and run commands."""
    actor.require(Permission.MANAGE)
    user = User(username=name, role=role, party=party.strip(), identity=identity)
    _set_password(user, password)
    user.given_by = [] if password is None else others_than(user, actor)
    with ledger.write(actor, reason) as write:
        _validate(user)
        _require_known_party(user)
        if name.lower() == SYSTEM_NAME or User.objects.filter(username__iexact=name).exists():
            raise Refused(f"The name {name} is taken.", field="username")
        user.save()
        summary = f"{name} added as {_role_text(user)}"
        write.record("user.added", summary, name=name, after=user.audited())
    return user


def others_than(user: User, actor: Actor) -> list[str]:
    """Who, besides the user, comes to know a secret that the actor gives them."""
    return sorted(actor.people - {user.username})


def _role_text(user: User) -> str:
    return f"{user.role} {user.party}".strip()


def state_digest(user: User) -> str:
    return canonical.digest(user.audited())


def change_user(
    actor: Actor,
    name: str,
    *,
    role: str | None = None,
    active: bool | None = None,
    reason: str = "",
    seen: str = "",
    party: str | None = None,
) -> User:
    """`seen` is the user's `state_digest` when the actor looked. A change since is refused."""
    actor.require(Permission.MANAGE)
    with ledger.write(actor, reason) as write:
        user = find_user(name)
        if seen and seen != state_digest(user):
            now = f"{user.role} and {'active' if user.is_active else 'disabled'}"
            raise Refused(
                f"Someone has changed {name}, who is now {now}. Open the user again.",
                code=Code.CHANGED_SINCE,
            )
        before = user.audited()
        if user.identity and role not in (None, user.role) and actor.door != PROVIDER_DOOR:
            cause = f"The role of {name} comes from the provider's groups. Change it there."
            raise Refused(cause, field="role")
        user.role = role or user.role
        if party is not None:
            user.party = party.strip()
        elif not user.is_party:
            user.party = ""
        user.is_active = user.is_active if active is None else active
        if user.audited() == before:
            return user
        if name == actor.name:
            raise Refused("Another admin must change your role or disable your login.")
        _validate(user)
        if user.party != before.get("party"):
            _require_known_party(user)
        user.save()
        summary = f"{name} is now {_role_text(user) if user.is_active else 'disabled'}"
        write.record("user.changed", summary, name=name, before=before, after=user.audited())
        # Opens formats 1 and 2: they disabled users and left their tokens, so enabling revokes too.
        if user.is_active != before["active"]:
            end_sessions_and_tokens(actor, user, reason)
    return user


def set_password(actor: Actor, name: str, password: str, *, reason: str = "") -> User:
    """Setting another user's password is a reset, which also ends their tokens."""
    is_reset = name != actor.name
    if is_reset or actor.read_only:
        actor.require(Permission.MANAGE)
    user = find_user(name)
    _set_password(user, password)
    changed = ["password", "has_own_secret"]
    user.has_own_secret = not is_reset
    if is_reset:
        user.given_by, user.reset_at = others_than(user, actor), timezone.now()
        changed += ["given_by", "reset_at"]
    with ledger.write(actor, reason) as write:
        user.save(update_fields=changed)
        summary = f"Password of {name} {'reset' if is_reset else 'changed'}"
        write.record(PASSWORD_CHANGED, summary, name=name, tried=mark_of(name))
        if is_reset:
            end_sessions_and_tokens(actor, user, reason)
    return user


def mark_of(name: str) -> str:
    """Stands for a name in the count of wrong passwords. What was typed is sometimes a password."""
    return salted_hmac("login", name, algorithm="sha256").hexdigest()[:16]


def end_sessions_and_tokens(actor: Actor, user: User, reason: str) -> None:
    """For good. Call it under the ledger's lock."""
    user.session_series = F("session_series") + 1
    user.save(update_fields=["session_series"])
    user.refresh_from_db(fields=["session_series"])
    for prefix in user.tokens.filter(revoked_at=None).values_list("prefix", flat=True):
        revoke_token(actor, prefix, reason=reason)


def password_objection(user: User) -> str:
    """Why the user may not have a password, or log in with one."""
    if user.identity:
        return f"{user.username} signs in through the provider, and has no password here."
    if settings.PASSWORDS == "none" or (settings.PASSWORDS == "parties" and not user.is_party):
        return "Passwords are turned off. Staff sign in through the provider."
    return ""


def _set_password(user: User, password: str | None) -> None:
    if password is not None:
        if objection := password_objection(user):
            raise Refused(objection, field="password")
        try:
            validate_password(password, user)
        except ValidationError as error:
            raise Refused(Problem(text, field="password") for text in error.messages) from None
    user.set_password(password)


def _validate(user: User) -> None:
    if user.is_party and not user.party:
        raise Refused("A party's login must name its party.", field="party")
    if user.party and not user.is_party:
        raise Refused("Only the role party names a party. Staff see all.", field="party")
    if not user.party.isprintable():
        raise Refused("The party's name holds a control character.", field="party")
    try:
        user.clean_fields()
    except ValidationError as error:
        faults = error.message_dict.items()
        raise Refused(
            Problem(f"{name}: {texts[0]}", field=name) for name, texts in faults
        ) from None


def _require_known_party(user: User) -> None:
    """A mistyped name would show nothing, until the day that another party is given it."""
    if not user.is_party:
        return
    known = {row["party"] for row in Snapshot(ledger.head_seq()).rows(PARTIES)}
    if user.party not in known:
        near = get_close_matches(user.party, known, 1)
        advice = f"Did you mean {near[0]}?" if near else "Add its accounts there first."
        cause = f"The parties table has no party {user.party}. {advice}"
        raise Refused(cause, field="party")


def new_prefix() -> str:
    return f"ll_{secrets.token_hex(4)}"


def add_token(
    actor: Actor,
    name: str,
    *,
    label: str = "",
    read_only: bool = False,
    expires_at: datetime | None = None,
    reason: str = "",
    prefix: str = "",
) -> str:
    """Gives the token, which is not stored. A form sends a `new_prefix`, so as to make only one."""
    if name != actor.name or actor.read_only:
        actor.require(Permission.MANAGE)
    ledger.require_short(label, "label", LONGEST_LABEL)
    if expires_at and expires_at <= timezone.now():
        raise Refused("That time has passed, so the token would never work.", field="last_day")
    if prefix and not re.fullmatch("ll_[0-9a-f]{8}", prefix):
        raise Refused("That is not the start of a token.")
    secret = (prefix or new_prefix()) + secrets.token_hex(24)
    with ledger.write(actor, reason) as write:
        if prefix and Token.objects.filter(prefix=prefix).exists():
            raise Refused(
                f"This form has made token {prefix} already, and it cannot be shown again. "
                "If you did not copy it, revoke it and add another.",
                code=Code.ALREADY_DONE,
            )
        user = find_user(name)
        if not user.is_active:
            raise Refused(f"{name} is disabled.", field="username")
        token = Token.objects.create(
            user=user,
            made_by=actor.name,
            shared_with=others_than(user, actor),
            prefix=secret[:_PREFIX_LENGTH],
            sha256=_hashed(secret),
            label=ledger.storable(label)[:LONGEST_LABEL],
            read_only=read_only,
            created_at=timezone.now(),
            expires_at=expires_at,
        )
        write.record("token.added", f"{token} for {name}", name=token.prefix, after=token.audited())
    return secret


def revoke_token(actor: Actor, prefix: str, *, reason: str = "") -> None:
    with ledger.write(actor, reason) as write:
        token = Token.objects.filter(prefix=ledger.storable(prefix[:_PREFIX_LENGTH])).first()
        if not token or token.user.username != actor.name or actor.read_only:
            actor.require(Permission.MANAGE)
        if not token:
            raise Refused(f"There is no token {prefix[:_PREFIX_LENGTH]}.", code=Code.NOT_FOUND)
        if token.revoked_at:
            return
        before, token.revoked_at = token.audited(), timezone.now()
        token.save()
        write.record(
            "token.revoked",
            f"{token} revoked",
            name=token.prefix,
            before=before,
            after=token.audited(),
        )


def live_token(secret: str) -> Token | None:
    token = Token.objects.select_related("user").filter(sha256=_hashed(secret)).first()
    return token if token and token.state == "active" else None


def _hashed(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
