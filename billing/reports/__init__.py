"""Lists of what is on record."""
