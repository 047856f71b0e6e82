"""What reading one table turns up: faults, questions, answers and notices."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NoReturn

from imports.readers import limits
from imports.readers.layouts.description import ANSWERS, IGNORE, Layout
from imports.readers.pieces import Notice, Options, Origin, Question, Recognised
from leafkit.errors import Problem, Refused

_UNKNOWN_CODE = re.compile(", not (one of|delivered|yes|a letter|a time zone)")


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def typed(text: str) -> str:
    """As it would be typed after an option."""
    return text if re.fullmatch(r"[\w=:./-]+", text) else f'"{text}"'


def refuse(name: str, cause: str, line: int = 0) -> NoReturn:
    raise Refused(Problem(cause, name, line))


def capped(problems: list[Problem]) -> list[Problem]:
    if len(problems) < limits.PROBLEMS:
        return problems
    stop = Problem(f"only the first {limits.PROBLEMS} problems are listed")
    return [*problems[: limits.PROBLEMS], stop]


class Unsettled(ValueError):
    """A cell that can be read in two ways until an option says which."""

    def __init__(self, cause: str, option: str) -> None:
        super().__init__(cause)
        self.option = option


class Report:
    def __init__(self, origin: Origin, options: Options) -> None:
        self.origin = origin
        self.options = options
        self.layout = ""
        self.answers: dict[str, str] = {}
        self.own_meter: str | None = None
        self.described = Layout()  # the whole layout that is being followed
        self.stated = Layout()  # the part of it that a person gave
        self._header_digest = self._saved_as = ""
        self._from_layout: set[str] = set()
        self._faults: list[Problem] = []
        self._questions: dict[str, Problem] = {}
        self._notes: dict[str, None] = {}
        self._tallies: dict[str, tuple[int, int]] = {}

    def name_layout(self, marks: Iterable[str]) -> None:
        self.layout = hashlib.sha256("\n".join(marks).encode()).hexdigest()[:16]

    def follow(self, layout: Layout, stated: Layout, digest: str = "", saved_as: str = "") -> None:
        """The layout's answers serve for the options that were not given."""
        self.described, self.stated = layout, stated
        self._header_digest, self._saved_as = digest, saved_as
        answers = {
            name: getattr(layout, name) for name in ANSWERS if not getattr(self.options, name)
        }
        self._from_layout = {name for name, answer in answers.items() if answer}
        self.options = replace(self.options, **answers)

    def stated_answer(self, option: str) -> str:
        """For a table other than readings, since an option is usually meant for a meter file."""
        layout, stated = self.described, self.stated
        is_mapped = stated.table == layout.table or any(
            layout.columns.get(name) == sources
            for name, sources in stated.columns.items()
            if name != IGNORE
        )
        if is_mapped and not self.options.several_files:
            # Kept in the layout, so that saving the layout keeps the answer.
            self.described = replace(layout, **{option: getattr(self.options, option)})
        value: str = getattr(self.described, option)
        return value

    def answer(self, option: str) -> str:
        """The option as given, or else as remembered for this layout, or else blank."""
        value: str = getattr(self.options, option)
        if not value and (value := self.options.remembered.get(self.layout, {}).get(option, "")):
            self.note(f"{option} is {value}, as answered before for this layout")
        if value and option not in self._from_layout:
            self.answers[option] = value
        return value

    def overrule(self, option: str, stated: str) -> None:
        """One import's options reach all its files, so a file's own word comes first."""
        given: str = getattr(self.options, option)
        if given and given.casefold() != stated.casefold():
            self.note(f"--{option} {given} is not used, since the file says {stated}")

    def ask(self, option: str, cause: str, line: int = 0) -> None:
        self._questions.setdefault(option, Problem(cause, self.origin.name, line, option))

    def fault(self, line: int, cause: str, field: str = "") -> None:
        self._faults.append(Problem(cause, self.origin.name, line, field))
        if len(self._faults) >= limits.PROBLEMS:
            self.check()

    def bad_cell(self, line: int, column: str, error: ValueError) -> None:
        if isinstance(error, Unsettled):
            self.ask(error.option, f"{column} {error}", line)
        else:
            hint = (
                "; --code NAME:THEIRS=OURS translates a code"
                if _UNKNOWN_CODE.search(str(error))
                else ""
            )
            self.fault(line, f"{column} {error}{hint}", column)

    def stop(self, line: int, cause: str, field: str = "") -> NoReturn:
        self._faults.append(Problem(cause, self.origin.name, line, field))
        raise self._refusal()

    def note(self, text: str) -> None:
        self._notes[text] = None

    def tally(self, text: str, line: int, count: int = 1) -> None:
        """A notice that many lines may share."""
        total, first = self._tallies.get(text, (0, line))
        self._tallies[text] = (total + count, min(first, line))

    def check(self) -> None:
        if self._faults:
            raise self._refusal()
        if self._questions:
            raise Question(list(self._questions.values()), self.layout)

    def _refusal(self) -> Refused:
        problems = [*self._questions.values(), *self._faults]
        return Refused(capped(sorted(problems, key=lambda problem: problem.line)))

    def recognised(self, table: str, format: str) -> Recognised:
        return Recognised(
            self.origin,
            table,
            format,
            self.layout,
            self.answers,
            self.own_meter,
            self._header_digest,
            self._saved_as,
            self.described,
        )

    def notices(self) -> Iterator[Notice]:
        for text in self._notes:
            yield Notice(self.origin, text)
        for text, (count, line) in sorted(self._tallies.items()):
            where = f"line {line}" if count == 1 else f"{count:,} times, from line {line}"
            yield Notice(self.origin, f"{text} ({where})")
