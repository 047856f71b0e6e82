"""Staging, preview and commit of files."""
