import secrets
import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from audit import users
from audit.actors import ROLES
from audit.models import User
from leafkit.errors import Refused
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.output import write_table


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "action", choices=["add", "change", "password", "disable", "enable", "list"]
        )
        parser.add_argument("name", nargs="?")
        parser.add_argument("--role", choices=list(ROLES))
        parser.add_argument(
            "--password-stdin", action="store_true", help="read the password from stdin"
        )

    def handle(self, *args: Any, **given: Any) -> None:
        action, name, role = given["action"], given["name"], given["role"]
        if action == "list":
            rows = [
                [user.username, user.role, "yes" if user.is_active else "no"]
                for user in User.objects.all()
            ]
            write_table(self.stdout, "table", ["name", "role", "active"], rows)
            return
        if not name or (action in ("add", "change") and not role):
            self.fail(f"`user {action}` needs {'--role' if name else 'a name'}.", 2)
        if action in ("add", "password"):
            typed = _typed_password(given["password_stdin"])
            password = secrets.token_urlsafe(12) if typed is None else typed
            if action == "add":
                users.add_user(self.actor, name, role, password, reason=self.reason)
            else:
                users.set_password(self.actor, name, password, reason=self.reason)
            if typed is None:
                self.stdout.write(f"Password: {password}")
        else:
            active = {"enable": True, "disable": False}.get(action)
            users.change_user(self.actor, name, role=role, active=active, reason=self.reason)
        self.say(f"User {name} {'added' if action == 'add' else 'changed'}.")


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
