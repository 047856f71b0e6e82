"""What is derived from results and reviews: where each period stands, and the summaries."""

from django.db import models

from audit.models.inputs import text_field
from billing.models.results import Result
from billing.models.reviews import Decision
from leafkit.outcome import Status


class State(models.TextChoices):
    PENDING = "pending", "Waiting for review"
    APPROVED = "approved"
    REJECTED = "rejected"
    WAIVED = "waived", "Rebill waived"
    # Another system's figures are in effect, and no change of ours waits.
    BILLED = "billed", "Billed elsewhere"
    BLOCKED = "blocked"
    FAILED = "failed"
    VOID = "void"
    # Never stored: an input has changed since the last run.
    STALE = "stale", "Out of date"
    # Never stored: a later version has taken over.
    SUPERSEDED = "superseded"


class Standing(models.Model):
    """Each period's latest version, and the version in effect, which is its `record`."""

    subject = text_field()
    rule = text_field()
    first_day = models.DateField()
    last_day = models.DateField()
    latest = models.OneToOneField(Result, models.PROTECT, related_name="standing")
    # The last to be approved and not revoked, or else what another system billed. If it is a void,
    # nothing is billed.
    record = models.OneToOneField(
        Result, models.PROTECT, null=True, related_name="standing_of_record"
    )
    only_lines = models.TextField(blank=True, default="")  # as a review's
    state = models.CharField(max_length=10, choices=State.choices)
    # All of the latest version's reads of dated tables lie between these instants.
    horizon_start = models.BigIntegerField()
    horizon_end = models.BigIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_standing", fields=["subject", "rule", "first_day"])
        ]
        indexes = [
            models.Index(fields=["state", "rule"], name="standing_by_state"),
            models.Index(fields=["last_day", "state"], name="standing_by_day"),
        ]

    def __str__(self) -> str:
        return f"{self.subject} {self.rule} {self.first_day}"

    @property
    def has_bill(self) -> bool:
        """Whether figures are in effect, and not a void or nothing."""
        return bool(self.record and not self.record.is_void)

    @property
    def record_figures(self) -> Result | None:
        """With only the lines that are in effect."""
        return self.record and self.record.limited_to(self.only_lines)

    @property
    def latest_figures(self) -> Result:
        """With only the lines that approving it would send."""
        return self.latest.limited_to(self.only_lines)


def state_of(status: str, decision: str | None, has_record: bool) -> State:
    """`decision` is the version's last review; `has_record`, whether an earlier one is billed."""
    if decision and decision != Decision.REVOKED:
        return State(decision)
    if status == Status.COMPUTED or (status == Status.VOID and has_record):
        return State.PENDING
    return State(status)


class SummaryPart(models.Model):
    """The blank part of each summary says which event and edition the others are of."""

    pk = models.CompositePrimaryKey("summary", "part")
    summary = models.CharField(max_length=40)
    part = models.TextField()
    data = models.TextField()

    def __str__(self) -> str:
        return f"part {self.part} of the summary {self.summary}"
