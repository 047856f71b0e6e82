"""Blocks and versions name a source as the kept file's hash, a colon, and the name to show."""

from typing import NamedTuple


class SourceFile(NamedTuple):
    sha256: str
    name: str


def file_of(origin: str) -> SourceFile:
    """Both are blank for what was entered directly."""
    sha256, _, name = origin.partition(":")
    return SourceFile(sha256, name)
