"""Ends the pause after a break, given the files that went out in the lost days."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from hashlib import sha256
from typing import IO, Any, NamedTuple

from accounts.numbers import Numbers
from audit import breaks, canonical, files, ledger
from audit.actors import Actor, Permission
from audit.bulk import among
from audit.log import witness
from audit.models import KeptFile
from billing.computing import planning
from billing.handoff import bill_files, issued_files, settlement
from billing.handoff.issued_files import CHECKPOINT, LARGEST_FILE, IssuedKind
from billing.handoff.letters import issuing
from billing.handoff.sealing import store_blocks
from billing.handoff.statements import filing
from billing.issued import bill_file_format, recovered_bills, recovered_settlements
from billing.issued.bill_file_format import Posting
from billing.issued.sent import Sent
from billing.models import BillFile, IssuedSettlement, IssuedStatement, Letter, Result
from billing.models.results import Key
from leafkit.errors import Problem, Refused
from leafkit.spans import month_of

_Issued = BillFile | IssuedSettlement | IssuedStatement | Letter
_NAMED_BY: list[tuple[type[_Issued], str, Callable[[Any], str]]] = [
    (BillFile, "id", bill_files.file_name),
    (IssuedSettlement, "month", settlement.file_name),
    (IssuedStatement, "number", filing.file_name),
    (Letter, "id", issuing.file_name),
]
_NOT_OURS = "It is from another site, or this one has computed more since it went back."


class _File(NamedTuple):
    name: str
    data: bytes
    kind: IssuedKind

    def refusal(self, cause: str) -> Refused:
        return Refused(Problem(cause, self.name))

    def particulars(self) -> dict[str, Any]:
        """Of a letter or a statement."""
        if not self.data.rstrip().endswith(b"%%EOF"):
            raise self.refusal("It was cut short.")
        return issued_files.particulars_of(self.kind, self.data)


def download_kept(actor: Actor, file: KeptFile) -> Iterator[bytes]:
    """Any kept file. One that was issued has then gone out, so resuming will ask for it."""
    contents = files.download(actor, file)
    for name in _issued_names(file=file):
        witness.remember(name)
    return contents


def require_an_answer(sent: Sequence[object], nothing_sent: bool) -> None:
    if bool(sent) == nothing_sent:
        cause = "Give the files that went out, or else say that none did."
        raise Refused(cause, field="file")


def resume(actor: Actor, sent: Iterable[tuple[str, IO[bytes]]], *, reason: str = "") -> list[str]:
    """Takes all of the files or none, each with its name. Gives what it took, in words."""
    actor.require(Permission.MANAGE)
    witness.watch()
    by_digest = {sha256(file.data).hexdigest(): file for file in _read(sent)}
    new = [file for digest, file in by_digest.items() if not issued_files.is_kept(digest)]
    if not (new or breaks.pause()):
        return []
    # One transaction, with an event for each file.
    with ledger.write(actor, reason):
        if not breaks.pause():
            # The home went back with the database, so these files are the first sign.
            ledger.record(actor, breaks.FORKED, witness.WENT_BACK, floor=breaks.new_floor())
        taken = []
        # Each row is sealed before the next file is checked, since that one may build on it.
        for row, file, name, what in _recovered(new):
            with ledger.write(actor, reason) as write:
                packed = store_blocks(file.data, name)
                files.keep(write, [packed])
                row.file_id, row.recovered = packed.sha256, True
                write.seal([row])
                summary = f"{what} went out in the lost days"
                write.record("handover.recovered", summary, sha256=packed.sha256)
            taken.append(what)
        _refuse_missing()
        # A file was issued only once those before it were delivered.
        last = BillFile.objects.filter(file__in=by_digest).order_by("id").last()
        for number in bill_files.undelivered():
            if last and number <= last.id:
                bill_files.mark_delivered(actor, number, reason=reason)
        what = f"{len(taken):,} taken as sent" if taken else "nothing went out in the lost days"
        ledger.record(actor, breaks.RESUMED, f"Handing over resumed: {what}", reason=reason)
    witness.remember()
    return taken


def confirm_inputs_loaded(actor: Actor, *, reason: str = "") -> None:
    """From here on, whatever differs from the lost days' files goes out as a difference."""
    actor.require(Permission.MANAGE)
    witness.require_open()
    summary = "The lost inputs are all loaded again, so what still differs may go out"
    ledger.record(actor, recovered_bills.INPUTS_LOADED, summary, reason=reason)


