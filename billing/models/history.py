from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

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
