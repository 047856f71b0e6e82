import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from leafkit.errors import Refused
from leafledger.database import ship_revisions_if_current


def test_a_database_from_a_later_release_is_refused(db):
    MigrationRecorder(connection).record_applied("billing", "9999_later")
    with pytest.raises(Refused, match=r"later release: it has migration billing\.9999_later"):
        ship_revisions_if_current()
