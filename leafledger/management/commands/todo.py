from billing.reports.todo import Todo
from leafledger.cli.reports import ReportCommand


class Command(ReportCommand):
    report = Todo
    adopts_database = True
