"""Moved. Import from leafledger.web.actions.periods."""

from leafledger.web.actions.periods import *  # noqa: F403
