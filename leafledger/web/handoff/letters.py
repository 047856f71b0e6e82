"""Letters to customers: those that were issued, writing one, and the letterhead."""

from dataclasses import replace
from functools import partial
from io import BytesIO
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.html import format_html_join

from accounts.customers import customers
from accounts.numbers import Numbers
from audit.actors import Permission
from audit.bulk import among
from billing.handoff import letters
from billing.handoff.letters import PDF_TYPE, Draft, Issued, Wanted, letterhead
from billing.handoff.letters.drafts import fingerprint, first_reason
from billing.handoff.letters.issuing import next_number, require_sound
from billing.handoff.sealing import require_as_shown
from billing.models import Letter, Review
from billing.reports.letters import Letters
from leafledger.common.access import actor_of, link, requires
from leafledger.common.downloads import download_file
from leafledger.common.links import anchor
from leafledger.forms.letters import LetterForm, LetterheadForm, RebillsForm, ShownWordsForm
from leafledger.models import Task
from leafledger.tasks import asking, letter_runs
from leafledger.web.parts import again
from leafledger.web.parts.exports import respond
from leafledger.web.parts.lists import DayColumn, Listing, Table, TimeColumn
from leafledger.web.parts.reports import report_listing, requested

_MOST_NOTES = 25
_MOST_SHOWN = 200
# More are issued as a task.
MOST_AT_ONCE = 2


class LetterTable(Table):
    id = tables.Column("Letter", accessor="letter__id", order_by=["id"])
    account = tables.Column()
    customer = tables.Column(accessor="letter__customer", order_by=["customer"])
    first_day = DayColumn("From", accessor="letter__first_day", order_by=["first_day"])
    last_day = DayColumn("To", accessor="letter__last_day", order_by=["last_day"])
    at = TimeColumn("Issued", accessor="letter__event__at", order_by=["id"])
    actor = tables.Column("By", accessor="letter__event__actor", order_by=["event__actor"])

    def render_id(self, value: int) -> str:
        return anchor(link(self.request, "letter", value), f"Letter {value}")

    def render_account(self, value: list[str]) -> str:
        links = ((link(self.request, "records:account", account=each), each) for each in value)
        return format_html_join(", ", '<a href="{}">{}</a>', links)


def _rows(numbers: Numbers, page: list[Letter]) -> list[dict[str, Any]]:
    return [{"letter": each, "account": list(map(numbers.current, each.accounts))} for each in page]


@requires(Permission.READ)
def issued(request: HttpRequest) -> HttpResponseBase:
    report, filters = requested(request, Letters)
    empty, newest_first = "No letter has been issued.", report.items().reverse()
    rows = partial(_rows, report.known.numbers)
    listing = report_listing(
        request, report, filters, LetterTable, empty, newest_first, prepare=rows
    )
    return respond(request, "letters/letters.html", {"title": "Letters", "list": listing})


@requires(Permission.READ)
def letter(request: HttpRequest, number: int) -> HttpResponseBase:
    sent = get_object_or_404(Letter, id=number)
    reviews = Review.objects.filter(among(sent.review_ids)).select_related("result", "event")
    in_order = reviews.annotate(revoked=Count("revocations")).order_by("result__first_day", "id")
    number_of = Numbers.known_at().current
    context = {
        "title": f"Letter {sent.id}",
        "letter": sent,
        "accounts": list(map(number_of, sent.accounts)),
        "customer": customers().name(sent.customer),
        "reviews": [(review, number_of(review.result.subject)) for review in in_order],
    }
    return render(request, "letters/letter.html", context)


@requires(Permission.READ)
def download(request: HttpRequest, number: int) -> HttpResponseBase:
    sent = get_object_or_404(Letter, id=number)
    pdf = letters.download(actor_of(request), sent)
    return download_file(sent.file.name, BytesIO(pdf), PDF_TYPE)


