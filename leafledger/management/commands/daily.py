from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from leafkit.sheets import BINARY_TYPES
from leafledger.cli.base import LeafledgerCommand, most_cores
from leafledger.cli.options import add_inbox
from leafledger.cli.output import add_format, write_table
from leafledger.daily import reports, work
from leafledger.daily.reports import Outcome, Report
from leafledger.management.commands.run import finish_run


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_inbox(parser)
        parser.add_argument(
            "--report", action="store_true", help="show the last report, and do no work"
        )
        add_format(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if (form := options["format"]) in BINARY_TYPES and self.stdout.isatty():
            self.fail(f"That cannot be shown here. Name a file: --output day.{form}", 2)
        report = reports.latest() if options["report"] else self._work(options["inbox"])
        if not report:
            self.fail("There has been no daily run yet.")
        # On a terminal, what is the same in every row is left to the closing line.
        shown = slice(reports.COLUMNS.index("step") if options["format"] == "table" else 0, None)
        rows = [row[shown] for row in report.rows()]
        write_table(self.stdout, options["format"], reports.COLUMNS[shown], rows, ["seconds"])
        if not report.finished:
            self.fail(f"The daily run of {report.day} is {report.phase}.")
        if report.outcome != Outcome.DONE:
            self.fail(f"{report.finished.summary}.")
        self.say(f"{report.finished.summary}.")

    def _work(self, inbox: Path | None) -> Report:
        started = work.start(self.actor, reason=self.reason).started
        with self.progress() as progress:
            return work.finish(
                started,
                inbox=inbox,
                finish_run=partial(finish_run, progress=progress),
                cores=most_cores(),
                report=lambda step: progress(str(step)),
            )
