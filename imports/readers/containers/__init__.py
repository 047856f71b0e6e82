"""Bytes to a grid of cells: archives, text, sheets and XML."""
