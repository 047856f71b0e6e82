"""The revisions, formulas and rates that a calculation goes by: as shipped, and from its files."""

from collections.abc import Iterable

from imports import tariff_checks
from imports.readers.pieces import TableRows
from leafkit.book import FORMULAS, REVISIONS, Row, Table
from leafkit.errors import Problem, Refused
from leafkit.sources import Overlay
from tariffs.rules import all_leaves

TABLES = {table.name: table for table in tariff_checks.TABLES}


def tariff_of(files: Iterable[TableRows] = ()) -> tuple[Overlay, list[str]]:
    """With its notices. The rows are checked as an import would check them."""
    tariff, problems = Overlay(), []
    for leaf in all_leaves().values():
        tariff.put(REVISIONS, leaf.shipped_rows())
        tariff.put(FORMULAS, leaf.shipped_formulas())
    places: dict[tuple[Table, str], tuple[str, int]] = {}
    changed: list[tuple[Table, Row]] = []
    for file in files:
        table = file.table
        for line, cells, withdrawn in file.rows:
            row = {name: text for name, text in cells.items() if text}
            key, place = table.key_of(row), (file.origin.name, line)
            faults = [] if withdrawn else _faults(table, row)
            if (table, key) in places and (table, row) not in changed:
                faults.append((f"{table.describe(row)} is given twice", ""))
            problems += [Problem(cause, *place) for cause, _ in faults]
            places[table, key] = place
            tariff.change(table, key, None if withdrawn else row)
            changed.append((table, row))
    notices: list[Problem] = []
    for found in [] if problems else tariff_checks.findings(tariff, changed):
        given = (places.get((table, table.key_of(row))) for table, row in reversed(found.rows))
        problem = Problem(found.cause, *next(filter(None, given), ("", 0)))
        (problems if found.refuses else notices).append(problem)
    if problems:
        raise Refused(problems)
    return tariff, list(map(str, notices))


def _faults(table: Table, row: Row) -> list[tariff_checks.Fault]:
    own = [(problem.cause, problem.field) for problem in table.problems(row)]
    return own or list(tariff_checks.ROW_CHECKS[table.name](row))
