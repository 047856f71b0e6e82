"""When this process does the day's work, and from which inbox."""

import re
from dataclasses import dataclass
from datetime import time
from functools import cache
from pathlib import Path

from leafkit.errors import Refused
from leafledger import environment


@dataclass
class Configured:
    """`serve` puts its flags in the place of the environment's values."""

    at: time | None  # on the New York clock
    inbox: Path | None


def parse_time(text: str) -> time:
    if not (found := re.fullmatch("([01]?[0-9]|2[0-3]):([0-5][0-9])", text)):
        raise ValueError("must be a time on the 24-hour clock, such as 05:30")
    return time(int(found[1]), int(found[2]))


@cache
def configured() -> Configured:
    at, inbox = environment.text("LEAFLEDGER_DAILY_AT"), environment.text("LEAFLEDGER_INBOX")
    try:
        return Configured(parse_time(at) if at else None, Path(inbox) if inbox else None)
    except ValueError as error:
        raise Refused(f"LEAFLEDGER_DAILY_AT {error}.") from None
