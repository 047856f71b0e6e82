import json
from collections.abc import Iterable, Iterator
from typing import Any

from accounts.details import CustomerNames
from audit import bulk
from billing.exceptions.status import exceptions_of
from billing.models import Result
from billing.queries.result_list import ResultList
from billing.queries.results import utility_of
from leafledger.cli.reports import ReportCommand


class Command(ReportCommand):
    report = ResultList

    def handle(self, *args: Any, **options: Any) -> None:
        report = ResultList(options)
        if not report.items().exists():
            self.say("Nothing has changed." if report.since else "No result matches.")
        if options["format"] == "json":
            items = _items(report, report.items().iterator(2000))
            self.stdout.write(json.dumps(list(items), indent=1))
        else:
            self.write(report, options)


def _items(report: ResultList, results: Iterable[Result]) -> Iterator[dict[str, Any]]:
    known = report.known
    for chunk in bulk.chunks(results):
        states = known.states(chunk)
        judged = exceptions_of(chunk, known.seq if known.is_past else None)
        customers = CustomerNames(result.subject for result in chunk)
        for result, lines in known.catalogue.describe_each(chunk):
            subject = known.numbers.current(result.subject)
            item = {
                "id": result.id,
                "subject": subject,
                "customer": customers.on(result.subject, result.last_day),
                "utility": utility_of(result),
                "rule": result.rule,
                "first_day": str(result.first_day),
                "last_day": str(result.last_day),
                "revision": result.revision,
                "version": result.version,
                "state": states[result.id],
                "reason": result.reason,
                "message": result.current_message,
                "warnings": result.warnings,
                "exceptions": [
                    {"key": exception.key, "kind": exception.kind, "message": exception.message}
                    | {"accepted_by": by and by.reviewer, "comment": by and by.comment}
                    for exception, by in judged.get(result.id, ())
                ],
                "estimates": result.estimates,
                "lines": [
                    {"subject": line.part or subject}
                    | {name: text for name, text in line._asdict().items() if name != "part"}
                    for line in lines
                ],
            }
            yield report.shown(result, item)
