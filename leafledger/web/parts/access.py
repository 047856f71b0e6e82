"""Moved. Import from leafledger.common.access."""

from leafledger.common.access import *  # noqa: F403
