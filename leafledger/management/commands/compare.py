from argparse import ArgumentParser
from typing import Any

from billing.reports.revisions import RevisionComparison
from leafledger.cli.output import write_table
from leafledger.cli.reports import ReportCommand


class Command(ReportCommand):
    report = RevisionComparison

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--terms", action="store_true", help="their terms, not their figures")

    def handle(self, *args: Any, **options: Any) -> None:
        report = RevisionComparison(options)
        if options["terms"]:
            write_table(self.stdout, options["format"], report.term_columns, report.terms())
            return
        self.write(report, options)
        if report.compared:
            since, until = report.months
            self.say(f"Results compared, from {since} to {until}: {len(report.compared):,}.")
        else:
            self.say("No period of this leaf that fits these filters has ended.")
