import pytest

from tests.support import RECHARGE


@pytest.fixture
def billed(site):
    """Account 007's March, computed and approved."""
    site.load(**RECHARGE)
    site.run()
    site.approve_all()
    return site
