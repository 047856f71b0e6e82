"""A cell to a value: numbers, dates, clock times and units."""
