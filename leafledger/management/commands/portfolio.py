from billing.reports.allocations import Allocations
from leafledger.cli.reports import ReportCommand


class Command(ReportCommand):
    report = Allocations
