from billing.reports.statements import Recoveries
from leafledger.cli.reports import ReportCommand


class Command(ReportCommand):
    report = Recoveries