def periods_behind() -> dict[Key, tuple[date, BillFile | IssuedSettlement]]:
    """Periods that went out with later figures than are in effect: the last day, and the file."""
    periods: dict[Key, tuple[date, BillFile | IssuedSettlement]] = {}
    if behind := recovered_settlements.behind():
        issued = {each.month: each for each in IssuedSettlement.objects.filter(recovered=True)}
        for key, reported in behind.items():
            periods[key] = (date.fromisoformat(reported.entry.last_day), issued[reported.month])
    return periods | {
        key: (period.last_day, period.file) for key, period in recovered_bills.behind().items()
    }


def _read(sent: Iterable[tuple[str, IO[bytes]]]) -> Iterator[_File]:
    names = []
    for name, stream in sent:
        names.append(name)
        if name.endswith(CHECKPOINT):
            continue
        if len(data := stream.read(LARGEST_FILE + 1)) > LARGEST_FILE:
            raise Refused(Problem(f"It is over {LARGEST_FILE // 2**20} MB.", name))
        if kind := issued_files.kind_of(data):
            yield _File(name, data, kind)
        elif not issued_files.is_kept(sha256(data).hexdigest()):
            cause = "It is no bill file, NYPA report as CSV or letter, as this release issues them."
            raise Refused(Problem(cause, name))
    if names and all(name.endswith(CHECKPOINT) for name in names):
        raise Refused("Give the bill files, NYPA reports and letters, and not only checkpoints.")


def _issued_names(**where: KeptFile) -> Iterator[str]:
    """As the home remembers them."""
    for model, field, name_of in _NAMED_BY:
        yield from map(name_of, model.objects.filter(**where).values_list(field, flat=True))


def _refuse_missing() -> None:
    """Only a home that outlived the database knows what went out."""
    known = set(_issued_names())
    if missing := [name for name in witness.sent_names() if name not in known]:
        raise Refused(
            Problem(
                f"{name} went out in the lost days, so give it too. If it never reached anyone, "
                f"remove {witness.sent_path(name)}."
            )
            for name in missing
        )


def _recovered(sent: list[_File]) -> Iterator[tuple[_Issued, _File, str, str]]:
    """The row to seal for each file that is new, with the name to keep it under and its title."""

    def of_kind(kind: IssuedKind) -> list[_File]:
        return [file for file in sent if file.kind is kind]

    for bill_file, file in _bill_files(of_kind(IssuedKind.BILL_FILE)):
        yield bill_file, file, bill_files.file_name(bill_file.id), f"Bill file {bill_file.id}"
    for file in of_kind(IssuedKind.SETTLEMENT):
        if report := _settlement(file):
            month = report.month
            yield report, file, settlement.file_name(month), f"The NYPA report for {month}"
    letters = [(_letter(file), file) for file in of_kind(IssuedKind.LETTER)]
    for letter, file in sorted(letters, key=lambda pair: pair[0].id):
        if Letter.objects.filter(id=letter.id).exists():
            raise file.refusal(f"This site has another letter {letter.id}. {_NOT_OURS}")
        yield letter, file, issuing.file_name(letter.id), f"Letter {letter.id}"
    for file in of_kind(IssuedKind.STATEMENT):
        statement = _statement(file)
        yield statement, file, filing.file_name(statement.number), f"Statement {statement.number}"


def _bill_files(sent: list[_File]) -> Iterator[tuple[BillFile, _File]]:
    parsed = [(bill_file_format.parse(file.data, file.name), file) for file in sent]
    for (contents, postings), file in sorted(parsed, key=lambda pair: pair[0].contents.number):
        number, last = contents.number, BillFile.objects.order_by("id").last()
        if earlier := BillFile.objects.filter(id=number).first():
            stored = b"".join(files.contents_of(earlier.file))
            if bill_file_format.parse(stored, earlier.file.name).postings != postings:
                raise file.refusal(f"This site has another bill file {number}. {_NOT_OURS}")
            continue
        if number != (expected := bill_files.next_number()):
            raise file.refusal(f"It is bill file {number}, so give bill file {expected} too.")
        _check_postings(file, postings)
        bill_file = BillFile(id=number, totals_json=bill_files.totals_json(contents))
        if last:
            # It takes no change of the record, so those that waited before it wait still.
            bill_file.last_review_id, bill_file.held_json = last.last_review_id, last.held_json
        yield bill_file, file


