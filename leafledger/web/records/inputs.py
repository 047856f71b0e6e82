"""Moved. Import from leafledger.web.inputs.input_tables."""

from leafledger.web.inputs.input_tables import *  # noqa: F403
