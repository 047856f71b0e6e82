from django.conf import settings
from django.db import models

from audit.models.chain import HASH_LENGTH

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
