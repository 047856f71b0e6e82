"""Letters to customers, and the letterhead."""

from io import BytesIO
from typing import Any

from rest_framework.serializers import Serializer

from accounts.numbers import Numbers
from audit.actors import Permission
from billing import models
from billing.handoff import letters
from billing.handoff.letters import PDF_TYPE, letterhead
from billing.reports.letters import Letters
from leafledger.api import fields, lists
from leafledger.api.endpoints import Call, Endpoint, Reasoned, one, operation
from leafledger.api.forms import serializer_for
from leafledger.api.reports import report_operation
from leafledger.common.downloads import download_file
from leafledger.forms.issuing import ExpectForm
from leafledger.forms.letters import LetterForm, LetterheadForm


class Letter(Serializer):
    id = fields.integer("Its number.", 1)
    account = fields.text("The account's current number.", "007")
    other_accounts = fields.texts("The customer's other accounts that it tells of.", "008")
    customer = fields.text("To whom it is written.", "Made-up Mill")
    first_day = fields.day("Of the earliest period.")
    last_day = fields.day("Of the latest, inclusive.", "2025-03-31")
    explanation = fields.text("The reason that it gives.", "We corrected the meter readings.")
    justification = fields.text("Blank unless it reaches back over 24 months.", "")
    working = fields.flag("It holds the detailed calculation.", source="has_working")
    approvals = fields.listing(
        fields.integer("A cursor of the feed.", 2), "Those that it tells of."
    )
    at = fields.time("When it was issued.", source="event.at")
    by = fields.text("By whom.", "analyst", source="event.actor")
    event = fields.integer(
        "The event that sealed it, and ends its checkpoint.", 9, source="event_id"
    )
    sha256 = fields.sha256("Of the PDF.", source="file_id")


class IssuedLetter(Letter):
    new = fields.flag("False where one that says the same was issued before.")
    notes = fields.texts("For staff, and not printed.", "The letter has no address of the utility.")


class IssuedLetters(Serializer):
    results = IssuedLetter(many=True)


class Letterhead(Serializer):
    name = fields.text("Blank gives the name of each account's utility.", "Made-up Power")
    address = fields.texts("Its lines.", "1 Made-up Way")
    payment_terms = fields.text("The standing text on deferred payment.", "")


WantedLetters = serializer_for(LetterForm, "WantedLetters", Reasoned)
LettersAsShown = serializer_for(ExpectForm, "LettersAsShown", WantedLetters)
NewLetterhead = serializer_for(LetterheadForm, "NewLetterhead", Reasoned)


def shown(issued: list[models.Letter]) -> list[dict[str, Any]]:
    numbers = Numbers.known_at()
    return [
        vars(letter)
        | {
            "account": numbers.current(letter.account),
            "other_accounts": list(map(numbers.current, letter.accounts[1:])),
            "approvals": letter.review_ids,
            "event": letter.event,
        }
        for letter in issued
    ]


class LetterList(Endpoint):
    @report_operation("list_letters", Letters, lists.page_of(Letter))
    def get(self, call: Call, report: Letters) -> Any:
        """List the letters that were issued, oldest first."""
        return lists.page(call, report.items(), present=shown)

    @operation("issue_letters", IssuedLetters, body=LettersAsShown, needs=Permission.ISSUE)
    def post(self, call: Call) -> Any:
        """Issue the customer's letter on an account's approved rebills, or a correction's letters.

        One that would say the same as an earlier letter is given as it was.
        """
        wanted, expect = LetterForm.checked(call.body).wanted(), call.body.get("expect", "")
        issued = letters.issue(call.actor, wanted, reason=call.body["reason"], expect=expect)
        pairs = zip(shown([outcome.letter for outcome in issued]), issued, strict=True)
        return {
            "results": [item | {"new": done.is_new, "notes": done.notes} for item, done in pairs]
        }


class LetterDraft(Endpoint):
    @operation("draft_letter", query=WantedLetters, files=[PDF_TYPE])
    def get(self, call: Call) -> Any:
        """Download a draft of a letter, which is not kept.

        Its `Fingerprint` header is the value for `expect`.
        """
        wanted = LetterForm.checked(call.query).wanted()
        draft = letters.preview(call.actor, wanted, reason=call.query["reason"])
        response = download_file("draft.pdf", BytesIO(draft.pdf), PDF_TYPE)
        response["Fingerprint"] = draft.fingerprint
        return response


class OneLetter(Endpoint):
    @operation("get_letter", Letter)
    def get(self, call: Call, id: int) -> Any:
        """Get a letter's particulars."""
        return shown([one(models.Letter.objects.all(), id)])[0]


class LetterFile(Endpoint):
    @operation("download_letter", files=[PDF_TYPE])
    def get(self, call: Call, id: int) -> Any:
        """Download a letter, byte for byte as it was issued."""
        letter = one(models.Letter.objects.all(), id)
        pdf = letters.download(call.actor, letter)
        return download_file(letter.file.name, BytesIO(pdf), PDF_TYPE)


class TheLetterhead(Endpoint):
    @operation("get_letterhead", Letterhead)
    def get(self, call: Call) -> Any:
        """Get the utility's name and address, which head its letters."""
        return letterhead.on_file()._asdict()

    @operation("set_letterhead", Letterhead, body=NewLetterhead, needs=Permission.MANAGE)
    def post(self, call: Call) -> Any:
        """Set the utility's name and address. What is left out is taken off."""
        LetterheadForm.checked(call.body).save(call.actor, call.body["reason"])
        return letterhead.on_file()._asdict()
