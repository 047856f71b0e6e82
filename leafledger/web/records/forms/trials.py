"""Moved. Import from leafledger.web.whatif.trials."""

from leafledger.web.whatif.trials import *  # noqa: F403
