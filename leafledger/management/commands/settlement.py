from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from audit import trail
from billing.handoff import settlement
from billing.handoff.settlement import Settlement, figure
from billing.handoff.settlement_entries import Entry
from billing.reports.settlement import NypaSettlement
from leafledger.cli.checkpoints import write_beside
from leafledger.cli.reports import ReportCommand


class Command(ReportCommand):
    report = NypaSettlement
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--issue", action="store_true", help="seal it, so it never changes")

    def handle(self, *args: Any, **given: Any) -> None:
        month, report = given["month"], NypaSettlement(given)
        is_whole = report.given.keys() == {"month"}
        if given["issue"] and not is_whole:
            self.fail("--issue takes no filter: the whole month is issued.", 2)
        if given["issue"] and not settlement.issue(self.actor, month, reason=self.reason):
            self.say(f"The settlement for {month} was issued before, and stays as it is.")
        if report.whole.issued and is_whole and given["format"] == "csv" and not given["totals"]:
            contents = settlement.download(self.actor, report.whole.issued, reason=self.reason)
            self.stdout.write(contents.decode(), ending="")
        else:
            self.write(report, given)
        self.remark_on(report.whole)
        if report.whole.issued and given["stdout_file"]:
            write_beside(self, Path(given["stdout_file"]), report.whole.issued.event_id)
        elif report.whole.issued:
            self.say(f"Its checkpoint: leafledger checkpoint --settlement {month}")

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
