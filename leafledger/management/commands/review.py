import re
from argparse import ArgumentParser
from typing import Any

from billing.models import Decision, State
from billing.queries.report import ACCOUNTS, RULE
from billing.queries.result_list import MONTH, REACH, Results
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.forms import add_form_arguments
from leafledger.cli.reports import add_filters
from leafledger.forms.reviews import AcceptanceForm, DecisionForm

_FILTERS = (ACCOUNTS, RULE, MONTH, *REACH)
_DECISIONS = {
    "approve": Decision.APPROVED,
    "reject": Decision.REJECTED,
    "waive": Decision.WAIVED,
    "revoke": Decision.REVOKED,
}


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("decision", choices=[*_DECISIONS, "accept"])
        parser.add_argument(
            "ids",
            nargs="*",
            metavar="ID",
            help="as `results` lists them; to accept, a key from `todo`",
        )
        parser.add_argument("--all", action="store_true", help="every result that waits for review")
        parser.add_argument(
            "--correction", type=int, metavar="N", help="its rebills, as `corrections` lists them"
        )
        parser.epilog = "--reason is the same as --comment."
        add_form_arguments(parser, DecisionForm, "decision", "seen")
        add_form_arguments(parser, AcceptanceForm, "comment", "seen")
        add_filters(parser, _FILTERS)

    def handle(self, *args: Any, **options: Any) -> None:
        chosen = options["all"] or any(options[declared.name] for declared in _FILTERS)
        by_correction = options["correction"] is not None
        options["comment"] = options["comment"] or self.reason
        if options["decision"] == "accept":
            if len(options["ids"]) != 1 or chosen or by_correction or options["beyond_limit"]:
                self.fail("Give one exception's key, as `todo` lists it, and no filter.", 2)
            for acceptance in AcceptanceForm.checked(options).accept(self.actor, options["ids"][0]):
                until = f" until {acceptance.until}" if acceptance.until else ""
                self.say(f"Accepted{until}: {acceptance.exception.message}")
            return
        if options["until"]:
            self.fail("--until is only for accepting zeros.", 2)
        if bool(chosen) + bool(options["ids"]) + by_correction != 1:
            self.fail(
                "Give either ids, or --correction, or --account, --rule, --month or --all. "
                "--cycle, --first-day and --last-day choose results too.",
                2,
            )
        if not options["ids"] and options["decision"] == "revoke":
            self.fail("Give the ids of the results whose approval is to be revoked.", 2)
        if odd := [text for text in options["ids"] if not re.fullmatch("[0-9]{1,18}", text)]:
            self.fail(f"{odd[0]!r} is not the id of a result.", 2)
        ids, decision = list(map(int, options["ids"])), _DECISIONS[options["decision"]]
        form = DecisionForm.checked(options | {"decision": decision})
        if by_correction:
            ids = form.rebills_of(options["correction"])
        if chosen:
            results = Results(options | {"with_voids": True}).items()
            ids = list(results.filter(standing__state=State.PENDING).values_list("id", flat=True))
        reviewed = form.decide(self.actor, ids)
        for result_id, why in reviewed.refused.items():
            self.say(f"Result {result_id}: {why}")
        for linked in sorted({done.result_id for done in reviewed.done} - set(ids)):
            self.say(f"Result {linked} was {decision} with it.")
        self.say(f"{len(reviewed.done):,} {decision}.")
        if reviewed.refused:
            self.fail(f"{len(reviewed.refused):,} refused.")
