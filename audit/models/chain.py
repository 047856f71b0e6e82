"""Events, and the append-only rows that they cover."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache, cached_property
from typing import Any

import orjson
from django.db import models

from audit import canonical
from leafkit.book import TABLES, Row
from leafkit.stored.blocks import file_of

EVENT_FORMAT = 1
HASH_LENGTH = 64
_HASHED = (
    "format",
    "seq",
    "at",
    "action",
    "actor",
    "door",
    "reason",
    "summary",
    "detail_json",
    "contents_json",
    "previous",
)


class AppendOnly(models.Model):
    """Database triggers refuse to update or delete these rows."""

    class Meta:
        abstract = True


class Head(models.Model):
    """The one row that every write locks."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    seq = models.BigIntegerField(default=0)
    hash = models.CharField(max_length=HASH_LENGTH, default="")
    at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.CheckConstraint(name="one_head", condition=models.Q(id=1))]


class Event(AppendOnly):
    seq = models.BigIntegerField("number", primary_key=True)
    format = models.PositiveSmallIntegerField(default=EVENT_FORMAT)
    at = models.DateTimeField("time", unique=True)
    action = models.CharField(max_length=60, db_index=True)
    actor = models.CharField(max_length=150, db_index=True)
    door = models.CharField(max_length=20)
    reason = models.TextField(blank=True)
    summary = models.TextField(blank=True)
    detail_json = models.TextField(default="{}")
    # For each kind of sealed row that the event wrote: how many, and a digest of their digests.
    contents_json = models.TextField(default="{}")
    previous = models.CharField(max_length=HASH_LENGTH, blank=True)
    hash = models.CharField(max_length=HASH_LENGTH, unique=True)

    def __str__(self) -> str:
        return f"event {self.seq} ({self.action})"

    @cached_property
    def detail(self) -> dict[str, Any]:
        return json.loads(self.detail_json)

    @cached_property
    def contents(self) -> dict[str, list[Any]]:
        return json.loads(self.contents_json)

    def computed_hash(self) -> str:
        return canonical.digest({name: getattr(self, name) for name in _HASHED})


class Sealed(AppendOnly):
    """A row that an event covers, so that a change to it, or its removal, shows."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="%(class)ss")
    digest = models.CharField(max_length=HASH_LENGTH, editable=False)

    # Others hold its ids, so after a break they go on from that break's floor.
    skips_lost_ids = False

    class Meta:
        abstract = True

    @property
    def may_follow_gap(self) -> bool:
        """Whether the id before this row's may belong to a row of lost days."""
        return False

    def sealed_fields(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _sealed_names(type(self))}

    def computed_digest(self) -> str:
        return seal_of(self.sealed_fields().items())


@cache
def _sealed_names(model: Any) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields if field.name != "digest"]


def seal_of(fields: Iterable[tuple[str, Any]]) -> str:
    """The digest of a sealed row, from its other fields' names and values. No field is a float."""
    # None and "" are left out, so a new field must default to one of them, not False or 0.
    filled = {name: value for name, value in fields if value or value not in (None, "")}
    return hashlib.sha256(canonical.floatless_json(filled)).hexdigest()


class SharedLogin(Sealed):
    """Someone besides an event's actor who has known the password or token that it came by."""

    id = models.BigIntegerField(primary_key=True)
    person = models.CharField(max_length=150, db_index=True)

    def __str__(self) -> str:
        return f"login shared with {self.person} at event {self.event_id}"


def month_number(month: str) -> int:
    return int(month.replace("-", ""))


def whole_row(table: str, key: str, stored: str) -> Row | None:
    """One side of a version. Where a month only gets another block, the key tells the rest."""
    row = orjson.loads(stored) if stored else None
    if row and row.keys() == {"block"}:
        row.update(sorted(zip(TABLES[table].key, orjson.loads(key), strict=True)))
    return row


class Version(Sealed):
    """One change to one input row. A blank `after_json` is a withdrawal."""

    id = models.BigIntegerField(primary_key=True)
    table = models.CharField(max_length=40)
    key = models.TextField()
    # The first key column and the account, by which a snapshot finds the row.
    lead = models.CharField(max_length=200)
    owner = models.CharField(max_length=200, blank=True)
    month = models.IntegerField(null=True, help_text="Of readings or prices, such as 202503.")
    before_json = models.TextField(blank=True)
    after_json = models.TextField(blank=True)
    origin = models.TextField(blank=True, help_text="The source file's SHA-256, then its name.")
    line = models.BigIntegerField(default=0)

    class Meta:
        indexes = [
            models.Index(fields=["table", "lead", "month"], name="version_by_lead"),
            models.Index(fields=["table", "owner"], name="version_by_owner"),
        ]

    def __str__(self) -> str:
        return f"{self.table} {', '.join(filter(None, json.loads(self.key)))}"

    @cached_property
    def before(self) -> Row | None:
        return whole_row(self.table, self.key, self.before_json)

    @cached_property
    def after(self) -> Row | None:
        return whole_row(self.table, self.key, self.after_json)

    @property
    def verb(self) -> str:
        return "withdrawn" if not self.after_json else "changed" if self.before_json else "added"

    @property
    def file_sha256(self) -> str:
        return file_of(self.origin).sha256

    @property
    def file_name(self) -> str:
        return file_of(self.origin).name


class Block(AppendOnly):
    """Bytes named by their SHA-256: a month, a patch on one, or a piece of a kept file."""

    name = models.CharField(max_length=HASH_LENGTH, primary_key=True)
    data = models.BinaryField()

    def __str__(self) -> str:
        return f"block {self.name[:12]}"


class LooseBlocks(models.Model):
    """Blocks that an import has stored ahead of its commit, which removes this row."""

    token = models.CharField(max_length=32, primary_key=True)
    host = models.CharField(max_length=255)
    process = models.BigIntegerField()
    since = models.DateTimeField()
    names_json = models.TextField()

    class Meta:
        verbose_name_plural = "loose blocks"

    def __str__(self) -> str:
        return f"blocks of process {self.process} on {self.host}"


class KeptFile(Sealed):
    """An imported, attached or issued file, as it was."""

    sha256 = models.CharField(max_length=HASH_LENGTH, primary_key=True)
    name = models.TextField()
    size = models.BigIntegerField()
    blocks_json = models.TextField()

    def __str__(self) -> str:
        return f"file {self.name}"


class Attachment(Sealed):
    id = models.BigIntegerField(primary_key=True)
    version = models.ForeignKey(Version, models.PROTECT, related_name="attachments")
    file = models.ForeignKey(KeptFile, models.PROTECT, related_name="attachments")
    name = models.TextField()

    def __str__(self) -> str:
        return f"attachment {self.name}"
