import pytest
from django.core.cache import cache

from tests.api.client import Api, token_of
from tests.support import RECHARGE


@pytest.fixture
def api_as(db):
    """Gives a client with a token of the user who is named after a role."""
    cache.clear()
    return lambda role, **terms: Api(token_of(role, **terms))


@pytest.fixture
def api(api_as):
    return api_as("analyst")


@pytest.fixture
def reviewer(api_as):
    return api_as("reviewer")


@pytest.fixture
def recharge(site):
    """Account 007's March, computed and waiting for review."""
    site.load(**RECHARGE)
    site.run()
    return site
