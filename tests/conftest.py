import gc
from datetime import date
from pathlib import Path
from uuid import uuid4

import pytest
from django.conf import settings as django_settings
from django.test import Client
from hypothesis import HealthCheck, settings

from audit import users
from audit.actors import SYSTEM
from audit.log import witness
from audit.models import User
from billing.review import limits
from billing.worklist import listing
from leafkit.spans import months_before
from leafledger import celery  # noqa: F401  Tasks run at once, as tests/settings.py asks.
from leafledger.cli.main import collect_garbage_seldom
from tests.prebuilt import Prebuilt
from tests.support import PASSWORD, Installation, Site, write_sample

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
collect_garbage_seldom()

_CORE = [Path(__file__).parent / name for name in ("leafkit", "tariffs", "imports/readers")]


def pytest_ignore_collect(collection_path, config):
    """`-m core` need not import the other tests, which takes seconds in each worker."""
    path = collection_path
    is_near = any(path.is_relative_to(folder) or folder.is_relative_to(path) for folder in _CORE)
    return True if config.option.markexpr == "core" and not is_near else None


def pytest_itemcollected(item):
    if "django_db_setup" in item.fixturenames or item.get_closest_marker("django_db"):
        item.add_marker("database")
    elif not item.get_closest_marker("slow") and any(map(item.path.is_relative_to, _CORE)):
        item.add_marker("core")


def pytest_collection_finish():
    """What has been imported stays, so no search for cycles need look at it again."""
    gc.freeze()


@pytest.fixture(autouse=True)
def own_log_key(tmp_path_factory, monkeypatch):
    """Each test's database is a new log, which a key kept from another would take for a fork."""
    folder = tmp_path_factory.getbasetemp() / "log-keys" / uuid4().hex
    monkeypatch.setattr(django_settings, "LOG_KEY_FILE", folder / "log-key")
    monkeypatch.setattr(django_settings, "LOG_HEADS_FILE", folder / "log-heads.json")


@pytest.fixture(autouse=True)
def within_the_limit(monkeypatch):
    """Made-up periods lie in 2025, and their rebills must not age past a back-billing limit."""
    day = date(2025, 6, 1)
    monkeypatch.setattr(limits, "today", lambda: day)
    monkeypatch.setattr(
        "billing.queries.rebills.months_before", lambda _, count: months_before(day, count)
    )


@pytest.fixture(autouse=True)
def off_the_calendar(monkeypatch):
    """These items come and go with today's date. tests/billing/calendar gives them one."""
    monkeypatch.setattr(listing, "calendar_items", lambda today: ())


@pytest.fixture
def site(db, tmp_path):
    return Site(tmp_path)


@pytest.fixture(scope="session")
def sample_book(tmp_path_factory):
    return write_sample(tmp_path_factory.mktemp("sample"))


@pytest.fixture(scope="session")
def sample_rows(sample_book, django_db_setup, django_db_blocker):
    def build():
        site = Site(sample_book)
        site.load_path(sample_book)
        site.run()

    with django_db_blocker.unblock():
        return Prebuilt(build)


@pytest.fixture
def sample(site, sample_rows):
    """March and April 2025 of the demo utility, computed and not yet reviewed."""
    sample_rows.restore()
    return site


@pytest.fixture
def client_as(db):
    """Gives a client that is logged in as the user who is named after a role."""

    def log_in(role):
        user = User.objects.filter(username=role).first() or users.add_user(
            SYSTEM, role, role, PASSWORD
        )
        client = Client()
        client.force_login(user)
        return client

    return log_in


@pytest.fixture
def witnessed(db, django_capture_on_commit_callbacks):
    """A home that knows its database, as after any commit. Otherwise each request asks why not."""
    with django_capture_on_commit_callbacks(execute=True):
        witness.watch()


@pytest.fixture
def installation(tmp_path):
    return Installation(tmp_path / "home")
