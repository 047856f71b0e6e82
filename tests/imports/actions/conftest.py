import pytest

from audit import ledger
from audit.snapshots import Snapshot
from imports.actions import plans
from tests.support import ANALYST, RECHARGE


class Desk:
    """Two accounts on file, and a way to act on them."""

    def __init__(self, site):
        self.site = site
        site.load(**RECHARGE | {"accounts": RECHARGE["accounts"] + "\n008,Made-up Dairy,chge,SC 3"})

    def do(self, action, *arguments, **options):
        return plans.commit(
            ANALYST, lambda base: action(base, *arguments, **options), reason="A test"
        )

    def rows(self, table, *columns):
        rows = Snapshot(ledger.head_seq()).rows(table)
        return sorted(tuple(row.get(name, "") for name in columns) for row in rows)


@pytest.fixture
def desk(site):
    return Desk(site)
