"""Files that the inbox would not import. Events are the whole record, and keep the bytes too."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from audit import bulk, files, ledger
from audit.actors import Actor, Permission
from audit.files import Packed
from audit.models import Event, KeptFile
from leafkit.errors import Problem, Refused

IMPORTED = "files.imported"
SET_ASIDE = "inbox.set_aside"
SETTLED = "inbox.settled"
UNCHANGED = "inbox.unchanged"
_TOO_FEW_TO_COMPARE = 3
_DATED = re.compile(r"\d{4}-?\d\d-?\d\d")


@dataclass(frozen=True)
class SetAside:
    id: int  # the event that first set it aside
    since: datetime
    name: str
    sha256: str  # blank for a file that could not be read
    why: str


def record(actor: Actor, name: str, why: str, kept: Packed | None, *, reason: str = "") -> None:
    """Sent again and refused for the same cause, it is still the one item."""
    name, why, sha256 = ledger.storable(name), ledger.storable(why), kept.sha256 if kept else ""
    with ledger.write(actor, reason) as write:
        same = _unsettled(sha256).get((sha256, name))
        if same and same.why == why:
            return
        files.keep(write, [kept] if kept else [])
        write.record(SET_ASIDE, f"{name} set aside", name=name, sha256=sha256, why=why)


def waiting() -> list[SetAside]:
    """Those that nobody has imported, mended or dismissed, oldest first."""
    return [file for file in _unsettled().values() if not _closed_by(file)]


def find(number: int) -> SetAside:
    if found := next((file for file in waiting() if file.id == number), None):
        return found
    raise Refused("That file is settled already, or was never set aside.")


def dismiss(actor: Actor, number: int, *, reason: str) -> Event:
    actor.require(Permission.EDIT)
    if not reason.strip():
        raise Refused(Problem("Dismissing a file needs a reason.", field="reason"))
    with ledger.write(actor, reason.strip()) as write:
        return _settle(write, find(number), "dismissed")


def note_the_closed(actor: Actor) -> None:
    """Spares `waiting` from working out again, for ever, that they are closed."""
    for file in _unsettled().values():
        if how := _closed_by(file):
            with ledger.write(actor) as write:
                _settle(write, file, how)


def _settle(write: ledger.Write, file: SetAside, how: str) -> Event:
    return write.record(SETTLED, f"{file.name} {how}", name=file.name, sha256=file.sha256)


def _unsettled(sha256: str = "") -> dict[tuple[str, str], SetAside]:
    found: dict[tuple[str, str], SetAside] = {}
    events = Event.objects.filter(action__in=(SET_ASIDE, SETTLED), detail_json__contains=sha256)
    for event in events.order_by("seq"):
        name, own = event.detail["name"], event.detail["sha256"]
        if event.action == SETTLED:
            found.pop((own, name), None)
        else:
            first = found.get((own, name))
            began = (first.id, first.since) if first else (event.seq, event.at)
            found[own, name] = SetAside(*began, name, own, event.detail["why"])
    return found


def seen_among(names: Mapping[str, str]) -> set[str]:
    """Of these hashes, those imported, found to change nothing, or settled under that name."""
    seen = set()
    for chunk in bulk.chunks(names):
        kept = KeptFile.objects.filter(pk__in=chunk).values_list("pk", "event__action")
        for sha256, action in kept:
            if action in (IMPORTED, UNCHANGED) or _seen_since_kept(sha256, names[sha256]):
                seen.add(sha256)
    return seen


def _seen_since_kept(sha256: str, name: str) -> bool:
    # Every empty file has the same hash, and dismissing one must not hide the next.
    events = Event.objects.filter(
        action__in=(IMPORTED, UNCHANGED, SETTLED), detail_json__contains=sha256
    )
    return any(event.action != SETTLED or event.detail["name"] == name for event in events)


def _closed_by(file: SetAside) -> str:
    """In words. Blank while it still needs a person."""
    taken = Event.objects.filter(action__in=(IMPORTED, UNCHANGED))
    later = taken.filter(seq__gt=file.id)
    if file.sha256 and (event := later.filter(detail_json__contains=file.sha256).first()):
        return f"imported by event {event.seq}"
    name = _base(file.name)
    # The longest plain part of the name reads the same in JSON.
    part = max(re.split(r"[^ !#-\[\]-~]", name), key=len)
    for event in later.filter(detail_json__contains=part).order_by("seq"):
        for sha256 in _named([event], name):
            earlier = taken.filter(seq__lt=file.id, detail_json__contains=part).order_by("-seq")
            if _mends(file, sha256, is_reused=any(_named(earlier.iterator(), name))):
                return f"replaced by a mended file in event {event.seq}"
    return ""


def _base(name: str) -> str:
    return name.rpartition("/")[2]


def _named(events: Iterable[Event], name: str) -> Iterable[str]:
    for event in events:
        yield from (own["sha256"] for own in event.detail["files"] if _base(own["name"]) == name)


def _mends(file: SetAside, sha256: str, *, is_reused: bool) -> bool:
    """Tomorrow's readings.csv must not close today's, so a name alone is not always enough."""
    if not file.sha256:
        return True
    lines, shared = _compare(file.sha256, sha256)
    if lines and 2 * shared >= lines:
        return True
    return not is_reused and (lines <= _TOO_FEW_TO_COMPARE or bool(_DATED.search(file.name)))


@lru_cache(maxsize=1000)
def _compare(refused: str, later: str) -> tuple[int, int]:
    """How many lines the refused file starts with, and how many of them the later one has."""
    own = _lines(refused)
    return len(own), len(own & _lines(later))


def _lines(sha256: str) -> set[bytes]:
    """Of its first piece, less the header. None for a file that is not text."""
    start = next(files.contents_of(KeptFile.objects.get(pk=sha256)), b"")
    return set() if b"\0" in start else set(start.splitlines()[1:]) - {b""}
