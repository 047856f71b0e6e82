"""Checks the answers and layouts that a person gives."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from imports.readers.cells.clock import read_zone
from imports.readers.cells.column_cells import read_identifier, tidy
from imports.readers.cells.spellings import squeezed
from imports.readers.layouts.description import ANSWERS, CHOICES, IGNORE, TITLES, Layout
from imports.readers.layouts.table_headers import table_names, unknown_meanings
from imports.readers.pieces import Options, Recognised
from imports.readers.report import quoted
from leafkit.book import LONGEST_TEXT
from leafkit.errors import Code, Option, Problem, Refused

_WIDEST_PADDING = 40


def _checked(option: str, text: str) -> str:
    if option in CHOICES:
        spelt = {choice.casefold(): choice for choice in CHOICES[option]}
        if text.casefold() not in spelt:
            raise ValueError(f"is {quoted(text)}, not one of {', '.join(CHOICES[option])}")
        return spelt[text.casefold()]
    if option == "timezone":
        read_zone(text)
    if option == "minutes" and not re.fullmatch("[1-9][0-9]{0,3}", text):
        raise ValueError(f"is {quoted(text)}, not a whole number such as 15")
    return read_identifier(text)


def _problem(option: str, cause: str) -> Problem:
    field = "column" if option in ("set", "pad") else option
    return Problem(cause, field=field, code=Code.BAD_VALUE, about=Option(option))


def _answers(given: Options | Layout, names: Sequence[str]) -> dict[str, Any]:
    answers, problems = {}, []
    for option in names:
        try:
            text = tidy(getattr(given, option))
            answers[option] = _checked(option, text) if text else ""
        except ValueError as error:
            problems.append(_problem(option, str(error)))
    if problems:
        raise Refused(problems)
    return answers


def checked_options(options: Options) -> Options:
    """With each answer spelt one way. Raises Refused for one that is not an answer."""
    return replace(
        options,
        **_answers(options, ("meter", *ANSWERS)),
        stated=checked_layout(options.stated),
        stated_for={name: checked_layout(layout) for name, layout in options.stated_for.items()},
    )


def refuse_unused(options: Options, tables: Sequence[Recognised]) -> None:
    """Once the tables are read. A person who gave an option believes that it has an effect."""
    problems = []
    for option in sorted(checked_options(options).given()):
        if tables and all(option in table.unused for table in tables):
            cause = f"cannot be used, since {tables[0].unused[option]}. Leave it out"
            problems.append(Problem(cause, tables[0].origin.name, 0, option.name, about=option))
    if problems:
        raise Refused(problems)


def _name(text: str) -> str:
    return re.sub(r"[\s-]+", "_", text.strip().casefold())


def _spelt(layout: Layout) -> Layout:
    tables = {squeezed(name): name for name in table_names()}
    columns: dict[str, tuple[str, ...]] = {}
    for name, sources in layout.columns.items():
        merged = (*columns.get(_name(name), ()), *map(tidy, sources))
        columns[_name(name)] = tuple(dict.fromkeys(merged))
    return replace(
        layout,
        table=tables.get(squeezed(layout.table), layout.table),
        columns={name: sources for name, sources in columns.items() if sources},
        constants={_name(name): tidy(text) for name, text in layout.constants.items()},
        codes={
            _name(name): {tidy(theirs): tidy(ours) for theirs, ours in codes.items()}
            for name, codes in layout.codes.items()
        },
        pad={_name(name): width for name, width in layout.pad.items()},
        values=_name(layout.values) or ("register" if layout.rollover else ""),
        rollover=layout.rollover.replace(",", "").strip(),
        sections=_name(layout.sections),
    )


def _faults(layout: Layout) -> Iterator[tuple[str, str]]:
    if layout.table and layout.table not in table_names():
        yield "table", f"is {quoted(layout.table)}, not one of {', '.join(table_names())}"
    elif unknown := unknown_meanings(layout):
        yield "column", unknown
    for name in layout.constants.keys() & {*layout.columns, layout.sections, IGNORE, TITLES}:
        yield "set", f"gives {name}, which is given in another way too"
    if layout.sections != IGNORE and layout.sections in layout.columns:
        yield "sections", f"gives {layout.sections}, which a column gives too"
    if any(not source for sources in layout.columns.values() for source in sources):
        yield "column", "needs a heading or a position after its name"
    if any(len(text) > 10 * LONGEST_TEXT or "\0" in text for text in layout.constants.values()):
        yield "set", "has a value that is too long, or is not text"
    if any(not 0 < width <= _WIDEST_PADDING for width in layout.pad.values()):
        yield "pad", f"takes a width from 1 to {_WIDEST_PADDING}"
    if (layout.header_row or 0) < 0:
        yield "header_row", "is a line's number, or 0 for no header"
    if layout.values not in ("", "interval", "register"):
        yield "values", f"is {quoted(layout.values)}, not one of interval, register"
    is_amount = re.fullmatch(r"[0-9]{1,12}(\.[0-9]{1,6})?", layout.rollover)
    if layout.rollover and not (is_amount and Decimal(layout.rollover)):
        yield "rollover", f"is {quoted(layout.rollover)}, not a number such as 100000"
    elif layout.rollover and layout.values != "register":
        yield "rollover", "goes only with running totals"


def checked_layout(layout: Layout) -> Layout:
    """With each name spelt one way. Raises Refused for what no file could make right."""
    if not layout:
        return layout
    layout = _spelt(layout)
    if problems := [_problem(*fault) for fault in _faults(layout)]:
        raise Refused(problems)
    return replace(layout, **_answers(layout, ANSWERS))
