"""What the settlements of lost days reported.

The approvals behind it are given again after a restore, so the settlement that counts those takes
off what was reported. Only a real difference is left.
"""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

import orjson

from accounts.numbers import Numbers
from audit import bulk
from billing.issued.recovered_bills import inputs_loaded_at
from billing.issued.settlement_entries import SettlementEntry
from billing.models import IssuedSettlement, Standing
from billing.models.results import RESULT_KEY, Key
from billing.models.reviews import NOT_CARRIED, approvals_in_force
from tariffs.rules import all_rules


class Reported(NamedTuple):
    month: str  # of the settlement
    place: int  # among its rows
    entry: SettlementEntry
    # An admin has said since that the lost inputs are all loaded.
    is_final: bool


def outstanding() -> dict[Key, list[Reported]]:
    """By period, the rows that no later settlement has taken off."""
    if not (recovered := list(IssuedSettlement.objects.filter(recovered=True).order_by("month"))):
        return {}
    offsets = IssuedSettlement.objects.exclude(offsets_json="").values_list("offsets_json")
    taken_off = {tuple(row) for (text,) in offsets for row in orjson.loads(text)}
    numbers, loaded_at, rows = Numbers.known_at(), inputs_loaded_at(), defaultdict(list)
    for issued in recovered:
        report, is_final = orjson.loads(issued.report_json), issued.event_id < loaded_at
        for place, row in enumerate([*report["own"], *report["adjustments"]]):
            if (issued.month, place) not in taken_off:
                entry = SettlementEntry.stored(row)
                rows[key_of(entry, numbers)].append(Reported(issued.month, place, entry, is_final))
    return dict(rows)


def behind() -> dict[Key, Reported]:
    """The periods for which a later result was reported than any that is approved here.

    Ids follow the order of computing, across a break too.
    """
    awaited = {
        key: max(rows, key=lambda row: row.entry.result_id)
        for key, rows in outstanding().items()
        if not rows[-1].is_final
    }
    for keys in bulk.chunks(list(awaited)):
        approvals = approvals_in_force().filter(
            NOT_CARRIED,
            result__subject__in={key.subject for key in keys},
            result__first_day__gte=min(key.first_day for key in keys),
        )
        for result_id, *period in approvals.values_list("result", *RESULT_KEY):
            if (last := awaited.get(key := Key(*period))) and last.entry.result_id <= result_id:
                del awaited[key]
    return awaited


def key_of(entry: SettlementEntry, numbers: Numbers) -> Key:
    """A row names its program, which rules of several utilities may settle."""
    subject, day = numbers.ref(entry.account), date.fromisoformat(entry.first_day)
    rules = [
        rule.id
        for rule in all_rules().values()
        if any(settled.program == entry.program for settled in rule.settles)
    ]
    if len(rules) > 1:
        standings = Standing.objects.filter(subject=subject, first_day=day, rule__in=rules)
        rules = list(standings.values_list("rule", flat=True)) or rules
    return Key(subject, rules[0] if rules else "", day)
