"""Files that the inbox would not import. Events are the whole record, and keep the bytes too."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q

from audit import bulk, files, ledger
from audit.actors import Actor, Permission
from audit.files import Packed
from audit.models import Event, KeptFile
from leafkit.errors import Code, Refused

IMPORTED = "files.imported"
QUARANTINED = "inbox.set_aside"
RESOLVED = "inbox.settled"
UNCHANGED = "inbox.unchanged"
_TAKEN = (IMPORTED, UNCHANGED)
_TOO_FEW_TO_COMPARE = 3
_DATED = re.compile(r"\d{4}-?\d\d-?\d\d")


@dataclass(frozen=True)
class QuarantinedFile:
    id: int  # the event that first quarantined it
    since: datetime
    name: str
    sha256: str  # blank for a file that could not be read
    why: str


def record(actor: Actor, name: str, why: str, kept: Packed | None, *, reason: str = "") -> None:
    with ledger.write(actor, reason) as write:
        files.keep(write, [kept] if kept else [])
        sha256 = kept.sha256 if kept else ""
        write.record(QUARANTINED, f"{name} quarantined", name=name, sha256=sha256, why=why)


class History:
    """Each file that was ever quarantined, by its hash and name."""

    def __init__(self) -> None:
        self.waiting: dict[tuple[str, str], QuarantinedFile] = {}
        self.resolved: set[tuple[str, str]] = set()
        for event in Event.objects.filter(action__in=(QUARANTINED, RESOLVED)).order_by("seq"):
            sha256, name = key = event.detail["sha256"], event.detail["name"]
            if event.action == RESOLVED:
                self.waiting.pop(key, None)
                self.resolved.add(key)
            else:
                # Sent again and refused again, it is still the one item.
                first = self.waiting.get(key)
                began = (first.id, first.since) if first else (event.seq, event.at)
                self.waiting[key] = QuarantinedFile(*began, name, sha256, event.detail["why"])


def waiting() -> list[QuarantinedFile]:
    """The files that nobody has imported, mended or dismissed, oldest first."""
    return list(History().waiting.values())


def find(number: int) -> QuarantinedFile:
    if found := next((file for file in waiting() if file.id == number), None):
        return found
    raise Refused(
        "That file is resolved already, or was never quarantined.", code=Code.ALREADY_DONE
    )


def dismiss(actor: Actor, number: int, *, reason: str) -> Event:
    actor.require(Permission.EDIT)
    if not reason.strip():
        raise Refused("Dismissing a file needs a reason.", field="reason")
    with ledger.write(actor, reason.strip()) as write:
        return _resolve(write, find(number), "dismissed")


def resolve_mended(actor: Actor, since: int = 0) -> None:
    """Resolves the files that an import has taken or mended, from that event on."""
    by_hash, by_name = defaultdict(list), defaultdict(list)
    unresolved = set(waiting())
    for file in unresolved:
        by_hash[file.sha256].append(file)
        by_name[_base(file.name)].append(file)
    if not unresolved:
        return
    first = max(since, min(file.id for file in unresolved))
    for event in Event.objects.filter(action__in=_TAKEN, seq__gte=first).order_by("seq").iterator():
        for taken in event.detail["files"]:
            for file in [*by_hash[taken["sha256"]], *by_name[_base(taken["name"])]]:
                if file in unresolved and file.id < event.seq and _mends(file, taken["sha256"]):
                    is_same = file.sha256 == taken["sha256"]
                    how = "imported" if is_same else "replaced by a mended file"
                    unresolved.remove(file)
                    with ledger.write(actor) as write:
                        _resolve(write, file, f"{how} in event {event.seq}")


def _resolve(write: ledger.Write, file: QuarantinedFile, how: str) -> Event:
    return write.record(RESOLVED, f"{file.name} {how}", name=file.name, sha256=file.sha256)


def taken_among(hashes: Iterable[str]) -> set[str]:
    """The hashes of files that were imported, or found to change nothing."""
    # Given the actions, SQLite would try every hash against every import that there has been.
    kept = KeptFile.objects.values_list("pk", "event__action")
    found = (row for chunk in bulk.chunks(hashes) for row in kept.filter(pk__in=chunk))
    return {sha256 for sha256, action in found if action in _TAKEN}


def _base(name: str) -> str:
    return name.rpartition("/")[2]


def _mends(file: QuarantinedFile, sha256: str) -> bool:
    """Tomorrow's readings.csv must not close today's, so a name alone is not always enough."""
    if file.sha256 in ("", sha256):
        return True
    lines, shared = _compare(file.sha256, sha256)
    if lines and 2 * shared >= lines:
        return True
    name = _base(file.name)
    earlier = KeptFile.objects.filter(event__action__in=_TAKEN, event_id__lt=file.id)
    is_telling = lines <= _TOO_FEW_TO_COMPARE or bool(_DATED.search(file.name))
    return is_telling and not earlier.filter(Q(name=name) | Q(name__endswith=f"/{name}")).exists()


def _compare(refused: str, later: str) -> tuple[int, int]:
    """How many lines the refused file starts with, and how many of them the later one has."""
    lines = _lines(refused)
    return len(lines), len(lines & _lines(later))


def _lines(sha256: str) -> set[bytes]:
    """Of its first piece, less the header. None for a file that is not text."""
    start = next(files.contents_of(KeptFile.objects.get(pk=sha256)), b"")
    return set() if b"\0" in start else set(start.splitlines()[1:]) - {b""}
