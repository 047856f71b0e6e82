"""Each operation of a trace as a spreadsheet formula. Nothing here knows any rule."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any, NamedTuple

from audit import bulk
from billing.evidence.trace_values import Values, floored
from billing.evidence.workbook.cells import FIRST_ROW, Workbook, column_letters
from billing.evidence.workbook.input_sheets import InputSheet, Origins, TypicalDays
from billing.evidence.workbook.interval_sheets import IntervalRows
from billing.evidence.workbook.series_sheets import DAY_TYPE_COLUMN, HOUR_COLUMN, Columns, words_for
from billing.models import Result
from leafkit.book import PRICES, READINGS
from leafkit.exact import fixed, rounded
from leafkit.load.grids import served_readings
from leafkit.reader import Reader
from leafkit.spans import Span
from leafkit.working.figures import ARITHMETIC
from leafkit.working.series import QUOTIENT_RESOLUTION

STEPS = "Steps"
STEP_COLUMN = "E"
_SUM, _PRODUCT, _TIGHTEST = 1, 2, 3
_INFIX = {"add": ("+", _SUM), "subtract": ("-", _SUM)}
_INFIX |= {"multiply": ("*", _PRODUCT), "divide": ("/", _PRODUCT)}
# Together these keep a formula under a spreadsheet's 255 arguments and 8,192 characters.
_MOST_TERMS = 30
_LONGEST_TERM = 250
_FLOAT_DIGITS = 14
_ROW = "{0}"


class Term(NamedTuple):
    """A series' text is a template, in which {0} is the row and {1[n]} is `parts[n](row)`."""

    text: str
    binds: int = _TIGHTEST


class StepRow(NamedTuple):
    node: int
    formula: str = ""  # blank for a series
    value: Fraction = Fraction(0)
    working: str = ""  # what it is, if the trace has no step of its own for it


