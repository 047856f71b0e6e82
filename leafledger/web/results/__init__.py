"""Pages of results and their working."""
