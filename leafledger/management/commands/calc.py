from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from billing.queries.results import RESULT_COLUMNS
from leafkit.errors import Reason, Refused
from leafkit.sources import Line
from leafledger.calc.files import calculate_files
from leafledger.calc.months import Month
from leafledger.calc.terms import OPTIONS, forms, read_terms
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.options import add_file_options, with_named_layout
from leafledger.cli.output import add_format, explained, write_table


class Command(LeafledgerCommand):
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        offered = forms()
        parser.add_argument(
            "paths",
            nargs="+",
            type=Path,
            metavar="FILE",
            help="readings, and any prices or tables needed",
        )
        parser.add_argument(
            "--rule",
            required=True,
            choices=list(offered),
            metavar="RULE",
            help="one of %(choices)s",
        )
        add_format(parser)
        group = parser.add_argument_group("the account's terms")
        for name, option in OPTIONS.items():
            rules = ", ".join(rule for rule, form in offered.items() if form.uses(name))
            group.add_argument(
                f"--{name.replace('_', '-')}",
                default="",
                metavar=name.rpartition("_")[2].upper(),
                help=f"{option.help} [{rules or 'no installed rule'}]",
            )
        add_file_options(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        typed = {name: options[name] for name in OPTIONS}
        try:
            terms = read_terms(options["rule"], typed, as_flags=True)
        except Refused as refusal:
            self.fail(str(refusal), 2)
        answer = calculate_files(options["paths"], with_named_layout(options), terms)
        months = list(answer.months.values())
        if options["format"] == "table":
            texts = ["\n".join(_explanation(month)) for month in months]
            self.show("\n\n".join(texts))
        else:
            rows = [row for month in months for row in _rows(month)]
            write_table(self.stdout, options["format"], RESULT_COLUMNS, rows, ["value"])
            for month in months:
                for text in [month.message] if month.blocked else month.warnings:
                    self.say(f"{month.month}: {text}")
        self.say(*answer.notices)
        too_coarse = any(month.blocked == Reason.INTERVAL_TOO_COARSE for month in months)
        if too_coarse and terms.form.uses("demand_minutes"):
            self.say("If the service class measures demand for longer, give --demand-minutes.")


def _explanation(month: Month) -> Iterator[str]:
    outcome = month.outcome
    revision = "" if outcome.revision is None else f", revision {outcome.revision}"
    yield f"{outcome.period.subject}, {outcome.rule.id}, {outcome.period.span}"
    yield from (f"Leaf {outcome.rule.leaf.id}{revision}.", "")
    if month.blocked:
        yield f"Blocked, {month.blocked}: {month.message}"
    else:
        yield from explained(outcome.lines, month.warnings, outcome.document)


def _rows(month: Month) -> Iterator[list[str]]:
    """Nothing is stored, so there is no version, state or id."""
    outcome = month.outcome
    subject, span = outcome.period
    period = [subject, outcome.rule.id, str(span.first_day), str(span.last_day)]
    revision = "" if outcome.revision is None else str(outcome.revision)
    for line in outcome.lines or [Line("blocked", month.blocked, "")]:
        yield [*period, line.name, line.value, line.unit, revision, "", "", ""]
