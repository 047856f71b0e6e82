"""Moved. Import from leafledger.web.whatif.whatif."""

from leafledger.web.whatif.whatif import *  # noqa: F403
