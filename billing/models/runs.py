"""The work of computing. These rows are the truth, and a Celery message is only a nudge."""

from django.db import models

from audit.actors import Actor
from audit.models.inputs import text_field


class Run(models.Model):
    class Phase(models.TextChoices):
        RUNNING = "running"
        FINISHED = "finished"
        # A later run finished first, and so did all of this one's work.
        OVERTAKEN = "overtaken"

    requested_by = models.CharField(max_length=150)
    reason = models.TextField(blank=True)
    started_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)
    phase = models.CharField(
        max_length=10, choices=Phase.choices, default=Phase.RUNNING, db_index=True
    )
    # How many stages have been planned, and the cursors that the last of them will leave.
    stage = models.PositiveIntegerField(default=0)
    cursors = models.JSONField(default=dict)

    def __str__(self) -> str:
        return f"run {self.pk}"

    @property
    def actor(self) -> Actor:
        """Workers write in the requester's name. The right to run was checked at the start."""
        return Actor(self.requested_by, "", "worker")


class Batch(models.Model):
    run = models.ForeignKey(Run, models.CASCADE, related_name="batches")
    rule = text_field()
    # By subject, the tables that changed and when. Emptied once it is done.
    work = models.JSONField()
    size = models.PositiveIntegerField()
    done = models.BooleanField(default=False)
    # New versions, by status.
    counts = models.JSONField(default=dict)

    class Meta:
        verbose_name_plural = "batches"

    def __str__(self) -> str:
        return f"batch {self.pk}"


class Cursor(models.Model):
    """Every result of the rule is up to date with this event, day and version of the rule."""

    rule = text_field(primary_key=True)
    rule_version = models.PositiveIntegerField()
    seq = models.BigIntegerField()
    day = models.DateField()


class Watch(models.Model):
    """Some result of this rule and subject has read this scope."""

    pk = models.CompositePrimaryKey("rule", "scope", "subject")
    rule = text_field()
    scope = models.TextField()
    subject = text_field()


class Attempt(models.Model):
    """A process is computing these subjects, or died while it was."""

    token = models.CharField(max_length=32, primary_key=True)
    rule = text_field()
    subjects = models.JSONField()
    # One subject of a batch that was narrowed.
    alone = models.BooleanField(default=False)
    host = models.CharField(max_length=255)
    process = models.BigIntegerField()

    def __str__(self) -> str:
        return f"attempt at {self.rule} by process {self.process} on {self.host}"
