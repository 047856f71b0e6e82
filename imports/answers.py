"""Answers about a file, remembered for later files with its header.

What a header leaves unsaid may differ from meter to meter, so those answers are kept by meter.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from audit import canonical
from audit.snapshots import Snapshot
from imports.readers import Identity, IntervalChunk, Options, Recognised, question
from imports.staging import Edit
from leafkit.book import SETTINGS
from leafkit.errors import Problem, give

_PREFIX = "layout "
_BY_METER = ("unit", "stamps", "timezone", "minutes", "clock")
_SOURCE = "source"  # kept like an answer: an account and service that a meter's files have named
_ANY_METER = ""
_SEVERAL_METERS = "several"
Answers = dict[str, dict[str, str]]  # by layout, and then by option


@dataclass(frozen=True)
class Recalled:
    """An answer that nobody gave for this import."""

    file: str
    option: str
    value: str


@dataclass
class ReadTable:
    """One table of an import."""

    found: Recognised
    options: Options  # that it was read with
    meters: set[str] = field(default_factory=set)  # enough of them to tell one from several
    identities: set[tuple[str, Identity]] = field(default_factory=set)  # each with its meter

    def note_meters(self, chunk: IntervalChunk) -> None:
        if len(chunk.line) and len(self.meters) < 2:
            self.meters.update(chunk.names[:2])
        account, service, meter = chunk.identity
        if account or service or (meter and meter != chunk.names[0]):
            self.identities.add((chunk.names[0], chunk.identity))

    def recalled(self) -> list[Recalled]:
        earlier = self.options.remembered.get(self.found.layout, {})
        return [
            Recalled(self.found.origin.name, option, value)
            for option, value in self.found.answers.items()
            if not getattr(self.options, option, "") and earlier.get(option) == value
        ]

    def scope(self, option: str) -> str:
        # A layout that remembers its meter is one customer's already.
        if option not in _BY_METER or not self.meters or "meter" in self.found.answers:
            return _ANY_METER
        return _digest(min(self.meters)) if len(self.meters) == 1 else _SEVERAL_METERS


def _digest(named: object) -> str:
    return canonical.digest(named)[:16]


def is_answer(setting: str) -> bool:
    return setting.startswith(_PREFIX)


class Memory:
    def __init__(self, base: Snapshot) -> None:
        self._answers: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
        for row in base.rows(SETTINGS):
            if is_answer(row["name"]):
                layout, option, *scope = row["name"].removeprefix(_PREFIX).split(" ")
                self._answers[layout, option]["".join(scope)] = row["value"]

    def first_guess(self, tables: Iterable[ReadTable] = ()) -> Answers:
        """The answers for these tables' meters, or else any meter's, to learn whose a file is."""
        guess: Answers = defaultdict(dict)
        for (layout, option), by_scope in self._answers.items():
            guess[layout][option] = by_scope[min(by_scope)]
        for table in tables:
            for recalled in table.recalled():
                if answer := self._for_its_meter(table, recalled.option):
                    guess[table.found.layout][recalled.option] = answer
        return dict(guess)

    def _for_its_meter(self, table: ReadTable, option: str) -> str:
        by_scope = self._answers.get((table.found.layout, option), {})
        # Opens format 1: its one answer for all meters holds until one is given by meter.
        scope = _ANY_METER if by_scope.keys() == {_ANY_METER} else table.scope(option)
        return by_scope.get(scope, "")

    def misread(self, table: ReadTable) -> bool:
        """Whether it was read by another meter's answer, though its own meter has one."""
        recalled = table.recalled()
        return any(self._for_its_meter(table, it.option) not in ("", it.value) for it in recalled)

    def questions(self, table: ReadTable) -> list[Problem]:
        return [
            question(
                f"the answer for {each.option} was {each.value} for another meter's file with "
                f"this header, and may differ here",
                each.file,
                give(each.option, each.value, "if it is the same"),
            )
            for each in table.recalled()
            if self._for_its_meter(table, each.option) != each.value
        ]

    def strangers(self, table: ReadTable) -> Iterator[tuple[str, Identity, Identity]]:
        """Each meter whose earlier files all named another account or service, with both."""
        for meter, identity in sorted(table.identities):
            stored = self._answers.get((_digest(meter), _SOURCE), {}).values()
            earlier = [Identity(*json.loads(each)) for each in stored]
            if earlier and all(map(identity.differs, earlier)):
                yield meter, identity, earlier[-1]

    def earlier_meter(self, table: ReadTable) -> str:
        return self._answers.get((table.found.layout, "meter"), {}).get(_ANY_METER, "")


def to_remember(tables: list[ReadTable]) -> list[Edit]:
    answers = {
        f"{_PREFIX}{table.found.layout} {option} {table.scope(option)}".rstrip(): answer
        for table in tables
        for option, answer in table.found.answers.items()
        if table.found.layout and answer and getattr(table.options, option, "")
    }
    for meter, identity in (pair for table in tables for pair in sorted(table.identities)):
        parts = list(identity)
        answers[f"{_PREFIX}{_digest(meter)} {_SOURCE} {_digest(parts)}"] = json.dumps(parts)
    return [Edit(SETTINGS, {"name": name, "value": answer}) for name, answer in answers.items()]
