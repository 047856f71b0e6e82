"""The evidence workbook of one version of a result."""

import hashlib
import re

from audit import ledger
from audit.actors import Actor, Permission
from billing.computing import provenance
from billing.evidence.workbook import front_sheet, history_sheets
from billing.evidence.workbook.cells import Workbook
from billing.evidence.workbook.formulas import Formulas
from billing.evidence.workbook.input_sheets import Origins, ShownOrigins, write_records
from billing.exceptions.status import exceptions_of
from billing.models import Result
from billing.queries.results import KnownResults
from leafkit.errors import Refused
from leafkit.reader import Reader

_LONGEST_SUBJECT = 40


def export_workbook(actor: Actor, result: Result, *, reason: str = "") -> bytes:
    actor.require(Permission.READ)
    if result.is_billed:
        raise Refused(f"Result {result.id} is what another system billed, so it has no working.")
    data = build_workbook(result, KnownResults(), actor.name)
    ledger.record(
        actor,
        "export.workbook",
        f"Evidence workbook of result {result.id}: {result}",
        reason=reason,
        result=result.id,
        sha256=hashlib.sha256(data).hexdigest(),
    )
    return data


def workbook_name(result: Result, known: KnownResults | None = None, *, number: str = "") -> str:
    """Safe as a file's name on any system, and different for each result."""
    number = (number or (known or KnownResults()).numbers.current(result.subject))[
        :_LONGEST_SUBJECT
    ]
    words = f"{result.id}-{number}-{result.rule}-{result.first_day}-v{result.version}"
    return re.sub("[^A-Za-z0-9]+", "-", words) + ".xlsx"


def title_of(result: Result) -> str:
    return f"Result {result.id}: {result.rule}, {result.period.span}, version {result.version}"


def build_workbook(result: Result, known: KnownResults, exported_by: str) -> bytes:
    formulas = Formulas(result, provenance.reader_at(result))
    workbook, origins = Workbook(title_of(result)), Origins()
    with workbook.writer:
        front = front_sheet.write_figures(workbook, result, known, formulas)
        front_sheet.write_steps(workbook, result, formulas)
        formulas.write_sources(workbook, result, origins)
        write_records(workbook, result, origins)
        history_sheets.write_changes(workbook, result, origins)
        history_sheets.write_files(workbook, result, origins)
        history_sheets.write_approvals(workbook, result, known)
        history_sheets.write_notes(workbook, result, exceptions_of([result]).get(result.id, ()))
        history_sheets.write_seal(workbook, result, exported_by)
        front_sheet.write_contents(front, bool(formulas.steps))
    return workbook.stream.getvalue()


def build_shown_workbook(result: Result, read: Reader, number: str, sees_staff: bool) -> bytes:
    """For a proof: the live formulas, with no file name, reason or other customer."""
    formulas, workbook = Formulas(result, read), Workbook(title_of(result))
    stated = (
        f"{node['label']}: it rests on other customers' data, or on other days."
        for node in formulas.nodes
        if node["op"] == "vouched"
    )
    with workbook.writer:
        front = front_sheet.write_figures(workbook, result, KnownResults(), formulas, number)
        front.section("Stated by the utility, and not recomputed", stated)
        front_sheet.write_steps(workbook, result, formulas)
        formulas.write_sources(workbook, result, ShownOrigins(sees_staff))
        history_sheets.write_notes(workbook, result)
        front_sheet.write_contents(front, bool(formulas.steps))
    return workbook.stream.getvalue()
