"""Moved. Import from leafledger.web.uploads.file_forms."""

from leafledger.web.uploads.file_forms import *  # noqa: F403
