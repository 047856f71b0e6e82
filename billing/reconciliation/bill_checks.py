"""Compares the figures that another system issued with ours, and keeps the comparison."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from pathlib import Path

from audit import bulk, canonical, files, ledger
from audit.actors import Actor, Permission
from audit.snapshots import Snapshot
from billing.models import BillCheck, Result, State
from billing.models.results import BILLED_VERSION
from billing.queries.results import KnownResults, Selection
from billing.reconciliation.issued_figures import Issued, read_issued
from billing.reconciliation.matching import (
    COLUMNS,
    Checked,
    NotCheckable,
    Tolerance,
    Verdict,
    as_precise_as,
    judged,
    naming,
    not_billed,
    require_figures,
)
from imports.readers import Options, squeezed, without_unit
from leafkit.book import ACCOUNTS
from leafkit.errors import Forbidden
from leafkit.exact import plain
from leafkit.sources import Line
from leafkit.spans import Span, end_of, start_of
from tariffs.rules import all_rules

_SUBJECTS_AT_ONCE = 200


def check_file(
    actor: Actor,
    path: Path,
    name: str,
    *,
    tolerance: str = "0",
    of_record: bool = False,
    decimal: str = "",
    dates: str = "",
    both_ways: bool = False,
    reason: str = "",
) -> BillCheck:
    """`decimal` and `dates` settle 1,234 and 01/02/2025, as they do for an import."""
    actor.require(Permission.READ)
    if actor.read_only:
        raise Forbidden("A read-only token may not run a bill check, since each one is kept.")
    allowed, name = Tolerance.parse(tolerance), ledger.storable(name)
    issued, assumed = read_issued(path, name, Options(decimal=decimal, dates=dates))
    comparison = _Comparison(allowed, of_record)
    checked = comparison.of(issued)
    if both_ways:
        checked += comparison.absent_from(issued)
    counts = Counter(row.verdict for row in checked)
    with files.BlockShelf() as shelf, path.open("rb") as stream:
        packed = shelf.pack(stream, name)
        shelf.store()
    with ledger.write(actor, reason) as write:
        files.keep(write, [packed])
        check = BillCheck(
            file_id=packed.sha256,
            name=name,
            tolerance=str(allowed),
            of_record=of_record,
            matching=counts[Verdict.MATCHING],
            different=counts[Verdict.DIFFERENT],
            not_checkable=counts[Verdict.NOT_CHECKABLE],
            not_billed=counts[Verdict.NOT_BILLED] if both_ways else None,
            rows_json=canonical.to_json([row[: len(COLUMNS)] for row in checked]),
        )
        write.seal([check])
        write.record(
            "bill_check.made",
            f"Bill check {check.id} of {name}: {tally(check)}",
            sha256=packed.sha256,
            as_of_event=comparison.known.seq,
            notices=assumed,
        )
    return check


def rows(check: BillCheck) -> list[list[str]]:
    """A row of COLUMNS for each row of the file, in its order, then each period that it lacks."""
    return json.loads(check.rows_json)


def notices(check: BillCheck) -> list[str]:
    """What was assumed or left out in reading the file."""
    return check.event.detail["notices"]


def tally(check: BillCheck) -> str:
    return (
        f"{check.matching:,} matching, {check.different:,} different, "
        f"{check.not_checkable:,} not checkable"
    ) + ("" if check.not_billed is None else f", {check.not_billed:,} not billed")


class _Comparison:
    def __init__(self, tolerance: Tolerance, of_record: bool) -> None:
        self.known = KnownResults()
        self._tolerance = tolerance
        self._of_record = of_record
        rules = all_rules().values()
        self._rules = {squeezed(rule.title): rule for rule in rules}
        self._rules |= {squeezed(rule.id): rule for rule in rules}
        self._accounts = {row["account"] for row in Snapshot(self.known.seq).rows(ACCOUNTS)}
        numbers = self.known.numbers
        self._without_zeros = {
            number.lstrip("0"): number
            for ref in sorted(self._accounts)
            for number in numbers.history.get(ref, [ref])
        }
        self._in_effect: set[int] = set()
        self._seen: dict[tuple[int, Line], tuple[str, Decimal]] = {}

    def of(self, issued: list[Issued]) -> list[Checked]:
        """A few subjects at a time, so that a long file needs few queries and little memory."""
        # Their first fields are the same.
        checked = [Checked(*row[:7]) for row in issued]
        waiting: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for place, row in enumerate(issued):
            try:
                rule, subject = self._rule_and_subject(row)
                waiting[rule][subject].append(place)
            except NotCheckable as why:
                checked[place] = why.noted_on(checked[place])
        for rule, by_subject in waiting.items():
            for subjects in bulk.chunks(by_subject, _SUBJECTS_AT_ONCE):
                places = [place for subject in subjects for place in by_subject[subject]]
                ours = self._results(rule, subjects, [issued[place] for place in places])
                states = self.known.states(chain(*ours.values()))
                for subject in subjects:
                    for at in by_subject[subject]:
                        checked[at] = self._checked(issued[at], checked[at], ours[subject], states)
        return checked

    def absent_from(self, issued: list[Issued]) -> Iterator[Checked]:
        """Our periods under the file's rules and within its days, with a day that no row has."""
        readable = [row for row in issued if not row.fault and row.first_day <= row.last_day]
        rules = {rule.id for row in readable if (rule := self._rules.get(squeezed(row.rule)))}
        if not rules:
            return
        in_file = defaultdict(set)
        for row in readable:
            with suppress(NotCheckable):
                days = Span(start_of(row.first_day), end_of(row.last_day))
                in_file[self._rule_and_subject(row)].add(days)
        ours = self.known.select(Selection(of_record=self._of_record)).filter(
            rule__in=rules,
            first_day__gte=min(row.first_day for row in readable),
            last_day__lte=max(row.last_day for row in readable),
            version__gt=BILLED_VERSION,
        )

        def is_absent(result: Result) -> bool:
            days = in_file.get((result.rule, result.subject)) or in_file[result.rule, ""]
            return bool(result.period.span.without(days))

        for chunk in bulk.chunks(filter(is_absent, ours.iterator(2000))):
            states = self.known.states(chunk)
            for result in chunk:
                number, state = self.known.numbers.current(result.subject), states[result.id]
                yield not_billed(result, number, state, "The file lacks this period of ours.")

    def _rule_and_subject(self, row: Issued) -> tuple[str, str]:
        """The subject is blank where results are no account's, and list their lines by group."""
        if row.fault:
            raise NotCheckable("unreadable-row", f"{row.fault}.")
        if row.last_day < row.first_day:
            raise NotCheckable("unreadable-row", "last_day is before first_day.")
        rule = self._rules.get(squeezed(row.rule))
        if not rule:
            raise NotCheckable("unknown-rule", f"The rules are {', '.join(sorted(all_rules()))}.")
        if not rule.schedule.of_accounts:
            return rule.id, ""
        ref = self.known.numbers.ref(row.subject)
        if ref not in self._accounts:
            close = self._without_zeros.get(row.subject.lstrip("0"))
            hint = f" Account {close} is, and leading zeros count." if close else ""
            raise NotCheckable("unknown-account", f"Account {row.subject} is not on file.{hint}")
        return rule.id, ref

    def _results(
        self, rule: str, subjects: list[str], issued: list[Issued]
    ) -> dict[str, list[Result]]:
        """By subject, the versions in effect first, so that they are preferred to the latest."""
        ours = defaultdict(list)
        for of_record in (True,) if self._of_record else (True, False):
            results = self.known.select(Selection(rule=rule, of_record=of_record)).filter(
                last_day__gte=min(row.first_day for row in issued),
                first_day__lte=max(row.last_day for row in issued),
            )
            if subjects != [""]:
                results = results.filter(subject__in=subjects)
            if not self._of_record:
                # Another system's figures would only be compared with themselves.
                results = results.exclude(version=BILLED_VERSION)
            for result in results:
                self._in_effect.update([result.id] if of_record else ())
                figures = result if self._of_record else result.limited_to("")
                ours[result.subject if subjects != [""] else ""].append(figures)
        return ours

    def _checked(
        self, row: Issued, checked: Checked, results: list[Result], states: dict[int, State]
    ) -> Checked:
        try:
            result = self._result(row, results)
            checked = naming(checked, result, states[result.id])
            # A figure in effect stands until its successor is approved.
            is_stale = states[result.id] == State.STALE and result.id not in self._in_effect
            require_figures(result, is_stale, (row.first_day, row.last_day))
            if states[result.id] == State.REJECTED:
                raise NotCheckable("rejected", "A reviewer rejected our figures for these days.")
            line = _line(row, result)
            checked = checked._replace(ours=line.value, unit=line.unit)
            amount = _amount(row, line)
            if (result.id, line) in self._seen:
                raise _repeated(amount, *self._seen[result.id, line])
            self._seen[result.id, line] = row.line, amount
            checked = checked._replace(issued=as_precise_as(amount, Decimal(line.value)))
            return judged(checked, amount, line, self._tolerance)
        except NotCheckable as why:
            return why.noted_on(checked)

    def _result(self, row: Issued, results: Iterable[Result]) -> Result:
        others = []
        for result in results:
            first_day, last_day = str(result.first_day), str(result.last_day)
            if (first_day, last_day) == (row.first_day, row.last_day):
                return result
            if first_day <= row.last_day and last_day >= row.first_day:
                others.append(f"{first_day} to {last_day}")
        if others:
            raise NotCheckable("other-period", f"We have {' and '.join(dict.fromkeys(others))}.")
        if self._of_record:
            raise NotCheckable("not-approved", "No approved result covers these days.")
        raise NotCheckable(
            "no-result", "No result covers these days. Check the enrollment and period, and run."
        )


