from argparse import ArgumentParser
from typing import Any

from audit import users
from audit.models import Token
from leafledger.cli import options
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.output import write_table


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("action", choices=["add", "list", "revoke"])
        parser.add_argument(
            "name", nargs="?", help="a user, or for `revoke` the prefix that `list` shows"
        )
        parser.add_argument("--label", default="", help="what the token is for")
        parser.add_argument("--read-only", action="store_true")
        parser.add_argument("--expires", type=options.moment, metavar="TIME")

    def handle(self, *args: Any, **given: Any) -> None:
        action, name = given["action"], given["name"]
        if action == "list":
            tokens = Token.objects.filter(user__username=name) if name else Token.objects.all()
            columns = ("prefix", "user__username", "label", "read_only", "expires_at", "revoked_at")
            rows = [
                [str(cell or "") for cell in row]
                for row in tokens.order_by("id").values_list(*columns)
            ]
            write_table(self.stdout, "table", ["prefix", "user", *columns[2:]], rows)
        elif not name:
            self.fail(f"`token {action}` needs a name.", 2)
        elif action == "add":
            terms = {
                "label": given["label"],
                "read_only": given["read_only"],
                "expires_at": given["expires"],
            }
            self.stdout.write(users.add_token(self.actor, name, reason=self.reason, **terms))
        else:
            users.revoke_token(self.actor, name, reason=self.reason)
            self.say("Token revoked.")
