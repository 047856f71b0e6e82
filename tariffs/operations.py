from audit import inputs, ledger
from audit.actors import SYSTEM
from audit.models import Version
from leafkit.book import REVISIONS
from leafkit.rule import Leaf
from tariffs.rules import all_leaves


def ship_revisions() -> None:
    """Files the revision that ships with each leaf, unless the leaf has ever had one."""
    if not _unfiled():
        return
    with ledger.write(SYSTEM, "Ships with Leafledger") as write:
        if leaves := _unfiled():
            rows = [row for leaf in leaves for row in leaf.shipped_rows()]
            inputs.apply(
                write, [inputs.Change(REVISIONS, REVISIONS.key_of(row), None, row) for row in rows]
            )
            write.record("revisions.shipped", ", ".join(leaf.id for leaf in leaves))


def _unfiled() -> list[Leaf]:
    filed = set(Version.objects.filter(table=REVISIONS.name).values_list("lead", flat=True))
    return [leaf for leaf in all_leaves().values() if leaf.id not in filed]
