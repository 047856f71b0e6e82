"""Moved. Import from leafledger.web.actions.steps."""

from leafledger.web.actions.steps import *  # noqa: F403
