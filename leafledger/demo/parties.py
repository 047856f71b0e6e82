"""The demo's outside party: an adviser to three customers, one of them only lately."""

from audit.actors import Actor
from imports.operations import save
from imports.staging import Edit
from leafkit.book import PARTIES

NAME = "Sample Energy Advisers (made up)"


def load_parties(actor: Actor, months: list[str], reason: str) -> None:
    since = {"210078": months[0], "360202": months[0], "000417": months[-6]}
    edits = [
        Edit(PARTIES, {"party": NAME, "sees_account": account, "first_day": f"{month}-01"})
        for account, month in since.items()
    ]
    save(actor, edits, reason=reason)
