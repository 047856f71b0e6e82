"""Pages of the leaves and their revisions."""
