"""The page's form for a whole revision, with a field for each parameter and line."""

from dataclasses import replace
from itertools import count, takewhile

from django import forms
from django.forms import BoundField

from audit.snapshots import Snapshot
from billing.computing.comparing import timeline_of
from imports.actions import revisions
from imports.staging import Edit
from leafkit.book import FORMULAS, REVISIONS
from leafkit.rule import AddedLine
from leafkit.timelines import EVERY_RULE, formulas_of, rules_marked
from leafledger.forms.fields import CellField, MonthField, cell
from leafledger.forms.revisions import SaveRevision
from tariffs.rules import rules_of

_SPARE_LINES = 2


class RevisionForm(SaveRevision):
    title = "Revision {}"
    template = "leaves/revision.html"
    intro = "Enter what this revision changes. It inherits the rest from the one before it."

    revision = cell(REVISIONS, "revision")
    needs_code = forms.MultipleChoiceField(
        label="It changes how existing lines are worked out, in",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Those periods are then blocked until the new code is installed.",
    )
    trial_account = forms.CharField(label="Account", required=False, max_length=200)
    trial_month = MonthField(label="Month", required=False)

    def prepare(self) -> None:
        leaf, number = self.leaf, self.number
        self.fields["effective_date"].required = self.fields["status"].required = True
        self.rules = rules_of(leaf)
        self.timeline = timeline_of(self.now, leaf.id)
        self.fields["needs_code"].choices = [(rule.id, rule.title) for rule in self.rules]  # type: ignore[attr-defined]
        marked = rules_marked(self.filing.terms)
        self._marked = [rule.id for rule in self.rules if marked & {rule.id, EVERY_RULE}]
        self.initial["needs_code"] = self._marked
        if number is None:
            self.title = "New revision"
            next_number = max((revision.number for revision in self.timeline), default=-1) + 1
            self.initial.update(revision=next_number, status="draft")
        else:
            del self.fields["revision"]
        before = takewhile(lambda revision: revision.number != number, self.timeline)
        self.earlier = next(
            (revision for revision in list(before)[::-1] if revision.status != "draft"), None
        )
        self._add_parameters()
        self._add_lines()

    def _add_parameters(self) -> None:
        for column in self.leaf.parameters:
            value, help_text = self.earlier and self.earlier.value(column.name), ""
            if self.earlier and value:
                help_text = f"Blank inherits. Revision {self.earlier.number} has {value}."
            name = f"parameter_{column.name}"
            self.fields[name] = CellField(column, required=False, help_text=help_text)
            self.initial[name] = self.filing.parameters.get(column.name, "")

    def _add_lines(self) -> None:
        """Those on file or typed, and some spare rows."""
        for place, line in enumerate(self.filing.formulas):
            self.initial.update(zip(_names(place), line, strict=True))
        values = self.data if self.is_bound else self.initial
        sent = takewhile(lambda place: f"line_{place}" in values, count())
        used = (n + 1 for n in sent if values[f"line_{n}"] or values.get(f"formula_{n}"))
        self._line_count = max(used, default=0) + _SPARE_LINES
        rules = [(rule.id, rule.title) for rule in self.rules]
        for place in range(self._line_count):
            for part, name in zip(revisions.LINE_COLUMNS, _names(place), strict=True):
                column = replace(FORMULAS.column[part], help="")
                field = self.fields[name] = CellField(column, required=False)
                if part == "rule":
                    field.widget = forms.Select(choices=rules)
                field.widget.attrs["aria-label"] = f"{field.label} {place + 1}"

    def sections(self) -> list[tuple[str, list[BoundField]]]:
        terms = [self[name] for name in ("revision", *revisions.TERMS) if name in self.fields]
        parameters = [self[f"parameter_{column.name}"] for column in self.leaf.parameters]
        return [("", terms), *([("Parameters", parameters)] if parameters else [])]

    def line_rows(self) -> list[list[BoundField]]:
        return [[self[name] for name in _names(place)] for place in range(self._line_count)]

    def inherited_lines(self) -> list[dict[str, str]]:
        if not self.earlier:
            return []
        rows = self.now.rows(FORMULAS, "leaf", self.leaf.id)
        inherited: list[dict[str, str]] = []
        for rule in self.rules:
            of_rule = (row for row in rows if row["rule"] == rule.id)
            inherited += map(
                dict, formulas_of(self.timeline, self.earlier.number, of_rule).values()
            )
        return inherited

    def clean(self) -> None:
        for place in range(self._line_count):
            _, line, formula, unit, *_ = (self.cleaned_data.get(name) for name in _names(place))
            if formula and line == "":
                self.add_error(f"line_{place}", "Name the line.")
            if formula and unit == "":
                self.add_error(f"unit_{place}", "Choose its unit.")

    def terms(self) -> dict[str, str]:
        terms = {name: self.cleaned_data[name] for name in revisions.TERMS}
        ticked = terms.pop("needs_code")
        # As it is on file, it may say "yes" for every rule.
        if set(ticked) != set(self._marked):
            terms["needs_code"] = "+".join(sorted(ticked))
        return terms

    def edits(self, base: Snapshot, leaf: str, number: int) -> list[Edit]:
        typed = self.cleaned_data
        values = {column.name: typed[f"parameter_{column.name}"] for column in self.leaf.parameters}
        lines = (AddedLine(*map(typed.__getitem__, _names(n))) for n in range(self._line_count))
        return revisions.save(
            base, leaf, number, self.terms(), values, [line for line in lines if line.name]
        )


def _names(place: int) -> list[str]:
    return [f"{part}_{place}" for part in revisions.LINE_COLUMNS]
