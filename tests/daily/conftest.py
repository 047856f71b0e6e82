from datetime import UTC, datetime

import pytest
from django.utils import timezone

from audit.models import Head
from leafkit.spans import NEW_YORK


@pytest.fixture
def at(db, monkeypatch):
    """Sets the clock, to a New York time unless the text has an offset."""

    # No event is earlier than the one before it, and the first was made by the real clock.
    Head.objects.update(at=None)

    def set_to(text):
        moment = datetime.fromisoformat(text)
        moment = moment if moment.tzinfo else moment.replace(tzinfo=NEW_YORK)
        monkeypatch.setattr(timezone, "now", lambda: moment.astimezone(UTC))

    return set_to
