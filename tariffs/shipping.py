"""Files the revisions that come with the code."""

import json

from audit import inputs, ledger
from audit.actors import SYSTEM
from audit.inputs import Change
from audit.models import Version
from leafkit.book import FORMULAS, REVISIONS, Row
from leafkit.rule import Leaf, Shipped
from tariffs.models import RevisionParameter
from tariffs.rules import all_leaves


def ship_revisions() -> None:
    """Files what ships with each leaf. What staff have entered or withdrawn stays as it is."""
    if not _unfiled():
        return
    with ledger.write(SYSTEM, "Ships with Leafledger") as write:
        if changes := _unfiled():
            inputs.apply(write, changes)
            leaves = dict.fromkeys(change.row["leaf"] for change in changes)
            write.record("revisions.shipped", ", ".join(leaves))


def _unfiled() -> list[Change]:
    versions = Version.objects.filter(table__in=[REVISIONS.name, FORMULAS.name])
    ever = set(versions.values_list("table", "key"))
    numbers = {(table, *json.loads(key)[:2]) for table, key in ever}
    changes = []
    for leaf in all_leaves().values():
        is_new = not any(name == leaf.id for _, name, _ in numbers)
        for revision in leaf.shipped if is_new else leaf.later:
            rows, number = revision.rows(leaf.id), (leaf.id, str(revision.revision))
            if (REVISIONS.name, *number) in numbers:
                if not (entered := _as_entered(leaf, revision)):
                    continue
                # Staff could not enter a parameter that the code did not yet have.
                rows = [entered | _setting(row) for row in rows if "parameter" in row]
            # Their formulas may add the same charge under another name.
            formulas = [] if (FORMULAS.name, *number) in numbers else revision.formula_rows(leaf.id)
            for table, table_rows in ((REVISIONS, rows), (FORMULAS, formulas)):
                changes += [Change(table, table.key_of(row), None, row) for row in table_rows]
    return [change for change in changes if (change.table.name, change.key) not in ever]


def _as_entered(leaf: Leaf, revision: Shipped) -> dict[str, str]:
    """The date and status that a revision has on file. Empty if it is withdrawn."""
    rows = RevisionParameter.objects.filter(leaf=leaf.id, revision=revision.revision)
    return {name: text for row in rows for name, text in row.as_row().items()}


def _setting(row: Row) -> dict[str, str]:
    return {"parameter": row["parameter"], "value": row["value"]}
