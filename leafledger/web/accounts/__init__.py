"""Pages of accounts and their allocations."""
