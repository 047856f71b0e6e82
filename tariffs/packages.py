"""What each package declared, kept in the audit trail so that its records outlive it.

Once a package is broken or gone, its utilities, programs and tables are recalled from there, and
each of its rules gets a stand-in that computes nothing.
"""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from datetime import date
from typing import Any, NamedTuple, NoReturn

from audit import ledger
from audit.actors import SYSTEM
from audit.models import Event, Version
from leafkit import book
from leafkit.book import Column, Kind, Row, Table
from leafkit.exact import Unit
from leafkit.lines import LineSpec
from leafkit.packages import Package, mistaken_for
from leafkit.rule import BillingPeriods, Formula, Leaf, Rule, Settled, Shipped
from leafkit.sources import Source
from leafkit.spans import Span, day_of
from tariffs import discovery
from tariffs.rules import ABSENT, all_rules, installed_rules

RECORDED = "package.recorded"
Described = dict[str, Any]
# The fields that pages, settlements and other results need of a rule that cannot be computed.
_OF_RULE = "id title version headline builds_on needs programs settles filed customer_line lines"
_OF_LEAF = "id utility title revision effective_date status paragraphs elsewhere"
# Stored rows are found and dated by these, so they can never change.
_FIXED = ("key", "first", "last", "succession")
_recalled: list[Table] = []


class PackageStatus(NamedTuple):
    name: str
    release: str
    state: str  # installed, broken or removed
    rules: list[str]
    tables: list[str]
    message: str


def _picked(thing: object, names: Iterable[str]) -> Described:
    return {name: getattr(thing, name) for name in names}


def _whole(thing: Any) -> Described:
    return _picked(thing, (field.name for field in fields(thing)))


def _plain(thing: object) -> object:
    match thing:
        case Table() | Column():
            return _whole(thing)
        case Leaf():
            return _picked(thing, _OF_LEAF.split()) | {"parameters": list(thing.parameters.items())}
        case Rule():
            return _picked(thing, [*_OF_RULE.split(), "leaf"]) | {
                "versions": [(since, formula.version) for since, formula in thing.formulas.items()],
                "of_accounts": thing.schedule.of_accounts,
                "by_periods": type(thing.schedule) is BillingPeriods,
            }
        case Mapping():
            return dict(thing)
        case Iterable():
            return list(thing)
    return str(thing)


def _described(plugin: discovery.Plugin) -> Described:
    described = {"name": plugin.name, "release": plugin.release, **_whole(plugin.package)}
    return json.loads(json.dumps(described, default=_plain))


def _made(cls: Any, stored: Described, **decoded: object) -> Any:
    """From the stored fields that this release's class still has."""
    known = {field.name: stored[field.name] for field in fields(cls) if field.name in stored}
    return cls(**known | decoded)


def _column(stored: Described) -> Column:
    return _made(Column, stored, kind=Kind(stored["kind"]), choices=tuple(stored["choices"]))


def _table(stored: Described) -> Table:
    tuples = {name: tuple(stored[name]) for name in ("key", "succession")}
    return _made(Table, stored, **tuples, columns=tuple(map(_column, stored["columns"])))


class _LostSchedule:
    """Names no period, so a result is out of date once anything that it watched changes."""

    tables: Sequence[Table] = ()

    def __init__(self, of_accounts: bool) -> None:
        self.of_accounts = of_accounts

    def subject_of(self, row: Row) -> str:
        return ""

    def subjects(self, source: Source, rule: str) -> Iterable[str]:
        return ()

    def spans(self, source: Source, rule: str, subject: str) -> list[Span]:
        return []

    def due_day(self, span: Span) -> date:
        return day_of(span.end)


class _LostLeaf(Leaf):
    @property
    def shipped(self) -> list[Shipped]:
        return []


def _not_installed(*arguments: object) -> NoReturn:
    raise LookupError("the rule is not installed")


def _lines(stored: Collection[str]) -> Collection[str]:
    if not isinstance(stored, Mapping):
        return stored
    return {
        name: LineSpec(label, unit and Unit(*unit), *rest)
        for name, (label, unit, *rest) in stored.items()
    }


def _stand_in(stored: Described) -> Rule:
    parameters = {_column(column): value for column, value in stored["leaf"]["parameters"]}
    return _made(
        Rule,
        stored,
        lines=_lines(stored.get("lines", ())),
        settles=[Settled(*settled) for settled in stored["settles"]],
        leaf=_made(_LostLeaf, stored["leaf"], parameters=parameters),
        calculate=_not_installed,
        formulas={since: Formula(_not_installed, version) for since, version in stored["versions"]},
        schedule=BillingPeriods() if stored["by_periods"] else _LostSchedule(stored["of_accounts"]),
    )


