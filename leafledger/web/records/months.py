"""Moved. Import from leafledger.web.parts.months."""

from leafledger.web.parts.months import *  # noqa: F403
