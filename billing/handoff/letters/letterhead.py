"""The utility's name and address, which head its letters."""

from typing import NamedTuple

from audit.actors import Actor, Permission
from audit.models import Event
from imports.operations import save, setting
from imports.staging import Edit
from leafkit.book import SETTINGS
from leafkit.errors import Problem, Refused
from leafkit.tables import LONGEST_TEXT

ADDRESS_LINES = 6
_NAME = "utility-name"
_LINES = [f"utility-address-{place + 1}" for place in range(ADDRESS_LINES)]


class Letterhead(NamedTuple):
    name: str
    address: list[str]


def on_file() -> Letterhead:
    return Letterhead(setting(_NAME), [line for line in map(setting, _LINES) if line])


def set_letterhead(actor: Actor, name: str, address: str, *, reason: str = "") -> Event | None:
    """What is blank is taken off. Letters that were issued stay as they are."""
    lines = [line.strip() for line in address.splitlines() if line.strip()]
    if len(lines) > ADDRESS_LINES:
        raise Refused(Problem(f"An address has at most {ADDRESS_LINES} lines.", field="address"))
    for field, texts in (("name", [name]), ("address", lines)):
        if any(len(text) > LONGEST_TEXT for text in texts):
            raise Refused(Problem(f"A line has at most {LONGEST_TEXT} characters.", field=field))
    values = dict.fromkeys(_LINES, "") | dict(zip(_LINES, lines, strict=False))
    edits = [
        Edit(SETTINGS, {"name": key, "value": value or setting(key)}, withdrawn=not value)
        for key, value in ({_NAME: " ".join(name.split())} | values).items()
        if value or setting(key)
    ]
    actor.require(Permission.MANAGE)
    return save(actor, edits, reason=reason, action="letterhead.set")
