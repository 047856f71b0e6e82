from django.db import models

from audit.models import KeptFile, Sealed


class BillCheck(Sealed):
    """Figures that another system issued, each compared with ours."""

    id = models.BigIntegerField(primary_key=True)
    file = models.ForeignKey(KeptFile, models.PROTECT, related_name="+")
    name = models.TextField()
    tolerance = models.CharField(max_length=40)
    of_record = models.BooleanField(help_text="Compared with approved figures, and not the latest.")
    matching = models.PositiveIntegerField()
    different = models.PositiveIntegerField()
    not_checkable = models.PositiveIntegerField()
    not_billed = models.PositiveIntegerField(
        null=True,
        help_text="Our periods that the file lacks. Null unless it was checked both ways.",
    )
    rows_json = models.TextField()

    def __str__(self) -> str:
        return f"bill check {self.id}"
