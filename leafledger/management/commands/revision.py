from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from django.db import transaction

from audit import files, ledger
from audit.snapshots import Snapshot
from billing.computing.comparing import timeline_of
from imports.actions import plans, revisions
from imports.readers import parse_cell
from imports.staging import Edit
from leafkit.book import FORMULAS
from leafkit.errors import Refused
from leafkit.rule import AddedLine
from leafledger.cli.base import LeafledgerCommand
from leafledger.cli.forms import add_form_arguments, well_formed
from leafledger.cli.output import add_format, write_table
from leafledger.cli.previews import stale_lines
from leafledger.forms.revisions import STEPS, OfRevision, SaveRevision
from tariffs.rules import all_leaves

_FORMS: dict[str, type[OfRevision]] = {"save": SaveRevision, **STEPS}
_ROW_OPTIONS = ("set", "line", "end_line", "drop_line")
_COLUMNS = ("leaf", "revision", *revisions.TERMS, "parameters", "formulas")


class Command(LeafledgerCommand):
    writes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("verb", choices=["list", *_FORMS])
        parser.add_argument("leaf", nargs="?")
        parser.add_argument("number", nargs="?", type=int)
        add_form_arguments(parser, SaveRevision)
        repeated = partial(parser.add_argument, action="append")
        repeated("--set", metavar="NAME=VALUE", help="a parameter; with no value it is inherited")
        repeated("--line", nargs=4, metavar=("RULE", "NAME", "FORMULA", "UNIT"), help="add a line")
        repeated("--end-line", nargs=2, metavar=("RULE", "NAME"), help="end an inherited line")
        repeated("--drop-line", nargs=2, metavar=("RULE", "NAME"), help="undo either of those")
        parser.add_argument("--attach", type=Path, metavar="FILE", help="the filed page")
        parser.add_argument("--dry-run", action="store_true", help="say what it would change")
        add_format(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        verb = options["verb"]
        if verb == "list":
            self._list(options["leaf"], options["format"])
            return
        if options["number"] is None:
            self.fail("Give the leaf and the revision's number.", 2)
        form = well_formed(_FORMS[verb], options)
        for name in () if verb == "save" else (*SaveRevision.inputs(), *_ROW_OPTIONS):
            if options[name] is not None and name not in form.fields:
                self.fail(f"{verb} takes no --{name.replace('_', '-')}.", 2)
        plan = partial(_plan, form, options)
        if options["dry_run"]:
            staged = plans.preview(plan)
            outcome = [*stale_lines(staged), "Nothing was saved."]
        else:
            # An attachment that is refused takes the change with it.
            with transaction.atomic():
                staged, event = plans.carry_out(
                    self.actor, plan, reason=self.reason, action=form.event
                )
                outcome = [
                    f"Saved as event {event.seq}." if event else "The revision is unchanged."
                ]
                if path := options["attach"]:
                    version = revisions.versions_of(options["leaf"], options["number"]).latest("id")
                    with path.open("rb") as stream:
                        files.attach(self.actor, version, stream, path.name, reason=self.reason)
                    outcome.append(f"{path.name} is attached.")
        self.say(*map(str, staged.notices), staged.summary(), *outcome)

    def _list(self, leaf: str | None, file_format: str) -> None:
        base, rows = Snapshot(ledger.head_seq()), []
        for name in [revisions.leaf_named(leaf).id] if leaf else all_leaves():
            for revision in timeline_of(base, name):
                filing = revisions.filing_of(base, name, revision.number)
                values = "; ".join(map("=".join, filing.parameters.items()))
                lines = "; ".join(f"{line.name}={line.formula}" for line in filing.formulas)
                rows.append([name, str(revision.number), *filing.terms.values(), values, lines])
        write_table(self.stdout, file_format, _COLUMNS, rows)


def _cell(name: str, text: str) -> str:
    try:
        return parse_cell(FORMULAS.column[name], text)
    except ValueError as error:
        raise Refused(f"{name} {error}") from None


def _plan(form: OfRevision, options: dict[str, Any], base: Snapshot) -> list[Edit]:
    named = (base, options["leaf"], options["number"])
    if not isinstance(form, SaveRevision):
        return form.edits(*named)
    old = revisions.filing_of(*named)
    if bare := [text for text in options["set"] or () if "=" not in text]:
        raise Refused(f"--set takes NAME=VALUE, and not {bare[0]}.")
    values = revisions.each_once(text.split("=", 1) for text in options["set"] or ())
    return revisions.save(*named, form.terms(), old.parameters | values, _lines(old, options))


def _lines(old: revisions.Filing, options: dict[str, Any]) -> list[AddedLine]:
    on_file = {(line.rule, line.name): line for line in old.formulas}
    for rule, name in options["drop_line"] or ():
        if not on_file.pop((rule, name), None):
            raise Refused(f"This revision has no line {name} of {rule} to drop.")
    new = [AddedLine(rule, name, "", "") for rule, name in options["end_line"] or ()]
    for rule, name, formula, unit in options["line"] or ():
        line = on_file.get((rule, name), AddedLine(rule, name, ""))
        new.append(line._replace(formula=_cell("formula", formula), unit=_cell("unit", unit)))
    replaced = {(line.rule, line.name) for line in new}
    return [line for key, line in on_file.items() if key not in replaced] + new