def _check_postings(file: _File, postings: list[Posting]) -> None:
    """Each must follow from what stood billed, and agree with any result of its id."""
    keyed = list(recovered_bills.keyed(postings))
    billed: dict[Key, int | None] = dict(Sent().billed({key for key, _ in keyed}))
    billed |= {
        key: period.billed and period.billed.id for key, period in recovered_bills.periods().items()
    }
    results = Result.objects.filter(among({posting.id for posting in postings})).in_bulk()
    for key, posting in keyed:
        result, stands = results.get(posting.id), billed.get(key)
        if result and not posting.is_part_of(result):
            raise file.refusal(f"Its result {posting.id} is not this site's. {_NOT_OURS}")
        # What another system billed is in no earlier file.
        was_billed_elsewhere = not stands and (not result or result.is_billed)
        can_reverse = stands == posting.id or was_billed_elsewhere
        follows = can_reverse if posting.is_reversal else not stands
        if not follows:
            raise file.refusal(
                f"Its result {posting.id} does not follow from what the earlier files billed for "
                f"{key.subject} from {key.first_day}. {_NOT_OURS}"
            )
        billed[key] = None if posting.is_reversal else posting.id


def _settlement(file: _File) -> IssuedSettlement | None:
    """None if the site has the same report."""
    rows = bill_file_format.rows_of(
        file.data, file.name, settlement.COLUMNS, settlement.FIRST_COLUMNS
    )
    named = re.search(r"[0-9]{4}-(0[1-9]|1[0-2])", rows[0]["report"] if rows else file.name)
    if not named:
        raise file.refusal("It has no rows, so put its month in its name, as in 2025-03.csv.")
    month = named[0]
    try:
        report = settlement.of_rows(month, rows)
    except (ValueError, ArithmeticError):
        raise bill_file_format.changed(file.name) from None
    if not file.data.endswith(b"\n"):
        raise file.refusal("It was cut short: its last line has no end.")
    if month > month_of(planning.today()) or any(entry.doubt for entry in report.entries):
        raise file.refusal("It is a preview of a NYPA report, and was not issued.")
    if IssuedSettlement.objects.filter(month=month).exists():
        if settlement.settlement(month).entries != report.entries:
            raise file.refusal(f"This site has another NYPA report for {month}. {_NOT_OURS}")
        return None
    numbers = Numbers.known_at()
    results = Result.objects.filter(among({entry.result_id for entry in report.entries})).in_bulk()
    for entry in report.entries:
        result, key = results.get(entry.result_id), recovered_settlements.key_of(entry, numbers)
        if result and Key.of(result) != key:
            raise file.refusal(f"Its result {entry.result_id} is not this site's. {_NOT_OURS}")
    report_json = settlement.report_json(report)
    return IssuedSettlement(month=month, reviews_json="[]", idle_json="[]", report_json=report_json)


def _statement(file: _File) -> IssuedStatement:
    try:
        marked = file.particulars()
        issued = IssuedStatement(
            number=int(marked["number"]),
            supersedes=marked["supersedes"] and int(marked["supersedes"]),
            month=str(marked["month"]),
            content_sha256=str(marked["content_sha256"]),
        )
    except (KeyError, TypeError, ValueError):
        raise bill_file_format.changed(file.name) from None
    if IssuedStatement.objects.filter(number=issued.number).exists():
        raise file.refusal(f"This site has another statement {issued.number}. {_NOT_OURS}")
    return issued


def _letter(file: _File) -> Letter:
    try:
        marked = file.particulars()
        numbers = map(str, [marked["account"], *marked.get("other_accounts", ())])
        account, *others = map(Numbers.known_at().ref, numbers)
        return Letter(
            id=int(marked["number"]),
            account=account,
            other_accounts_json=canonical.to_json(others) if others else "",
            customer=str(marked["customer"]),
            first_day=date.fromisoformat(marked["first_day"]),
            last_day=date.fromisoformat(marked["last_day"]),
            has_working=bool(marked["has_working"]),
            reviews_json="[]",
            capability_year=marked.get("capability_year"),
            content_sha256=str(marked.get("content_sha256", "")),
        )
    except (KeyError, TypeError, ValueError):
        raise bill_file_format.changed(file.name) from None