def _repeated(amount: Decimal, first_line: str, first_amount: Decimal) -> NotCheckable:
    if amount == first_amount:
        return NotCheckable("duplicate", f"Line {first_line} gives the same figure.")
    amounts = f"{plain(first_amount)} there, and {plain(amount)} here"
    return NotCheckable("duplicate", f"Line {first_line} gives another amount: {amounts}.")


def _line(row: Issued, result: Result) -> Line:
    lines = [line for line in result.lines if line.part in ("", row.subject)] or [
        line for line in result.lines if line.part.casefold() == row.subject.casefold()
    ]
    if not lines:
        groups = ", ".join(dict.fromkeys(line.part for line in result.lines))
        raise NotCheckable("unknown-group", f"The groups are {groups}.")
    for spelling in (str, squeezed):
        for line in lines:
            if spelling(line.name) == spelling(row.name):
                return line
    raise NotCheckable("no-such-line", f"The lines are {', '.join(ln.name for ln in lines)}.")


def _amount(row: Issued, line: Line) -> Decimal:
    if not row.value:
        raise NotCheckable("unreadable-value", "value is blank.")
    try:
        return row.amount(without_unit(row.value, line.unit) if line.unit else row.value)
    except ValueError as error:
        raise NotCheckable("unreadable-value", f"value {error}.") from None
