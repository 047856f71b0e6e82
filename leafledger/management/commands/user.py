import secrets
import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.conf import settings

from audit import identities, users
from audit.actors import ALL_ROLES, PARTY
from audit.models import User
from leafkit.errors import Refused
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.output import write_table


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        actions = ["add", "change", "password", "disable", "enable", "link", "unlink", "list"]
        parser.add_argument("action", choices=actions)
        parser.add_argument("name", nargs="?")
        parser.add_argument("--role", choices=ALL_ROLES)
        parser.add_argument("--party", help="with --role party: its name in the parties table")
        parser.add_argument("--subject", help="for `link`: the provider's id for this person")
        parser.add_argument(
            "--password-stdin", action="store_true", help="read the password from stdin"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        action, name, role, party = (options[key] for key in ("action", "name", "role", "party"))
        if action == "list":
            self._list()
            return
        if not name or (action in ("add", "change") and not role):
            self.fail(f"`user {action}` needs {'--role' if name else 'a name'}.", 2)
        if role == PARTY and not party:
            self.fail("--role party needs --party.", 2)
        if action == "link" and not options["subject"]:
            self.fail("`user link` needs --subject.", 2)
        if action != "link" and options["subject"]:
            self.fail("--subject goes with `user link`.", 2)
        if action in ("password", "link", "unlink") and (role or party):
            self.fail("To give another role or party, use `user change`.", 2)
        if action not in ("add", "password") and options["password_stdin"]:
            self.fail("To set a password, use `user password`.", 2)
        if action in ("add", "password"):
            self._with_password(action, name, role, party or "", options["password_stdin"])
        elif action == "link":
            identities.link(
                self.actor, name, settings.OIDC_ISSUER, options["subject"], reason=self.reason
            )
        elif action == "unlink":
            identities.unlink(self.actor, name, reason=self.reason)
        else:
            active = {"enable": True, "disable": False}.get(action)
            users.change_user(
                self.actor, name, role=role, party=party, active=active, reason=self.reason
            )
        self.say(f"User {name} {'added' if action == 'add' else 'changed'}.")

    def _list(self) -> None:
        rows = [
            [
                user.username,
                user.role,
                "yes" if user.is_active else "no",
                user.party,
                "yes" if user.identity else "no",
            ]
            for user in User.objects.all()
        ]
        write_table(self.stdout, "table", ["name", "role", "active", "party", "provider"], rows)

    def _with_password(
        self, action: str, name: str, role: str, party: str, from_stdin: bool
    ) -> None:
        if action == "add" and not from_stdin and users.password_objection(User(role=role)):
            users.add_user(self.actor, name, role, None, party=party, reason=self.reason)
            return
        typed = _typed_password(from_stdin)
        password = secrets.token_urlsafe(12) if typed is None else typed
        if action == "add":
            users.add_user(self.actor, name, role, password, party=party, reason=self.reason)
        else:
            users.set_password(self.actor, name, password, reason=self.reason)
        if typed is None:
            self.stdout.write(f"Password: {password}")


def _typed_password(from_stdin: bool) -> str | None:
    """None where nobody is there to ask."""
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    if not sys.stdin.isatty():
        return None
    password = getpass("Password: ")
    if password != getpass("Again: "):
        raise Refused("The two passwords differ.")
    return password
