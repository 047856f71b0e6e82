from datetime import datetime

from django.conf import settings
from django.db import models

from audit.models.chain import HASH_LENGTH, Event

LONGEST_KEY = 255


class KeyedRequest(models.Model):
    """A POST that came with an Idempotency-Key, and the answer that a repeat of it gets."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    key = models.CharField(max_length=LONGEST_KEY)
    fingerprint = models.CharField(max_length=HASH_LENGTH)
    received_at = models.DateTimeField(db_index=True)
    # Blank while the request is being worked on.
    answer_json = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_use_of_a_key", fields=["user", "key"])]

    def __str__(self) -> str:
        return f"request {self.key}"


class Task(models.Model):
    """Work that would outlast a request. It goes by the number of the event that started it."""

    class Kind(models.TextChoices):
        COMPARISON = "comparison"
        PACK = "pack"
        WHAT_IF = "what-if"
        LETTERS = "letters"

    class Phase(models.TextChoices):
        RUNNING = "running"
        FINISHED = "finished"
        FAILED = "failed"
        CANCELLED = "cancelled"

    started = models.OneToOneField(Event, models.PROTECT, primary_key=True, related_name="+")
    ended = models.ForeignKey(Event, models.PROTECT, null=True, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind.choices)
    phase = models.CharField(
        max_length=10, choices=Phase.choices, default=Phase.RUNNING, db_index=True
    )
    # The try that may still write, and its last sign of life.
    claim = models.CharField(max_length=32, blank=True)
    alive_at = models.DateTimeField(null=True)
    tries = models.PositiveIntegerField(default=0)
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    # What one try must know of the tries before it.
    noted = models.JSONField(default=dict)
    # The last event that the result takes in.
    as_of = models.BigIntegerField(null=True)
    # The result's bytes, for as long as it is kept.
    size = models.BigIntegerField(null=True)

    def __str__(self) -> str:
        return f"task {self.pk}"

    @property
    def title(self) -> str:
        return self.started.detail["title"]

    @property
    def why_failed(self) -> str:
        return self.ended.detail.get("why", "") if self.ended else ""

    @property
    def is_kept(self) -> bool:
        return self.size is not None

    @property
    def as_of_time(self) -> datetime | None:
        return Event.objects.get(seq=self.as_of).at if self.as_of else None


class TaskPiece(models.Model):
    """A part of a task's terms, or of the result of the try whose claim is its `name`."""

    task = models.ForeignKey(Task, models.CASCADE, related_name="pieces")
    name = models.CharField(max_length=32)
    data = models.BinaryField()

    def __str__(self) -> str:
        return f"piece {self.pk} of a task"
