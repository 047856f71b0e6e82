"""Moved. Import from leafledger.web.actions.allocations."""

from leafledger.web.actions.allocations import *  # noqa: F403
