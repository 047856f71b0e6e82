"""Gives the demo's list two files that the inbox set aside, and an owner and a note."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

from audit.actors import SYSTEM, Actor
from billing.todo import listing
from billing.todo.items import Kind
from imports.inbox.ingest import ingest
from leafkit.spans import Span
from leafledger.demo.utility import GAPPED_METER


def leave_items(analyst: Actor, month: str, reason: str) -> None:
    """`month` has prices on file."""
    day = Span.of_month(month).first_day
    files = {
        "made-up-night.csv": f"meter,start,minutes,kwh\n{GAPPED_METER},{day}T00:00,15,12O.5",
        "made-up-resent-prices.csv": "Time Stamp,Name,PTID,LBMP ($/MWHr)\n"
        f"{day:%m/%d/%Y} 00:00,GENESE,61753,31.415",
    }
    with TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text, encoding="utf-8")
            os.utime(Path(folder, name), (0, 0))
        ingest(SYSTEM, Path(folder), reason=reason)
    for item in [own for own in listing.open_items() if own.kind is Kind.BLOCKED][:1]:
        listing.assign(analyst, item.id, analyst.name)
        listing.add_note(analyst, item.id, "Made up: the meter shop will read it again.")
