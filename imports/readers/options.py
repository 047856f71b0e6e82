"""Checks the answers that a person gives."""

import re
from dataclasses import replace

from imports.readers.cells.clock import read_zone
from imports.readers.cells.column_cells import read_identifier, tidy
from imports.readers.cells.units import UNITS
from imports.readers.pieces import Options
from imports.readers.report import quoted
from leafkit.errors import Problem, Refused

CHOICES = {
    "unit": tuple(unit.name for unit in UNITS.values()),
    "stamps": ("start", "end"),
    "decimal": ("point", "comma"),
    "dates": ("month-first", "day-first"),
}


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


def checked_options(options: Options) -> Options:
    """With each answer spelt one way. Raises Refused for one that is not an answer."""
    answers, problems = {}, []
    for option in ("meter", "timezone", "minutes", *CHOICES):
        try:
            text = tidy(getattr(options, option))
            answers[option] = _checked(option, text) if text else ""
        except ValueError as error:
            problems.append(Problem(f"--{option} {error}", field=option))
    if problems:
        raise Refused(problems)
    return replace(options, **answers)  # type: ignore[arg-type]
