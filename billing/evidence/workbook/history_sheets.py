"""The sheets that hold no formula: files, approvals, notes, changes and the seal."""

from collections import defaultdict
from collections.abc import Iterable

from audit import bulk, trail
from audit.models import Event, KeptFile, Version
from billing.computing import provenance
from billing.evidence.workbook.cells import Cell, Heading, Sheet, Text, Workbook, decimal
from billing.evidence.workbook.front_sheet import standing
from billing.evidence.workbook.input_sheets import ORIGIN_HEADINGS, Origins, when
from billing.exceptions.status import Judged
from billing.models import Decision, Result, Review
from billing.queries.results import KnownResults
from leafkit.spans import clock_text
from leafkit.stored.blocks import file_of
from tariffs.rules import all_leaves

_MOST_DIFFERENCES = 3000


def write_changes(workbook: Workbook, result: Result, origins: Origins) -> None:
    earlier = result.versions().filter(version=result.version - 1).first()
    causes = provenance.causes_of(result, earlier)
    if not causes.any:
        return
    values = [Heading("Before", 20, True), Heading("After", 20, True)]
    causes_headings = [Heading("Record", 40), Heading("Item", 23), *values, *ORIGIN_HEADINGS]
    what = f"What changed from version {earlier.version}" if earlier else "Why the period is new"
    about = f"{what}, and which inputs caused it."
    sheet = Sheet(workbook, "Changes", about, [heading.width for heading in causes_headings])
    sheet.begin(sheet.name, about)
    if earlier and earlier.status != result.status:
        sheet.section("Status", [f"It was {earlier.status}, and is now {result.status}."])
    if earlier and earlier.last_day != result.last_day:
        sheet.section("Period", [f"It was {earlier.period.span}, and is now {result.period.span}."])
    changes = provenance.line_changes(earlier.lines, result.lines) if earlier else []
    if changes:
        sheet.heading("Lines")
        sheet.header([Heading("Line", 0), Heading("Unit", 0), *values, Heading("Change", 0, True)])
    for part, name, unit, *numbers in changes:
        style = "strong" if numbers[0] != numbers[1] else "text"
        sheet.row(
            [Text(f"{name} of {part}" if part else name, style), unit, *map(decimal, numbers)]
        )
    inputs = causes.all_inputs
    origins.expect(inputs)
    if inputs:
        sheet.heading("Inputs that changed")
        sheet.header(causes_headings)
    for version in inputs:
        record, sources = f"{version} {version.verb}", _sources(version)
        differences = trail.differences(version)
        for item, before, after in differences[:_MOST_DIFFERENCES]:
            entry = origins.cells(version, sources.get(item))
            sheet.row([record, item, Text(before, "right"), Text(after, "right"), *entry])
        if (more := len(differences) - _MOST_DIFFERENCES) > 0:
            rest = f"and {more:,} more, which the log lists"
            sheet.row([record, rest, "", "", *origins.cells(version)])
    others = (
        " ".join([f"It builds on result {other.id}: {other}.", *notes])
        for other, _, notes in causes.through
    )
    sheet.section("Other causes", [*others, *causes.notes])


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


def write_files(workbook: Workbook, result: Result, origins: Origins) -> None:
    uses: dict[tuple[str, str], list[str]] = defaultdict(list)
    for source in provenance.file_lines(result):
        if source.file_name:
            lines = f"lines {source.first_line} to {source.last_line}"
            use = f"{source.count:,} {source.table} of {source.name}, {lines}"
            uses[source.file_name, source.file_sha256].append(use)
    for version in origins.versions.values():
        if version.origin and not trail.holds_intervals(version):
            uses[version.file_name, version.file_sha256].append(version.table)
        for attachment in origins.attachments[version.id]:
            uses[attachment.name, attachment.file_id].append(f"attached to {version}")
    if not uses:
        return
    stored: dict[str, KeptFile] = {}
    for hashes in bulk.chunks({sha256 for _, sha256 in uses}):
        stored |= KeptFile.objects.select_related("event").in_bulk(hashes)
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
    sheet = Sheet.of_table(workbook, "Files", about, headings, more)
    for (name, sha256), used in sorted(uses.items()):
        file = stored.get(sha256)
        receipt: list[Cell] = [None, "not kept", "", None]
        if file:
            receipt = [decimal(str(file.size)), file.event.actor, when(file.event), file.event_id]
        sheet.row([name, "\n".join(dict.fromkeys(used)), Text(sha256, "hash"), *receipt])


def write_approvals(workbook: Workbook, result: Result, known: KnownResults) -> None:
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
    sheet = Sheet.of_table(workbook, "Approvals", about, headings, "This version is in bold.")
    versions = list(result.versions().select_related("event"))
    states = known.states(versions)
    reviews = defaultdict(list)
    related = ("event", "replaces", "carried_from__event", "carried_from__result")
    of_versions = Review.objects.filter(result__in=result.versions()).select_related(*related)
    for review in of_versions.order_by("id"):
        reviews[review.result_id].append(review)

    def write(version: Result, what: str, who: str, event: Event, *texts: str) -> None:
        deed = Text(what, "strong" if version.id == result.id else "text")
        sheet.row([version.version, version.id, deed, who, when(event), event.seq, *texts])

    for version in versions:
        state = f"State at export: {standing(version, states[version.id])}."
        write(version, version.status, version.run_by, version.event, version.event.reason, state)
        for review in reviews[version.id]:
            event, remarks = review.original.event, _remarks(review)
            write(version, review.decision, review.reviewer, event, review.comment, remarks)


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
    original = review.original
    maker = f", by a token that {original.token_maker} made" if original.token_maker else ""
    remarks.append(f"Interface: {original.event.door}{maker}.")
    if original.limit_passed:
        remarks.append(f"Approved beyond the limit {original.limit_passed}.")
    return " ".join(remarks)


def write_notes(workbook: Workbook, result: Result, judged: Iterable[Judged] = ()) -> None:
    if not result.document:
        return
    about = "Warnings and notes, our readings of the leaf, and its paragraphs in brief."
    sheet = Sheet(workbook, "Notes", about, [24, 110])
    sheet.begin(sheet.name, about)
    sheet.section("Warnings", result.warnings)
    sheet.section("Exceptions", map(str, judged))
    sheet.section("Notes", result.document["notes"])
    leaf, interpretations = all_leaves().get(result.leaf), result.document["readings"]
    lists = {
        "Our readings, where the leaf is silent or can be read two ways": interpretations,
        "The leaf's paragraphs, in our words": leaf.paragraphs if leaf else {},
        "What the leaf leaves to other text": leaf.elsewhere if leaf else {},
    }
    for title, texts in lists.items():
        if texts:
            sheet.heading(title)
        for name, text in texts.items():
            sheet.row([name, text])


def write_seal(workbook: Workbook, result: Result, exported_by: str) -> None:
    about = "The event that sealed this result into the audit chain, and its hash."
    sheet = Sheet(workbook, "Seal", about, [34, 84])
    sheet.begin(sheet.name, about)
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
        sheet.heading(title)
        for label, fact in facts.items():
            sheet.row([label, fact])
    proof = "This command proves that the chain, up to this export, has not been rewritten since:"
    sheet.section("Checking it", [proof, f"leafledger verify --anchor {head.hash}"])
