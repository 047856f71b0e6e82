"""Imports files: all of them or none."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from audit import ledger
from audit.actors import Actor, Permission
from audit.files import BlockShelf, Packed
from audit.models import Event
from audit.snapshots import Snapshot
from imports import operations
from imports.checks import refuse_if_unsound
from imports.months import source_of, stage_month
from imports.readers.buffers.spool import Spool
from imports.readers.files import read_file
from imports.readers.pieces import (
    IntervalChunk,
    Month,
    Notice,
    Options,
    Question,
    Recognised,
    TableRows,
    origin_reference,
)
from imports.staging import Edit, Staged, stage
from leafkit.book import METERS, READINGS, SETTINGS
from leafkit.errors import Problem, Refused
from leafkit.origins import file_of

Files = Sequence[tuple[Path, str]]
Progress = Callable[[str], None]
_LAYOUT = "layout"


@dataclass
class Loaded:
    """Files that were read, staged and found sound."""

    staged: Staged
    shelf: BlockShelf
    recognised: list[Recognised]
    # How many readings of each unknown meter were left out.
    set_aside: dict[str, int] = field(default_factory=dict)
    event: Event | None = None


@contextmanager
def load(
    files: Files,
    options: Options,
    *,
    skip_unknown: bool = False,
    progress: Progress = lambda text: None,
    when_read: Callable[[], None] = lambda: None,
) -> Iterator[Loaded]:
    """Stores nothing. The staged state can be read until the block ends."""
    base = Snapshot(ledger.head_seq())
    options = replace(options, remembered=_remembered(base))
    with Spool() as spool, BlockShelf() as shelf:
        edits, recognised, notices = _read(files, options, spool, progress)
        when_read()
        base.expect("meter", spool.names())
        progress("Checking")
        staged = stage(base, edits + _answers_to_remember(recognised))
        staged.counts.pop(SETTINGS.name, None)
        staged.notices[:0] = notices
        loaded = Loaded(staged, shelf, recognised)
        unknown: dict[str, Month] = {}
        for month in spool.months():
            if month.table is not READINGS or staged.overlay.rows(METERS, "meter", month.name):
                stage_month(staged, shelf, month)
            elif len(month.intervals):
                unknown.setdefault(month.name, month)
                loaded.set_aside[month.name] = loaded.set_aside.get(month.name, 0) + len(
                    month.intervals
                )
        _refuse_unnamed(unknown, recognised)
        if not skip_unknown:
            hint = "is not a known meter: add it, or set its readings aside with --skip-unknown"
            staged.problems += [
                _problem(month, f"meter {name} {hint}", "skip_unknown")
                for name, month in unknown.items()
            ]
        refuse_if_unsound(staged)
        yield loaded


def import_files(
    actor: Actor,
    files: Files,
    options: Options,
    *,
    skip_unknown: bool = False,
    reason: str = "",
    progress: Progress = lambda text: None,
) -> Loaded:
    actor.require(Permission.EDIT)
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
            with load(
                files,
                options,
                skip_unknown=skip_unknown,
                progress=progress,
                when_read=start_packing,
            ) as loaded:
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
        with (
            ledger.write(actor, reason) as write,
            load(files, options, skip_unknown=skip_unknown) as loaded,
        ):
            loaded.shelf.store()
            return commit(write, loaded)


def _pack(shelf: BlockShelf, path: Path, name: str) -> Packed:
    with path.open("rb") as stream:
        return shelf.pack(stream, name)


def _read(
    files: Files, options: Options, spool: Spool, progress: Progress
) -> tuple[list[Edit], list[Recognised], list[str]]:
    edits: list[Edit] = []
    recognised, notices, refusals = [], [], []
    for path, name in files:
        progress(f"Reading {name}")
        intervals = 0
        try:
            for piece in read_file(path, name, options):
                match piece:
                    case Recognised():
                        recognised.append(piece)
                    case Notice():
                        notices.append(f"{piece.origin.name}: {piece.text}")
                    case TableRows():
                        origin = origin_reference(piece.origin)
                        edits += (
                            Edit(piece.table, row.cells, row.withdrawn, origin, row.line)
                            for row in piece.rows
                        )
                    case IntervalChunk():
                        spool.add(piece)
                        intervals += len(piece.start)
                        progress(f"Reading {name}: {intervals:,} intervals")
        except Refused as refusal:
            refusals.append(refusal)
    if refusals and all(isinstance(refusal, Question) for refusal in refusals):
        raise refusals[0]
    if refusals:
        raise Refused(problem for refusal in refusals for problem in refusal.problems)
    return edits, recognised, notices


def _problem(month: Month, cause: str, field: str) -> Problem:
    origin, line = source_of(month.intervals)
    return Problem(cause, file_of(origin).name, line, field)


def _refuse_unnamed(unknown: dict[str, Month], recognised: list[Recognised]) -> None:
    if "" in unknown:
        problem = _problem(unknown[""], "the file does not name its meter: give --meter", "meter")
        layouts = (found.layout for found in recognised if found.origin.name == problem.file)
        raise Question([problem], next(layouts, ""))


def _remembered(base: Snapshot) -> dict[str, dict[str, str]]:
    answers: dict[str, dict[str, str]] = defaultdict(dict)
    for row in base.rows(SETTINGS):
        kind, _, rest = row["name"].partition(" ")
        if kind == _LAYOUT:
            layout, _, option = rest.partition(" ")
            answers[layout][option] = row["value"]
    return dict(answers)


def _answers_to_remember(recognised: list[Recognised]) -> list[Edit]:
    answers = {
        f"{_LAYOUT} {found.layout} {option}": answer
        for found in recognised
        for option, answer in found.answers.items()
        if found.layout and answer
    }
    return [Edit(SETTINGS, {"name": name, "value": answer}) for name, answer in answers.items()]
