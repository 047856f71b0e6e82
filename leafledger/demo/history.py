"""The demo's cut-over: its first months were billed by a made-up older system."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

from audit.actors import Actor
from billing.models import Result
from billing.reconciliation import parallel_run, sign_off
from leafkit import exact, sheets
from leafkit.book import BILLED
from leafkit.spans import Span
from leafledger.demo.scenes import import_folder
from tariffs.rules import all_rules

MONTHS = 3


def load_history(analyst: Actor, last_month: str) -> None:
    """After a run, since the extract is made from our own figures."""
    ours = Result.objects.filter(standing__last_day__lte=Span.of_month(last_month).last_day)
    results = [
        result for result in ours.order_by("id") if all_rules()[result.rule].schedule.of_accounts
    ]
    rows = (row for number, result in enumerate(results, 70001) for row in _rows(result, number))
    with import_folder(analyst) as folder:
        text = "".join(sheets.csv_text(list(BILLED.column), rows))
        (folder / "made-up-billed-history.csv").write_bytes(text.encode())


def _rows(result: Result, number: int) -> Iterator[list[str]]:
    rule = all_rules()[result.rule]
    settled = (name for settle in rule.settles for name in (settle.kw, settle.kwh))
    billed = {rule.customer_line, *rule.headline, *settled}
    for name, text, unit, _ in result.lines:
        if name in billed:
            value = Decimal(text)
            if result.rule == "niagara-power" and unit == exact.KWH.name:
                value = Decimal(int(value))
            elif result.rule == "hourly-supply" and unit == exact.DOLLARS.name and number % 3 == 0:
                value += Decimal("41.20")
            period = [result.subject, result.rule, str(result.first_day)]
            billed_on = result.last_day + timedelta(days=4)
            yield [*period, name, str(result.last_day), str(value), str(billed_on), f"CIS-{number}"]


def compare(analyst: Actor, reviewer: Actor) -> None:
    """One cause is noted, and the other differences are left to look into."""
    rounded = {"rule": "niagara-power", "up_to": "1"}
    if parallel_run.Differences(rounded).items():
        parallel_run.note_cause(analyst, rounded, "Made up: the old system drops parts of a kWh")
    sign_off.sign_off(reviewer, comment="Made up: the supply charges are being looked into")
