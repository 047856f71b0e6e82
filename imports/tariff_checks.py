"""What must hold of revisions, their formulas and rates. Needs no database, so `calc` shares it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import get_close_matches
from graphlib import CycleError
from typing import NamedTuple

from imports.readers import parse_cell
from leafkit.book import CODES, FORMULAS, NUMERIC, RATES, REVISIONS, Row, Table
from leafkit.exact import DOLLARS
from leafkit.lines import Role
from leafkit.rule import Leaf, Rule
from leafkit.sources import Source
from leafkit.tables import rows_by
from leafkit.timelines import EVERY_RULE, formulas_of, revisions, rules_marked
from leafkit.working.added_lines import MOST_DIGITS, first_too_long, in_order
from leafkit.working.expressions import FUNCTIONS, NAME, BadFormula, Term, parse
from tariffs.rules import all_leaves, all_rules, rules_of

TABLES = (REVISIONS, FORMULAS, RATES, CODES)
# Exact products grow: lines that each square the one before would never finish.
MOST_FACTORS = 60
_OF_DOLLARS = (Role.CHARGE, Role.TOTAL, Role.MEMO)
Fault = tuple[str, str]  # a cause, and the column that would mend it


class Finding(NamedTuple):
    cause: str
    rows: list[tuple[Table, Row]]  # those that could mend it, the likeliest last
    field: str = ""
    refuses: bool = True  # if not, it is a notice
    unless_on_file: bool = False  # it is no fault of a row that was there before


def _rules_by_id(leaf: Leaf) -> dict[str, Rule]:
    return {rule.id: rule for rule in rules_of(leaf)}


def _unknown_leaf(row: Row) -> Fault:
    return f"leaf is {row['leaf']!r}, not one of {', '.join(all_leaves())}", "leaf"


def _revision(row: Row) -> Iterator[Fault]:
    if not (leaf := all_leaves().get(row["leaf"])):
        yield _unknown_leaf(row)
        return
    if rules_marked(row) - {EVERY_RULE, *_rules_by_id(leaf)}:
        rules = ", ".join(_rules_by_id(leaf))
        yield f"needs_code is {row['needs_code']!r}, not yes or any of {rules}", "needs_code"
    if "parameter" not in row:
        if "value" in row:
            yield "a value needs a parameter", "parameter"
    elif not (column := leaf.parameter(row["parameter"])):
        declared = ", ".join(column.name for column in leaf.parameters) or "none"
        yield f"leaf {leaf.id} has no parameter {row['parameter']} (it has {declared})", "parameter"
    elif "value" not in row:
        yield f"{column.name} has no value: leave the parameter out to inherit it", "value"
    else:
        try:
            canonical = parse_cell(column, row["value"])
            fault = column.fault(canonical) or (
                canonical != row["value"] and f"must be written {canonical}"
            )
        except ValueError as error:
            fault = str(error)
        if fault:
            yield f"{column.name} {fault}", "value"


def _name(row: Row, column: str) -> Iterator[Fault]:
    name = row[column]
    if not NAME.fullmatch(name):
        cause = "a name has only letters, digits and _, and starts with no digit"
        yield f"{column} is {name!r}, but {cause}", column
    elif name in (*FUNCTIONS, "blocked"):
        yield f"{column} is {name}, which is a reserved name", column


def _formula(row: Row) -> Iterator[Fault]:
    if not (leaf := all_leaves().get(row["leaf"])):
        yield _unknown_leaf(row)
        return
    if not (rule := _rules_by_id(leaf).get(row["rule"])):
        rules = ", ".join(_rules_by_id(leaf))
        yield f"rule is {row['rule']!r}, and leaf {leaf.id} has {rules}", "rule"
        return
    yield from _name(row, "line")
    if "formula" not in row:
        return
    line = row["line"]
    if line in rule.formula_of(int(row["revision"])).lines:
        yield f"line {line} clashes with a line that {rule.id} already has", "line"
    if leaf.parameter(line):
        yield f"line {line} clashes with a parameter of leaf {leaf.id}", "line"
    if "unit" not in row:
        yield "a formula needs a unit", "unit"
    elif (role := row.get("role")) and (role in _OF_DOLLARS) != (row["unit"] == DOLLARS.name):
        yield f"a line in {row['unit']} cannot have the role {role}", "role"
    try:
        parse(row["formula"])
    except BadFormula as error:
        yield f"the formula for {line}, {error}", "formula"


def _code(row: Row) -> Iterator[Fault]:
    if row["rule"] not in all_rules():
        yield f"rule is {row['rule']!r}, not one of {', '.join(all_rules())}", "rule"


ROW_CHECKS: dict[str, Callable[[Row], Iterable[Fault]]] = {
    REVISIONS.name: _revision,
    FORMULAS.name: _formula,
    CODES.name: _code,
    RATES.name: lambda row: _name(row, "rate"),
}


def findings(source: Source, changed: Sequence[tuple[Table, Row]]) -> Iterator[Finding]:
    """Between rows that are each sound. `changed` has the new rows, and those withdrawn."""
    for name in sorted({row["leaf"] for _, row in changed if "leaf" in row}):
        of_leaf = [(table, row) for table, row in changed if row.get("leaf") == name]
        faults = [*_disagreements(source, name), *_orphans(source, name, of_leaf)]
        yield from faults
        if name in all_leaves() and not faults:
            for rule in rules_of(all_leaves()[name]):
                yield from _formulas(source, rule, of_leaf)
    if naming := [(table, row) for table, row in changed if table in (FORMULAS, RATES)]:
        yield from _hidden_rates(source, naming)
    for table, row in changed:
        if table is CODES and row in source.rows(CODES, "rule", row["rule"]):
            yield from _unknown_line(source, row)


def _unknown_line(source: Source, row: Row) -> Iterator[Finding]:
    """A mistyped name would leave the line that was meant without its code."""
    rule = all_rules()[row["rule"]]
    formulas = source.rows(FORMULAS, "leaf", rule.leaf.id)
    added = (formula["line"] for formula in formulas if formula["rule"] == rule.id)
    later = (name for formula in rule.formulas.values() for name in formula.lines)
    names = dict.fromkeys([*rule.lines, *later, *added])
    if rule.lines and row["line"] not in names:
        cause = f"line is {row['line']!r}, and {rule.id} has {', '.join(names)}"
        yield Finding(cause, [(CODES, row)], "line")


def _disagreements(source: Source, leaf: str) -> Iterator[Finding]:
    for number, rows in rows_by(source.rows(REVISIONS, "leaf", leaf), "revision").items():
        for column in ("effective_date", "status"):
            if len(values := sorted({row[column] for row in rows if column in row})) > 1:
                cause = f"revision {number} of {leaf} has more than one {column}: "
                yield Finding(cause + ", ".join(values), [(REVISIONS, row) for row in rows], column)


def _orphans(source: Source, leaf: str, changed: list[tuple[Table, Row]]) -> Iterator[Finding]:
    on_file = {row["revision"] for row in source.rows(REVISIONS, "leaf", leaf)}
    for row in source.rows(FORMULAS, "leaf", leaf):
        if (number := row["revision"]) not in on_file:
            cause = f"the formula for {row['line']} needs revision {number} of {leaf} on file"
            withdrawn = [
                pair for pair in changed if pair[0] is REVISIONS and pair[1]["revision"] == number
            ]
            yield Finding(cause, [*withdrawn, (FORMULAS, row)], "revision")


def _hidden_rates(source: Source, changed: Sequence[tuple[Table, Row]]) -> Iterator[Finding]:
    """A formula would take the line or the parameter, where the rate may have been meant."""
    rates = {row["rate"] for row in source.rows(RATES)}
    rows = [row for row in source.rows(FORMULAS) if "formula" in row]
    for rule in all_rules().values():
        formulas = [row for row in rows if row["rule"] == rule.id]
        added = (row["line"] for row in formulas)
        hidden = rates & {*rule.lines, *added, *(column.name for column in rule.leaf.parameters)}
        for name in sorted(hidden):
            users = [row for row in formulas if name in _names_in(row)]
            involved = [*users, *(row for row in formulas if row["line"] == name)]
            causes = [
                pair for pair in changed if pair[1] in involved or pair[1].get("rate") == name
            ]
            if users and causes:
                cause = (
                    f"{name} is both a rate and a line or parameter of {rule.id}, so the formula "
                    f"for {users[0]['line']} could mean either. Give one of them another name"
                )
                yield Finding(cause, causes, unless_on_file=True)


def _names_in(row: Row) -> set[str]:
    return {term.text for term in parse(row["formula"]).names() if term.op == "name"}


def _formulas(source: Source, rule: Rule, changed: list[tuple[Table, Row]]) -> Iterator[Finding]:
    rows = [row for row in source.rows(FORMULAS, "leaf", rule.leaf.id) if row["rule"] == rule.id]
    if not rows:
        return
    new = [row for row in rows if (FORMULAS, row) in changed]
    rates = {row["rate"] for row in source.rows(RATES)}
    timeline = revisions(source.rows(REVISIONS, "leaf", rule.leaf.id), with_drafts=True)
    told = set()
    # A formula that stood until now is put wrong by one of the changes.
    others = [pair for pair in changed if pair[1].get("rule", rule.id) == rule.id]
    for revision in timeline:
        number = revision.number
        lines = _Lines(rule, number, formulas_of(timeline, number, rows))
        inherited = formulas_of(timeline, number, (r for r in rows if int(r["revision"]) != number))
        ended = [row for row in new if "formula" not in row and int(row["revision"]) == number]
        for finding in (*lines.faults(), *lines.notices(rates, new, ended, inherited)):
            # A later revision inherits the fault, which is told once.
            key = (finding.cause, *(FORMULAS.key_of(row) for _, row in finding.rows))
            if key not in told:
                told.add(key)
                is_new = any(row in new for _, row in finding.rows)
                cause = f"in revision {number}, {finding.cause}"
                yield finding._replace(cause=cause, rows=finding.rows if is_new else others[-1:])


class _Lines:
    """The added lines of one rule under one revision."""

    def __init__(self, rule: Rule, number: int, rows: dict[str, Row]) -> None:
        self.rule, self.rows = rule, rows
        self.terms = {line: parse(row["formula"]) for line, row in rows.items()}
        self.lines = {*rule.formula_of(number).lines, *rows}
        self.parameters = {column.name: column for column in rule.leaf.parameters}

    def faults(self) -> Iterator[Finding]:
        for line, formula in self.terms.items():
            for term in formula.names():
                if cause := self._misuse(term):
                    yield self._at(line, term, cause)
            quantity = self.rows[line].get("quantity")
            if quantity and self.rule.lines and quantity not in self.lines - {line}:
                cause = f"the quantity of {line} is {quantity}, which is no other line of the rule"
                yield Finding(cause, [(FORMULAS, self.rows[line])], "quantity")
        try:
            order = in_order(self.terms)
        except CycleError as error:
            cycle = error.args[1][::-1]
            rows = [(FORMULAS, self.rows[line]) for line in cycle[1:]]
            rows.sort(key=lambda pair: int(pair[1]["revision"]))
            yield Finding(f"the formulas form a cycle: {' needs '.join(cycle)}", rows, "formula")
            return
        factors: dict[str, int] = {}
        for line in order:
            factors[line] = _factors(self.terms[line], factors)
            if factors[line] > MOST_FACTORS:
                cause = f"with the lines that it names, it multiplies over {MOST_FACTORS} numbers"
                yield self._at(line, self.terms[line], f"it is too long: {cause}")
                return
        if line := first_too_long(self.terms):
            cause = f"with the lines that it names, its exact value has over {MOST_DIGITS:,} digits"
            yield self._at(line, self.terms[line], f"it is too long: {cause}. Use rounded(line)")

    def notices(
        self, rates: set[str], new: list[Row], ended: list[Row], inherited: dict[str, Row]
    ) -> Iterator[Finding]:
        known = {*self.lines, *self.parameters, *rates}
        for line, formula in self.terms.items():
            is_new = self.rows[line] in new
            for name, term in {term.text: term for term in formula.names()}.items():
                if name not in known and (is_new or any(row["line"] == name for row in ended)):
                    cause = f"{name} is taken for a rate, and none of that name is on file yet."
                    for nearest in get_close_matches(name, sorted(known - {line}), 1, 0):
                        cause += f" The nearest known name is {nearest}."
                    yield self._at(line, term, cause)._replace(refuses=False)
        for row in ended:
            if row["line"] not in inherited:
                cause = f"a blank formula ends nothing: no line {row['line']} is inherited"
                yield Finding(cause, [(FORMULAS, row)], "line", unless_on_file=True)

    def _misuse(self, term: Term) -> str:
        name, parameter = term.text, self.parameters.get(term.text)
        # A rule that does not list its lines may have any.
        if term.op == "rounded" and name not in self.lines and self.rule.lines:
            return f"rounded takes a line, and {self.rule.id} has no line {name}"
        if term.op == "prorated" and (parameter or name in self.lines):
            return f"prorated takes a rate, and {name} is a {'parameter' if parameter else 'line'}"
        if parameter and parameter.kind not in NUMERIC:
            return f"parameter {name} is not a number"
        return ""

    def _at(self, line: str, term: Term, cause: str) -> Finding:
        cause = f"the formula for {line}, at character {term.at}: {cause}"
        return Finding(cause, [(FORMULAS, self.rows[line])], "formula")


def _factors(term: Term, of_lines: dict[str, int]) -> int:
    if not term.terms:
        return of_lines.get(term.text, 1)
    counts = [_factors(inner, of_lines) for inner in term.terms]
    return sum(counts) if term.op in ("multiply", "divide") else max(counts)
