"""Spans, exact numbers, series, traces and the reader that rules use. Needs no Django."""
