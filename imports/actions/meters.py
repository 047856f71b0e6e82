"""Puts meters in service, and exchanges them."""

from audit.snapshots import Snapshot
from imports.actions.rows import numbers_of, refuse, shifted
from imports.operations import putting
from imports.staging import Edit
from leafkit.book import METERS, Row
from leafkit.spans import start_of
from leafkit.timelines import dated


def install(base: Snapshot, service: Row, field: str) -> list[Edit]:
    """Refused where the meter serves elsewhere, since a later row would take it from there."""
    wanted = METERS.span_of(service)
    for span, row in dated(METERS, base.rows(METERS, "meter", service["meter"])):
        if span.end > wanted.start:
            account = numbers_of(base).current(row.get("account", ""))
            where = f"serves account {account}" if account else "is a class profile"
            refuse(f"Meter {service['meter']} {where} ({span}).", field)
    return putting(METERS, service)


def exchange(base: Snapshot, meter: str, moment: str, new_meter: str, terms: Row) -> list[Edit]:
    """A day alone means its start. `terms` are the new meter's adjustment and installer.

    One that is left out is the old meter's.
    """
    instant = start_of(moment)
    timeline = dated(METERS, base.rows(METERS, "meter", meter))
    serving = [row for span, row in timeline if span.start < instant < span.end]
    if not serving:
        refuse(f"Meter {meter} is not in service on both sides of {moment}.", "moment")
    [old] = serving
    if new_meter == meter:
        refuse("The new meter needs a number of its own.", "new_meter")
    for span, row in timeline:
        if span.start > instant and row.get("account") == old.get("account"):
            refuse(f"Meter {meter} has a later record on this account ({span}).", "moment")
    last = moment if "T" in moment else shifted(moment, -1)
    new = {**old, **terms, "meter": new_meter, "first_day": moment}
    return putting(METERS, {**old, "last_day": last}) + install(base, new, "new_meter")
