"""The front sheet, which sets our figures beside the spreadsheet's own, and the steps to them."""

from collections.abc import Iterator
from fractions import Fraction

from accounts.tenures import Tenures
from billing.evidence.workbook.cells import (
    FIRST_ROW,
    Cell,
    Heading,
    Link,
    Live,
    Number,
    Sheet,
    Text,
    Workbook,
    decimal,
    on_sheet,
)
from billing.evidence.workbook.formulas import STEP_COLUMN, STEPS, Formulas
from billing.evidence.workbook.input_sheets import when
from billing.models import Result, State
from billing.queries.results import KnownResults
from leafkit.exact import rounded
from leafkit.working.explanation import steps_of
from tariffs.rules import all_leaves, all_rules

_LINE_HEADINGS = (
    Heading("Line", 42),
    Heading("Our figure", 19, True),
    Heading("Recomputed here", 19, True),
    Heading("Unit", 13),
    Heading("Agrees", 10),
    Heading("Paragraph", 20),
    Heading("Working", 12),
)
_ALL_AGREE = "Every figure agrees with its formula."
_NOT_ALL_AGREE = "NOT every figure agrees with its formula."
# Steps show further places than lines, since it is the unrounded value that goes on.
_EXTRA_PLACES = 3
_WORKING_PLACES = 6


def write_figures(
    workbook: Workbook, result: Result, known: KnownResults, formulas: Formulas, number: str = ""
) -> Sheet:
    sheet = Sheet(workbook, "Figures", "", [heading.width for heading in _LINE_HEADINGS])
    rule = all_rules().get(result.rule)
    sheet.begin(
        f"{rule.title if rule else result.rule}: evidence",
        result.document.get("summary") or "This version has no figures.",
    )
    sheet.next_row += 1
    for label, text in _identity(result, known, number or known.numbers.current(result.subject)):
        sheet.across([Text(label, "strong")], Text(text, "text"))
    if result.lines:
        _write_lines(sheet, result, formulas)
    sheet.section("Warnings", result.warnings)
    sheet.section("Estimates", _estimates(result))
    return sheet


def write_contents(sheet: Sheet, has_formulas: bool) -> None:
    sheet.heading("In this workbook")
    for other in sheet.workbook.sheets[1:]:
        sheet.across([Link(other.name, f"{on_sheet(other.name)}A1")], Text(other.about, "text"))
    if has_formulas:
        advice = (
            "Numbers in blue on yellow are inputs. Change one, and every figure that uses it "
            "follows, while our figure stays. Times are New York's.",
            "Excel recalculates on opening. LibreOffice shows the saved values until you choose "
            "Data, Calculate, Recalculate Hard.",
            "Leafledger computes with exact fractions and a spreadsheet does not. So that a tie "
            "such as 1.005 still rounds up, formulas first ROUND to many more places.",
        )
        sheet.section("Checking it", advice)


def _identity(result: Result, known: KnownResults, number: str) -> Iterator[tuple[str, str]]:
    # As known now, since a sale may be entered after the run.
    customer = Tenures([result.subject]).on(result.subject, result.last_day).customer
    rule = all_rules().get(result.rule)
    if not rule or rule.schedule.of_accounts:
        first = f" (first numbered {result.subject}, as in the steps)"
        yield "Account", number + (first if number != result.subject else "")
        yield "Customer", customer
    else:
        yield "Subject", result.subject
    yield "Period", str(result.period.span)
    if result.effective_day:
        yield "Takes effect", str(result.effective_day)
    leaf = all_leaves().get(result.leaf)
    revision = "" if result.revision is None else f", revision {result.revision}"
    yield "Tariff leaf", (leaf.title if leaf else result.leaf) + revision
    yield (
        "Result",
        f"{result.id}, version {result.version} of {result.versions().count()}, "
        f"run by {result.run_by}, {when(result.event)}",
    )
    yield "State at export", standing(result, known.states([result])[result.id])
    if not result.lines:
        why = ": ".join(filter(None, [result.reason, result.current_message]))
        yield result.status.capitalize(), why or "The period is no longer computed."


def standing(result: Result, state: State) -> str:
    of_record = Result.objects.filter(id=result.id, standing_of_record__isnull=False).exists()
    return state.label + (", and the version in effect" if of_record else "")


def _write_lines(sheet: Sheet, result: Result, formulas: Formulas) -> None:
    sheet.heading("Figures")
    sheet.header(_LINE_HEADINGS)
    first, all_agree = sheet.next_row, True
    for line, index in zip(result.lines, result.document["lines"], strict=True):
        node, row, step_row = formulas.nodes[index], sheet.next_row, formulas.step_rows[index]
        places, cell = node["places"], f"{STEPS}!{STEP_COLUMN}{step_row}"
        value = rounded(formulas.values.exact(index), places)
        agrees = value == Fraction(line.value)
        all_agree &= agrees
        sheet.row(
            [
                node["label"],
                decimal(line.value),
                Live(formulas.rounding(index, cell, places), value, places),
                line.unit,
                Live(f'IF(ROUND(C{row}-B{row},{places})=0,"yes","NO")', "yes" if agrees else "NO"),
                node.get("cite", ""),
                Link(f"step {step_row - FIRST_ROW + 1}", cell),
            ]
        )
    last, count = sheet.next_row - 1, len(result.lines)
    verdict = f'IF(COUNTIF(E{first}:E{last},"yes")={count},"{_ALL_AGREE}","{_NOT_ALL_AGREE}")'
    sheet.across([], Live(verdict, _ALL_AGREE if all_agree else _NOT_ALL_AGREE))
    sheet.warn_of(f"E{first}:E{last}", "NO")
    sheet.warn_of(f"A{last + 1}", "NO")


def _estimates(result: Result) -> Iterator[str]:
    if result.estimates:
        yield f"{result.estimates['kwh']} kWh of the energy is estimated or edited."
        yield f"Peaks set by an estimate: {', '.join(result.estimates['peaks']) or 'none'}."
        for meter, count in result.estimates.get("meters", {}).items():
            yield f"Estimated or edited readings of meter {meter}: {count:,}."


def write_steps(workbook: Workbook, result: Result, formulas: Formulas) -> None:
    if not formulas.steps:
        return
    headings = [
        Heading("Step", 6, True),
        Heading("Name", 36),
        Heading("How it is formed", 66),
        Heading("Paragraph", 17),
        Heading("Recomputed here", 25, True),
        Heading("Our value", 21, True),
        Heading("Unit", 12),
    ]
    about = "Each step as a live formula, with the paragraph of the leaf that it follows."
    more = "The result's lines are in bold. Values go on unrounded unless a step says otherwise."
    sheet = Sheet.of_table(workbook, STEPS, about, headings, more)
    steps = {step.node: step for step in steps_of(result.document)}
    for number, row in enumerate(formulas.steps, 1):
        if row.working:
            live = Live(row.formula, row.value, _WORKING_PLACES)
            sheet.row([number, "(working)", row.working, "", live, None, ""])
            continue
        step, node = steps[row.node], formulas.nodes[row.node]
        values: list[Cell]
        if row.formula:
            places = node["places"] and node["places"] + _EXTRA_PLACES
            values = [Live(row.formula, row.value, places), Number(Fraction(node["value"]), places)]
        else:
            values = [formulas.columns.link(row.node), None]
        name = Text(step.label, "strong" if step.is_line else "text")
        how = "\n".join(filter(None, [step.formula, step.note]))
        sheet.row([number, name, how, step.cite, *values, step.unit])
