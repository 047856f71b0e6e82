from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from audit import trail
from billing.handoff import settlement
from billing.handoff.settlement import Settlement
from billing.issued.settlement_entries import SettlementEntry, figure
from billing.models import IssuedSettlement
from billing.reports.settlement import HourlyLoad, NypaSettlement
from leafledger.cli.forms import add_form_arguments
from leafledger.cli.issued_files import write_checkpoint
from leafledger.cli.reports import ReportCommand
from leafledger.forms.issuing import ExpectForm


class Command(ReportCommand):
    report = NypaSettlement
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--issue", action="store_true", help="seal it, so it never changes")
        parser.add_argument("--hourly", action="store_true", help="NYPA's kWh in each hour")
        add_form_arguments(parser, ExpectForm)

    def writes_again(self, options: dict[str, Any]) -> str:
        issued = IssuedSettlement.objects.filter(month=options["month"]).first()
        return issued.file_id if issued and _is_as_issued(options) else ""

    def handle(self, *args: Any, **options: Any) -> None:
        month, report = options["month"], NypaSettlement(options)
        terms = {"reason": self.reason, "expect": options["expect"] or ""}
        if options["hourly"]:
            if options["issue"] or options["totals"]:
                self.fail("--hourly takes neither --issue nor --totals.", 2)
            self.write(HourlyLoad(options), options)
            return
        if options["issue"] and _is_filtered(options):
            self.fail("--issue takes no filter: the whole month is issued.", 2)
        if options["issue"] and not settlement.issue(self.actor, month, **terms):
            self.say(f"The NYPA report for {month} was issued before, and stays as it is.")
        if report.whole.issued and _is_as_issued(options):
            contents = settlement.download(self.actor, report.whole.issued, reason=self.reason)
            self.stdout.write(contents.decode(), ending="")
        else:
            self.write(report, options)
        self.remark_on(report.whole)
        if report.sealing:
            self.say(f"To issue just this: --issue --expect {report.sealing.fingerprint}")
        if (issued := report.whole.issued) and (path := options["stdout_file"]):
            self.say(write_checkpoint(Path(path), issued.file_id, issued.event_id))
        elif issued:
            self.say(f"For the auditor: leafledger checkpoint --settlement {month}")

    def remark_on(self, report: Settlement) -> None:
        if issued := report.issued:
            when, who = trail.time_text(issued.event), issued.event.actor
            self.say(f"Issued at {when} by {who}. SHA-256 {issued.file_id}")
        for entry in report.left_out:
            self.say(f"Left out as {_named(entry)}")
        for entry in report.held:
            self.say(f"Issuing would leave out as {_named(entry)}")
        for entry in report.superseded:
            self.say(f"Issuing would replace as {_named(entry)}")
        if report.unapproved:
            self.say(f"Periods of the month left out as not approved: {report.unapproved:,}.")


def _is_filtered(options: dict[str, Any]) -> bool:
    return any(value for name, value in NypaSettlement(options).given.items() if name != "month")


def _is_as_issued(options: dict[str, Any]) -> bool:
    is_rows = not (options["totals"] or options["hourly"])
    return not _is_filtered(options) and options["format"] == "csv" and is_rows


def _named(entry: SettlementEntry) -> str:
    return (
        f"{entry.doubt}: account {entry.account}, allocation {entry.allocation}, "
        f"{entry.first_day} to {entry.last_day}, {figure(entry.kwh)} kWh, result {entry.result_id}."
    )
