"""For the real processes that tests start: the product's settings, with no way to NYISO."""

from leafledger.settings import *  # noqa: F403

NYISO_OWN_URL = ""
