"""Every part of a layout, as fields."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from django import forms
from django.forms import BoundField

from imports.readers import ANSWERS, IGNORE, Layout, checked_layout, meanings
from leafkit.book import PRICES, READINGS, TABLES, Kind
from leafkit.errors import Problem, Refused
from leafledger.forms.uploads import ConventionsForm, HeaderRowForm, LayoutPartsForm
from leafledger.web.uploads.file_forms import table_choices
from leafledger.web.uploads.page_wording import LAYOUT_LABELS

_RESHAPES = {"data-reshapes": ""}
_SECTIONS = {"": "", "titles": "Say what they are", IGNORE: "Are not used"}
_OF_READINGS = ("unit", "stamps", "timezone", "minutes", "values", "rollover")
_TIMED = (Kind.INSTANT, Kind.MOMENT)
_SIMPLE = (*ANSWERS, "ends_exclusive", "values", "rollover", "sections")


def shape_of(entered: Mapping[str, Any]) -> str:
    """What decides which fields the form has."""
    row = entered.get("header_row")
    return f"{entered.get('table', '')} {'' if row is None else row}"


class ShapeForm(HeaderRowForm):
    table = forms.ChoiceField(
        label=LAYOUT_LABELS["table"],
        choices=table_choices,
        widget=forms.Select(_RESHAPES),
        required=False,
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["header_row"].widget.attrs |= _RESHAPES


class LayoutForm(ShapeForm, LayoutPartsForm, ConventionsForm):
    """`columns` are the file's, each as a layout names it and with the meaning that it has."""

    shape = forms.CharField(widget=forms.HiddenInput, required=False, strip=False)
    sections = forms.ChoiceField(label=LAYOUT_LABELS["sections"], required=False)

    def __init__(self, data: Any, layout: Layout, columns: list[tuple[str, str]]) -> None:
        parts = {name: getattr(layout, name) for name in ("table", "header_row", *_SIMPLE)}
        super().__init__(data, initial=parts | {"shape": shape_of(parts)})
        self.sources = [source for source, _ in columns]
        self.meanings = meanings(layout.table) if layout.table else {}
        self._settable = {name: label for name, label in self.meanings.items() if name != IGNORE}
        titles = [(name, f"Give: {label}") for name, label in self._settable.items()]
        self.fields["sections"].choices = [*_SECTIONS.items(), *titles]  # type: ignore[attr-defined]
        for place, (source, meaning) in enumerate(columns):
            self.fields[f"column-{place}"] = self.meaning_field(f"Column {source}", meaning)
        for name, label in self._settable.items():
            codes = layout.codes.get(name, {})
            self.fields[f"constant-{name}"] = forms.CharField(
                label=f"{label}: on every row", initial=layout.constants.get(name), required=False
            )
            self.fields[f"codes-{name}"] = forms.CharField(
                label=f"{label}: codes",
                initial="\n".join(f"{theirs}={ours}" for theirs, ours in codes.items()),
                widget=forms.Textarea({"rows": max(len(codes), 1), "cols": 24}),
                required=False,
            )
            if (
                layout.table
                and (column := TABLES[layout.table].column.get(name))
                and column.choices
            ):
                self.fields[f"codes-{name}"].help_text = f"Ours are {', '.join(column.choices)}."
            self.fields[f"pad-{name}"] = forms.IntegerField(
                label=f"{label}: width", initial=layout.pad.get(name), min_value=1, required=False
            )
        for name, field in self.fields.items():
            if "-" in name:
                field.widget.attrs["aria-label"] = field.label

    def meaning_field(self, label: str, meaning: str = "") -> forms.ChoiceField:
        choices = [("", ""), *self.meanings.items()]
        return forms.ChoiceField(label=label, choices=choices, initial=meaning, required=False)

    def columns(self) -> list[tuple[str, BoundField]]:
        return [(source, self[f"column-{place}"]) for place, source in enumerate(self.sources)]

    def by_meaning(self) -> Iterator[tuple[str, list[BoundField]]]:
        for name, label in self._settable.items():
            yield label, [self[f"{part}-{name}"] for part in ("constant", "codes", "pad")]

    def has_extras(self) -> bool:
        return any(field.value() for _, fields in self.by_meaning() for field in fields)

    def conventions(self) -> list[BoundField]:
        """The fields that bear on this table, and any other that is set."""
        table = TABLES.get(self.initial["table"])
        columns = table.columns if table else ()
        bears = {
            "unit": any(column.name.endswith(("kw", "kwh")) for column in columns),
            "timezone": table is PRICES or any(each.kind in _TIMED for each in columns),
            "ends_exclusive": "last_day" in self.meanings,
            "clock": not self.initial["header_row"] and table is READINGS,
        } | dict.fromkeys(("decimal", "dates", "sections"), True)
        if table is READINGS:
            bears |= dict.fromkeys(_OF_READINGS, True)
        return [self[name] for name in _SIMPLE if bears.get(name) or self[name].value()]

    def chosen(self) -> list[tuple[str, str]]:
        entered = self.cleaned_data
        return [(source, entered[f"column-{place}"]) for place, source in enumerate(self.sources)]

    def layout(self) -> Layout:
        """Raises Refused for one that makes no sense."""
        if not self.is_valid():
            raise Refused(
                Problem(f"{field.label}: {field.errors[0]}") for field in self if field.errors
            )
        entered, columns = self.cleaned_data, defaultdict(list)
        for source, meaning in self.chosen():
            if source and meaning:
                columns[meaning].append(source)

        def each(part: str) -> dict[str, Any]:
            by_name = {name: entered[f"{part}-{name}"] for name in self._settable}
            return {name: value for name, value in by_name.items() if value}

        parts = {name: entered[name] for name in ("table", "header_row", *_SIMPLE)} | self.answers()
        parts |= {
            "columns": columns,
            "constants": each("constant"),
            "codes": {name: _codes(text) for name, text in each("codes").items()},
            "pad": each("pad"),
        }
        return checked_layout(Layout.from_dict(parts))


def _codes(text: str) -> dict[str, str]:
    codes: dict[str, str] = {}
    for line in filter(str.strip, text.splitlines()):
        theirs, sign, ours = (part.strip() for part in line.rpartition("="))
        if not sign:
            raise Refused(f"Write a code as theirs=ours, such as 02=chge, and not {line!r}.")
        if codes.setdefault(theirs, ours) != ours:
            raise Refused(f"The code {theirs!r} is given two meanings.")
    return codes
