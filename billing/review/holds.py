"""A hold stops an account's approvals and its unsent figures, as during a dispute."""

from accounts.models import Hold
from accounts.numbers import Numbers
from audit import ledger
from audit.actors import Actor, Permission
from audit.models import Event, Version
from audit.snapshots import Snapshot
from imports import operations
from imports.staging import Edit
from leafkit.book import ACCOUNTS, HOLDS
from leafkit.errors import Code, Refused


def held() -> dict[str, Event]:
    """By each held account's first number, the event that says who held it, when and why."""
    versions = Version.objects.filter(table=HOLDS.name, lead__in=Hold.objects.values("account"))
    return {row.lead: row.event for row in versions.select_related("event").order_by("id")}


def hold(actor: Actor, account: str, *, reason: str) -> Event:
    return _change(actor, account, reason, lifting=False)


def lift(actor: Actor, account: str, *, reason: str) -> Event:
    return _change(actor, account, reason, lifting=True)


def describe(event: Event) -> str:
    return f"The account is on hold, by {event.actor}: {event.reason}"


def _change(actor: Actor, account: str, reason: str, *, lifting: bool) -> Event:
    actor.require(Permission.HOLD)
    if not reason.strip():
        what = "Lifting a hold" if lifting else "A hold"
        raise Refused(f"{what} needs a reason.", field="reason")
    with ledger.write(actor, reason.strip()) as write:
        base = Snapshot(write.seq - 1)
        ref = Numbers.known_at(base.seq).ref(ledger.storable(account))
        if not base.rows(ACCOUNTS, "account", ref):
            raise Refused(
                f"Account {account} is not on file.", field="account", code=Code.NOT_FOUND
            )
        staged = operations.stage_checked(base, [Edit(HOLDS, {"account": ref}, lifting)])
        event = operations.record(write, staged, "hold.lifted" if lifting else "hold.placed")
        if not event:
            state = "is not on hold" if lifting else "is on hold already"
            raise Refused(f"Account {account} {state}.", field="account")
        return event