class Formulas:
    def __init__(self, result: Result, read: Reader) -> None:
        self._read = read
        self.values = Values(result.document, read)
        self.nodes = self.values.nodes
        self.inputs = InputSheet("Inputs", "The single numbers that the steps start from.")
        self.typical = TypicalDays(result, read)
        self.readings = IntervalRows(READINGS, result, read)
        self.prices = IntervalRows(PRICES, result, read)
        self.columns = Columns(result.document, read)
        self.steps: list[StepRow] = []
        self.step_rows: dict[int, int] = {}
        # The nodes that depend on the total or the peak of a series.
        self._fed_back: set[int] = set()
        for index, node in enumerate(self.nodes):
            if node["op"] in ("total", "peak") or self._fed_back.intersection(node.get("args", ())):
                self._fed_back.add(index)
            if index in self.columns.wanted:
                self._place_series(index)
            if node["op"] == "step" and "grid" in node:
                self.steps.append(StepRow(index))
            elif node["op"] == "step":
                self._add_row(index, self._figure(node["args"][0]))

    def write_sources(self, workbook: Workbook, result: Result, origins: Origins) -> None:
        """The sheets that the steps refer to."""
        self.inputs.write(workbook, result, origins)
        self.columns.write(workbook, self.values)
        self.readings.write(workbook)
        self.prices.write(workbook)
        self.typical.sheet.write(workbook, result, origins)

    def rounding(self, index: int, text: str, places: int) -> str:
        return f"ROUND(ROUND({text},{self._guard(index, places, rounded)}),{places})"

    def _guard(self, index: int, places: int, cut: Callable[[Fraction, int], Fraction]) -> int:
        value = self.values.exact(index)
        return self.values.guard(
            [index],
            places + 2,
            lambda fine: cut(rounded(value, fine), places) == cut(value, places),
        )

    def _add_row(self, index: int, term: Term, working: str = "") -> Term:
        self.step_rows[index] = FIRST_ROW + len(self.steps)
        return self._cell_of(StepRow(index, term.text, self.values.exact(index), working))

    def _cell_of(self, row: StepRow) -> Term:
        self.steps.append(row)
        return Term(f"{STEP_COLUMN}{FIRST_ROW + len(self.steps) - 1}")

    def _figure(self, index: int) -> Term:
        """As it is written on the sheet of steps."""
        if index in self.step_rows:
            return Term(f"{STEP_COLUMN}{self.step_rows[index]}")
        term = self._operation(index)
        if len(term.text) > _LONGEST_TERM or self.nodes[index]["op"] == "ahead":
            return self._add_row(index, term, words_for(self.nodes, [index])[index])
        return term

    def _operation(self, index: int) -> Term:
        node = self.nodes[index]
        op, args = node["op"], node.get("args", [])
        match op:
            case "input" | "vouched":
                return Term(self.inputs.cell(node))
            case "constant":
                number = fixed(Fraction(node["value"]), node.get("places", 0))
                return Term(f"({number})" if number[0] == "-" else number)
            case "total" | "peak":
                return Term(f"{'SUM' if op == 'total' else 'MAX'}({self.columns.cells(args[0])})")
            case "round":
                return Term(self.rounding(args[0], self._figure(args[0]).text, node["places"]))
            case "floor":
                places, scale = node["places"], 10 ** node["places"]
                scaled = _infix("multiply", [self._figure(args[0]), Term(str(scale))]).text
                guard = self._guard(args[0], places, floored) - places
                return Term(f"INT(ROUND({scaled},{guard}))/{scale}", _PRODUCT)
            case "exceeds":
                return self._comparison(args[0], ">", args[1])[0]
            case "ahead":
                ranked = node["index"]
                others = [
                    self._comparison(other, ">=" if place < ranked else ">", args[ranked])
                    for place, other in enumerate(args)
                    if place != ranked
                ]
                return self._in_parts(index, "add", others) if others else Term("0")
        return self._in_parts(
            index, op, [(self._figure(arg), self.values.exact(arg)) for arg in args]
        )

    def _comparison(self, left: int, sign: str, right: int) -> tuple[Term, Fraction]:
        gap = self.values.exact(left) - self.values.exact(right)
        guard = self.values.guard(
            [left, right], 0, lambda fine: bool(rounded(gap, fine) or not gap)
        )
        difference = _infix("subtract", [self._figure(left), self._figure(right)]).text
        holds = gap > 0 or (sign == ">=" and not gap)
        return Term(f"IF(ROUND({difference},{guard}){sign}0,1,0)"), Fraction(holds)

    def _in_parts(self, index: int, op: str, terms: list[tuple[Term, Fraction]]) -> Term:
        while len(terms) > _MOST_TERMS:
            parts = []
            for number, chunk in enumerate(bulk.chunks(terms, _MOST_TERMS), 1):
                value = ARITHMETIC[op](*(value for _, value in chunk))
                text = _combined(op, [term for term, _ in chunk]).text
                working = f"part {number} of a long formula below"
                parts.append((self._cell_of(StepRow(index, text, value, working)), value))
            terms = parts
        return _combined(op, [term for term, _ in terms])

    def _place_series(self, index: int) -> None:
        node = self.nodes[index]
        if node["op"] == "step" and node["args"][0] in self.columns.placed:
            # Another name for a series that has its column.
            self.columns.placed[index] = self.columns.placed[node["args"][0]]
        else:
            self.columns.place(index, self._formula_by_row(index))

    def _formula_by_row(self, index: int, bracketed: bool = False) -> Callable[[int], str]:
        parts: list[Callable[[int], str]] = []
        text, binds = self._series(index, parts)
        template = f"({text})" if bracketed and binds < _TIGHTEST else text
        if index in self._fed_back:
            # LibreOffice calculates neighbouring columns of like formulas together, and fails if
            # one needs another's total. A fixed row makes each formula unlike the next.
            template = template.replace(_ROW, f"${_ROW}")
        return lambda row: template.format(row, [part(row) for part in parts])

    def _series(self, index: int, parts: list[Callable[[int], str]]) -> Term:
        node = self.nodes[index]
        op, args = node["op"], node.get("args", [])
        if "grid" not in node:
            return Term(self._from_another_sheet(index))
        if index in self.columns.placed:
            return Term(column_letters(self.columns.placed[index].number) + _ROW)
        if op == "window":
            first, last = node["hours"].split("-")
            hour, day = HOUR_COLUMN + _ROW, DAY_TYPE_COLUMN + _ROW
            outcomes = "1,0" if node["side"] == "on" else "0,1"
            return Term(f'IF(AND({day}="WKDAY",{hour}>={first},{hour}<{last}),{outcomes})')
        if op in ("readings", "prices", "profile", "splice", "vouched"):
            parts.append(self._spliced(args) if op == "splice" else self._read_by_row(index))
            cells = Term(f"{{1[{len(parts) - 1}]}}")
            if op == "profile" and args:
                return _infix("multiply", [cells, self._series(args[0], parts)])
            return cells
        if op == "add" and all(arg in self.columns.placed for arg in args):
            return _sum_of_columns([self.columns.placed[arg].number for arg in args])
        terms = [self._series(arg, parts) for arg in args]
        if op == "ratio":
            # The calculation rounds a quotient of two series down, and so must its proof.
            scale = QUOTIENT_RESOLUTION.denominator
            guard = max(_FLOAT_DIGITS - len(str(int(self.values.largest(index) * scale))), 0)
            scaled = f"ROUND({_infix('divide', terms).text}*{scale},{guard})"
            return Term(f"IF({terms[1].text}=0,0,INT({scaled})/{scale})")
        return terms[0] if op == "step" else _combined(op, terms)

    def _from_another_sheet(self, index: int) -> str:
        if self.nodes[index]["op"] in ("input", "constant", "vouched"):
            return self._figure(index).text
        term = self._figure(index)
        if index not in self.step_rows:
            self._add_row(index, term, words_for(self.nodes, [index])[index])
        return f"{STEPS}!${STEP_COLUMN}${self.step_rows[index]}"

    def _spliced(self, pieces: list[int]) -> Callable[[int], str]:
        pieces = sorted(pieces, key=lambda piece: self.nodes[piece]["grid"])
        rows = [self.columns.rows_of(piece) for piece in pieces]
        starts = [row.start for row in rows]
        formulas = [self._formula_by_row(piece, bracketed=True) for piece in pieces]

        def formula(row: int) -> str:
            place = bisect_right(starts, row) - 1
            return formulas[place](row) if place >= 0 and row in rows[place] else "0"

        return formula

    def _read_by_row(self, index: int) -> Callable[[int], str]:
        texts, first = self._sums(index, self.nodes[index]), self.columns.rows_of(index).start
        return lambda row: texts[row - first] or "0"

    def _sums(self, index: int, node: dict[str, Any]) -> list[str]:
        read, grid = self._read, node["grid"]
        span = Span(*grid[:2])
        if node["op"] == "vouched":
            return [f"{value:.15G}" for value in self.values.floats(index)]
        if node["op"] == "prices":
            return self.prices.sums(node["zone"], read.prices(node["zone"], span), grid)
        meter = node["meter"]
        if node["op"] == "readings":
            counted = served_readings(read, meter, Span(*node["served"]), node["takes_over"])
            return self.readings.sums(meter, counted, grid)
        sums = self.readings.sums(meter, read.readings(meter, span), grid)
        day_type = self.columns.sheet_of(index).day_type
        return [
            text or self.typical.cell(meter, start, day_type(start))
            for text, start in zip(sums, range(*grid), strict=True)
        ]


def _infix(op: str, terms: Sequence[Term]) -> Term:
    sign, strength = _INFIX[op]
    texts = (
        f"({text})" if binds < strength or (place and binds == strength) else text
        for place, (text, binds) in enumerate(terms)
    )
    return Term(sign.join(texts), strength)


def _combined(op: str, terms: Sequence[Term]) -> Term:
    if op == "ratio":
        return Term(f"IF({terms[1].text}=0,0,{_infix('divide', terms).text})")
    if op in ("max", "min"):
        return Term(f"{op.upper()}({','.join(term.text for term in terms)})")
    return _infix(op, terms)


def _sum_of_columns(numbers: list[int]) -> Term:
    """Neighbours are added as a range, which keeps a large group's formulas short."""
    terms = []
    for _, run in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]):
        cells = [column_letters(number) + _ROW for _, number in run]
        terms += [f"SUM({cells[0]}:{cells[-1]})"] if len(cells) > 2 else cells
    return Term("+".join(terms), _SUM)
