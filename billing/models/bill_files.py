from django.db import models

from audit.models import KeptFile, Sealed
from billing.models.reviews import Review


class BillFile(Sealed):
    """A numbered batch of approved results and reversals, as it was issued."""

    id = models.BigIntegerField("batch", primary_key=True)
    last_review = models.ForeignKey(
        Review, models.PROTECT, related_name="+", help_text="The next batch starts after it."
    )
    file = models.ForeignKey(KeptFile, models.PROTECT, related_name="+")
    totals_json = models.TextField()
    # Cursors of the feed that it leaves for a later file, and that no file will ever hold.
    held_json = models.TextField(blank=True, default="")
    dropped_json = models.TextField(blank=True, default="")

    def __str__(self) -> str:
        return f"bill file {self.id}"
