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
def postgresql_template(tmp_path_factory, sample_book, postgres):
    folder = tmp_path_factory.mktemp("template")
    return _imported(Deployment(folder, postgres.new_database()), sample_book)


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
    """Gives a site that has the sample imported and not computed, or an empty one."""
    numbers = count()

    def make(database="sqlite", *, broker=False, empty=False):
        template = None if empty else request.getfixturevalue(f"{database}_template")
        database_url = ""
        if database == "postgresql":
            like = template and template.database_url
            database_url = request.getfixturevalue("postgres").new_database(like)
        broker_url = request.getfixturevalue("redis").url if broker else ""
        site = Deployment(tmp_path / f"site-{next(numbers)}", database_url, broker_url)
        request.addfinalizer(site.close)
        if template:
            shutil.copytree(template.home, site.home)
            site.token = template.token
        return site

    return make


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    return request.param
