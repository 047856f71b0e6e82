"""The input tables. All that is known of a column is declared once, in its subject's module."""

# ruff: noqa: F401

from leafkit.book.accounts import (
    ACCOUNTS,
    ALLOCATIONS,
    BILLED,
    BILLING_FIGURES,
    CYCLES,
    DEMAND_WINDOWS,
    ENROLLMENTS,
    METERS,
    OFFSETS,
    PERIODS,
    PROGRAM_NAMES,
    PROGRAMS,
    RENUMBERINGS,
    UTILITIES,
)
from leafkit.book.columns import LONGEST_PERIOD_DAYS, OF_MARKET, SECTIONS, ZONES
from leafkit.book.controls import HOLDS, LAYOUTS, PARTIES, POLICIES, SETTINGS
from leafkit.book.customers import AWARDS, CUSTOMERS, NYPA_RATES
from leafkit.book.market import CAPACITY_PRICES, PEAKS, PRICES, READINGS, TAGS, TYPICAL_DAYS
from leafkit.book.tariff import (
    CLEAN_ENERGY,
    CODES,
    FACTORS,
    FORMULAS,
    GROUPS,
    HOLIDAYS,
    RATES,
    REVISIONS,
    STATEMENTS,
)
from leafkit.tables import LONGEST_NUMBER, LONGEST_TEXT, NUMERIC, Column, Kind, Row, Table

# A header that fits one of these keeps that table, whatever tables are added later.
FIRST_TABLES = (
    REVISIONS,
    ACCOUNTS,
    METERS,
    ENROLLMENTS,
    PERIODS,
    ALLOCATIONS,
    OFFSETS,
    TYPICAL_DAYS,
    CAPACITY_PRICES,
    PEAKS,
    TAGS,
    STATEMENTS,
    GROUPS,
    CLEAN_ENERGY,
    HOLIDAYS,
)
# Tables of plain rows that a book may hold, each after those that it refers to.
BOOK_TABLES = [*FIRST_TABLES, POLICIES, FORMULAS, RATES, CODES, FACTORS, BILLED, CYCLES, PARTIES]
BOOK_TABLES += [CUSTOMERS, AWARDS, NYPA_RATES]
TABLES = {
    table.name: table
    for table in (*BOOK_TABLES, READINGS, PRICES, RENUMBERINGS, SETTINGS, HOLDS, LAYOUTS)
}


def register(table: Table) -> Table:
    """Adds a table to those that a book may hold."""
    if table.name in TABLES:
        raise ValueError(f"there is already a table named {table.name}")
    BOOK_TABLES.append(table)
    TABLES[table.name] = table
    return table


def unregister(table: Table) -> None:
    if TABLES.get(table.name) is table:
        BOOK_TABLES.remove(table)
        del TABLES[table.name]
