from typing import Any

from billing.reports.savings import Savings
from billing.savings import NOTICE
from leafledger.cli.reports import ReportCommand


class Command(ReportCommand):
    report = Savings

    def handle(self, *args: Any, **options: Any) -> None:
        super().handle(*args, **options)
        self.say(NOTICE)
