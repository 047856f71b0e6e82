"""Seals a parallel run as it stands, with a workbook."""

from collections.abc import Iterator
from tempfile import TemporaryFile
from typing import IO

from audit import bulk, canonical, files, ledger
from audit.actors import Actor, Permission
from audit.models import Version
from billing.models import CauseNote, ParallelRun, Result, Review
from billing.reconciliation import parallel_run
from billing.reconciliation.matching import Verdict
from billing.reconciliation.parallel_run import SUMMARY_COLUMNS, SUMMARY_NUMERIC, Differences
from billing.review import policies
from leafkit import sheets
from leafkit.errors import Code, Refused


def sign_off(
    actor: Actor,
    *,
    tolerance: str = "0",
    both_ways: bool = False,
    comment: str = "",
    seen: int | None = None,
) -> ParallelRun:
    """It approves nothing. `seen` is the last event that the reviewer knew of."""
    policies.require_reviewer(actor)
    comment, written = ledger.storable(comment.strip()), _last_writes()
    ledger.require_short(comment, "comment")
    report = Differences({"tolerance": tolerance, "both_ways": both_ways})
    counts, unexplained = report.counts(), report.causes().get("", 0)
    if not counts:
        raise Refused(
            "There is no billed history to compare. Import the `billed` table first.",
            code=Code.NOT_READY,
        )
    if any(row.reason == "stale" for row in report.whole.open):
        raise Refused(
            "An input has changed since our last run. Run again, and then sign.",
            code=Code.CHANGED_SINCE,
        )
    if unexplained and not comment:
        cause = f"No cause is noted on {unexplained:,} of the figures. Note one, or give a comment."
        raise Refused(cause, field="comment")
    with TemporaryFile() as stream, files.BlockShelf() as shelf:
        _write_workbook(stream, report, actor, comment)
        stream.seek(0)
        packed = shelf.pack(stream, "parallel-run.xlsx")
        shelf.store()
    with ledger.write(actor, comment) as write:
        parallel_run.require_unchanged(seen)
        if _last_writes() != written:
            raise Refused(
                "The record changed while the workbook was made. Look again.",
                code=Code.CHANGED_SINCE,
            )
        files.keep(write, [packed])
        signed = ParallelRun(
            file_id=packed.sha256,
            tolerance=str(report.tolerance),
            matching=counts[Verdict.MATCHING],
            different=counts[Verdict.DIFFERENT],
            not_checkable=counts[Verdict.NOT_CHECKABLE],
            not_billed=counts[Verdict.NOT_BILLED] if both_ways else None,
            unexplained=unexplained,
            summary_json=canonical.to_json(report.totals()),
        )
        write.seal([signed])
        summary = f"Parallel run {signed.id} signed off: {parallel_run.describe(counts)}"
        write.record("parallel_run.signed", summary, sha256=packed.sha256)
    return signed


def download(actor: Actor, signed: ParallelRun, *, reason: str = "") -> bytes:
    """The workbook as it was signed."""
    actor.require(Permission.READ)
    contents = b"".join(files.contents_of(signed.file))
    summary = f"Workbook of parallel run {signed.id} downloaded"
    ledger.record(actor, "export.parallel_run", summary, reason=reason, sha256=signed.file_id)
    return contents


def file_name(number: int) -> str:
    return f"parallel-run-{number}.xlsx"


def _last_writes() -> tuple[str | None, ...]:
    return ledger.last_writes(Version, Result, Review, CauseNote)


def _write_workbook(stream: IO[bytes], report: Differences, actor: Actor, comment: str) -> None:
    counts = report.counts()
    facts = [
        ("Signed off by", actor.name),
        ("Comment", comment),
        ("As of event", str(report.known.seq)),
        ("Tolerance", str(report.tolerance)),
        ("Percent matching", parallel_run.percent_matching(counts)),
        *((verdict.capitalize(), str(count)) for verdict, count in counts.items()),
        ("Issued", "What the other system billed. A difference is issued less ours."),
        ("Totals", "Of the figures that both sides have."),
    ]
    causes = [(cause or "(none noted)", str(count)) for cause, count in report.causes().items()]

    def tables() -> Iterator[sheets.Worksheet]:
        yield sheets.Worksheet("Sign-off", ("parallel run", ""), facts)
        yield sheets.Worksheet(
            "By rule and month", SUMMARY_COLUMNS, report.totals(), SUMMARY_NUMERIC
        )
        yield sheets.Worksheet("Causes", ("cause", "figures"), causes, ("figures",))
        parts = list(bulk.chunks(report.whole.open, sheets.SHEET_ROWS - 1)) or [[]]
        for number, rows in enumerate(parts, 1):
            name = f"Differences {number}" if number > 1 else "Differences"
            yield sheets.Worksheet(name, report.columns, report.rows(rows), report.numeric)

    sheets.write_workbook(stream, tables())
