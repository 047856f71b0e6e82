from billing.reports.revisions import RevisionTotals
from leafledger.cli.reports import ReportCommand


class Command(ReportCommand):
    report = RevisionTotals
