"""Users who sign in through an OpenID Connect provider, known by issuer and subject alone."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple, NoReturn

from django.utils import timezone

from audit import ledger, users
from audit.actors import SYSTEM_NAME, Actor, Permission
from audit.logins import STRANGER
from audit.models import User
from leafkit.errors import Forbidden, Refused

# No user can have this name.
_PROVIDER = Actor("(provider)", SYSTEM_NAME, users.PROVIDER_DOOR)
_LONGEST_SUBJECT = 255


class Person(NamedTuple):
    """What a provider says, once its signature is checked."""

    issuer: str
    # By claim, what the provider calls the person. The site's chosen claim comes first.
    subjects: Mapping[str, str]
    name: str
    groups: Sequence[str] | None  # None where there are too many for it to list


def sign_in(person: Person, roles: Mapping[str, str], address: str) -> User:
    """Adds the user, or brings their role up to date. `roles` is by group: the first match wins."""
    claim, subject = next(iter(person.subjects.items()))
    identity = _identity(person.issuer, subject)
    user = _login_of(person, identity)
    name = user.username if user else person.name

    def refuse(cause: str) -> NoReturn:
        summary = f"{name[:150]} was not let in through the provider. {cause}"
        ledger.record(STRANGER, "login.declined", summary, identity=identity, address=address)
        raise Forbidden(cause)

    if user and not user.is_active:
        refuse("This login is disabled. Ask an admin to enable it.")
    if person.groups is None:
        refuse(
            "You are in more groups than the provider will list, so it sent none. "
            "Ask an admin to have it send only the groups that have a role here."
        )
    if not (group := next((known for known in roles if known in person.groups), "")):
        if user:
            # Or their tokens and open sessions would outlast their groups.
            users.change_user(_PROVIDER, name, active=False, reason="In no group that has a role")
        sent = f"these groups: {', '.join(person.groups)}" if person.groups else "no groups"
        refuse(f"You are in no group that has a role here. The provider sent {sent}.")
    role, reason = roles[group], f"In the provider's group {group}"
    if user:
        _set_identity(_PROVIDER, name, identity, f"The site now goes by the claim {claim}")
        user = users.change_user(_PROVIDER, name, role=role, reason=reason)
    elif objection := _why_not_new(person, claim):
        refuse(f"{objection} Ask an admin to link a login to your {claim}, which is {subject}.")
    else:
        try:
            user = users.add_user(_PROVIDER, name, role, None, identity=identity, reason=reason)
        except Refused as refused:
            refuse(f"The provider's name for you cannot be used here. {refused}")
    user.matched_claim = claim
    user.save(update_fields=["matched_claim"])
    return user


def _login_of(person: Person, identity: str) -> User | None:
    """A login from before the site chose another claim is found by the one that it last matched."""
    earlier = (
        User.objects.filter(identity=f"{person.issuer} {subject}", matched_claim__in=[claim, ""])
        for claim, subject in person.subjects.items()
    )
    matches = chain([User.objects.filter(identity=identity)], earlier)
    return next(chain.from_iterable(matches), None)


def _why_not_new(person: Person, claim: str) -> str:
    """Under a second login, a person could approve their own earlier work."""
    for other in User.objects.all():
        if other.username.casefold() == person.name.casefold():
            return f"The name {person.name} belongs to another login."
        if not other.identity:
            if other.is_staff and _short_name(other.username) == _short_name(person.name):
                return f"The login {other} may be yours."
        elif other.matched_claim != claim or not other.identity.startswith(f"{person.issuer} "):
            return f"The login {other} may be yours, since its link has not yet been used."
    return ""


def _short_name(name: str) -> str:
    return name.partition("@")[0].casefold()


def link(actor: Actor, name: str, issuer: str, subject: str, *, reason: str = "") -> None:
    """Hands a login to a person at the provider. Its password and open sessions end."""
    actor.require(Permission.MANAGE)
    if not issuer:
        raise Refused("No provider is set. LEAFLEDGER_OIDC_ISSUER names one.")
    _set_identity(actor, name, _identity(issuer, subject), reason)


def unlink(actor: Actor, name: str, *, reason: str = "") -> None:
    actor.require(Permission.MANAGE)
    _set_identity(actor, name, "", reason)


def _set_identity(actor: Actor, name: str, identity: str, reason: str) -> None:
    with ledger.write(actor, reason) as write:
        user = users.find_user(name)
        if user.identity == identity:
            return
        if user.is_party:
            raise Refused(f"{name} is a party's login. The provider is for staff.")
        if identity and (other := User.objects.filter(identity=identity).first()):
            raise Refused(f"That subject is linked to {other}.", field="subject")
        before, user.identity = user.audited(), identity
        user.set_unusable_password()
        if actor != _PROVIDER:
            # An admin could link a login to a subject of their own, so it counts as a reset.
            user.given_by, user.reset_at = users.others_than(user, actor), timezone.now()
            user.has_own_secret, user.matched_claim = True, ""
        user.save()
        summary = f"{name} is {'now' if identity else 'no longer'} linked to the provider"
        write.record("user.changed", summary, name=name, before=before, after=user.audited())
        if not identity:
            # Or those that had lapsed would work again.
            users.end_sessions_and_tokens(actor, user, reason)


def _identity(issuer: str, subject: str) -> str:
    if not (0 < len(subject) <= _LONGEST_SUBJECT and subject.isprintable()):
        raise Refused("That is not a subject that a provider gives.", field="subject")
    return f"{issuer} {subject}"
