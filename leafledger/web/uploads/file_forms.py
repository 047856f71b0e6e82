"""Choosing files, and answering what they leave unsaid."""

import re
from collections.abc import Collection
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

from django import forms
from django.forms import BoundField

from imports.loading import Loaded, load
from imports.readers.options import CHOICES
from imports.readers.pieces import Options, Question
from leafkit.errors import Problem, Refused
from leafledger.common.forms import Form
from leafledger.web.uploads.held_files import Held

# Readers name the command's options. On a page the same answers are fields.
_REWORDINGS = (
    (r"give --timezone,? ?", "give the time zone below, "),
    (r"(below), (EST)", r"\1 as \2"),
    (r"--timezone ", "the time zone "),
    (r"give --(\w+).*", "answer below"),
    (r" with --skip-unknown", " below"),
    (r"; --\w+ changes that", "; an answer under How to read the files changes that"),
    (r"(^|: )--(\w+) ", r"\1the answer for \2 "),
)


def for_a_page(text: str) -> str:
    for pattern, replacement in _REWORDINGS:
        text = re.sub(pattern, replacement, text)
    return text


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = _SeveralFiles

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        # An empty file is the reader's to refuse, with its name.
        self.allow_empty_file = True
        return [forms.FileField.clean(self, one) for one in data or [None]]


class FilesForm(Form):
    files = FilesField(  # type: ignore[assignment]
        help_text="CSV, xlsx, xls, ods or Green Button XML, plain, zipped or gzipped. "
        "Choose as many as you like."
    )


def _choice(label: str, names: dict[str, str]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[("", ""), *names.items()], required=False)


class AnswersForm(Form):
    """Bound to the query, so that a preview can be opened again with its answers."""

    meter = forms.CharField(required=False, help_text="For a file that names none.")
    unit = _choice("Unit", {unit: unit for unit in CHOICES["unit"]})
    stamps = _choice("A time marks", {"start": "The interval's start", "end": "The interval's end"})
    timezone = forms.CharField(
        label="Time zone", required=False, help_text="America/New_York, EST all year, or UTC."
    )
    minutes = forms.CharField(label="Minutes in an interval", required=False)
    decimal = _choice("Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"})
    dates = _choice("Dates", {"month-first": "Month first", "day-first": "Day first"})
    skip_unknown = forms.BooleanField(
        label="Set aside the readings of unknown meters, and load the rest", required=False
    )

    problems: list[Problem] = []

    def options(self) -> Options:
        if not self.is_valid():
            raise Refused(
                Problem(f"{field.label}: {field.errors[0]}", field=field.name)
                for field in self
                if field.errors
            )
        return Options(**{k: v for k, v in self.cleaned_data.items() if k != "skip_unknown"})

    def loading(self, held: Held) -> AbstractContextManager[Loaded]:
        return load(held.files, self.options(), skip_unknown=self.cleaned_data["skip_unknown"])

    def refused(self, refusal: Refused) -> None:
        self.problems = [
            replace(problem, cause=for_a_page(problem.cause)) for problem in refusal.problems
        ]
        # A column of a table can share an option's name, and no answer mends that.
        self._asked = {
            problem.field
            for problem in refusal.problems
            if isinstance(refusal, Question) or "--" in problem.cause
        }
        # Only offered: given unasked, it would take the place of a file's own meter.
        if "meter" in self._asked and not self.data.get("meter"):
            self.data = {**dict(self.data.items()), "meter": self.data.get("likely_meter", "")}

    _asked: Collection[str] = ()

    @property
    def only_questions(self) -> bool:
        return all(problem.field in self._asked for problem in self.problems)

    def asked(self) -> list[BoundField]:
        return [field for field in self if field.name in self._asked]

    def others(self) -> list[BoundField]:
        return [field for field in self if field.name not in self._asked]

    def answered(self) -> bool:
        return any(field.value() for field in self.others())
