"""The ledger: the one write operation, versions of inputs, and the chain of events."""

import leafkit.moves  # noqa: F401  Keeps released import paths working.
