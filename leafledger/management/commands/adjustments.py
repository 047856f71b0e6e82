from billing.reports.adjustments import Adjustments
from leafledger.cli.reports import ReportCommand


class Command(ReportCommand):
    report = Adjustments
