import json
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from typing import Any

from audit import bulk
from billing.models import Result
from billing.reports.queries import RESULT_COLUMNS, KnownResults
from leafledger.cli import options
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.output import add_format, write_table


class Command(LeafledgerCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        add_format(parser)
        options.add_population(parser)

    def handle(self, *args: Any, **given: Any) -> None:
        known = KnownResults(given["as_known_at"])
        selected = known.select(options.selection(given))
        if not selected.exists():
            self.say("No result matches.")
        results = selected.iterator(2000)
        if given["format"] == "json":
            self.stdout.write(json.dumps(list(_items(known, results)), indent=1))
        else:
            write_table(
                self.stdout, given["format"], RESULT_COLUMNS, known.rows(results), ["value"]
            )


def _items(known: KnownResults, results: Iterable[Result]) -> Iterator[dict[str, Any]]:
    for chunk in bulk.chunks(results):
        states = known.states(chunk)
        for result in chunk:
            subject = known.numbers.current(result.subject)
            yield {
                "id": result.id,
                "subject": subject,
                "rule": result.rule,
                "first_day": str(result.first_day),
                "last_day": str(result.last_day),
                "revision": result.revision,
                "version": result.version,
                "state": states[result.id],
                "reason": result.reason,
                "message": result.message,
                "warnings": result.warnings,
                "estimates": result.estimates,
                "lines": [
                    {"subject": part or subject, "name": name, "value": value, "unit": unit}
                    for name, value, unit, part in result.lines
                ],
            }
