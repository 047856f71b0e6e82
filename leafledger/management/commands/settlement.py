from argparse import ArgumentParser
from typing import Any

from audit import trail
from billing.handoff import settlement
from billing.handoff.settlement import Settlement, figure
from billing.handoff.settlement_entries import Entry
from leafledger.cli import options
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.output import add_format, write_table


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--month", required=True, type=options.month, help="such as 2025-03")
        parser.add_argument("--issue", action="store_true", help="seal it, so it never changes")
        add_format(parser)

    def handle(self, *args: Any, **given: Any) -> None:
        month = given["month"]
        if given["issue"] and not settlement.issue(self.actor, month, reason=self.reason):
            self.say(f"The settlement for {month} was issued before, and stays as it is.")
        report = settlement.settlement(month)
        if report.issued and given["format"] == "csv":
            contents = settlement.download(self.actor, report.issued, reason=self.reason)
            self.stdout.write(contents.decode(), ending="")
        else:
            rows, numeric = report.rows(report.entries), ["allocated_kw", "kw", "kwh"]
            write_table(self.stdout, given["format"], settlement.COLUMNS, rows, numeric)
        self.remark_on(report)

    def remark_on(self, report: Settlement) -> None:
        if issued := report.issued:
            when, who = trail.time_text(issued.event), issued.event.actor
            self.say(f"Issued at {when} by {who}. SHA-256 {issued.file_id}")
        for entry in report.left_out:
            self.say(f"Left out as {_named(entry)}")
        for entry in report.in_doubt:
            self.say(f"Issuing would leave out as {_named(entry)}")
        for entry in report.superseded:
            self.say(f"Issuing would replace as {_named(entry)}")
        if report.unapproved:
            self.say(f"Periods of the month left out as not approved: {report.unapproved:,}.")


def _named(entry: Entry) -> str:
    return (
        f"{entry.doubt}: account {entry.account}, allocation {entry.allocation}, "
        f"{entry.first_day} to {entry.last_day}, {figure(entry.kwh)} kWh, result {entry.result_id}."
    )
