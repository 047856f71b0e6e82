"""Pages that take files in."""
