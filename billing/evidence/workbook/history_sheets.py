"""The sheets that hold no formula: files, approvals, notes, changes and the seal."""

from collections import defaultdict
from collections.abc import Iterable

from audit import bulk, trail
from audit.models import Event, KeptFile, Version
from billing.computing import provenance
from billing.evidence.workbook.cells import Cell, Heading, Page, Paper, Text, decimal
from billing.evidence.workbook.front_sheet import standing
from billing.evidence.workbook.input_sheets import ENTRY_HEADINGS, Entries, when
from billing.exceptions.status import Judged
from billing.models import Decision, Result, Review
from billing.queries.results import KnownResults
from leafkit.spans import clock_text
from leafkit.stored.blocks import file_of
from tariffs.rules import all_leaves

_MOST_DIFFERENCES = 3000


def write_changes(paper: Paper, result: Result, entries: Entries) -> None:
    earlier = result.versions().filter(version=result.version - 1).first()
    causes = provenance.causes_of(result, earlier)
    if not causes.any:
        return
    values = [Heading("Before", 20, True), Heading("After", 20, True)]
    causes_headings = [Heading("Record", 40), Heading("Item", 23), *values, *ENTRY_HEADINGS]
    what = f"What changed from version {earlier.version}" if earlier else "Why the period is new"
    about = f"{what}, and which inputs caused it."
    page = Page(paper, "Changes", about, [heading.width for heading in causes_headings])
    page.begin(page.name, about)
    if earlier and earlier.status != result.status:
        page.section("Status", [f"It was {earlier.status}, and is now {result.status}."])
    if earlier and earlier.last_day != result.last_day:
        page.section("Period", [f"It was {earlier.period.span}, and is now {result.period.span}."])
    changes = provenance.line_changes(earlier.lines, result.lines) if earlier else []
    if changes:
        page.heading("Lines")
        page.header([Heading("Line", 0), Heading("Unit", 0), *values, Heading("Change", 0, True)])
    for part, name, unit, *numbers in changes:
        style = "strong" if numbers[0] != numbers[1] else "text"
        page.row([Text(f"{name} of {part}" if part else name, style), unit, *map(decimal, numbers)])
    inputs = causes.all_inputs
    entries.expect(inputs)
    if inputs:
        page.heading("Inputs that changed")
        page.header(causes_headings)
    for version in inputs:
        record, sources = f"{version} {version.verb}", _sources(version)
        differences = trail.differences(version)
        for item, before, after in differences[:_MOST_DIFFERENCES]:
            entry = entries.cells(version, sources.get(item))
            page.row([record, item, Text(before, "right"), Text(after, "right"), *entry])
        if (more := len(differences) - _MOST_DIFFERENCES) > 0:
            rest = f"and {more:,} more, which the log lists"
            page.row([record, rest, "", "", *entries.cells(version)])
    others = (
        " ".join([f"It builds on result {other.id}: {other}.", *notes])
        for other, _, notes in causes.through
    )
    page.section("Other causes", [*others, *causes.notes])


def _sources(version: Version) -> dict[str, tuple[str, int]]:
    """The file and line of each reading or price that the version wrote, by its time."""
    if not trail.holds_intervals(version):
        return {}
    new = trail.interval_differences(version)[1]
    places = zip(new.start.tolist(), new.origin.tolist(), new.line.tolist(), strict=True)
    return {
        clock_text(start): (file_of(new.origins[origin]).name, line)
        for start, origin, line in places
    }


def write_files(paper: Paper, result: Result, entries: Entries) -> None:
    uses: dict[tuple[str, str], list[str]] = defaultdict(list)
    for found in provenance.file_lines(result):
        if found.file_name:
            lines = f"lines {found.first_line} to {found.last_line}"
            use = f"{found.count:,} {found.table} of {found.name}, {lines}"
            uses[found.file_name, found.file_sha256].append(use)
    for version in entries.versions.values():
        if version.origin and not trail.holds_intervals(version):
            uses[version.file_name, version.file_sha256].append(version.table)
        for attachment in entries.attachments[version.id]:
            uses[attachment.name, attachment.file_id].append(f"attached to {version}")
    if not uses:
        return
    kept: dict[str, KeptFile] = {}
    for hashes in bulk.chunks({sha256 for _, sha256 in uses}):
        kept |= KeptFile.objects.select_related("event").in_bulk(hashes)
    headings = [
        Heading("File", 32),
        Heading("Used for", 44),
        Heading("SHA-256", 70),
        Heading("Bytes", 12, True),
        Heading("First received from", 14),
        Heading("When", 23),
        Heading("Event", 8, True),
    ]
    about = "The source files and attachments, with their hashes."
    more = (
        "Leafledger keeps each as it came. For a member of an archive, the hash is the archive's."
    )
    page = Page.of_table(paper, "Files", about, headings, more)
    for (name, sha256), used in sorted(uses.items()):
        file = kept.get(sha256)
        receipt: list[Cell] = [None, "not kept", "", None]
        if file:
            receipt = [decimal(str(file.size)), file.event.actor, when(file.event), file.event_id]
        page.row([name, "\n".join(dict.fromkeys(used)), Text(sha256, "hash"), *receipt])


