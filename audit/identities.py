"""Users whom an OpenID Connect provider vouches for. Each is known by issuer and subject alone."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, NoReturn

from audit import ledger, users
from audit.actors import SYSTEM_NAME, Actor, Permission
from audit.logins import STRANGER
from audit.models import User
from leafkit.errors import Forbidden, Problem, Refused

# No user can have this name.
_PROVIDER = Actor("(provider)", SYSTEM_NAME, users.PROVIDER_DOOR)
_LONGEST_SUBJECT = 255


class Person(NamedTuple):
    """What a provider says, once its signature is checked."""

    issuer: str
    subject: str
    name: str
    groups: Sequence[str] | None  # None where it does not say


def sign_in(person: Person, roles: Mapping[str, str], address: str) -> User:
    """Adds the user, or brings their role up to date. `roles` is by group: the first match wins."""
    identity = _identity(person.issuer, person.subject)
    user = User.objects.filter(identity=identity).first()
    name = user.username if user else person.name

    def refuse(cause: str) -> NoReturn:
        summary = f"{name[:150]} was not let in through the provider. {cause}"
        ledger.record(STRANGER, "login.declined", summary, identity=identity, address=address)
        raise Forbidden(cause)

    if user and not user.is_active:
        refuse("This login is disabled. Ask an admin to enable it.")
    if person.groups is None:
        refuse("The provider did not say which groups you are in.")
    if not (group := _first_among(roles, person.groups)):
        if user:
            # Or their tokens and open sessions would outlast their groups.
            users.change_user(_PROVIDER, name, active=False, reason="In no group that has a role")
        refuse("You are in no group that has a role here.")
    role, reason = roles[group], f"In the provider's group {group}"
    if user:
        return users.change_user(_PROVIDER, name, role=role, reason=reason)
    if User.objects.filter(username__iexact=ledger.storable(name)).exists():
        refuse(
            f"The name {name} belongs to another login. If it is yours, ask an admin to link it "
            f"to your subject, {person.subject}."
        )
    try:
        return users.add_user(_PROVIDER, name, role, None, identity=identity, reason=reason)
    except Refused as refused:
        refuse(f"The provider's name for you cannot be used here. {refused}")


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
            raise Refused(Problem(f"That subject is linked to {other}.", field="subject"))
        before, user.identity = user.audited(), identity
        user.set_unusable_password()
        user.save()
        summary = f"{name} is {'now' if identity else 'no longer'} linked to the provider"
        write.record("user.changed", summary, name=name, before=before, after=user.audited())


def _identity(issuer: str, subject: str) -> str:
    if not (0 < len(subject) <= _LONGEST_SUBJECT and subject.isprintable()):
        raise Refused(Problem("That is not a subject that a provider gives.", field="subject"))
    return f"{issuer} {subject}"


def _first_among(known: Collection[str], groups: Sequence[str]) -> str:
    return next((group for group in known if group in groups), "")
