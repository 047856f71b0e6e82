"""Spans, exact numbers, series, traces and the reader that rules use. Needs no Django."""

from leafkit import moves  # noqa: F401  Keeps released import paths working.
