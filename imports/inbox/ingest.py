"""Imports the files of a folder, each by itself and oldest first.

A file is moved only once what became of it is on record, and one that is on record changes
nothing. So a kill at any point leaves work that the next call finishes.
"""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from django.conf import settings
from django.db import DatabaseError, InterfaceError
from filelock import FileLock

from audit import files, ledger
from audit.actors import Actor, Permission
from audit.files import BlockShelf, Packed
from imports.daily_energy import DailyEnergy
from imports.gathering import Progress
from imports.inbox import quarantine, unattended
from imports.inbox.folder import DONE, REFUSED, Arrival, arrivals
from imports.loading import Loaded, import_files
from imports.operations import kept_remarks
from imports.readers import Options
from leafkit.book import READINGS
from leafkit.errors import Problem, Refused
from leafkit.words import counted

log = logging.getLogger(__name__)

# Past this many files, those of readings that do not touch each other share an event.
MOST_ALONE = 20
_MOST_TOGETHER = 500
_MOST_BYTES_TOGETHER = 64 * 2**20
_MOST_PROBLEMS = 50


@dataclass
class Ingested:
    imported: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)  # seen before, or holding nothing new
    refused: dict[str, str] = field(default_factory=dict)  # with why
    left: list[str] = field(default_factory=list)  # still being written
    remarks: list[Problem] = field(default_factory=list)  # on the files that loaded
    sizes: list[DailyEnergy] = field(default_factory=list)  # of their meters

    def summary(self) -> str:
        counts = {
            "imported": self.imported,
            "with nothing new": self.unchanged,
            "quarantined": self.refused,
            "left, as still being written": self.left,
        }
        said = ", ".join(f"{len(names):,} {what}" for what, names in counts.items() if names)
        kept = f" {counted(len(self.remarks), 'notice')} in the audit log." * bool(self.remarks)
        return f"Files: {said}.{kept}" if said else "The inbox is empty."

    def __str__(self) -> str:
        return self.summary()


class _SeenMeanwhile(Exception):
    """Another process took one of the files."""


def ingest(
    actor: Actor, folder: Path, *, reason: str = "", progress: Progress = lambda text: None
) -> Ingested:
    actor.require(Permission.EDIT)
    home = Path(settings.HOME)
    home.mkdir(0o700, parents=True, exist_ok=True)
    # The operating system lets go of the lock when its holder is killed.
    with FileLock(home / "inbox.lock", mode=0o600):
        ingestion, ready = _Ingestion(actor, reason, progress), []
        for arrival in arrivals(folder):
            if arrival.is_being_written:
                ingestion.outcome.left.append(arrival.name)
            else:
                ready.append(arrival)
        for group in _groups(ready):
            ingestion.take([arrival for arrival in group if ingestion.can_read(arrival)])
        quarantine.resolve_mended(actor)
    return ingestion.outcome


def _groups(ready: list[Arrival]) -> Iterator[list[Arrival]]:
    most = _MOST_TOGETHER if len(ready) > MOST_ALONE else 1
    group: list[Arrival] = []
    size = 0
    for arrival in ready:
        if group and (len(group) == most or size + arrival.size > _MOST_BYTES_TOGETHER):
            yield group
            group, size = [], 0
        group.append(arrival)
        size += arrival.size
    if group:
        yield group


