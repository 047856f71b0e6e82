"""Works out the lines that a revision adds by formula, as the same figures that code builds."""

from collections.abc import Mapping
from fractions import Fraction
from graphlib import TopologicalSorter

from leafkit import exact, terms
from leafkit.book import FORMULAS, RATES, Row
from leafkit.errors import Blocked, Reason
from leafkit.exact import DAYS, Unit, fraction
from leafkit.reader import Reader
from leafkit.rule import Period, Rule
from leafkit.spans import Span, list_spans
from leafkit.timelines import Revision
from leafkit.working.expressions import Term, parse
from leafkit.working.figures import ARITHMETIC, Figure, add_up, apply, given
from leafkit.working.trace import Trace

UNITS = {
    unit.name: unit for unit in (exact.DOLLARS, exact.PER_KWH, exact.KW, exact.KWH, exact.RATIO)
}

TOO_LONG = "formula-too-long"
# Exact fractions grow: each of a chain of lines such as `a + 1/a` has twice the digits of the last.
MOST_DIGITS = 1000
_TOO_MANY_DIGITS = 10**MOST_DIGITS


def in_order(formulas: Mapping[str, Term]) -> list[str]:
    """Each line after those that it names. Raises graphlib's CycleError."""
    named = {
        line: sorted({term.text for term in formulas[line].names()} & formulas.keys())
        for line in sorted(formulas)
    }
    return list(TopologicalSorter(named).static_order())


def first_too_long(formulas: Mapping[str, Term]) -> str:
    """The line that outgrows MOST_DIGITS when ordinary numbers stand for the inputs, if any."""
    values: dict[str, Fraction] = {}

    def value_of(term: Term) -> Fraction:
        if term.op == "number":
            return fraction(term.text)
        if term.terms:
            op = "ratio" if term.op == "divide" else term.op
            return _short(ARITHMETIC[op](*map(value_of, term.terms)))
        name = term.text if term.op == "name" else f"{term.op} {term.text}"
        return values.setdefault(name, Fraction(1_234_567 + 10 * len(values), 1000))

    for line in in_order(formulas):
        try:
            values[line] = value_of(formulas[line])
        except OverflowError:
            return line
    return ""


def _short(value: Fraction) -> Fraction:
    if max(abs(value.numerator), value.denominator) >= _TOO_MANY_DIGITS:
        raise OverflowError
    return value


def add_lines(rule: Rule, read: Reader, period: Period, revision: Revision, trace: Trace) -> None:
    """Where a result lists several groups, each gets the lines."""
    rows = read.formulas(rule.leaf.id, rule.id, revision.number)
    if not rows:
        return
    parts: dict[str, dict[str, Figure]] = {}
    for line, figure in zip(trace.lines, trace.figures, strict=True):
        parts.setdefault(line.part, {})[line.name] = figure
    coded = {*rule.formula_of(revision.number).lines, *(line.name for line in trace.lines)}
    for name in sorted(coded & rows.keys()):
        trace.warn(
            f"The formula for {name} is not used, since the rule now has a line of that name. "
            f"End it in revision {revision.number}.",
            needs_reason=True,
        )
    formulas = {name: parse(row["formula"]) for name, row in rows.items() if name not in coded}
    lines, order = coded | rows.keys(), in_order(formulas)
    for part, figures in (parts or {"": {}}).items():
        working = _Working(rule, read, period.span, revision, parts.get("", {}) | figures)
        for name in order:
            named = {t.text for t in formulas[name].names() if t.text in lines or t.op == "rounded"}
            if absent := sorted(named - working.figures.keys()):
                whose = f"{name} of {part}" if part else name
                trace.warn(f"{whose} is left out, since the result has no {' or '.join(absent)}.")
            else:
                working.add(rows[name], part, trace)


class _Working:
    def __init__(
        self, rule: Rule, read: Reader, span: Span, revision: Revision, lines: dict[str, Figure]
    ) -> None:
        self.leaf, self.read, self.span, self.revision = rule.leaf, read, span, revision
        self.figures = lines

    def add(self, row: Row, part: str, trace: Trace) -> None:
        name, formula = row["line"], row["formula"]
        try:
            figure = self._figure(parse(formula))
        except ZeroDivisionError:
            message = f"The formula for {name} divides by zero for {self.span}: {formula}"
            raise Blocked(Reason.ZERO_DIVISOR, message, record=(FORMULAS, self.leaf.id)) from None
        except OverflowError:
            message = f"The formula for {name} gives a fraction of over {MOST_DIGITS:,} digits."
            raise Blocked(TOO_LONG, message, record=(FORMULAS, self.leaf.id)) from None
        line = trace.line(name, figure, UNITS[row["unit"]], row.get("paragraph", ""), part=part)
        line.info["note"] = f"Added by revision {row['revision']} as: {formula}"
        self.figures[name] = line

    def _figure(self, term: Term) -> Figure:
        name = term.text
        match term.op:
            case "number":
                return Figure(fraction(name), "constant", (), {"places": _places(name)})
            case "rounded":
                return self.figures[name].rounded()
            case "prorated":
                return self._prorated(name)
            case "name" if name in self.figures:
                return self.figures[name]
            case "name" if self.leaf.parameter(name):
                unit = Unit("", _places(terms.setting(self.revision, name)))
                return terms.parameter(self.revision, name, unit)
            case "name":
                last_day = self.span.last_day
                return self._rates(name, Span.of_days(last_day, last_day))[0][1]
        figure = apply(term.op, *map(self._figure, term.terms))
        _short(figure.value)
        return figure

    def _prorated(self, name: str) -> Figure:
        rates = self._rates(name, self.span)
        if len(rates) == 1:
            return rates[0][1]
        weighted = (rate * given(f"days of {days}", days.day_count, DAYS) for days, rate in rates)
        mean = add_up(weighted) / given("days in the period", self.span.day_count, DAYS)
        places = max(rate.info["places"] for _, rate in rates)
        return mean.named(f"rate {name}, prorated", Unit("", places))

    def _rates(self, name: str, span: Span) -> list[tuple[Span, Figure]]:
        rows = self.read.rows(RATES, "value", span, rate=name)
        if gaps := span.without(row.span for row in rows):
            message = f"Rate {name} has no value for {list_spans(gaps)}."
            raise Blocked(Reason.MISSING_PRICES, message, record=(RATES, name), span=gaps[0])
        return [
            (
                row.span,
                row.figure("value", f"rate {name} for {row.span}", Unit("", _places(row["value"]))),
            )
            for row in rows
        ]


def _places(number: str) -> int:
    return len(number.partition(".")[2])
