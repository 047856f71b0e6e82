"""Choosing files, and answering what they leave unsaid."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.forms import BoundField

from accounts.models import Meter
from imports import saved_layouts
from imports.loading import Loaded, UnknownMeters, load
from imports.readers import ANSWERS, Layout, Options, Question, question, table_names
from leafkit.book import TABLES
from leafkit.errors import Problem, Refused, give
from leafledger.common.previews import MOST_LISTED
from leafledger.forms.base import Form
from leafledger.forms.uploads import LoadingForm
from leafledger.web.uploads.page_wording import LABELS, LAYOUT_LABELS, options_of, worded
from leafledger.web.uploads.pending_uploads import PendingUpload

_STANDS_FOR = "meter:"
_MOST_METERS = 2000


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


def table_title(name: str) -> str:
    return TABLES[name].title or name.capitalize()


def table_choices() -> list[tuple[str, str]]:
    return [("", ""), *((name, table_title(name)) for name in table_names())]


def _meter_box() -> forms.TextInput:
    return forms.TextInput({"list": "meters"})


class AnswersForm(LoadingForm):
    """Bound to the query, so that a preview can be opened again with its answers."""

    layout = forms.ChoiceField(
        label=LABELS["layout"],
        choices=lambda: [("", ""), *((name, name) for name in saved_layouts.on_file())],
        required=False,
    )
    table = forms.ChoiceField(label="The files hold", choices=table_choices, required=False)
    field_order = ["table", "layout", "meter", *ANSWERS]

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["meter"].widget = _meter_box()
        self.problems: list[Problem] = []
        self._asked: Collection[str] = ()
        self.only_questions = False
        self._unknown: list[str] = []
        self.to_lay_out = ""  # the first file whose problem its layout would resolve
        self.likely_table = ""  # what that problem first suggests
        self._standing_for: dict[str, str] = {}  # by field, a meter that the files name
        for key in data:
            if key.startswith(_STANDS_FOR) and data[key]:
                self._offer_a_meter_for(key.removeprefix(_STANDS_FOR))

    def _offer_a_meter_for(self, theirs: str) -> None:
        self._standing_for[_STANDS_FOR + theirs] = theirs
        self.fields[_STANDS_FOR + theirs] = forms.CharField(
            label=f"Read meter {theirs} as", required=False, widget=_meter_box()
        )

    def clean(self) -> None:
        for name in self._standing_for:
            ours = self.cleaned_data.get(name)
            if ours and not Meter.objects.filter(number=ours).exists():
                self.add_error(name, f"{ours} is not a known meter.")

    def options_for(self, pending: PendingUpload) -> Options:
        if not self.is_valid():
            self._asked = list(self.errors)
            raise Refused(
                Problem(f"{field.label}: {field.errors[0]}", field=field.name)
                for field in self
                if field.errors
            )
        return pending.options(self.options(Layout(self.cleaned_data["table"])))

    def choices(self) -> dict[str, Any]:
        """Once `options_for` has found the answers sound."""
        meters = {theirs: self.cleaned_data[name] for name, theirs in self._standing_for.items()}
        return super().choices() | {"meters": meters}

    @contextmanager
    def loading(self, pending: PendingUpload) -> Iterator[Loaded]:
        with load(pending.files, self.options_for(pending), **self.choices()) as loaded:
            self.check_meter(loaded)
            yield loaded

    def check_meter(self, loaded: Loaded) -> None:
        """An upload from one meter's page does not go to another on a remembered answer."""
        likely = self.data.get("likely_meter")
        for each in loaded.recalled:
            if likely and each.option == "meter" and each.value != likely:
                cause = (
                    f"this customer's last file went to meter {each.value}, "
                    f"but you came from meter {likely}"
                )
                raise Question(question(cause, each.file, give("meter", blank="METER")))

    def refused(self, refusal: Refused) -> None:
        self.problems = list(map(worded, refusal.problems))
        self._asked = set(self._asked)
        self.only_questions = True
        for problem in refusal.problems:
            options = options_of(problem)
            self._asked |= options & LABELS.keys()
            self.only_questions &= bool(options & LABELS.keys()) or problem.field in self._asked
            if not self.to_lay_out and (
                options & LAYOUT_LABELS.keys() or problem.field == "column"
            ):
                self.to_lay_out = problem.file
                if problem.field == "table" and problem.remedies:
                    self.likely_table = problem.remedies[0].options[0].value
        if isinstance(refusal, UnknownMeters):
            self._unknown = refusal.meters[:MOST_LISTED]
        for theirs in self._unknown:
            if theirs == self.cleaned_data.get("meter"):
                self._asked.add("meter")
            else:
                self._offer_a_meter_for(theirs)
        # Only offered: given unasked, it would take the place of a file's own meter.
        if "meter" in self._asked and not self.data.get("meter"):
            self.data = {**dict(self.data.items()), "meter": self.data.get("likely_meter", "")}

    @property
    def files_at_fault(self) -> list[str]:
        return list(dict.fromkeys(problem.file for problem in self.problems if problem.file))

    def asked(self) -> list[BoundField]:
        return [field for field in self if field.name in self._asked]

    def unknown_meters(self) -> list[tuple[str, BoundField | None]]:
        """Each with its field, unless it is the answer for the meter that is unknown."""
        names = ((theirs, _STANDS_FOR + theirs) for theirs in self._unknown)
        return [(theirs, self[name] if name in self.fields else None) for theirs, name in names]

    def others(self) -> list[BoundField]:
        shown = {*self._asked, *(_STANDS_FOR + theirs for theirs in self._unknown)}
        return [field for field in self if field.name not in shown]

    def answered(self) -> bool:
        return any(field.value() for field in self.others())

    def meters(self) -> list[str]:
        """The numbers that a meter's field suggests. Any other can be typed."""
        return list(Meter.objects.values_list("number", flat=True)[:_MOST_METERS])