def _parts(group: list[Arrival], at_fault: set[str]) -> Iterator[list[Arrival]]:
    """In order: each file at fault alone, and the runs between. Halves, if none is named."""
    places = [at for at, arrival in enumerate(group) if arrival.name in at_fault]
    cuts = sorted({0, len(group), *places, *(at + 1 for at in places)})
    for start, end in pairwise(cuts if places else [0, len(group) // 2, len(group)]):
        yield group[start:end]


class _Ingestion:
    def __init__(self, actor: Actor, reason: str, progress: Progress) -> None:
        self.actor, self.reason, self.progress = actor, reason, progress
        self.outcome = Ingested()
        self.earlier = quarantine.History()

    def can_read(self, arrival: Arrival) -> bool:
        try:
            return bool(arrival.sha256)
        except FileNotFoundError:
            pass
        except OSError as error:
            cause = f"cannot be read: {error.strerror}"
            self._refuse(arrival, Refused(Problem(cause, arrival.name)), None)
        except Refused as refusal:
            self._refuse(arrival, refusal, None)
        return False

    def take(self, group: list[Arrival]) -> None:
        taken = quarantine.taken_among({arrival.sha256 for arrival in group})
        # By name too, since every empty file has one hash, and dismissing one must hide no other.
        seen: list[Arrival] = []
        new: list[Arrival] = []
        for arrival in group:
            is_resolved = (arrival.sha256, arrival.name) in self.earlier.resolved
            (seen if arrival.sha256 in taken or is_resolved else new).append(arrival)
        self._finish(seen, self.outcome.unchanged)
        if not (group := new):
            return
        try:
            self._import(group)
        except _SeenMeanwhile:
            self.take(group)
        except Refused as refusal:
            self._stopped(group, refusal)
        except FileNotFoundError:
            if all(arrival.is_unchanged() for arrival in group):
                raise
            self._stopped(group, Refused("It was removed while it was being read."))
        except (DatabaseError, InterfaceError, OSError):
            # The fault is the machine's, so the files stay for the next call.
            raise
        except Exception as error:
            log.exception("Reading %s failed", group[0].name)
            why = f"Leafledger failed on it ({type(error).__name__}). The server's log has more."
            self._stopped(group, Refused(why))

    def _stopped(self, group: list[Arrival], why: Refused) -> None:
        if len(group) > 1:
            for part in _parts(group, {problem.file for problem in why.problems}):
                self.take(part)
        elif group[0].is_unchanged():
            self._refuse(group[0], why, *_keep(group))
        else:
            self.outcome.left.append(group[0].name)

    def _import(self, group: list[Arrival]) -> None:
        def check(loaded: Loaded) -> None:
            if quarantine.taken_among({arrival.sha256 for arrival in group}):
                raise _SeenMeanwhile
            if changed := [arrival.name for arrival in group if not arrival.is_unchanged()]:
                raise Refused(Problem("changed while it was being read", name) for name in changed)
            if len(group) > 1:
                _refuse_unless_readings(loaded)
            unattended.refuse_unless_routine(loaded)

        named = [(arrival.path, arrival.name) for arrival in group]
        loaded = import_files(
            self.actor,
            named,
            Options(),
            reason=self.reason,
            progress=self.progress,
            check=check,
            resolves=False,
        )
        self.outcome.remarks += loaded.staged.remarks
        self.outcome.sizes += loaded.sizes
        if not loaded.event:
            self._note_unchanged(group, loaded)
        self._finish(group, self.outcome.imported if loaded.event else self.outcome.unchanged)

    def _note_unchanged(self, group: list[Arrival], loaded: Loaded) -> None:
        """Keeps the files, so that sending one again after a correction cannot undo it."""
        kept = _keep(group)
        summary = f"{group[0].name if len(group) == 1 else f'{len(group)} files'} held nothing new"
        listed = [{"name": file.name, "sha256": file.sha256} for file in kept]
        with ledger.write(self.actor, self.reason) as write:
            files.keep(write, kept)
            write.record(quarantine.UNCHANGED, summary, files=listed, **kept_remarks(loaded.staged))

    def _finish(self, group: list[Arrival], names: list[str]) -> None:
        for arrival in group:
            arrival.move(DONE)
            names.append(arrival.name)

    def _refuse(self, arrival: Arrival, refusal: Refused, kept: Packed | None) -> None:
        name = ledger.storable(arrival.name)
        cause = ledger.storable(_in_words([each.without_remedies for each in refusal.problems]))
        same = self.earlier.waiting.get((kept.sha256 if kept else "", name))
        if not (same and same.why == cause):
            quarantine.record(self.actor, name, cause, kept, reason=self.reason)
        why = _in_words(list(map(str, refusal.problems)))
        arrival.move(REFUSED, why)
        self.outcome.refused[arrival.name] = why


def _refuse_unless_readings(loaded: Loaded) -> None:
    """Readings that disagree are refused anyway. Rows of tables depend on their order."""
    if others := {each.origin.name for each in loaded.recognised if each.table != READINGS.name}:
        raise Refused(Problem("is not only readings", name) for name in others)


def _keep(group: Sequence[Arrival]) -> list[Packed]:
    kept = []
    with BlockShelf() as shelf:
        for arrival in group:
            with arrival.path.open("rb") as stream:
                kept.append(shelf.pack(stream, arrival.name))
        shelf.store()
    return kept


def _in_words(lines: list[str]) -> str:
    more = len(lines) - _MOST_PROBLEMS
    return "\n".join([*lines[:_MOST_PROBLEMS], f"And {more:,} more."] if more > 0 else lines)
