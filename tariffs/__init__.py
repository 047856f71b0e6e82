"""Leaves, revisions, NYISO prices and price statements."""

import leafkit.moves  # noqa: F401  Keeps released import paths working.
