"""Numbers and seals letters and notices, and gives them out as they were sent."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from audit import canonical, files, ledger
from audit.actors import Actor, Permission
from audit.bulk import among
from audit.log import witness
from billing.computing import planning
from billing.computing.capacity_year import CapacityYear
from billing.handoff.letters.drafts import Draft, drafts_of, fingerprint
from billing.handoff.letters.notices import Notice, notices_of
from billing.handoff.letters.selection import Wanted
from billing.handoff.sealing import logged_download, require_as_shown, store_blocks
from billing.models import Letter
from billing.models.reviews import approvals_in_force
from leafkit.errors import Code, Refused
from leafkit.spans import ALL_TIME
from leafkit.words import counted

PDF_TYPE = "application/pdf"


class Issued(NamedTuple):
    letter: Letter
    is_new: bool  # or one that says the same was issued before
    notes: list[str]  # for staff


class Preview(NamedTuple):
    pdf: bytes  # the first letter, marked as a draft
    notes: list[str]
    fingerprint: str  # of all the letters


def issue(actor: Actor, wanted: Wanted, *, reason: str = "", expect: str = "") -> list[Issued]:
    """Each is an event, so asking again finishes what was cut short, and doubles nothing.

    `expect` is the fingerprint of the drafts that the writer was shown.
    """
    actor.require(Permission.ISSUE)
    drafts = drafts_of(wanted)
    require_sound(drafts, expect)
    return [issue_one(actor, draft, reason) for draft in drafts]


def issue_notices(
    actor: Actor,
    year: int,
    accounts: Collection[str] = (),
    *,
    reason: str = "",
    shown_at: int | None = None,
) -> list[Issued]:
    """As `issue` does. `shown_at` is the event as of which the list was shown."""
    actor.require(Permission.ISSUE)
    state = CapacityYear(year)
    refs = set(map(state.numbers.ref, accounts)) or None
    if not (notices := notices_of(state, refs)):
        raise Refused(
            f"No capacity for {year} is established, so there is no notice to issue.",
            code=Code.NOT_READY,
        )
    if shown_at is not None:
        shown = notices_of(CapacityYear(year, min(shown_at, state.snapshot.seq)), refs)
        seen = {notice.content_sha256 for notice in shown}
        if any(notice.content_sha256 not in seen for notice in notices):
            raise Refused(
                "Nothing was issued, since the list has changed. Look at it again.",
                code=Code.CHANGED_SINCE,
            )

    def require_unchanged(number: int) -> None:
        if state.snapshot.is_overtaken():
            raise Refused(
                "An input has just changed. Ask for the notices again.", code=Code.CHANGED_SINCE
            )

    return [issue_one(actor, notice, reason, require_unchanged) for notice in notices]


def require_sound(drafts: list[Draft], expect: str) -> None:
    if problems := [problem for draft in drafts for problem in draft.problems]:
        raise Refused(problems)
    require_as_shown(expect, fingerprint(drafts), "The letter")


def preview(actor: Actor, wanted: Wanted, *, reason: str = "") -> Preview:
    """The first letter, which is not kept."""
    actor.require(Permission.READ)
    drafts = drafts_of(wanted)
    draft = drafts[0]
    pdf, notes = _rendered(draft, None)
    notes = [*map(str, draft.problems), *draft.notes, *notes]
    summary = f"Draft of a letter for {draft.accounts} downloaded"
    ledger.record(actor, "export.letter_draft", summary, reason=reason)
    return Preview(pdf, notes, fingerprint(drafts))


def download(actor: Actor, letter: Letter, *, reason: str = "") -> bytes:
    name = f"Letter {letter.id}"
    contents = logged_download(actor, letter.file, "export.letter", name, reason, letter=letter.id)
    witness.remember(file_name(letter.id))
    return contents


def file_name(number: int) -> str:
    return f"letter-{number:06}.pdf"


def next_number() -> int:
    return (Letter.objects.order_by("id").values_list("id", flat=True).last() or 0) + 1


def _rendered(draft: Draft | Notice, number: int | None) -> tuple[bytes, list[str]]:
    from billing.handoff.letters.pages import render  # ReportLab is slow to import

    return render(draft, number, planning.today())


def issue_one(
    actor: Actor,
    draft: Draft | Notice,
    reason: str,
    sealing: Callable[[int], None] = lambda number: None,
) -> Issued:
    """Of a draft found sound. `sealing` runs in the letter's transaction, and may stop it."""
    actor.require(Permission.ISSUE)
    notes = draft.notes if isinstance(draft, Draft) else []
    # It bears its number, so it is set without the lock, and again if that was taken meanwhile.
    while not (earlier := draft.issued()):
        witness.require_open()
        number = next_number()
        pdf, font_notes = _rendered(draft, number)
        packed = store_blocks(pdf, file_name(number))
        with ledger.write(actor, reason) as write:
            if write.next_id(Letter) == number and not draft.issued():
                sealing(number)
                letter, about = (
                    _of_rebills(draft) if isinstance(draft, Draft) else _of_notice(draft)
                )
                letter.id, letter.file_id = number, packed.sha256
                files.keep(write, [packed])
                write.seal([letter])
                summary = f"Letter {number} issued for {about}"
                write.record("letter.issued", summary, letter=number, sha256=packed.sha256)
                return Issued(letter, True, notes + font_notes)
    return Issued(earlier, False, notes)


def _of_rebills(draft: Draft) -> tuple[Letter, str]:
    """The row to seal, and what its event says of it. Call it under the lock."""
    if approvals_in_force().filter(among(draft.review_ids)).count() < len(draft.review_ids):
        raise Refused(
            f"An approval of {draft.accounts} was just revoked. Look again.",
            code=Code.CHANGED_SINCE,
        )
    _require_no_letter_since(draft)
    first_tenure = min(part.days[0] for part in draft.parts)
    account, *others = draft.refs
    letter = Letter(
        account=account,
        other_accounts_json=canonical.to_json(others) if others else "",
        customer=draft.customer,
        first_day=draft.first_day,
        last_day=draft.last_day,
        explanation=draft.explanation,
        justification=draft.justification,
        has_working=draft.wanted.working,
        reviews_json=canonical.to_json(draft.review_ids),
        content_sha256=draft.content_sha256,
    )
    if first_tenure.start != ALL_TIME.start:
        letter.shown_from = min(first_tenure.first_day, draft.first_day)
    return letter, f"{draft.accounts}: {counted(len(draft.periods), 'period')}"


def _require_no_letter_since(draft: Draft) -> None:
    """Two people on one page must not each write to the customer."""
    if draft.wanted.last_letter is None:
        return
    since = Letter.objects.filter(id__gt=draft.wanted.last_letter, customer=draft.customer)
    for letter in since.select_related("event"):
        if not set(letter.review_ids).isdisjoint(draft.review_ids):
            raise Refused(
                f"Since you looked, {letter.event.actor} has issued letter {letter.id} on the "
                f"rebills of {draft.accounts}. Read it before you issue another.",
                code=Code.CHANGED_SINCE,
            )


def _of_notice(notice: Notice) -> tuple[Letter, str]:
    letter = Letter(
        account=notice.ref,
        customer=notice.customer,
        first_day=notice.first_day,
        last_day=notice.first_day,
        explanation=f"Notice of capacity responsibility for {notice.year}: {notice.kw} kW.",
        has_working=False,
        reviews_json="[]",
        content_sha256=notice.content_sha256,
        capability_year=notice.year,
    )
    return letter, f"account {notice.account}: capacity for {notice.year}"
