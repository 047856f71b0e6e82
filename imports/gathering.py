"""Reads an import's files, and settles which meter and which answers each one takes."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from audit.snapshots import Snapshot
from imports.answers import Memory, ReadTable
from imports.readers import (
    IntervalChunk,
    Notice,
    Options,
    Piece,
    Question,
    Recognised,
    Spool,
    TableRows,
    as_one,
    question,
    read_file,
    read_small_files,
    sha256_of,
)
from imports.staging import Edit
from leafkit.book import METERS, READINGS
from leafkit.errors import Code, Problem, Refused, give

Files = Sequence[tuple[Path, str]]
Progress = Callable[[str], None]
# As the files come, then with each one's meter settled, then with that meter's own answers.
_MOST_READINGS = 3


@contextmanager
def _hashing(paths: Mapping[int, Path]) -> Iterator[dict[int, Future[str]]]:
    """A large file is hashed on another core, while the small tables before it are read."""
    with ThreadPoolExecutor(1) as pool:
        try:
            yield {at: pool.submit(sha256_of, path) for at, path in paths.items()}
        finally:
            pool.shutdown(cancel_futures=True)


class Gathered:
    """One reading of all the files."""

    def __init__(self, spool: Spool, meters: Mapping[str, str], progress: Progress) -> None:
        self.spool = spool
        self.edits: list[Edit] = []
        self.notices: list[Problem] = []
        self.by_file: list[list[ReadTable]] = []
        self._meters = meters
        self._progress = progress

    @property
    def tables(self) -> list[ReadTable]:
        return [table for of_file in self.by_file for table in of_file]

    def read(self, files: Files, options: Sequence[Options]) -> None:
        refusals = []
        is_alike = bool(options) and all(option is options[0] for option in options)
        small = read_small_files(files, options[0]) if is_alike else {}
        unread = {at: path for at, (path, _) in enumerate(files) if at not in small}
        with _hashing(unread) as hashes:
            for place, ((path, name), file_options) in enumerate(zip(files, options, strict=True)):
                self._progress(f"Reading {name}")
                try:
                    pieces = small.pop(place, []) or read_file(
                        path, name, file_options, hashes.get(place)
                    )
                    self._take(pieces, name, file_options)
                except Refused as refusal:
                    refusals.append(refusal)
        if refusals:
            raise as_one(refusals)

    def _take(self, pieces: Iterable[Piece], name: str, options: Options) -> None:
        tables: list[ReadTable] = []
        self.by_file.append(tables)
        intervals = 0
        for piece in pieces:
            match piece:
                case Recognised():
                    tables.append(ReadTable(piece, options))
                case Notice():
                    self.notices.append(piece.problem)
                case TableRows():
                    origin = piece.origin.reference
                    self.edits += (
                        Edit(piece.table, row.cells, row.withdrawn, origin, row.line)
                        for row in piece.rows
                    )
                case IntervalChunk():
                    if piece.table is READINGS:
                        piece = self._with_chosen_meters(piece)
                        tables[-1].note_meters(piece)
                    self.spool.add(piece)
                    intervals += len(piece.start)
                    self._progress(f"Reading {name}: {intervals:,} intervals")

    def _with_chosen_meters(self, chunk: IntervalChunk) -> IntervalChunk:
        if not self._meters:
            return chunk
        for theirs in sorted(self._meters.keys() & set(chunk.names)):
            ours = self._meters[theirs]
            cause = f"the file's meter {theirs} is read as meter {ours}"
            notice = Problem(cause, chunk.origin.name, code=Code.NOTICE)
            if notice not in self.notices:
                self.notices.append(notice)
        return replace(chunk, names=[self._meters.get(name, name) for name in chunk.names])


@contextmanager
def gather(
    base: Snapshot,
    files: Files,
    options: Options,
    meters: Mapping[str, str],
    progress: Progress,
    same_meter: bool,
) -> Iterator[Gathered]:
    """Whose a file is shows only once it is read, so a wrong start means reading again."""
    memory = Memory(base)
    options = replace(
        options, remembered=memory.first_guess(), several_files=len(files) > 1, needs_meter=True
    )
    each = [options] * len(files)
    for attempt in range(1, _MOST_READINGS + 1):
        with Spool() as spool:
            read = Gathered(spool, meters, progress)
            read.read(files, each)
            if options.renames and not _may_rename(base, read, options.meter):
                options = replace(options, renames=False)
            elif attempt == _MOST_READINGS or not any(map(memory.misread, read.tables)):
                yield _settled(read, memory, same_meter)
                return
        each = [
            replace(options, remembered=memory.first_guess(of_file)) for of_file in read.by_file
        ]


def _may_rename(base: Snapshot, read: Gathered, meter: str) -> bool:
    """Whether --meter can only have been meant for the meter that the files name."""
    named = [each.found.named_meter for each in read.tables if each.found.table == READINGS.name]
    others = {name for name in named if name and name != meter}
    if not meter or len(named) < 2 or not others:
        return True
    # A year of monthly downloads, which all go by one number that is not ours.
    theirs, *rest = set(named)
    added = any(edit.table is METERS and edit.cells.get("meter") == theirs for edit in read.edits)
    return not (rest or added or base.rows(METERS, "meter", theirs or ""))


def _settled(read: Gathered, memory: Memory, same_meter: bool) -> Gathered:
    """Raises Question where a file would take another's answer, or another's meter.

    `same_meter` is a person's word that a meter has changed its account, service or number.
    """
    questions = []
    for table in read.tables:
        name = table.found.origin.name
        questions += memory.questions(table)
        earlier, meter = memory.earlier_meter(table), table.found.answers.get("meter")
        if earlier and meter and meter != earlier:
            cause = f"goes to meter {meter}, though this customer's last file went to {earlier}"
            read.notices.append(Problem(cause, name, code=Code.NOTICE))
        for meter, identity, other in memory.strangers(table):
            cause = f"is for {identity}, but meter {meter} has had its readings from {other}"
            if same_meter:
                read.notices.append(Problem(cause, name, code=Code.NOTICE))
            else:
                remedies = [give("same_meter", purpose="if it is the same meter")]
                if len(table.meters) < 2:
                    remedies.append(give("meter", "", "for another", blank="METER"))
                questions.append(question(cause, name, *remedies))
    if questions:
        raise Question(questions)
    return read
