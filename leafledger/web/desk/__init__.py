"""Pages on which the month is run and reviewed."""
