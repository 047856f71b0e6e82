import itertools
import os

from audit import ledger
from audit.snapshots import Snapshot
from imports.quality.service import readings_of
from tests.support import days

ACCOUNTS = "account,customer,utility,service_class\n007,Made-up Mill,chge,SC 3"
_TIMES = itertools.count(1_700_000_000)


def meters(*names):
    return "\n".join(["meter,account,role", *(f"{name},007,load" for name in names)])


def drop(folder, name, text):
    """Long ago, and after every file dropped before it."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / name
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    os.utime(path, (moment := next(_TIMES), moment))
    return path


def names_in(folder):
    return sorted(path.name for path in folder.iterdir() if path.is_file())


def kwh(meter, first, last=None):
    found = readings_of(Snapshot(ledger.head_seq()), meter, days(first, last))
    return sum(found.value.tolist()) // 10**6
