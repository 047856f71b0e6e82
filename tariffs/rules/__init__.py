"""The rules, found by looking: each module here with a `RULE`, and installed plug-ins."""

import pkgutil
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module

from leafkit.rule import Leaf, Rule
from tariffs.discovery import with_packages

# Stand-ins for rules that the site once had. They say what a rule declared, and compute nothing.
ABSENT: dict[str, Rule] = {}


@cache
def all_rules() -> dict[str, Rule]:
    """By id, each after the rules that it builds on. Stand-ins are among them."""
    names = [module.name for module in pkgutil.iter_modules(__path__)]
    modules = [import_module(f"{__name__}.{name}") for name in names]
    shipped = [module.RULE for module in modules if hasattr(module, "RULE")]
    rules = {rule.id: rule for rule in shipped}
    if len(rules) < len(shipped):
        raise TypeError("two rules have one id")
    rules = ABSENT | with_packages(rules)
    order = TopologicalSorter({name: rules[name].builds_on for name in sorted(rules)})
    return {name: rules[name] for name in order.static_order()}


def installed_rules() -> dict[str, Rule]:
    """`all_rules` without the stand-ins."""
    return {name: rule for name, rule in all_rules().items() if rule is not ABSENT.get(name)}


def all_leaves() -> dict[str, Leaf]:
    leaves = {rule.leaf.id: rule.leaf for rule in (*ABSENT.values(), *installed_rules().values())}
    return {name: leaves[name] for name in sorted(leaves)}


def rule_title(rule_id: str) -> str:
    return all_rules()[rule_id].title if rule_id in all_rules() else rule_id


def leaf_name(leaf_id: str) -> str:
    """Its title, without the subject."""
    return all_leaves()[leaf_id].title.partition(":")[0] if leaf_id in all_leaves() else leaf_id


def rules_of(leaf: Leaf) -> list[Rule]:
    return [rule for rule in all_rules().values() if rule.leaf.id == leaf.id]


def stages() -> list[list[Rule]]:
    """Rules that can be computed side by side, in the order that their results are needed."""
    depths: dict[str, int] = {}
    for rule in all_rules().values():
        depths[rule.id] = max((depths[name] + 1 for name in rule.builds_on), default=0)
    return [
        [rule for rule in all_rules().values() if depths[rule.id] == depth]
        for depth in range(max(depths.values()) + 1)
    ]
