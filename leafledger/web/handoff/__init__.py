"""Pages of what leaves the site."""
