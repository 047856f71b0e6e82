"""Moved. Import from leafledger.common.history."""

from leafledger.common.history import *  # noqa: F403
