"""Readers of the files that people have. They need no Django; `files.read_file` is the way in."""
