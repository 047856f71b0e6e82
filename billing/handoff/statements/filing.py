"""Numbers a month's statement, seals the approved one, and gives it out as it was issued."""

from collections import defaultdict
from functools import cached_property
from itertools import count

from audit import canonical, files, ledger
from audit.actors import Actor, Permission
from audit.log import witness
from audit.snapshots import Snapshot
from billing.computing import statement_trial
from billing.computing.statement_trial import factors_of
from billing.handoff.sealing import logged_download, store_blocks
from billing.handoff.statements.pages import Statement, render
from billing.handoff.withholding import HeldReason, held_reasons
from billing.models import IssuedStatement, Result
from billing.models.results import Key
from leafkit.book import FACTORS, STATEMENTS
from leafkit.errors import Code, Refused
from leafkit.outcome import Outcome
from leafkit.spans import add_months


def file_name(number: int) -> str:
    return f"statement-{number:06}.pdf"


def _digest(figures: Result | Outcome) -> str:
    return canonical.digest([str(figures.effective_day), factors_of(figures.lines)])


def says_the_same(filed: Result, outcome: Outcome) -> bool:
    return _digest(filed) == _digest(outcome)


class Register:
    """The statements as they stand: entered, filed by a reviewer's approval, and issued."""

    def __init__(self) -> None:
        self.snapshot = Snapshot(ledger.head_seq())
        self.rows = {row["month"]: row for row in self.snapshot.rows(STATEMENTS)}
        self.filed = statement_trial.filed()
        self.sealed: dict[str, list[IssuedStatement]] = defaultdict(list)
        for issued in IssuedStatement.objects.order_by("number"):
            self.sealed[issued.month].append(issued)

    @cached_property
    def taken(self) -> dict[int, str]:
        return {each.number: each.month for month in self.sealed.values() for each in month}

    def issued(self, month: str) -> IssuedStatement | None:
        """The month's last, unless other factors have been filed since."""
        if not (sealed := self.sealed.get(month)):
            return None
        result = self.filed.get(month)
        return sealed[-1] if result and _digest(result) == sealed[-1].content_sha256 else None

    def held_reason(self, month: str) -> HeldReason | None:
        """Why the filed factors may not be sealed now. A new number or issuer is no reason."""
        result = self.filed[month]
        reason = held_reasons([result.subject]).get(Key.of(result))
        if reason and reason is not HeldReason.EXCEPTION and month in self.rows:
            outcome = statement_trial.work_out(self.snapshot, month)
            return None if says_the_same(result, outcome) else reason
        return reason

    def statement(self, month: str, figures: Result | Outcome) -> Statement:
        assert figures.effective_day
        return Statement(
            month,
            *self._numbers(month),
            figures.effective_day,
            figures.revision,
            factors_of(figures.lines),
            self.rows.get(month, {}).get("issued_by", ""),
            _digest(figures),
        )

    def notes(self, month: str) -> list[str]:
        """For staff, and not printed."""
        row, notes = self.rows.get(month, {}), []
        if not self.taken and not any(map(self._stated, self.rows)):
            notes.append("No statement's inputs give a number, so the months are counted from 1.")
        if not row.get("issued_by"):
            notes.append("The statement's inputs name no issuer, so that line is left blank.")
        if self.snapshot.rows(FACTORS, "effective_date", row.get("effective_date", "none")):
            notes.append("Factors were published for its date, and charges use those instead.")
        return notes

    def _stated(self, month: str) -> int:
        return int(self.rows.get(month, {}).get("number", 0))

    def _first_numbers(self) -> dict[str, int]:
        """By month. Each keeps its place, in whatever order the pages are asked for."""
        used = {*self.taken, *map(self._stated, self.rows)}
        numbers, reached = {}, 0
        for month in sorted({*self.rows, *self.filed, *self.taken.values()}):
            sealed = self.sealed.get(month)
            reached = numbers[month] = (
                sealed[0].number
                if sealed
                else self._stated(month) or next(n for n in count(reached + 1) if n not in used)
            )
            used.add(reached)
        return numbers

    def _numbers(self, month: str) -> tuple[int, int | None]:
        """The number of the month's next page, and of the one that it supersedes."""
        first, stated = self._first_numbers(), self._stated(month)
        if sealed := self.sealed.get(month):
            last = max([*self.taken, *(first[other] for other in self.filed)])
            return max(last + 1, stated), sealed[-1].number
        number = first[month]
        rival = self.taken.get(number) or next(
            (other for other in first if other < month and first[other] == number), ""
        )
        if rival:
            raise Refused(
                f"Statement {number} is that of {rival}. Change the number of {month}, or clear it."
            )
        previous = max((other for other in first if other < month), default="")
        if previous == add_months(month, -1):
            earlier = [first[previous], *(each.number for each in self.sealed.get(previous, ()))]
            if first[previous] < number:
                return number, max(each for each in earlier if each < number)
        return number, number - 1 or None


