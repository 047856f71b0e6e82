"""The what-if page, and the changes that it can try."""
