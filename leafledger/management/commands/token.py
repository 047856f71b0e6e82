from argparse import ArgumentParser
from typing import Any

from audit import users
from audit.models import Token
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.options import moment
from leafledger.cli.output import write_table

_COLUMNS = (
    *("prefix", "user", "label", "read_only", "expires_at", "revoked_at"),
    *("lapses_at", "made_by", "state"),
)


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("action", choices=["add", "list", "revoke"])
        parser.add_argument(
            "name", nargs="?", help="a user, or for `revoke` the prefix that `list` shows"
        )
        parser.add_argument("--label", default="", help="what the token is for")
        parser.add_argument("--read-only", action="store_true")
        parser.add_argument("--expires", type=moment, metavar="TIME")

    def handle(self, *args: Any, **options: Any) -> None:
        action, name = options["action"], options["name"]
        if action == "list":
            tokens = Token.objects.select_related("user").order_by("id")
            rows = [
                [str(getattr(token, column) or "") for column in _COLUMNS]
                for token in (tokens.filter(user__username=name) if name else tokens)
            ]
            write_table(self.stdout, "table", _COLUMNS, rows)
        elif not name:
            self.fail(f"`token {action}` needs a name.", 2)
        elif action == "add":
            terms = {
                "label": options["label"],
                "read_only": options["read_only"],
                "expires_at": options["expires"],
            }
            self.stdout.write(users.add_token(self.actor, name, reason=self.reason, **terms))
        else:
            users.revoke_token(self.actor, name, reason=self.reason)
            self.say("Token revoked.")
