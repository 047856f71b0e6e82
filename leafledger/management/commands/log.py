from argparse import ArgumentParser
from typing import Any

from audit import trail
from leafledger.cli import options
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.output import add_format, write_table


class Command(LeafledgerCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "text", nargs="?", default="", help="in a summary, a reason or a changed row's key"
        )
        add_format(parser)
        parser.add_argument("--actor", default="")
        parser.add_argument("--action", default="", help="or its start, such as `results`")
        parser.add_argument("--since", type=options.day, metavar="DAY")
        parser.add_argument("--until", type=options.day, metavar="DAY")
        parser.add_argument(
            "--changes", action="store_true", help="a row for each value, before and after"
        )

    def handle(self, *args: Any, **given: Any) -> None:
        events = trail.search(
            **{name: given[name] for name in ("text", "actor", "action", "since", "until")}
        )
        if given["changes"]:
            write_table(
                self.stdout,
                given["format"],
                trail.CHANGE_COLUMNS,
                trail.change_rows(events, given["text"]),
            )
        else:
            write_table(self.stdout, given["format"], trail.EVENT_COLUMNS, trail.event_rows(events))
