"""Imports files: all of them or none."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from audit import ledger
from audit.actors import Actor, Permission
from audit.files import BlockShelf, Packed
from audit.models import Event
from audit.snapshots import Snapshot
from imports import answers, operations, saved_layouts
from imports.answers import Recalled
from imports.cautions import Guard
from imports.checks import refuse_if_unsound
from imports.gathering import Files, Progress, gather
from imports.months import source_of, stage_month
from imports.readers import Month, Options, Question, Recognised
from imports.saved_layouts import Saved
from imports.staging import Caution, CautionKind, Staged, stage
from leafkit.book import METERS, READINGS, SETTINGS
from leafkit.errors import Problem, Refused
from leafkit.origins import file_of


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

    @property
    def cautions(self) -> list[Caution]:
        """What it would replace, or take on trust. An edit that is kept loses nothing."""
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
        asked = [each for each in refusal.problems if is_question(refusal, each)]
        return Assessment(asked, [each for each in refusal.problems if each not in asked])


def is_question(refusal: Refused, problem: Problem) -> bool:
    """A column of a table can share an option's name, and no answer mends that."""
    return isinstance(refusal, Question) or bool(problem.field and " --" in f" {problem.cause}")


@contextmanager
def load(
    files: Files,
    options: Options,
    *,
    skip_unknown: bool = False,
    over_edits: bool = False,
    keep_prices: bool = False,
    meters: Mapping[str, str] | None = None,
    layout: str = "",
    save_layout: str = "",
    progress: Progress = lambda text: None,
    when_read: Callable[[], None] = lambda: None,
) -> Iterator[Loaded]:
    """Stores nothing. The staged state can be read until the block ends.

    `meters` gives ours for the names by which the files know them. `layout` names a saved one.
    With `keep_prices`, prices only fill the hours that have none.
    """
    base = Snapshot(ledger.head_seq())
    options = saved_layouts.offered(base, options, layout)
    if not layout:
        saved_layouts.ask_between_rivals(base, files, options)
    with gather(base, files, options, meters or {}, progress) as read, BlockShelf() as shelf:
        when_read()
        base.expect("meter", read.spool.names())
        progress("Checking")
        staged = stage(base, read.edits + answers.to_remember(read.tables))
        staged.counts.pop(SETTINGS.name, None)
        staged.notices[:0] = read.notices
        loaded = Loaded(staged, shelf, [table.found for table in read.tables])
        loaded.recalled = [each for table in read.tables for each in table.recalled()]
        if layout:
            staged.notices.insert(0, saved_layouts.named(layout, base).notice())
        if save_layout:
            loaded.to_save = saved_layouts.followed_by(save_layout, loaded.recognised)
        guard = Guard(staged, over_edits, keep_prices)
        unknown: dict[str, Month] = {}
        for month in read.spool.months():
            if month.table is not READINGS or staged.overlay.rows(METERS, "meter", month.name):
                stage_month(staged, shelf, month, guard)
            elif count := len(month.intervals):
                unknown.setdefault(month.name, month)
                loaded.set_aside[month.name] = loaded.set_aside.get(month.name, 0) + count
        _check(staged, {} if skip_unknown else unknown)
        yield loaded


def _check(staged: Staged, unknown: dict[str, Month]) -> None:
    hint = "is not a known meter: add it, or set its readings aside with --skip-unknown"
    for name, month in unknown.items():
        origin, line = source_of(month.intervals)
        staged.problems.append(
            Problem(f"meter {name} {hint}", file_of(origin).name, line, "skip_unknown")
        )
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
    skip_unknown: bool = False,
    over_edits: bool = False,
    keep_prices: bool = False,
    meters: Mapping[str, str] | None = None,
    layout: str = "",
    save_layout: str = "",
    reason: str = "",
    progress: Progress = lambda text: None,
    check: Callable[[Loaded], None] = lambda loaded: None,
) -> Loaded:
    """`check` sees exactly what is about to be stored, and stops it by raising Refused."""
    actor.require(Permission.EDIT)
    loading = partial(
        load,
        files,
        options,
        skip_unknown=skip_unknown,
        over_edits=over_edits,
        keep_prices=keep_prices,
        meters=meters,
        layout=layout,
        save_layout=save_layout,
    )
    loaded = _store(actor, files, loading, reason, progress, check)
    # An event of its own, so that taking the import back leaves the layout.
    if loaded.to_save:
        saved_layouts.save(actor, loaded.to_save, reason=reason)
    return loaded


def _store(
    actor: Actor,
    files: Files,
    loading: Callable[..., AbstractContextManager[Loaded]],
    reason: str,
    progress: Progress,
    check: Callable[[Loaded], None],
) -> Loaded:
    with BlockShelf() as originals, ThreadPoolExecutor(1) as packer:
        packing: list[Future[Packed]] = []

        # Reading keeps two cores busy, and checking only one.
        def start_packing() -> None:
            packing.extend(packer.submit(_pack, originals, path, name) for path, name in files)

        def commit(write: ledger.Write, loaded: Loaded) -> Loaded:
            kept = [packed.result() for packed in packing]
            read = {found.origin.file_sha256 for found in loaded.recognised}
            if read - {packed.sha256 for packed in kept}:
                raise Refused("A file changed while it was being read. Import it again.")
            loaded.event = operations.record(
                write, loaded.staged, "files.imported", kept, set_aside=loaded.set_aside
            )
            return loaded

        try:
            with loading(progress=progress, when_read=start_packing) as loaded:
                check(loaded)
                if not loaded.staged.changes:
                    return loaded
                progress("Storing")
                loaded.shelf.store()
                packer.shutdown()
                originals.store()
                with ledger.write(actor, reason) as write:
                    if not operations.inputs_changed_since(loaded.staged.base.seq):
                        return commit(write, loaded)
        finally:
            packer.shutdown(cancel_futures=True)
        # Inputs changed meanwhile. A second try holds the lock throughout, so it is the last.
        with ledger.write(actor, reason) as write, loading() as loaded:
            check(loaded)
            loaded.shelf.store()
            return commit(write, loaded)


def _pack(shelf: BlockShelf, path: Path, name: str) -> Packed:
    with path.open("rb") as stream:
        return shelf.pack(stream, name)
