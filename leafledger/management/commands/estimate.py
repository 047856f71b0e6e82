from argparse import ArgumentParser
from typing import Any

from audit import ledger
from audit.snapshots import Snapshot
from imports.quality import estimation
from leafkit.exact import grouped
from leafkit.sheets import BINARY_TYPES
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.forms import add_form_arguments, well_formed
from leafledger.cli.output import add_format, write_table
from leafledger.forms.readings import OpenEstimateForm


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.epilog = "Without days, it takes all that have readings or a billing period."
        add_form_arguments(parser, OpenEstimateForm)
        parser.add_argument("--dry-run", action="store_true", help="show them, and store nothing")
        add_format(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        form, file_format = well_formed(OpenEstimateForm, options), options["format"]
        if file_format in BINARY_TYPES and self.stdout.isatty():
            self.fail(
                f"That cannot be shown here. Name a file: --output estimates.{file_format}", 2
            )
        if options["dry_run"]:
            proposal = form.propose(Snapshot(ledger.head_seq()))
        elif self.reason.strip():
            proposal = form.estimate(self.actor, self.reason)
        else:
            self.fail("Give --reason to store estimates, or --dry-run to see them.", 2)
        rows = proposal.rows()
        if rows or file_format != "table":
            write_table(self.stdout, file_format, estimation.COLUMNS, rows, ["readings", "kwh"])
        made = f"{len(proposal.intervals):,} readings, {grouped(proposal.kwh)} kWh"
        if proposal.event:
            self.say(f"Estimated {made}, as event {proposal.event.seq}.")
        elif proposal.fills:
            self.say(f"Would estimate {made}. Dry run: nothing was stored.")
        elif not rows:
            self.say(f"Meter {proposal.meter} has no gap to fill.")
        if proposal.unfilled:
            self.fail(f"Spans that could not be estimated: {len(proposal.unfilled):,}.")
