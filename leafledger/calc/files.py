"""One meter's readings and one zone's prices, out of whatever files a person has."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from imports.readers import (
    IntervalChunk,
    Notice,
    Options,
    Recognised,
    Spool,
    TableRows,
    list_files,
    read_file,
    refuse_unused,
)
from leafkit.book import PRICES, READINGS
from leafkit.errors import Refused
from leafkit.intervals import Intervals, concatenate
from leafledger.calc.months import UNNAMED, Answer, compute_months
from leafledger.calc.tariff import is_taken, tariff_of
from leafledger.calc.terms import Terms

_MOST_NAMED = 10
_INTERVALS = (READINGS.name, PRICES.name)


def calculate_files(paths: Iterable[Path], options: Options, terms: Terms) -> Answer:
    notices: list[str] = []
    zone = terms.values.get("zone", "")
    meters: dict[str, list[Intervals]] = defaultdict(list)
    zones: dict[str, list[Intervals]] = defaultdict(list)
    tables: list[TableRows] = []
    files, recognised = list_files(paths), []
    with Spool() as spool:
        for path, name in files:
            for piece in read_file(path, name, options):
                if isinstance(piece, Recognised):
                    recognised.append(piece)
                match piece:
                    case IntervalChunk():
                        spool.add(piece)
                    case Notice():
                        notices.append(str(piece.problem))
                    case TableRows() if is_taken(piece.table.name):
                        tables.append(piece)
                    case Recognised(table=table) if not (table in _INTERVALS or is_taken(table)):
                        notices.append(f"{piece.origin.name}: calc does not use a table of {table}")
        # Here the meter may also choose among those of the files.
        refuse_unused(replace(options, meter=""), recognised)
        for month in spool.months():
            if month.direction != "delivered":
                notices.append("Exported energy is left out: none of these leaves nets it.")
            elif len(month.intervals):
                is_price = month.table is PRICES
                parts = (zones if is_price else meters)[month.name]
                # A file of many meters is not held in memory: only the one that can be chosen is.
                if month.name == (zone if is_price else options.meter or next(iter(meters))):
                    parts.append(month.intervals)
    meter = _chosen(meters, options.meter)
    if terms.form.is_priced and zone not in zones:
        raise Refused(
            f"Zone {zone} is not in the prices, which have {_listed(zones)} only."
            if zones
            else f"{terms.rule.id} needs NYISO's day-ahead zonal prices as a further file. "
            "NYISO publishes them at https://mis.nyiso.com/public/P-2Alist.htm"
        )
    tariff, on_formulas = tariff_of(tables, meter or UNNAMED)
    readings, prices = _whole(meters[meter]), _whole(zones[zone])
    answer = compute_months(terms, meter or UNNAMED, readings, prices, tariff)
    answer.notices[:0] = dict.fromkeys([*notices, *on_formulas])
    return answer


def _chosen(meters: dict[str, list[Intervals]], wanted: str) -> str:
    if not meters:
        raise Refused("The files hold no readings of delivered energy.")
    if wanted in meters and (wanted or len(meters) == 1):
        return wanted
    if len(meters) == 1 and not wanted:
        return next(iter(meters))
    cause = f"The files hold meters {_listed(meters)}: choose one with --meter."
    raise Refused(cause, field="meter")


def _listed(names: Iterable[str]) -> str:
    ordered = sorted(name or UNNAMED for name in names)
    more = len(ordered) - _MOST_NAMED
    return ", ".join(ordered[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _whole(months: list[Intervals]) -> Intervals:
    return concatenate(sorted(months, key=lambda month: month.start[0]))
