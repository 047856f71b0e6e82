from argparse import ArgumentParser
from typing import Any

from accounts.numbers import Numbers
from billing.review import holds
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.forms import add_form_arguments
from leafledger.forms.holds import HoldForm


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("account", nargs="?", help="with none, the holds are listed")
        add_form_arguments(parser, HoldForm, "account")
        parser.add_argument("--lift", action="store_true", help="let it be approved and sent again")

    def handle(self, *args: Any, **options: Any) -> None:
        account = options["account"]
        if account is None:
            if options["lift"] or self.reason:
                self.fail("Give the account.", 2)
            numbers = Numbers.known_at()
            for ref, event in sorted(holds.held().items()):
                self.show(f"{numbers.current(ref)}: {holds.describe(event)}")
        elif options["lift"]:
            HoldForm.checked(options).lift(self.actor)
            self.say(f"The hold on account {account} is lifted.")
        else:
            HoldForm.checked(options).save(self.actor)
            self.say(f"Account {account} is on hold: nothing of it is approved or sent.")
