"""Moved. Import from leafledger.web.actions.accounts."""

from leafledger.web.actions.accounts import *  # noqa: F403
