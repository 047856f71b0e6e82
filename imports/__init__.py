"""Staging, checking and committing changes to inputs, whichever door they come through."""

import leafkit.moves  # noqa: F401  Keeps released import paths working.
