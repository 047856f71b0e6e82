"""What heads a letter: the utility's name and address, the addressee, and terms of payment."""

from itertools import zip_longest
from textwrap import wrap
from typing import NamedTuple

from audit.actors import Actor, Permission
from audit.models import Event
from imports.operations import save, setting
from imports.staging import Edit
from leafkit.book import SETTINGS, Row
from leafkit.errors import Refused
from leafkit.tables import LONGEST_TEXT

ADDRESS_LINES = 6
LONGEST_TERMS = 1500
_NAME = "utility-name"
_LINES = [f"utility-address-{place + 1}" for place in range(ADDRESS_LINES)]
# A setting holds one short line, so the text is stored in pieces.
_TERMS = [f"payment-terms-{place + 1}" for place in range(10)]


class Letterhead(NamedTuple):
    name: str
    address: list[str]
    payment_terms: str = ""  # the standing text on deferred payment


def on_file() -> Letterhead:
    address, terms = (list(filter(None, map(setting, names))) for names in (_LINES, _TERMS))
    return Letterhead(setting(_NAME), address, " ".join(terms))


def addressee(record: Row) -> list[str]:
    """A customer's name, and any contact and address."""
    lines = [record["name"], record.get("contact", ""), *record.get("address", "").split(";")]
    return [line.strip() for line in lines if line.strip()]


def set_letterhead(
    actor: Actor, name: str, address: str, payment_terms: str = "", *, reason: str = ""
) -> Event | None:
    """What is blank is taken off. Letters that were issued stay as they are."""
    lines = [line.strip() for line in address.splitlines() if line.strip()]
    if len(lines) > ADDRESS_LINES:
        raise Refused(f"An address has at most {ADDRESS_LINES} lines.", field="address")
    for field, texts in (("name", [name]), ("address", lines)):
        if any(len(text) > LONGEST_TEXT for text in texts):
            raise Refused(f"A line has at most {LONGEST_TEXT} characters.", field=field)
    pieces = wrap(payment_terms, LONGEST_TEXT, break_on_hyphens=False)
    if len(payment_terms) > LONGEST_TERMS or len(pieces) > len(_TERMS):
        cause = f"The text has at most {LONGEST_TERMS:,} characters."
        raise Refused(cause, field="payment_terms")
    values = dict(zip_longest(_LINES, lines, fillvalue=""))
    values |= dict(zip_longest(_TERMS, pieces, fillvalue=""))
    edits = [
        Edit(SETTINGS, {"name": key, "value": value or setting(key)}, withdrawn=not value)
        for key, value in ({_NAME: " ".join(name.split())} | values).items()
        if value or setting(key)
    ]
    actor.require(Permission.MANAGE)
    return save(actor, edits, reason=reason, action="letterhead.set")
