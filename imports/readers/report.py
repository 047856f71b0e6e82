"""What reading one table turns up: faults, questions, answers and notices."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NoReturn

from imports.readers import limits
from imports.readers.layouts.description import ANSWERS, CHOICES, IGNORE, Layout
from imports.readers.pieces import Notice, Options, Origin, Question, Recognised
from leafkit.errors import Code, Option, Problem, Refused, Remedy, give
from leafkit.intervals import Int64s

_TO_TRANSLATE = "to translate it, or with ignore to leave its rows out"
_UNSAID = Layout()


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


VALUES = (
    give("values", "register", "to take their differences"),
    give("values", "interval", "if each is the energy of its own interval"),
)


def use_column(meaning: str, source: str = "", purpose: str = "") -> Remedy:
    return give("column", f"{meaning}={source}", purpose, blank="" if source else "HEADING")


def together(*remedies: Remedy, purpose: str = "") -> Remedy:
    return Remedy(tuple(option for remedy in remedies for option in remedy.options), purpose)


def question(cause: str, file: str, *remedies: Remedy, line: int = 0) -> Problem:
    field = remedies[0].options[0].name
    return Problem(cause, file, line, field, code=Code.OPTION_NEEDED, remedies=remedies)


def refuse(name: str, cause: str, line: int = 0) -> NoReturn:
    raise Refused(Problem(cause, name, line, code=Code.BAD_FILE))


def as_one(refusals: list[Refused]) -> Refused:
    if len(refusals) == 1:
        return refusals[0]
    kind = Question if all(isinstance(each, Question) for each in refusals) else Refused
    return kind(capped([problem for each in refusals for problem in each.problems]))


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


class UnknownCode(ValueError):
    def __init__(self, text: str, known: str) -> None:
        super().__init__(f"is {quoted(text)}, not {known}")
        self.text = text


class Report:
    """Reading goes on past a question, on a guess, so that all are asked in one round.

    A fault that follows a question may be the guess's, and so waits for the answer.
    """

    def __init__(self, origin: Origin, options: Options) -> None:
        self.origin = origin
        self.options = options
        self.layout = ""
        self.answers: dict[str, str] = {}
        self.named_meter: str | None = None
        self.described = _UNSAID  # the whole layout that is being followed
        self.stated = _UNSAID  # the part of it that a person gave or saved
        # What a person said of this table, of a file that holds it, or of all files.
        self.given_layout = options.stated
        for name in sorted(options.stated_for, key=len):
            if f"{origin.name}/".startswith(f"{name}/"):
                self.given_layout = options.stated_for[name].over(self.given_layout)
        self.unused: dict[Option, str] = {}
        self._header = ("", "")  # its digest, and the name of the saved layout that it found
        self._from_layout: set[str] = set()
        self._faults: list[Problem] = []
        self._questions: dict[str, Problem] = {}
        self._notes: dict[Notice, None] = {}
        self._tallies: dict[str, tuple[int, int]] = {}

    @property
    def is_among_others(self) -> bool:
        """Whether other files, members or sheets come with this table."""
        return self.options.several_files or "/" in self.origin.name

    def name_layout(self, marks: Iterable[str]) -> None:
        self.layout = hashlib.sha256("\n".join(marks).encode()).hexdigest()[:16]

    def follow(self, layout: Layout, stated: Layout, digest: str = "", saved_as: str = "") -> None:
        """The layout's answers serve for the options that were not given."""
        self.described, self.stated = layout, stated
        self._header = digest, saved_as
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
        if value:
            self.unused.pop(Option(option), None)
        return value

    def answer(self, option: str) -> str:
        """The option as given, or else as remembered for this layout, or else blank."""
        value: str = getattr(self.options, option)
        if not value and (value := self.options.remembered.get(self.layout, {}).get(option, "")):
            self.note(f"{option} is {value}, as answered before for this layout")
        if value and option not in self._from_layout:
            self.answers[option] = value
        return value

    def drop(self, option: Option, why: str) -> None:
        """One import's options reach all its files. One that none of them uses is refused."""
        self.unused[option] = why
        self._notes[Notice(self.origin, f"is not used, since {why}", option)] = None

    def overrule(self, option: str, stated: str) -> None:
        """A file's own word comes first."""
        given: str = getattr(self.options, option)
        if given and given.casefold() != stated.casefold():
            self.drop(Option(option), f"the file says {stated}, not {given}")

    def _problem(self, line: int, cause: str, field: str, *remedies: Remedy) -> Problem:
        code = Code.OPTION_NEEDED if remedies else Code.BAD_VALUE if field else Code.BAD_FILE
        return Problem(cause, self.origin.name, line, field, code=code, remedies=remedies)

    def ask(self, line: int, cause: str, field: str, *remedies: Remedy) -> None:
        remedies = remedies or tuple(give(field, choice) for choice in CHOICES[field])
        key = cause if field == "column" else field
        self._questions.setdefault(key, self._problem(line, cause, field, *remedies))

    def fault(self, line: int, cause: str, field: str = "", *remedies: Remedy) -> None:
        if not self._questions:
            self._faults.append(self._problem(line, cause, field, *remedies))
        if len(self._faults) >= limits.PROBLEMS:
            raise self._refusal()

    def bad_cell(self, line: int, column: str, error: ValueError, meaning: str = "") -> None:
        cause = f"{column} {error}"
        if isinstance(error, Unsettled):
            self.ask(line, cause, error.option)
        elif isinstance(error, UnknownCode):
            code = f"{meaning or column}:{error.text}="
            self.fault(line, cause, column, give("code", code, _TO_TRANSLATE, blank="OURS"))
        else:
            self.fault(line, cause, column)

    def stop(self, line: int, cause: str, field: str = "", *remedies: Remedy) -> NoReturn:
        self.fault(line, cause, field, *remedies)
        raise self._refusal()

    def note(self, text: str, *remedies: Remedy) -> None:
        self._notes[Notice(self.origin, text, None, remedies)] = None

    def tally(self, text: str, line: int, count: int = 1) -> None:
        """A notice that many lines may share."""
        total, first = self._tallies.get(text, (0, line))
        self._tallies[text] = (total + count, min(first, line))

    def tally_each(self, text: str, lines: Int64s) -> None:
        if len(lines):
            self.tally(text, int(lines.min()), len(lines))

    @property
    def has_questions(self) -> bool:
        return bool(self._questions)

    def check(self) -> None:
        if self._faults:
            raise self._refusal()

    def _refusal(self) -> Refused:
        problems = sorted([*self._questions.values(), *self._faults], key=lambda each: each.line)
        return (Refused if self._faults else Question)(capped(problems))

    def recognised(self, table: str, format: str) -> Recognised:
        return Recognised(
            self.origin,
            table,
            format,
            self.layout,
            self.answers,
            self.named_meter,
            *self._header,
            self.described,
            self.unused,
        )

    def finish(self) -> Iterator[Notice]:
        if self._faults or self._questions:
            raise self._refusal()
        yield from self._notes
        for text, (count, line) in sorted(self._tallies.items()):
            where = f"line {line}" if count == 1 else f"{count:,} times, from line {line}"
            yield Notice(self.origin, f"{text} ({where})")
