"""Pages that every input table has."""