def write_approvals(paper: Paper, result: Result, book: KnownResults) -> None:
    headings = [
        Heading("Version", 9, True),
        Heading("Result", 9, True),
        Heading("What happened", 16),
        Heading("By", 16),
        Heading("When", 23),
        Heading("Event", 8, True),
        Heading("Comment", 40),
        Heading("Remarks", 48),
    ]
    about = "Every version of the result, with who ran it and who reviewed it."
    page = Page.of_table(paper, "Approvals", about, headings, "This version is in bold.")
    versions = list(result.versions().select_related("event"))
    states = book.states(versions)
    reviews = defaultdict(list)
    found = Review.objects.filter(result__in=result.versions()).order_by("id")
    for review in found.select_related(
        "event", "replaces", "carried_from__event", "carried_from__result"
    ):
        reviews[review.result_id].append(review)
    for version in versions:
        state = f"State at export: {standing(version, states[version.id])}."
        happenings = [(version.status, version.run_by, version.event, version.event.reason, state)]
        happenings += [
            (
                review.decision,
                review.reviewer,
                review.original.event,
                review.comment,
                _remarks(review),
            )
            for review in reviews[version.id]
        ]
        for what, who, event, comment, remarks in happenings:
            deed = Text(what, "strong" if version.id == result.id else "text")
            page.row(
                [version.version, version.id, deed, who, when(event), event.seq, comment, remarks]
            )


def _named(result: Result) -> str:
    return "What another system billed" if result.is_billed else f"Version {result.version}"


def _remarks(review: Review) -> str:
    if review.decision == Decision.BILLED:
        return "Another system's bill stands for its days, so it needs no review."
    remarks = []
    if first := review.carried_from:
        remarks.append(
            f"Carried forward from version {first.result.version}: nothing in it has changed."
        )
    if review.replaces:
        remarks.append(f"{_named(review.replaces)} was in effect at the time.")
    if review.restores:
        remarks.append(f"{_named(review.restores)} returned to the record.")
    if review.own_work:
        remarks.append("The reviewer's own work, in single-person use.")
    given = review.original
    maker = f", by a token that {given.token_maker} made" if given.token_maker else ""
    remarks.append(f"Interface: {given.event.door}{maker}.")
    if given.limit_passed:
        remarks.append(f"Approved beyond the limit {given.limit_passed}.")
    return " ".join(remarks)


def write_notes(paper: Paper, result: Result, judged: Iterable[Judged] = ()) -> None:
    if not result.document:
        return
    about = "Warnings and notes, our readings of the leaf, and its paragraphs in brief."
    page = Page(paper, "Notes", about, [24, 110])
    page.begin(page.name, about)
    page.section("Warnings", result.warnings)
    page.section("Exceptions", map(str, judged))
    page.section("Notes", result.document["notes"])
    leaf = all_leaves().get(result.leaf)
    lists = {
        "Our readings, where the leaf is silent or can be read two ways": result.document[
            "readings"
        ],
        "The leaf's paragraphs, in our words": leaf.paragraphs if leaf else {},
        "What the leaf leaves to other text": leaf.elsewhere if leaf else {},
    }
    for title, texts in lists.items():
        if texts:
            page.heading(title)
        for name, text in texts.items():
            page.row([name, text])


def write_seal(paper: Paper, result: Result, exported_by: str) -> None:
    about = "The event that sealed this result into the audit chain, and its hash."
    page = Page(paper, "Seal", about, [34, 84])
    page.begin(page.name, about)
    event, head = result.event, Event.objects.latest("seq")
    sections: dict[str, dict[str, Cell]] = {
        "The result": {
            "Result": f"{result.id}: {result}",
            "Rule": f"{result.rule}, version {result.rule_version} of its code",
            "Inputs as of event": str(result.pin),
            "Digest of the result": Text(result.digest, "hash"),
            "SHA-256 of its trace and reads": Text(result.working_sha256, "hash"),
        },
        "Its event": {
            "Event": f"{event.seq} ({event.action})",
            "Time": trail.time_text(event),
            "Actor": f"{event.actor} ({event.door})",
            "Summary": event.summary,
            "Reason": event.reason,
            "Hash of the event before": Text(event.previous, "hash"),
            "Hash": Text(event.hash, "hash"),
        },
        "This export": {
            "Exported by": exported_by,
            "Last event before it": f"{head.seq}, {when(head)}",
            "Hash of that event": Text(head.hash, "hash"),
        },
    }
    for title, facts in sections.items():
        page.heading(title)
        for label, fact in facts.items():
            page.row([label, fact])
    proof = "This command proves that the chain, up to this export, has not been rewritten since:"
    page.section("Checking it", [proof, f"leafledger verify --anchor {head.hash}"])
