"""Runs, results, reviews, reports and evidence."""

import leafkit.moves  # noqa: F401  Keeps released import paths working.
