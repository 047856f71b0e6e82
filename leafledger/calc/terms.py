"""The options that stand in for a book's tables, and the rows that they make."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from imports.readers import parse_cell
from leafkit.book import ACCOUNTS, ALLOCATIONS, ENROLLMENTS, METERS, PEAKS, Column, Row, Table
from leafkit.errors import Problem, Refused
from leafkit.rule import BillingPeriods, Form, Rule
from leafkit.spans import HOUR, day_of, start_of
from tariffs.rules import installed_rules


class Option(NamedTuple):
    column: Column
    help: str


OPTIONS = {
    "allocation_kw": Option(
        ALLOCATIONS.column["kw"], "the NYPA allocation; Expansion Power under niagara-power"
    ),
    "replacement_kw": Option(ALLOCATIONS.column["kw"], "the Replacement Power (Rate 1) allocation"),
    "loss": Option(ALLOCATIONS.column["loss"], "the allocations' transmission loss, such as 0.021"),
    "replacement_loss": Option(ALLOCATIONS.column["loss"], "Replacement Power's, if it differs"),
    "demand_minutes": Option(ACCOUNTS.column["demand_minutes"], "the demand window (default: 15)"),
    "basis": Option(ENROLLMENTS.column["basis"], "total (the default) or hourly"),
    "peak_hour": Option(PEAKS.column["peak_hour"], "the start of a NYCA peak hour in the file"),
    "volts": Option(ACCOUNTS.column["volts"], "the service voltage"),
    "zone": Option(ACCOUNTS.column["zone"], "the NYISO zone, by name or letter"),
    "service_class": Option(ACCOUNTS.column["service_class"], "the service class"),
    "adjustment": Option(METERS.column["adjustment"], "a multiplier on the meter's readings"),
}


def forms() -> dict[str, Form]:
    """What each rule that one meter's readings can feed asks for."""
    return {rule.id: form for rule in installed_rules().values() if (form := _form_of(rule))}


def _form_of(rule: Rule) -> Form | None:
    by_periods = isinstance(rule.schedule, BillingPeriods)
    if rule.calc is None or rule.builds_on or not by_periods or set(rule.needs) - OPTIONS.keys():
        return None
    needed = [
        *rule.needs,
        *["allocation_kw"] * bool(rule.programs),
        *["zone"] * rule.calc.is_priced,
    ]
    more = [(name,) for name in dict.fromkeys(needed) if not rule.calc.uses(name)]
    return rule.calc._replace(needs=(*rule.calc.needs, *more))


class Terms(NamedTuple):
    rule: Rule
    values: Mapping[str, str]  # canonical text, of the options that the rule uses
    unused: list[str]

    @property
    def form(self) -> Form:
        return forms()[self.rule.id]

    def rows(self, meter: str, first_day: str) -> Iterator[tuple[Table, Row]]:
        """An account named after the meter, enrolled from that day."""

        def row(*options: str, **cells: str) -> Row:
            cells |= {name: self.values.get(name, "") for name in options}
            return {name: text for name, text in {"account": meter, **cells}.items() if text}

        yield (
            ACCOUNTS,
            row("volts", "zone", "demand_minutes", "service_class", utility=self.rule.leaf.utility),
        )
        yield METERS, row("adjustment", meter=meter, role="load")
        yield ENROLLMENTS, row("basis", rule=self.rule.id, first_day=first_day)
        loss = self.values.get("loss", "")
        losses = {
            "allocation_kw": loss,
            "replacement_kw": self.values.get("replacement_loss", loss),
        }
        for (option, loss), program in zip(losses.items(), self.rule.programs, strict=False):
            if kw := self.values.get(option):
                yield (
                    ALLOCATIONS,
                    row(allocation=program, program=program, first_day=first_day, kw=kw, loss=loss),
                )
        if hour := self.values.get("peak_hour"):
            yield PEAKS, {"year": str(day_of(start_of(hour)).year), "peak_hour": hour}


def read_terms(rule: str, typed: Mapping[str, str], *, as_flags: bool = False) -> Terms:
    """Refuses with every option that is lacking or wrong, spelt as a flag or as a keyword."""

    def spelt(option: str) -> str:
        return f"--{option.replace('_', '-')}" if as_flags else option

    if rule not in (offered := forms()):
        cause = f"{spelt('rule')} must be one of {', '.join(offered)}."
        raise Refused(cause, field="rule")
    form, typed = offered[rule], {name: text for name, text in typed.items() if text.strip()}
    problems = [
        Problem(
            f"{rule} needs {' or '.join(map(spelt, group))}: {OPTIONS[group[0]].help}.",
            field=group[0],
        )
        for group in form.needs
        if not typed.keys() & set(group)
    ]
    values = {}
    for name in filter(form.uses, typed):
        try:
            values[name] = _canonical(name, typed[name])
        except ValueError as error:
            problems.append(Problem(f"{spelt(name)} {error}.", field=name))
    if problems:
        raise Refused(problems)
    return Terms(
        installed_rules()[rule], values, [spelt(name) for name in typed if name not in values]
    )


def _canonical(option: str, text: str) -> str:
    column = OPTIONS[option].column
    value = parse_cell(column, text)
    if fault := column.fault(value):
        raise ValueError(fault)
    if option == "peak_hour" and start_of(value) % HOUR:
        raise ValueError("is not the start of an hour")
    return value
