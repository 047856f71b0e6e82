from argparse import ArgumentParser
from typing import Any

from imports.nyiso.fetching import fetch_prices
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.forms import add_form_arguments
from leafledger.cli.previews import first_few
from leafledger.forms.readings import FetchForm


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_form_arguments(parser, FetchForm)
        parser.add_argument(
            "--from",
            dest="url",
            default="",
            metavar="URL",
            help="what comes before /damlbmp/ (default: LEAFLEDGER_NYISO_URL, then NYISO's own)",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        days = options["first_day"], options["last_day"]
        with self.progress() as progress:
            fetched = fetch_prices(
                self.actor, *days, url=options["url"], reason=self.reason, progress=progress
            )
        self.say(*first_few(fetched.notices), *first_few(fetched.problems))
        if not fetched.ok:
            self.fail(fetched.summary())
        self.say(fetched.summary())
