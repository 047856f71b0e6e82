"""Staging, checking and committing changes to inputs, whichever interface they come through."""
