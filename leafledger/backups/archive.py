"""The archive's format: a zip of a manifest and, for each table, a row to a line of JSON."""

import json
from base64 import b64encode
from collections.abc import Callable, Iterator
from datetime import date
from typing import Any, NamedTuple
from zipfile import ZipFile

from django.apps.registry import Apps
from django.db import connection, models

FORMAT = 1
PRODUCT = "leafledger"
MANIFEST = "manifest.json"
# Whoever holds an archive must not be able to take over a login with it.
_LEFT_OUT = {"sessions.session"}
# No seal covers summaries, and a site works them out again.
_LEFT_OUT |= {"billing.summarypart"}
# A task's result can be worked out again, and a restored site must not go on issuing letters.
_LEFT_OUT |= {"leafledger.task", "leafledger.taskpiece"}


class Contents(NamedTuple):
    columns: list[str]
    rows: int


def member_of(label: str) -> str:
    return f"tables/{label}.jsonl"


def archived_models(registry: Apps) -> dict[str, type[models.Model]]:
    return {
        model._meta.label_lower: model
        for model in registry.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy
        if model._meta.label_lower not in _LEFT_OUT
    }


def fields_of(model: type[models.Model]) -> dict[str, models.Field]:
    """By column."""
    return {
        str(field.column): field for field in model._meta.local_fields if field.column is not None
    }


def _as_text(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    return value.isoformat() if isinstance(value, date) else str(value)


encode_row = json.JSONEncoder(separators=(",", ":"), default=_as_text).encode


def row_decoder(fields: list[models.Field]) -> Callable[[bytes], list[Any]]:
    """Turns a line into values for this database."""
    plain = models.CharField | models.TextField | models.IntegerField
    converted = [
        (place, field)
        for place, field in enumerate(fields)
        if not isinstance(getattr(field, "target_field", field), plain)
    ]

    def decode(line: bytes) -> list[Any]:
        row = json.loads(line)
        if not isinstance(row, list) or len(row) != len(fields):
            raise ValueError("a row does not match its table's columns")
        for place, field in converted:
            row[place] = field.get_db_prep_save(field.to_python(row[place]), connection)
        return row

    return decode


def read_manifest(archive: ZipFile) -> dict[str, Any]:
    manifest = json.loads(archive.read(MANIFEST))
    if manifest["product"] != PRODUCT:
        raise ValueError("another program wrote it")
    return manifest


def line_batches(archive: ZipFile, label: str) -> Iterator[list[bytes]]:
    """A few megabytes at a time. The zip's checksum is tested as the last is read."""
    with archive.open(member_of(label)) as member:
        while lines := member.readlines(4 * 2**20):
            yield lines