def draft(actor: Actor, month: str, *, reason: str = "") -> tuple[bytes, list[str]]:
    """From the inputs as they stand, marked as a draft, with notes for staff. It is not kept."""
    actor.require(Permission.READ)
    register = Register()
    if month not in register.rows:
        raise Refused(f"The statement for {month} has not been entered.", code=Code.NOT_READY)
    outcome = statement_trial.work_out(register.snapshot, month)
    if not outcome.lines:
        raise Refused(
            f"The statement for {month} is blocked. {outcome.message}", code=Code.NOT_READY
        )
    pdf = render(register.statement(month, outcome), is_draft=True)
    summary = f"Draft of the statement for {month} downloaded"
    ledger.record(actor, "export.statement_draft", summary, reason=reason)
    return pdf, [*outcome.warnings, *register.notes(month)]


def issue(actor: Actor, month: str, *, reason: str = "", expect: str = "") -> IssuedStatement:
    """Seals the filed statement, or gives the one that was sealed with the same factors.

    `expect` is the fingerprint of the statement that was shown.
    """
    actor.require(Permission.ISSUE)
    # It bears its number, so it is set without the lock, and again if anything moved meanwhile.
    while not (earlier := (register := Register()).issued(month)):
        witness.require_open()
        statement = to_issue(register, month)
        if expect and expect != statement.fingerprint:
            raise Refused(
                "Nothing was issued, since the statement has changed. Look at it again.",
                code=Code.CHANGED_SINCE,
            )
        packed = store_blocks(render(statement, is_draft=False), file_name(statement.number))
        with ledger.write(actor, reason) as write:
            if not (now := Register()).issued(month) and to_issue(now, month) == statement:
                return _seal(write, statement, packed)
    return earlier


def to_issue(register: Register, month: str) -> Statement:
    if not (result := register.filed.get(month)):
        raise Refused(
            f"The statement for {month} is not filed: a reviewer must approve it first.",
            code=Code.NOT_READY,
        )
    sealed = register.sealed.get(month)
    is_behind = sealed and sealed[-1].recovered and result.event_id < sealed[-1].event_id
    if sealed and is_behind and not register.issued(month):
        raise Refused(
            f"Statement {sealed[-1].number} went out in the lost days with other factors. "
            "Load its inputs again, run and approve it."
        )
    if reason := register.held_reason(month):
        raise Refused(
            f"The statement for {month} cannot be issued now: {reason.text}.", code=Code.NOT_READY
        )
    return register.statement(month, result)


def _seal(write: ledger.Write, statement: Statement, packed: files.Packed) -> IssuedStatement:
    files.keep(write, [packed])
    issued = IssuedStatement(
        number=statement.number,
        supersedes=statement.supersedes,
        month=statement.month,
        file_id=packed.sha256,
        content_sha256=statement.content_sha256,
    )
    write.seal([issued])
    summary = f"Statement {statement.number} issued for {statement.month}"
    write.record("statement.issued", summary, statement=statement.number, sha256=packed.sha256)
    return issued


def download(actor: Actor, issued: IssuedStatement, *, reason: str = "") -> bytes:
    what = f"Statement {issued.number}"
    contents = logged_download(actor, issued.file, "export.statement", what, reason)
    witness.remember(file_name(issued.number))
    return contents
