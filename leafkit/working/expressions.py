"""The formulas of added lines. They are parsed into a tree, and never executed."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from leafkit.tables import LONGEST_NUMBER

NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
# Each function with the number of arguments that it takes.
FUNCTIONS = {"min": 2, "max": 2, "rounded": 1, "prorated": 1}
# Explanations and workbooks walk a formula by recursion, and spreadsheets limit nesting.
MOST_OPERATIONS = 100
DEEPEST = 20
_SUMS = {"+": "add", "-": "subtract"}
_PRODUCTS = {"*": "multiply", "/": "divide"}
_TOKEN = re.compile(rf"(?P<number>[0-9]+\.?[0-9]*|\.[0-9]+)|(?P<name>{NAME.pattern})|\S")


class BadFormula(ValueError):
    """`at` counts characters from 1."""

    def __init__(self, cause: str, at: int) -> None:
        super().__init__(f"at character {at}: {cause}")
        self.at = at


class Term(NamedTuple):
    """A `number`, `name`, `rounded` or `prorated` has text. The other operations have terms."""

    op: str
    at: int
    text: str = ""
    terms: tuple["Term", ...] = ()

    def names(self) -> Iterator["Term"]:
        """The terms within it that name a line, a parameter or a rate."""
        if self.text and self.op != "number":
            yield self
        for term in self.terms:
            yield from term.names()


class _Token(NamedTuple):
    kind: str  # number, name, or blank for a sign or the end
    text: str
    at: int

    def __str__(self) -> str:
        return repr(self.text[:LONGEST_NUMBER]) if self.text else "the end"


@lru_cache(maxsize=1024)
def parse(formula: str) -> Term:
    parser = _Parser(formula)
    term = parser.sum()
    parser.expect("", "+, -, * or /")
    return term


class _Parser:
    def __init__(self, formula: str) -> None:
        matches = _TOKEN.finditer(formula)
        tokens = [_Token(each.lastgroup or "", each[0], each.start() + 1) for each in matches]
        self._waiting = [_Token("", "", len(formula) + 1), *reversed(tokens)]
        self._depth = self._operations = 0

    def sum(self) -> Term:
        return self._chain(_SUMS, lambda: self._chain(_PRODUCTS, self._factor))

    def expect(self, text: str, wanted: str = "") -> None:
        token = self._waiting.pop()
        if token.text != text:
            raise BadFormula(f"expected {wanted or repr(text)}, and found {token}", token.at)

    def _chain(self, signs: dict[str, str], operand: Callable[[], Term]) -> Term:
        term = operand()
        while self._waiting[-1].text in signs:
            sign = self._waiting.pop()
            term = self._operation(signs[sign.text], sign, term, operand())
        return term

    def _operation(self, op: str, token: _Token, *terms: Term) -> Term:
        self._operations += 1
        if self._operations > MOST_OPERATIONS:
            raise BadFormula(f"it is too long, with over {MOST_OPERATIONS} operations", token.at)
        return Term(op, token.at, terms=terms)

    def _factor(self) -> Term:
        token = self._waiting.pop()
        if token.kind == "number":
            if len(token.text) > LONGEST_NUMBER:
                raise BadFormula(f"a number is longer than {LONGEST_NUMBER} characters", token.at)
            return Term("number", token.at, token.text)
        if token.kind == "name" and token.text not in FUNCTIONS:
            if self._waiting[-1].text == "(":
                known = ", ".join(FUNCTIONS)
                raise BadFormula(f"{token} is not one of the functions {known}", token.at)
            return Term("name", token.at, token.text)
        if token.text not in ("-", "(", *FUNCTIONS):
            raise BadFormula(f"expected a number, a name or '(', and found {token}", token.at)
        self._depth += 1
        if self._depth > DEEPEST:
            raise BadFormula(f"it is nested more than {DEEPEST} deep", token.at)
        term = self._nested(token)
        self._depth -= 1
        return term

    def _nested(self, token: _Token) -> Term:
        if token.text == "-":
            return self._operation("subtract", token, Term("number", token.at, "0"), self._factor())
        if token.text != "(":
            self.expect("(", f"'(' after {token.text}")
        terms = [self.sum()]
        if FUNCTIONS.get(token.text) == 2:
            self.expect(",", f"',' and a second value for {token.text}")
            terms.append(self.sum())
        self.expect(")")
        if token.text == "(":
            return terms[0]
        if len(terms) == 2:
            return self._operation(token.text, token, *terms)
        if terms[0].op != "name":
            takes = "line" if token.text == "rounded" else "rate"
            raise BadFormula(f"{token.text} takes the name of a {takes}", token.at)
        return terms[0]._replace(op=token.text)
