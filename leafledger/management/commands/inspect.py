import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.file_totals import summarise
from leafledger.cli.options import add_file_options, with_named_layout
from leafledger.cli.output import write_table


class Command(LeafledgerCommand):
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--json", action="store_true", help="print it as JSON")
        add_file_options(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        summary, notices = summarise(options["paths"], with_named_layout(options))
        for notice in notices:
            self.say(str(notice.problem))
        if options["json"] or not summary.get("series"):
            self.stdout.write(json.dumps(summary, indent=1))
            return
        header = list(summary["series"][0])
        rows = [[str(series.get(name, "")) for name in header] for series in summary["series"]]
        write_table(self.stdout, "table", header, rows, ["count", "total", "total_kwh"])
