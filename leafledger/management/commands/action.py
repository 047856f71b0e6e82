from argparse import ArgumentParser
from inspect import getdoc
from typing import Any

from imports.actions import plans
from leafledger.cli.base import LeafledgerCommand, add_actor_options
from leafledger.cli.forms import add_form_arguments
from leafledger.cli.previews import first_few, row_lines, stale_lines
from leafledger.forms.actions import ACTIONS


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
        for name, form in ACTIONS.items():
            text = getdoc(form) or ""
            options = actions.add_parser(
                name, help=text.partition("\n")[0], description=text, allow_abbrev=False
            )
            add_form_arguments(options, form)
            options.add_argument("--dry-run", action="store_true", help="say what it would change")
            add_actor_options(options)

    def handle(self, *args: Any, **options: Any) -> None:
        form = ACTIONS[options["action"]].checked(options)
        if options["dry_run"]:
            staged = plans.preview(form.plan)
            ending = [*stale_lines(staged), "Dry run: nothing was stored."]
        else:
            staged, event = plans.carry_out(
                self.actor, form.plan, reason=self.reason, action=form.event
            )
            ending = [f"Saved as event {event.seq}." if event else "Nothing changed."]
        self.say(*map(str, staged.notices), *first_few(row_lines(staged.changes.values())), *ending)
