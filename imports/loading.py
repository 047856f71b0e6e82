"""Imports files: all of them or none."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from audit import ledger
from audit.actors import Actor, Permission
from audit.files import BlockShelf, Packed
from audit.loose_blocks import StoredAhead
from audit.models import Event
from audit.snapshots import Snapshot
from imports import answers, operations, saved_layouts
from imports.answers import Recalled
from imports.cautions import Guard
from imports.checks import refuse_if_unsound
from imports.daily_energy import DailyEnergy, GivenEnergy
from imports.gathering import Files, Gathered, Progress, gather
from imports.inbox import quarantine
from imports.months import source_of, stage_month
from imports.readers import Month, Options, Recognised, refuse_unused
from imports.saved_layouts import Saved
from imports.staging import Caution, CautionKind, Staged, stage_onto
from leafkit.book import METERS, READINGS, SETTINGS
from leafkit.errors import Code, Problem, Refused, give
from leafkit.stored.blocks import file_of

# Each try that fails is another's change that went through, to something that this import read.
_MOST_TRIES = 20


@dataclass
class Loaded:
    """Files that were read, staged and found sound."""

    staged: Staged
    shelf: BlockShelf
    recognised: list[Recognised]
    # How many readings of each unknown meter were left out.
    set_aside: dict[str, int] = field(default_factory=dict)
    event: Event | None = None
    recalled: list[Recalled] = field(default_factory=list)
    to_save: Saved | None = None  # the layout that `save_layout` names
    energy: GivenEnergy = field(default_factory=GivenEnergy)

    @cached_property
    def sizes(self) -> list[DailyEnergy]:
        """Those that are wildly out come first."""
        return sorted(self.energy.beside(self.staged.base), key=lambda size: not size.is_wild)

    @property
    def cautions(self) -> list[Caution]:
        """What it would replace or leave out. An edit that is kept loses nothing."""
        return [each for each in self.staged.cautions if each.kind is not CautionKind.EDIT_KEPT]


class UnknownMeters(Refused):
    """Among the problems are readings of these meters, which are not on file."""

    def __init__(self, problems: list[Problem], meters: list[str]) -> None:
        super().__init__(problems)
        self.meters = meters


@dataclass
class Assessment:
    """What stands between some files and an import that nobody watches."""

    questions: list[Problem] = field(default_factory=list)  # each `field` names an option
    faults: list[Problem] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    recalled: list[Recalled] = field(default_factory=list)

    @property
    def needs_a_person(self) -> bool:
        return bool(self.questions or self.faults or self.cautions)


def assess(files: Files, options: Options) -> Assessment:
    """Stores nothing. To judge and store in one step, give `import_files` a `check`."""
    try:
        with load(files, options) as loaded:
            return Assessment(cautions=loaded.cautions, recalled=loaded.recalled)
    except Refused as refusal:
        asked = [each for each in refusal.problems if each.remedies]
        return Assessment(asked, [each for each in refusal.problems if each not in asked])


@contextmanager
def load(
    files: Files, options: Options, *, progress: Progress = lambda text: None, **choices: Any
) -> Iterator[Loaded]:
    """Stores nothing. The staged state can be read until the block ends.

    `choices` are the optional fields of `Import`.
    """
    job, base = Import(files, options, **choices), Snapshot(ledger.head_seq())
    with job.read(base, progress) as read, BlockShelf() as shelf:
        yield job.staged(base, read, shelf, progress)


@dataclass
class Import:
    """What is asked for, and its two steps, which can each be done again."""

    files: Files
    options: Options
    skip_unknown: bool = False  # leaves out the readings of meters that are not on file
    over_edits: bool = False  # may bring back values that were corrected since
    same_meter: bool = False  # though its earlier files named another account or service
    keep_prices: bool = False  # prices only fill the hours that have none
    meters: Mapping[str, str] | None = None  # ours, by the names that the files give them
    layout: str = ""  # the name of a saved one
    save_layout: str = ""

    @contextmanager
    def read(self, base: Snapshot, progress: Progress) -> Iterator[Gathered]:
        options = saved_layouts.offered(base, self.options, self.layout)
        if not self.layout:
            saved_layouts.ask_between_rivals(base, self.files, options)
        meters = self.meters or {}
        with gather(base, self.files, options, meters, progress, self.same_meter) as read:
            refuse_unused(self.options, [table.found for table in read.tables])
            yield read

    def staged(
        self, base: Snapshot, read: Gathered, shelf: BlockShelf, progress: Progress
    ) -> Loaded:
        names = read.spool.names()
        base.expect("meter", names)
        progress("Checking")
        staged = Staged(base)
        guard = Guard(staged, names, over_edits=self.over_edits, keep_prices=self.keep_prices)
        stage_onto(staged, read.edits + answers.to_remember(read.tables), guard.of_rows)
        staged.counts.pop(SETTINGS.name, None)
        staged.notices[:0] = read.notices
        loaded = Loaded(staged, shelf, [table.found for table in read.tables])
        loaded.recalled = [each for table in read.tables for each in table.recalled()]
        if self.layout:
            staged.note(saved_layouts.named(self.layout, base).notice())
        if self.save_layout:
            loaded.to_save = saved_layouts.followed_by(self.save_layout, loaded.recognised)
        unknown: dict[str, Month] = {}
        for month in read.spool.months():
            if month.table is not READINGS or staged.overlay.rows(METERS, "meter", month.name):
                stage_month(staged, shelf, month, guard, loaded.energy)
            elif count := len(month.intervals):
                unknown.setdefault(month.name, month)
                loaded.set_aside[month.name] = loaded.set_aside.get(month.name, 0) + count
        _check(staged, {} if self.skip_unknown else unknown)
        return loaded


def _check(staged: Staged, unknown: dict[str, Month]) -> None:
    skip = (give("skip_unknown", purpose="to set its readings aside"),)
    for name, month in unknown.items():
        origin, line = source_of(month.intervals)
        cause = f"meter {name} is not a known meter, and must be added first"
        where = file_of(origin).name, line, "skip_unknown"
        staged.problems.append(Problem(cause, *where, code=Code.UNKNOWN_METER, remedies=skip))
    try:
        refuse_if_unsound(staged)
    except Refused as refusal:
        if unknown:
            raise UnknownMeters(refusal.problems, list(unknown)) from None
        raise


def import_files(
    actor: Actor,
    files: Files,
    options: Options,
    *,
    reason: str = "",
    progress: Progress = lambda text: None,
    check: Callable[[Loaded], None] = lambda loaded: None,
    resolves: bool = True,
    **choices: Any,
) -> Loaded:
    """`check` sees exactly what is about to be stored, and stops it by raising Refused.

    With `resolves`, it closes the files in quarantine that these are, or that these mend.
    `choices` are the optional fields of `Import`.
    """
    actor.require(Permission.EDIT)
    loaded = _store(actor, Import(files, options, **choices), reason, progress, check)
    if loaded.event and resolves:
        quarantine.resolve_mended(actor, since=loaded.event.seq)
    # An event of its own, so that undoing the import leaves the layout.
    if loaded.to_save:
        saved_layouts.save(actor, loaded.to_save, reason=reason)
    return loaded


def _store(
    actor: Actor, job: Import, reason: str, progress: Progress, check: Callable[[Loaded], None]
) -> Loaded:
    """Only the commit holds the lock. If another change gets in first, the work is redone."""
    with (
        StoredAhead() as ahead,
        BlockShelf() as originals,
        ThreadPoolExecutor(1) as packer,
        ExitStack() as stack,
    ):
        stack.callback(packer.shutdown, cancel_futures=True)
        read_at = Snapshot(ledger.head_seq())
        gathered = stack.enter_context(ExitStack())
        read = gathered.enter_context(job.read(read_at, progress))
        # Reading keeps two cores busy, and checking only one.
        packing = [packer.submit(_pack, originals, path, name) for path, name in job.files]
        for _ in range(_MOST_TRIES):
            seq = ledger.head_seq()
            if seq > read_at.seq and read_at.is_overtaken():
                gathered.close()
                read_at = Snapshot(seq)
                read = gathered.enter_context(job.read(read_at, progress))
            with BlockShelf() as shelf:
                loaded = job.staged(Snapshot(seq), read, shelf, progress)
                check(loaded)
                if not loaded.staged.changes:
                    return loaded
                progress("Storing")
                if shelf.names:
                    ahead.store(shelf)
                kept = _kept(packing, loaded)
                ahead.store(originals)
                with ledger.write(actor, reason) as write:
                    # With no event since, neither snapshot can be out of date.
                    snapshots = (read_at, loaded.staged.base) if write.seq > seq + 1 else ()
                    if not any(snapshot.is_overtaken() for snapshot in snapshots):
                        ahead.unlist(*([shelf] if shelf.names else []), originals)
                        detail = {"set_aside": loaded.set_aside}
                        loaded.event = operations.record(
                            write, loaded.staged, quarantine.IMPORTED, kept, **detail
                        )
                        return loaded
        raise Refused(
            "Other changes to the same records kept coming first. Import it again.",
            code=Code.TRY_AGAIN,
        )


def _kept(packing: list[Future[Packed]], loaded: Loaded) -> list[Packed]:
    kept = [packed.result() for packed in packing]
    read = {found.origin.file_sha256 for found in loaded.recognised}
    if read - {packed.sha256 for packed in kept}:
        raise Refused(
            "A file changed while it was being read. Import it again.", code=Code.CHANGED_SINCE
        )
    return kept


def _pack(shelf: BlockShelf, path: Path, name: str) -> Packed:
    with path.open("rb") as stream:
        return shelf.pack(stream, name)
