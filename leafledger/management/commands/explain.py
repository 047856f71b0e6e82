from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from audit import trail
from audit.models import Version
from billing.computing import provenance
from billing.exceptions.status import exceptions_of
from billing.models import Decision, Result
from billing.models.results import Key
from billing.queries.results import KnownResults
from billing.records.billed_periods import billed_results
from leafkit.scratch import write_whole
from leafkit.spans import clock_text
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.options import add_result_options, named_result
from leafledger.cli.output import explained


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_result_options(parser)
        parser.add_argument("--xlsx", type=Path, metavar="FILE", help="write the evidence workbook")

    def handle(self, *args: Any, **options: Any) -> None:
        result = named_result(options)
        if options["xlsx"]:
            from billing.evidence import export_workbook

            write_whole(options["xlsx"], export_workbook(self.actor, result, reason=self.reason))
            self.say(f"Wrote {options['xlsx']}.")
            return
        self.show(*_explanation(result))


def _explanation(result: Result) -> Iterator[str]:
    known = KnownResults()
    yield f"{known.numbers.current(result.subject)}, {result.rule}, {result.period.span}"
    revision = "" if result.revision is None else f", revision {result.revision}"
    state = known.states([result])[result.id]
    yield from (
        f"Leaf {result.leaf}{revision}. Result {result.id}, version {result.version}, {state}.",
        "",
    )
    if result.is_billed:
        yield "Another system billed it, and we have no figures for the period."
    elif result.document:
        yield from explained(result.lines, result.warnings, result.document)
    else:
        yield f"{result.reason or result.status}: {result.current_message}"
    sections = {
        "As another system billed it": _billed(result),
        "Estimates": _estimates(result),
        "Source files": _sources(result),
        "Changes from the version before": _changes(result),
        "Exceptions": map(str, exceptions_of([result]).get(result.id, ())),
        "Review": _reviews(result),
    }
    for title, lines in sections.items():
        if texts := list(lines):
            yield from ("", title, *(f"  {text}" for text in texts))


def _billed(result: Result) -> Iterator[str]:
    if billed := billed_results([result.subject], result.first_day).get(Key.of(result)):
        for (name, value, unit, part), source in zip(billed.lines, billed.billed_as, strict=True):
            bill = f" as {source.bill}" if source.bill else ""
            place = _place(source.file_name, f"line {source.line}")
            yield f"{part} {name}: {value} {unit}, on {source.billed_on}{bill} ({place})".strip()


def _estimates(result: Result) -> Iterator[str]:
    if result.estimates:
        yield f"{result.estimates['kwh']} kWh of its energy is estimated or edited."
        yield f"Peaks set by an estimate: {', '.join(result.estimates['peaks']) or 'none'}."
        for meter, count in result.estimates["meters"].items():
            yield f"Meter {meter}: {count:,} of the readings used are estimated or edited."


def _sources(result: Result) -> Iterator[str]:
    for source in provenance.file_lines(result):
        place = _place(source.file_name, f"lines {source.first_line} to {source.last_line}")
        yield f"{source.count:,} {source.table} of {source.name}: {place}"


def _place(file_name: str, lines: str) -> str:
    return f"{file_name}, {lines}" if file_name else "entered directly"


def _changes(result: Result) -> Iterator[str]:
    if earlier := result.versions().filter(version=result.version - 1).first():
        for part, name, unit, before, after, change in provenance.line_changes(
            earlier.lines, result.lines
        ):
            if before != after:
                line = f"{part} {name}".strip()
                yield f"{line}: {before or 'none'} to {after or 'none'} ({change} {unit})"
    causes = provenance.causes_of(result)
    yield from _why(causes.inputs, causes.notes)
    for other, inputs, notes in causes.through:
        yield f"It builds on {other}, which changed:"
        yield from (f"  {text}" for text in _why(inputs, notes))


def _why(inputs: list[Version], notes: list[str]) -> Iterator[str]:
    for version in inputs:
        event = version.event
        why = f": {event.reason}" if event.reason else ""
        yield f"{version} {version.verb} by {event.actor} in event {event.seq}{why}"
        yield from (f"    {text}" for text in trail.describe(version))
    yield from notes


def _reviews(result: Result) -> Iterator[str]:
    for review in provenance.rejections_before(result):
        when, version = clock_text(int(review.event.at.timestamp())), review.result.version
        yield f"version {version} was rejected by {review.reviewer}, {when}. {review.comment}"
    for review in result.reviews.exclude(decision=Decision.BILLED).order_by("id"):
        original = review.original
        when = clock_text(int(original.event.at.timestamp()))
        carried = f" (of version {original.result.version}, carried forward)"
        how = carried if review.carried_from_id else ""
        how += " (own work, in single-person use)" if review.own_work else ""
        yield f"{review.decision} by {review.reviewer}, {when}{how}. {review.comment}".strip()