def _history() -> list[Described]:
    return [event.detail for event in Event.objects.filter(action=RECORDED).order_by("seq")]


def _latest(history: list[Described], part: str, key: str) -> dict[str, Described]:
    return {declared[key]: declared for described in history for declared in described[part]}


def _misfits(described: Described, history: list[Described]) -> Iterator[str]:
    """How its tables would misread the rows that an earlier release of it stored."""
    earlier = _latest(history, "tables", "name")
    for table in described["tables"]:
        name, old = table["name"], earlier.get(table["name"], table)
        if old == table or not Version.objects.filter(table=name).exists():
            continue
        kinds = {column["name"]: column["kind"] for column in table["columns"]}
        changed = [part for part in _FIXED if table[part] != old[part]]
        changed += [
            column["name"]
            for column in old["columns"]
            if kinds.get(column["name"]) != column["kind"]
        ]
        if changed:
            yield f"table {name} has rows on file, so its {changed[0]} may not change or go"


def _unrecorded_stand_in(rule: str, leaf: str, version: int) -> Rule:
    lost = _LostLeaf(leaf, "", leaf, 0, "")
    return Rule(rule, rule, lost, version, _not_installed, schedule=_LostSchedule(of_accounts=True))


def reconcile(with_results: Mapping[str, tuple[str, int]]) -> None:
    """Records the packages that are new or changed, and recalls whatever is no longer there.

    `with_results` has the leaf and version of each absent rule that has results. A package
    that went before packages were recorded left nothing else.
    """
    history = _history()
    while _recalled:
        book.unregister(_recalled.pop())
    all_rules()
    for described in _unrecorded(history):
        if fault := "; ".join(_misfits(described, history)):
            discovery.UNFIT[described["name"]] = fault
            all_rules.cache_clear()
    installed = installed_rules()
    for described in _unrecorded(history):
        with ledger.write(SYSTEM, "Found installed") as write:
            if described in _unrecorded(_history()):
                write.record(RECORDED, f"{described['name']}: {described['release']}", **described)
    for described in history:
        discovery.add_names(Package((), described["utilities"], described["programs"]))
    for name, stored in _latest(history, "tables", "name").items():
        if name not in book.TABLES:
            _recalled.append(book.register(_table(stored)))
    absent = {name: _unrecorded_stand_in(name, *details) for name, details in with_results.items()}
    recorded = _latest(history, "rules", "id")
    absent |= {
        name: _stand_in(declared) for name, declared in recorded.items() if name not in installed
    }
    if absent or ABSENT:
        ABSENT.clear()
        ABSENT.update(absent)
        all_rules.cache_clear()


def _unrecorded(history: list[Described]) -> list[Described]:
    last = {described["name"]: described for described in history}
    sound = (_described(plugin) for plugin in discovery.FOUND.values() if not plugin.fault)
    return [described for described in sound if described != last.get(described["name"])]


def statuses() -> list[PackageStatus]:
    """Each package that is installed, or ever was."""
    all_rules()
    last = {described["name"]: described for described in _history()}
    return [_status(name, last.get(name)) for name in sorted(last.keys() | discovery.FOUND.keys())]


def _status(name: str, recorded: Described | None) -> PackageStatus:
    plugin = discovery.FOUND.get(name)
    if plugin and not plugin.fault:
        notes = (
            f"Import {table.name} with --table, or it is taken for {other.name}."
            for table in plugin.package.tables
            if (other := mistaken_for(table))
        )
        state, message, recorded = "installed", " ".join(notes), _described(plugin)
    elif plugin:
        state, message = "broken", f"Package {name} is not loaded: {plugin.fault}."
    else:
        state, message = "removed", f"Package {name} is no longer installed."
    recorded = recorded or {"rules": [], "tables": []}
    rules = [rule["id"] for rule in recorded["rules"]]
    if state != "installed" and rules:
        message += f" {_results_stay(rules)}"
    release = plugin.release if plugin else recorded["release"]
    return PackageStatus(
        name, release, state, rules, [table["name"] for table in recorded["tables"]], message
    )


def troubles() -> list[str]:
    """What keeps rules from being computed, in words."""
    not_loaded = [status for status in statuses() if status.state != "installed"]
    others = ABSENT.keys() - {rule for status in not_loaded for rule in status.rules}
    return [status.message for status in not_loaded] + [
        f"The rule {name} is no longer installed. {_results_stay([name])}"
        for name in sorted(others)
    ]


def _results_stay(rules: list[str]) -> str:
    return f"Results of {', '.join(rules)} stay on file, but none is computed or approved."
