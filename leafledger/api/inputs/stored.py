"""Rows as they stand. Each is read from its latest version, whose id is its ETag."""

from django.db.models import Exists, OuterRef, QuerySet, TextField, Value
from django.db.models.functions import StrIndex
from django.db.models.lookups import GreaterThan
from django.utils.http import parse_etags

from audit import canonical
from audit.models import Version
from leafkit.book import Row, Table


def standing(table: Table, seq: int, where: Row) -> QuerySet[Version]:
    """The versions that held at this event, of the rows that have these stored cells."""
    known = Version.objects.filter(table=table.name, event_id__lte=seq)
    later = known.filter(lead=OuterRef("lead"), key=OuterRef("key"), id__gt=OuterRef("id"))
    versions = known.exclude(after_json="").filter(~Exists(later))
    for name, text in where.items():
        if name in (table.key[0], "account"):
            versions = versions.filter(**{"lead" if name == table.key[0] else "owner": text})
        else:
            # Not `contains`, which ignores case on SQLite.
            member = Value(canonical.to_json({name: text})[1:-1], TextField())
            versions = versions.filter(GreaterThan(StrIndex("after_json", member), 0))
    return versions


def find(table: Table, seq: int, cells: Row) -> Version | None:
    """The row whose key is in these stored cells."""
    lead = {table.key[0]: cells.get(table.key[0], "")}
    return standing(table, seq, lead).filter(key=table.key_of(cells)).first()


def etag_of(version: Version) -> str:
    return f'"{version.id}"'


def matches(condition: str, version: Version | None) -> bool:
    """A proxy that compresses marks a tag as weak, and it still names the one version."""
    tags = {tag.removeprefix("W/") for tag in parse_etags(condition)}
    return version is not None and bool(tags & {"*", etag_of(version)})
