"""A problem as a page says it, where a command's options are fields."""

from collections.abc import Sequence
from dataclasses import replace

from leafkit.errors import Option, Problem, Remedy, Wording
from leafkit.tables import Column
from leafledger.forms.uploads import VALUES, LayoutPartsForm, LoadingForm

LABELS = {name: str(field.label) for name, field in LoadingForm.base_fields.items()}
# The options that are set in a file's layout.
LAYOUT_LABELS = {name: str(field.label) for name, field in LayoutPartsForm.base_fields.items()} | {
    "table": "The file holds",
    "column": "A column's meaning",
    "ignore": "Not used",
    "set": "On every row",
    "code": "Codes",
    "pad": "Width",
    "sections": "Titles of sections",
}


class PageWording(Wording):
    def column(self, column: Column) -> str:
        return column.title

    def option(self, option: Option) -> str:
        return f"“{(LABELS | LAYOUT_LABELS).get(option.name, option.name)}”"

    def _step(self, option: Option) -> str:
        name, _, value = option.value.replace("_", " ").partition("=")
        match option.name:
            case "column" if option.blank:
                return "choose each column's meaning"
            case "column":
                return f"choose {name} above {option.value.partition('=')[2]}"
            case "ignore":
                return f"mark {option.value} as Not used"
            case "set":
                return f"give the {name}{f' as {value}' * bool(value)} under Constants"
            case "code":
                return "add a line under Codes"
            case "skip_unknown" | "over_edits":
                return f"tick {self.option(option)}"
        value = VALUES.get(option.value, option.value)
        return f"set {self.option(option)}{f' to {value}' * bool(value)}"

    def remedy(self, remedy: Remedy) -> str:
        steps = " and ".join(dict.fromkeys(map(self._step, remedy.options)))
        return f"{steps} {remedy.purpose}".strip()

    def advice(self, remedies: Sequence[Remedy]) -> str:
        first = remedies[0].options[0]
        if first.name in LABELS and not any(remedy.purpose for remedy in remedies):
            return f". Set {self.option(first)}."
        advice = ", or ".join(dict.fromkeys(map(self.remedy, remedies)))
        return f". {advice[0].upper()}{advice[1:]}."


for_a_page = PageWording()


def worded(problem: Problem) -> Problem:
    """For a template, which shows the cause apart from its file and line."""
    return replace(problem, cause=for_a_page.cause(problem), about=None, remedies=())


def options_of(problem: Problem) -> set[str]:
    """The options that a problem is about, or that would resolve it."""
    options = [option for remedy in problem.remedies for option in remedy.options]
    return {each.name for each in (problem.about, *options) if isinstance(each, Option)}
