from argparse import ArgumentParser
from typing import Any

from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.output import add_format, write_table
from tariffs.packages import PackageStatus, statuses


class Command(LeafledgerCommand):
    judges = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_format(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        packages = statuses()
        rows = [
            [", ".join(cell) if isinstance(cell, list) else cell for cell in status]
            for status in packages
        ]
        write_table(self.stdout, options["format"], PackageStatus._fields, rows)
        if broken := [status.name for status in packages if status.state == "broken"]:
            self.fail(f"Broken: {', '.join(broken)}.")
