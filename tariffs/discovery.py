"""Loads other authors' packages. One that is broken is left out, and the rest go on."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import EntryPoint, entry_points

from leafkit import book
from leafkit.packages import Package, faults_of
from leafkit.rule import Rule

ENTRY_POINT_GROUP = "leafledger.rules"


@dataclass
class Plugin:
    """An entry point, and the package that it names."""

    name: str
    release: str  # its distribution and version
    package: Package
    fault: str = ""  # why it is not loaded


# By name, as `with_packages` last found them.
FOUND: dict[str, Plugin] = {}
# Packages that would load, but do not fit what the site has stored. Each has the reason.
UNFIT: dict[str, str] = {}


def with_packages(shipped: dict[str, Rule]) -> dict[str, Rule]:
    """The shipped rules and those of each sound package, whose tables and names it registers."""
    for earlier in FOUND.values():
        for table in earlier.package.tables if not earlier.fault else ():
            book.unregister(table)
    FOUND.clear()
    for entry in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda entry: entry.name):
        plugin = _load(entry)
        if plugin.name in FOUND:
            plugin.name = f"{entry.name} ({plugin.release})"
            plugin.fault = f"{FOUND[entry.name].release} has a package of that name"
        FOUND[plugin.name] = plugin
    rules = dict(shipped)
    waiting = [plugin for plugin in FOUND.values() if not plugin.fault]
    # One may build on another, whatever their names.
    while ready := [plugin for plugin in waiting if not any(_unmet_needs(plugin.package, rules))]:
        for plugin in ready:
            waiting.remove(plugin)
            plugin.fault = "; ".join(_clashes(plugin.package, rules))
            if not plugin.fault:
                _register(plugin.package)
                rules |= {rule.id: rule for rule in plugin.package.rules}
    for plugin in waiting:
        plugin.fault = "; ".join(_unmet_needs(plugin.package, rules))
    return rules


def _load(entry: EntryPoint) -> Plugin:
    release = f"{entry.dist.name} {entry.dist.version}" if entry.dist else entry.value
    try:
        package = entry.load()
        if isinstance(package, Rule):
            package = Package([package])
        if not isinstance(package, Package):
            raise TypeError(f"{entry.value} is neither a Package nor a Rule")
        fault = "; ".join(dict.fromkeys(faults_of(entry.name, package)))
        return Plugin(entry.name, release, package, fault or UNFIT.get(entry.name, ""))
    except (Exception, SystemExit) as error:
        return Plugin(entry.name, release, Package(()), f"{type(error).__name__}: {error}")


def _unmet_needs(package: Package, rules: dict[str, Rule]) -> Iterator[str]:
    """A package lists each rule after those that it builds on, so there can be no cycle."""
    before = set(rules)
    for rule in package.rules:
        for name in sorted(set(rule.builds_on) - before):
            yield f"{rule.id} builds on {name}, which is not installed or is listed after it"
        before.add(rule.id)
        if rule.leaf.utility not in {*book.UTILITIES, *package.utilities}:
            yield f"{rule.id} is for {rule.leaf.utility}, which is no known utility"
        programs = {*rule.programs, *(settled.program for settled in rule.settles)}
        for name in sorted(programs - {*book.PROGRAM_NAMES, *package.programs}):
            yield f"{rule.id} bills {name}, which is no known program"


def _clashes(package: Package, rules: dict[str, Rule]) -> Iterator[str]:
    taken, leaves = set(rules), {rule.leaf.id: rule.leaf for rule in rules.values()}
    for rule in package.rules:
        if rule.id in taken:
            yield f"there is already a rule {rule.id}"
        if leaves.setdefault(rule.leaf.id, rule.leaf) is not rule.leaf:
            yield f"there is already a leaf {rule.leaf.id}"
        taken.add(rule.id)
    tables = set(book.TABLES)
    for table in package.tables:
        if table.name in tables:
            yield f"there is already a table {table.name}"
        tables.add(table.name)


def _register(package: Package) -> None:
    add_names(package)
    for table in package.tables:
        book.register(table)


def add_names(package: Package) -> None:
    """Two packages may bring leaves of one utility. The first gives its name."""
    for known, declared in (
        (book.UTILITIES, package.utilities),
        (book.PROGRAM_NAMES, package.programs),
    ):
        known |= {name: words for name, words in declared.items() if name not in known}