@requires(Permission.READ, post=Permission.ISSUE)
def write(request: HttpRequest) -> HttpResponseBase:
    """The address chooses the rebills, and the form below them gives the words."""
    choice = RebillsForm(request.GET or None)
    drafts: list[Draft] = []
    if choice.is_valid():
        with choice.refusals():
            drafts = letters.drafts_of(Wanted(**choice.cleaned_data))
    shown = {"expect": fingerprint(drafts), "last_letter": next_number() - 1}
    initial = shown | {"explanation": first_reason(drafts)}
    form = ShownWordsForm.of(
        request, initial=initial | again.typed_before(request, Task.Kind.LETTERS)
    )
    if not any(draft.late for draft in drafts):
        del form.fields["justification"]
    if drafts and form.is_valid():
        with form.refusals():
            return _written(request, choice, form, drafts)
    if form.is_bound:
        # The page now shows the letters as they stand.
        form.data = {**request.POST.dict(), **shown}
    context = {
        "title": "Write a letter",
        "choice": choice,
        "form": form,
        "drafts": drafts[:_MOST_SHOWN],
        "count": len(drafts),
        "more": max(len(drafts) - _MOST_SHOWN, 0),
        "earlier": _last_letter(drafts[0]) if len(drafts) == 1 else None,
        "told": _told(drafts) if len(drafts) > 1 else 0,
        "letterhead": letterhead.on_file(),
    }
    return render(request, "letters/write.html", context)


def _last_letter(draft: Draft) -> Letter | None:
    on_rebills = Letter.objects.filter(Letter.about(*draft.refs), capability_year=None)
    return on_rebills.select_related("event").order_by("id").last()


def _told(drafts: list[Draft]) -> int:
    """How many of them tell of no approval that a letter has not told of already."""
    issued = Letter.objects.filter(capability_year=None).only("reviews_json")
    told = {review for letter in issued.iterator() for review in letter.review_ids}
    return sum(told.issuperset(draft.review_ids) for draft in drafts)


def _written(
    request: HttpRequest, choice: RebillsForm, form: ShownWordsForm, drafts: list[Draft]
) -> HttpResponseBase:
    typed = choice.cleaned_data | form.cleaned_data
    wanted = replace(LetterForm.checked(typed).wanted(), last_letter=typed["last_letter"])
    if "draft" in request.POST:
        pdf = letters.preview(actor_of(request), wanted).pdf
        return download_file("draft.pdf", BytesIO(pdf), PDF_TYPE)
    if len(drafts) > MOST_AT_ONCE:
        # The task checks every letter. What the form can mend comes back to it, with its words.
        require_as_shown(typed["expect"], fingerprint(drafts), "The letter")
        if late := [replace(draft, wanted=wanted) for draft in drafts if draft.late]:
            require_sound(late[:1], "")
        asked = letter_runs.asked(wanted, typed["expect"])
        return redirect("task", again.start(request, asked, form).pk)
    done = letters.issue(actor_of(request), wanted, expect=typed["expect"])
    _tell(request, done)
    return redirect("letter", done[0].letter.id) if len(done) == 1 else redirect("letters")


def of_task(request: HttpRequest, task: Task) -> dict[str, Any]:
    result = asking.result(actor_of(request), task) if task.is_kept else {}
    sent, new, notes = letter_runs.outcome(task, result)
    listing = Listing(
        request, "letters", LetterTable, sent, prepare=partial(_rows, Numbers.known_at())
    )
    earlier = sent.count() - len(new)
    return {"list": listing, "new": len(new), "earlier": earlier, "notes": notes[:_MOST_NOTES]}


def _tell(request: HttpRequest, done: list[Issued]) -> None:
    if new := sum(issued.is_new for issued in done):
        messages.success(request, f"Letters issued: {new:,}. Download each to send it.")
    if new < len(done):
        messages.info(request, f"Letters that were issued before and stand: {len(done) - new:,}.")
    for note in list(dict.fromkeys(note for issued in done for note in issued.notes))[:_MOST_NOTES]:
        messages.warning(request, note)


@requires(Permission.MANAGE)
def set_letterhead(request: HttpRequest) -> HttpResponseBase:
    head = letterhead.on_file()
    form = LetterheadForm.of(request, initial=head._asdict() | {"address": "\n".join(head.address)})
    if form.is_valid():
        with form.refusals():
            form.save(actor_of(request))
            messages.success(request, "The letterhead is saved.")
            return redirect("letters")
    return render(request, "letters/letterhead.html", {"title": "Letterhead", "form": form})
