import pytest

from tests.support import RECHARGE


@pytest.fixture
def analyst(client_as):
    return client_as("analyst")


@pytest.fixture
def billed(site):
    """Account 007, with a meter, and with its March approved."""
    site.load(**RECHARGE, meters="meter,account,role\nM1,007,load")
    site.run()
    site.approve_all()
    return site


@pytest.fixture(autouse=True)
def own_home(settings, tmp_path):
    settings.HOME = tmp_path / "home"
