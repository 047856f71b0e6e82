from billing.reports.letters import Letters
from leafledger.cli.reports import ReportCommand


class Command(ReportCommand):
    report = Letters
