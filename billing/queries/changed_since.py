"""What a copy of a list of results needs to catch up: the periods that changed after an event.

Every change to a period is a result, a review or a restatement, and each bears its event.
"""

import re
from dataclasses import replace
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery, TextField, Value
from django.db.models.functions import Coalesce

from accounts.customers import accounts_of, customers
from accounts.tenures import plain_name
from audit import breaks
from audit.models import Event, Version
from billing.models import Decision, Restatement, Result, Review
from billing.models.results import BILLED_VERSION, Key
from billing.queries.period_filter import listed
from billing.queries.results import KnownResults, Selection
from leafkit.book import ACCOUNTS, CODES, FORMULAS, RENUMBERINGS
from leafkit.errors import Refused

_MARK = re.compile(r"([0-9]{1,18})(-[0-9a-f]{12})?")
_SAME_PERIOD = {name: OuterRef(name) for name in Key._fields}


def mark_of(seq: int) -> str:
    """With the start of the event's hash, since a restored site uses the lost numbers again."""
    digest = Event.objects.filter(seq=seq).values_list("hash", flat=True).first()
    return f"{seq}-{digest[:12]}" if digest else "0"


def event_of(mark: str, head: int) -> int:
    """The event that a mark or a number names. Refused unless a copy made then can catch up."""
    if not (parts := _MARK.fullmatch(mark)):
        raise _refusal(f"{mark} is neither an event's number nor the as_of of an earlier answer.")
    seq, broken = int(parts[1]), breaks.last()
    again = "Empty your copy, and load what has changed since 0."
    if parts[2] and (mark != mark_of(seq) or (broken and broken.seq > seq)):
        raise _refusal(f"{mark} is from another site, or from before a restore. {again}")
    if seq > head:
        raise _refusal(f"Event {seq} is after the last one, which is {head}.")
    if not parts[2] and broken and seq:
        cause = f"This site was restored, so {seq} may be the number of an event that was lost."
        raise _refusal(f"{cause} {again} For the event that now has it, give {mark_of(seq)}.")
    return seq


def _refusal(cause: str) -> Refused:
    return Refused(cause, field="changed_since")


def changed_since(known: KnownResults, selection: Selection, seq: int) -> QuerySet[Result]:
    """One version of each period that changed: the selected one, or else one that `is_removed`.

    A copy may hold any state since the event, so a period is removed if it could have been in it.
    """
    selected = known.select(selection)
    if not seq:
        return selected
    after = Q(event_id__gt=seq) & (Q(event_id__lte=known.seq) if known.is_past else Q())
    tables = [table.name for table in (ACCOUNTS, RENUMBERINGS, CODES, FORMULAS)]
    inputs = list(Version.objects.filter(after, table__in=tables))
    possible = _ever_selected(known, selection, inputs)
    this: QuerySet[Any] = selected.filter(id=OuterRef("id"))
    changed = possible.filter(_changed(after, inputs)).annotate(is_removed=~Exists(this))
    changed = changed.filter(
        Q(is_removed=False)
        | Q(
            ~Exists(selected.filter(**_SAME_PERIOD)),
            ~Exists(possible.filter(id__gt=OuterRef("id"), **_SAME_PERIOD)),
        )
    )
    if selection.of_record:
        lines = Coalesce(Subquery(this.values("only_lines")), Value(""), output_field=TextField())
        changed = changed.annotate(only_lines=lines)  # type: ignore[no-redef]
    return changed.order_by(*Key._fields)


def is_removed(result: Result) -> bool:
    return getattr(result, "is_removed", False)


def _changed(after: Q, inputs: list[Version]) -> Q:
    """Rows also show their account's number and customer, and their lines' labels and codes."""
    subjects = set(Result.objects.filter(after).values_list("subject", flat=True).iterator())
    versions = after
    for model in (Review, Restatement):
        later = model.objects.filter(after)
        subjects.update(later.values_list("result__subject", flat=True).iterator())
        versions |= Q(Exists(later.filter(result=OuterRef("id"))))
    accounts, rules = set[str](), set[str]()
    for version in inputs:
        if version.table in (ACCOUNTS.name, RENUMBERINGS.name):
            accounts.add(version.lead)
        else:
            rules.update(row["rule"] for row in (version.before, version.after) if row)
    period = Q(Exists(Result.objects.filter(versions, **_SAME_PERIOD)))
    # The first term lets the database start from the few subjects.
    of_subjects = Q(subject__in=listed(subjects | accounts))
    return of_subjects & (Q(subject__in=listed(accounts)) | period) | Q(rule__in=rules)


def _ever_selected(
    known: KnownResults, selection: Selection, inputs: list[Version]
) -> QuerySet[Result]:
    """At least the versions that the selection has held since these inputs began to change."""
    versions = known.versions() if known.is_past else Result.objects.all()
    versions = known.narrowed(versions, replace(selection, customer="", cycle=""))
    if selection.of_record:
        approved = Review.objects.filter(result=OuterRef("id"), decision=Decision.APPROVED)
        versions = versions.filter(Q(version=BILLED_VERSION) | Exists(approved))
    if selection.customer:
        names = set(map(plain_name, customers().find(selection.customer)))
        refs = {ref for ref, _, _ in accounts_of(selection.customer)}
        refs.update(
            version.lead
            for version in inputs
            if version.table == ACCOUNTS.name
            and plain_name((version.before or {}).get("customer", "")) in names
        )
        versions = versions.filter(subject__in=listed(refs))
    return versions
