"""The steps of a result, with each operand followed to where it came from."""

import json
from collections import defaultdict
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from django.db.models import Q

from audit import bulk
from audit.models import Version
from billing import provenance
from billing.models import Result
from billing.provenance import FileLines
from leafkit.book import PRICES, READINGS
from leafkit.explanation import Operand, Step, steps_of
from tariffs.rules import all_leaves


class Traced(NamedTuple):
    operand: Operand
    version: Version | None  # of the input row that holds it
    result_id: int | None  # of the result that it is a line of
    files: list[FileLines]


class Worked(NamedTuple):
    step: Step
    operands: list[Traced]
    paragraphs: list[tuple[str, str]]  # each that it cites, and what that says


def worked_steps(result: Result) -> list[Worked]:
    steps = steps_of(result.document)
    details = [operand.detail for step in steps for operand in step.operands]
    versions, upstream = _versions(details, result.pin), _upstream(details)
    files = defaultdict(list)
    for found in provenance.file_lines(result) if steps else ():
        files[found.table, found.name].append(found)
    leaf = all_leaves().get(result.leaf)
    said = leaf.paragraphs if leaf else {}

    def traced(operand: Operand) -> Traced:
        node = operand.detail
        series = (
            (PRICES.name, node["zone"]) if "zone" in node else (READINGS.name, node.get("meter"))
        )
        return Traced(
            operand,
            versions.get(tuple(node.get("source", ())[:2])),
            upstream.get(tuple(node.get("result", ()))),
            files[series],
        )

    return [
        Worked(
            step,
            list(map(traced, step.operands)),
            [(name, said.get(name, "")) for name in step.cite.split(", ") if name],
        )
        for step in steps
    ]


def _versions(details: list[dict[str, Any]], pin: int) -> dict[tuple[str, ...], Version]:
    """By table and key, the version that stood when the result was computed."""
    sources = {tuple(node["source"][:2]) for node in details if "source" in node}
    found: dict[tuple[str, ...], Version] = {}
    for chunk in bulk.chunks(sources, 200):
        wanted = Version.objects.filter(
            table__in={table for table, _ in chunk},
            lead__in={json.loads(key)[0] for _, key in chunk},
            key__in={key for _, key in chunk},
            event_id__lte=pin,
        )
        for version in sorted(wanted.select_related("event"), key=lambda version: version.id):
            found[version.table, version.key] = version
    return found


def _upstream(details: list[dict[str, Any]]) -> dict[tuple[Any, ...], int]:
    fields = ("rule", "subject", "first_day", "version")
    origins = {tuple(node["result"]) for node in details if "result" in node}
    if not origins:
        return {}
    wanted = reduce(or_, (Q(**dict(zip(fields, origin, strict=True))) for origin in origins))
    return {
        (result.rule, result.subject, str(result.first_day), result.version): result.id
        for result in Result.objects.filter(wanted)
    }
