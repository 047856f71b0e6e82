"""Pages for logging in, and for users and their tokens."""
