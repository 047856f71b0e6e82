"""The steps of a result, with each operand followed to where it came from."""

import json
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Q

from audit import bulk
from audit.models import Version
from billing.computing import provenance
from billing.computing.provenance import FileLines
from billing.models import Result
from leafkit.book import PRICES, READINGS
from leafkit.reader import Reader
from leafkit.spans import Span
from leafkit.stored.blocks import file_of
from leafkit.working.explanation import Operand, Step
from tariffs.rules import all_leaves


class TracedOperand(NamedTuple):
    operand: Operand
    version: Version | None  # of the input row that holds it
    result_id: int | None  # of the result that it is a line of
    files: list[FileLines]


class TracedStep(NamedTuple):
    step: Step
    operands: list[TracedOperand]
    paragraphs: list[tuple[str, str]]  # each that it cites, and what that says


def worked_steps(result: Result, steps: list[Step]) -> list[TracedStep]:
    details = [operand.detail for step in steps for operand in step.operands]
    versions, upstream = _versions(details, result.pin), _upstream(details)
    read = provenance.reader_at(result)
    leaf = all_leaves().get(result.leaf)
    gists = leaf.paragraphs if leaf else {}

    def traced(operand: Operand) -> TracedOperand:
        node = operand.detail
        return TracedOperand(
            operand,
            versions.get(tuple(node.get("source", ())[:2])),
            upstream.get(tuple(node.get("result", ()))),
            _file_lines(read, operand),
        )

    return [
        TracedStep(
            step,
            list(map(traced, step.operands)),
            [(name, gists.get(name, "")) for name in step.cite.split(", ") if name],
        )
        for step in steps
    ]


def _file_lines(read: Reader, operand: Operand) -> list[FileLines]:
    """Where a series operand's own intervals lie in the files that they came from."""
    node = operand.detail
    if operand.kind == "prices":
        table, name = PRICES, node["zone"]
        intervals = read.prices(name, Span(*node["grid"][:2]))
    elif operand.kind in ("readings", "profile"):
        table, name = READINGS, node["meter"]
        intervals = read.readings(name, Span(*node.get("served", node["grid"][:2])))
    else:
        return []
    places = []
    for index in np.unique(intervals.origin).tolist():
        lines = intervals.line[intervals.origin == index]
        sha256, file_name = file_of(intervals.origins[index])
        extent = (int(lines.min()), int(lines.max()), len(lines))
        places.append(FileLines(table.name, name, file_name, sha256, *extent))
    return places


def _versions(details: list[dict[str, Any]], pin: int) -> dict[tuple[str, ...], Version]:
    """By table and key, the version that stood when the result was computed."""
    sources = {tuple(node["source"][:2]) for node in details if "source" in node}
    latest: dict[tuple[str, ...], Version] = {}
    for chunk in bulk.chunks(sources, 200):
        wanted = Version.objects.filter(
            table__in={table for table, _ in chunk},
            lead__in={json.loads(key)[0] for _, key in chunk},
            key__in={key for _, key in chunk},
            event_id__lte=pin,
        )
        for version in sorted(wanted.select_related("event"), key=lambda version: version.id):
            latest[version.table, version.key] = version
    return latest


def _upstream(details: list[dict[str, Any]]) -> dict[tuple[Any, ...], int]:
    fields = ("rule", "subject", "first_day", "version")
    origins = {tuple(node["result"]) for node in details if "result" in node}
    if not origins:
        return {}
    wanted = reduce(or_, (Q(**dict(zip(fields, origin, strict=True))) for origin in origins))
    return {
        (result.rule, result.subject, str(result.first_day), result.version): result.id
        for result in Result.objects.filter(wanted).order_by("id")
    }
