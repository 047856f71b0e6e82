"""Moved. Import from leafledger.web.parts.row_lists."""

from leafledger.web.parts.row_lists import *  # noqa: F403
