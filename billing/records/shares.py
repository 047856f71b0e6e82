"""Divides a result's NYPA figures among the allocations behind them, to the last place."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from leafkit import exact
from leafkit.book import ALLOCATIONS, ENROLLMENTS, Row
from leafkit.exact import fraction
from leafkit.rule import Rule, Settled
from leafkit.spans import Span, joined

# kW and kWh lines have three places, so shares are whole thousandths.
THOUSAND = 1000
Stretch = tuple[Span, list[Row]]


class Share(NamedTuple):
    program: str
    allocation: str  # blank where no allocation on file accounts for the figures
    allocated_kw: str
    kw: int  # thousandths
    kwh: int
    # For one that ended within the period, and so has no part of `kw`: its kW on its last day.
    ended_kw: int = 0
    unbilled: str = ""  # "kw" or "kwh", where the lines have only the other


def shares_of(
    rule: Rule,
    period: Span,
    lines: Mapping[str, str],
    allocations: Sequence[Row],
    enrollments: Sequence[Row],
) -> Iterator[Share]:
    """`allocations` and `enrollments` are the account's."""
    stretches = _stretches(rule, period, allocations, enrollments)
    for settled in rule.settles:
        if settled.kw not in lines and settled.kwh not in lines:
            continue
        kw, kwh = (_thousandths(lines.get(name, "0")) for name in (settled.kw, settled.kwh))
        unbilled = "kw" if settled.kw not in lines else "kwh" if settled.kwh not in lines else ""
        of_program = [
            (days, [row for row in rows if row["program"] == settled.program])
            for days, rows in stretches
        ]
        last = of_program[-1][1] if of_program else []
        by_demand = {row["allocation"]: _weight(settled, row) for row in last}
        by_energy, counted = by_demand, last
        ended: dict[str, int] = {}
        if settled.daily_against and len(of_program) > 1:
            demand = fraction(lines[settled.daily_against])
            by_energy = defaultdict(Fraction)
            for days, name, part in _daily_parts(settled, of_program, demand):
                by_energy[name] += days.hours * part
                if name not in by_demand:
                    ended[name] = int(part * demand * THOUSAND)
            counted = [row for _, rows in of_program for row in rows]
        sizes = {row["allocation"]: row["kw"] for row in counted}
        kws, kwhs = apportion(kw, by_demand), apportion(kwh, by_energy)
        for name in sorted(kws.keys() | kwhs.keys()):
            figures = (kws.get(name, 0), kwhs.get(name, 0), ended.get(name, 0))
            yield Share(settled.program, name, sizes.get(name, ""), *figures, unbilled)


def _thousandths(figure: str) -> int:
    whole, _, places = figure.partition(".")
    if len(places) == 3 and places.isdigit():
        return int(whole + places)
    return int(exact.rounded(fraction(figure), 3) * THOUSAND)


def apportion(whole: int, weights: Mapping[str, Fraction]) -> dict[str, int]:
    """By largest remainder, with ties by name. With no weight, the whole goes under no name."""
    if len(weights) == 1:
        return dict.fromkeys(weights, whole)
    total = sum(weights.values())
    if not total:
        return dict.fromkeys(weights, 0) | ({"": whole} if whole else {})
    divided = {name: divmod(whole * weight, total) for name, weight in weights.items()}
    parts = {name: part for name, (part, _) in divided.items()}
    by_remainder = sorted(divided, key=lambda name: (-divided[name][1], name))
    for name in by_remainder[: whole - sum(parts.values())]:
        parts[name] += 1
    return parts


def _stretches(
    rule: Rule, period: Span, allocations: Sequence[Row], enrollments: Sequence[Row]
) -> list[Stretch]:
    """Each run of enrolled days that has allocations, with them."""
    programs = {settled.program for settled in rule.settles}
    daily = any(settled.daily_against for settled in rule.settles)
    dated = [
        (ALLOCATIONS.span_of(row), row)
        for row in allocations
        # A day with 0 kW is no day of service where days are prorated.
        if row["program"] in programs and (row["kw"] != "0" or not daily)
    ]
    spans = [ENROLLMENTS.span_of(row) for row in enrollments if row["rule"] == rule.id]
    if len(dated) == len(spans) == 1 and all(
        start <= period.start and period.end <= end for start, end in (dated[0][0], spans[0])
    ):
        # As nearly all are.
        return [(period, [dated[0][1]])]
    stretches = [
        (days, [row for span, row in dated if span.overlap(days)])
        for enrolled in joined(filter(None, map(period.overlap, spans)))
        for days in enrolled.cut(span for span, _ in dated)
    ]
    return [stretch for stretch in stretches if stretch[1]]


def _weight(settled: Settled, row: Row) -> Fraction:
    kw = fraction(row["kw"])
    return kw * (1 - fraction(row["loss"])) if settled.after_losses and "loss" in row else kw


def _daily_parts(
    settled: Settled, of_program: list[Stretch], demand: Fraction
) -> Iterator[tuple[Span, str, Fraction]]:
    """The part of the load that each allocation supplies in each stretch."""
    for days, rows in of_program:
        ceiling = max(demand, sum((_weight(settled, row) for row in rows), Fraction(0)))
        for row in rows:
            yield days, row["allocation"], _weight(settled, row) / ceiling
