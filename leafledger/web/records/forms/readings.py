"""Moved. Import from leafledger.web.actions.readings."""

from leafledger.web.actions.readings import *  # noqa: F403
