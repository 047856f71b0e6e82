"""Runs: planning, computing and storing results, and what makes one stale."""
