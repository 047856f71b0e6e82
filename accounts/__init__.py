"""Customers, accounts, meters, enrollments, periods, NYPA allocations and offset groups."""

import leafkit.moves  # noqa: F401  Keeps released import paths working.
