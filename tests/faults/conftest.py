import os
import random
import shutil
from itertools import count
from pathlib import Path

import pytest

from tests import servers
from tests.faults.kit import Deployment


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.slow)
            item.add_marker(pytest.mark.faults)
            item.add_marker(pytest.mark.skipif(os.name != "posix", reason="needs process groups"))


@pytest.fixture(scope="session")
def postgres():
    servers.skip_if_missing()
    with servers.Postgres() as server:
        yield server


@pytest.fixture
def redis():
    servers.skip_if_missing()
    with servers.Redis() as server:
        yield server


@pytest.fixture
def dice(request):
    """Seeded by the test's name. Set TEST_FAULT_SEED to strike at other points."""
    return random.Random(request.node.name + os.environ.get("TEST_FAULT_SEED", ""))


def _imported(site, book):
    site("import", book)
    site.add_user("analyst", "analyst")
    site.token = site("token", "add", "analyst").stdout.strip()
    return site


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory, sample_book):
    return _imported(Deployment(tmp_path_factory.mktemp("template")), sample_book)


@pytest.fixture(scope="session")
def postgresql_tables(tmp_path_factory, postgres):
    site = Deployment(tmp_path_factory.mktemp("tables"), postgres.new_database())
    site("results")
    return site


@pytest.fixture(scope="session")
def postgresql_template(tmp_path_factory, sample_book, postgres, postgresql_tables):
    database_url = postgres.new_database(postgresql_tables.database_url)
    return _imported(Deployment(tmp_path_factory.mktemp("template"), database_url), sample_book)


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory, sqlite_template):
    """The sample's results from a run that nothing happened to."""
    site = Deployment(tmp_path_factory.mktemp("undisturbed"))
    shutil.copytree(sqlite_template.home, site.home)
    site("run")
    results = site.results()
    assert len(results) > 30
    return results


@pytest.fixture
def deploy(request, tmp_path):
    """Gives a site that has the sample imported and not computed.

    An `unused` one has only its tables, and an `empty` one lacks those too.
    """
    numbers = count()

    def make(database="sqlite", *, broker=False, empty=False, unused=False):
        template = None if empty or unused else request.getfixturevalue(f"{database}_template")
        database_url = ""
        if database == "postgresql":
            like = request.getfixturevalue("postgresql_tables") if unused else template
            postgres = request.getfixturevalue("postgres")
            database_url = postgres.new_database(like and like.database_url)
        broker_url = request.getfixturevalue("redis").url if broker else ""
        site = Deployment(tmp_path / f"site-{next(numbers)}", database_url, broker_url)
        request.addfinalizer(site.close)
        if template:
            shutil.copytree(template.home, site.home)
            site.token = template.token
        elif unused:
            site.skip_migrating()
        return site

    return make


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    return request.param
