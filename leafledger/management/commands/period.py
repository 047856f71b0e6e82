from billing.reports.lines import AccountPeriod
from leafledger.cli.reports import ReportCommand


class Command(ReportCommand):
    report = AccountPeriod
