"""The one text form of what is hashed. Changing it would break every stored chain."""

import hashlib
import json
from datetime import UTC, date, datetime
from typing import Any


def _plain(value: Any) -> str:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no canonical form")


to_json = json.JSONEncoder(sort_keys=True, separators=(",", ":"), default=_plain).encode


def digest(value: Any) -> str:
    return hashlib.sha256(to_json(value).encode()).hexdigest()
