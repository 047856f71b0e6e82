"""The revisions, formulas, rates and packages' tables that a calculation goes by."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from imports import tariff_checks
from imports.readers import TableRows
from leafkit.book import FORMULAS, REVISIONS, Kind, Row, Table
from leafkit.errors import Problem, Refused, problems_of
from leafkit.sources import Overlay
from tariffs.discovery import FOUND
from tariffs.rules import all_leaves


def is_taken(name: str) -> bool:
    """Whether a file of this table can be given."""
    added = (table for each in FOUND.values() if not each.fault for table in each.package.tables)
    return any(table.name == name for table in (*tariff_checks.TABLES, *added))


def tariff_of(files: Iterable[TableRows], account: str) -> tuple[Overlay, list[str]]:
    """As shipped and from the files, with its notices. Rows are checked as an import would."""
    tariff, problems = Overlay(), []
    for leaf in all_leaves().values():
        tariff.put(REVISIONS, leaf.shipped_rows())
        tariff.put(FORMULAS, leaf.shipped_formulas())
    places: dict[tuple[Table, str], tuple[str, int]] = {}
    changed: list[tuple[Table, Row]] = []
    for file in _for_account(list(files), account):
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
    for finding in [] if problems else tariff_checks.findings(tariff, changed):
        sources = (places.get((table, table.key_of(row))) for table, row in reversed(finding.rows))
        problem = Problem(finding.cause, *next(filter(None, sources), ("", 0)))
        (problems if finding.refuses else notices).append(problem)
    if problems:
        raise Refused(problems)
    return tariff, list(map(str, notices))


def _for_account(files: list[TableRows], account: str) -> Iterator[TableRows]:
    """`calc` names its account after the meter. Rows that are all of one account are its."""
    named = {
        row.cells[name]
        for file in files
        for row in file.rows
        for name in _accounts(file.table, row.cells)
    }
    if len(named) > 1 and account not in named:
        raise Refused(f"The tables name several accounts, and none is {account}. Keep one's rows.")
    for file in files:
        rows = [
            row._replace(cells=row.cells | dict.fromkeys(_accounts(file.table, row.cells), account))
            for row in file.rows
        ]
        yield replace(file, rows=rows) if len(named) == 1 else file


def _accounts(table: Table, cells: Row) -> list[str]:
    return [
        name for name, text in cells.items() if text and table.column[name].kind is Kind.ACCOUNT
    ]


def _faults(table: Table, row: Row) -> list[tariff_checks.Fault]:
    faults = [(str(problem), problem.field) for problem in problems_of(table, row)]
    return faults or list(tariff_checks.ROW_CHECKS.get(table.name, lambda row: ())(row))
