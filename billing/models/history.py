from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from django.db import models

from audit.models import KeptFile, Sealed
from audit.models.inputs import Input, text_field
from leafkit import book
from leafkit.sources import Source

if TYPE_CHECKING:
    from audit.inputs import Change
    from audit.ledger import Write


class BilledFigure(Input):
    """The rows of one period enter the record together, as version 0 of its result."""

    table = book.BILLED
    # No relation, since a statement's lines are listed by group.
    subject = text_field(db_index=True)

    @classmethod
    def objections(
        cls, changes: Sequence["Change"], source: Source
    ) -> Iterable[tuple["Change", str, str]]:
        from billing.history.refusals import objections  # it needs the models

        return objections(changes, source)

    @classmethod
    def recorded(cls, write: "Write", changes: Sequence["Change"]) -> None:
        from billing.history.intake import take_in

        take_in(write, changes)


class CauseNote(Sealed):
    """Why some billed figures differ from ours. A later note on a figure takes over."""

    id = models.BigIntegerField(primary_key=True)
    cause = models.TextField()
    count = models.PositiveIntegerField()
    figures_json = models.TextField(help_text="Each one's period and line, and both its values.")

    def __str__(self) -> str:
        return f"cause note {self.id}"


class ParallelRun(Sealed):
    """The comparison with billed history, as a reviewer signed it off."""

    id = models.BigIntegerField(primary_key=True)
    file = models.ForeignKey(KeptFile, models.PROTECT, related_name="+", help_text="Its workbook.")
    tolerance = models.CharField(max_length=40)
    matching = models.PositiveIntegerField()
    different = models.PositiveIntegerField()
    not_checkable = models.PositiveIntegerField()
    not_billed = models.PositiveIntegerField(null=True, help_text="Null unless looked for.")
    unexplained = models.PositiveIntegerField()
    summary_json = models.TextField()

    def __str__(self) -> str:
        return f"parallel run {self.id}"
