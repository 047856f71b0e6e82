"""Decisions on results, exceptions and capacity. A later one takes over, and none changes."""

import json
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.db import models
from django.db.models.functions import Coalesce
from django.db.models.lookups import Exact

from audit import bulk
from audit.models import Sealed
from audit.models.inputs import text_field
from billing.models.results import Result, as_of
from leafkit.exceptions import BillException


class Decision(models.TextChoices):
    APPROVED = "approved"
    REJECTED = "rejected"
    WAIVED = "waived"
    # The result waits for review again.
    REVOKED = "revoked"
    # Nobody's decision: another system's bill stands for the version's days.
    BILLED = "billed"


REVIEWERS_DECISIONS = [decision for decision in Decision if decision != Decision.BILLED]
# Nearly all are approvals. A query for the others must repeat this to have the use of their index.
UNUSUAL = ~models.Q(decision=Decision.APPROVED.value)


class Review(Sealed):
    id = models.BigAutoField(primary_key=True)
    result = models.ForeignKey(Result, models.PROTECT, related_name="reviews")
    decision = models.CharField(max_length=10, choices=Decision.choices)
    reviewer = models.CharField(max_length=150)
    comment = models.TextField(blank=True)
    replaces = models.ForeignKey(
        Result,
        models.PROTECT,
        null=True,
        related_name="replacing_reviews",
        help_text="The version that was of record when this was decided.",
    )
    carried_from = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The review that still holds, because a recomputation changed nothing.",
    )
    own_work = models.BooleanField(
        default=False, help_text="The reviewer ran it or entered an input, in single-person use."
    )
    revokes = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        related_name="revocations",
        help_text="The approval that this takes back, or a waiver that falls with one.",
    )
    restores = models.ForeignKey(
        Result,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The version that a revocation returns to the record.",
    )
    same_bill = models.BooleanField(
        null=True, help_text="The record changes to a version with the same days and lines."
    )
    token_maker = models.CharField(
        max_length=150, blank=True, help_text="Who made the API token that it came by, if any."
    )
    limit_passed = models.CharField(
        max_length=60, blank=True, help_text="The policy and months of a limit that it went beyond."
    )
    only_lines = models.TextField(
        blank=True,
        help_text="Where another system first billed the days, the lines that it billed.",
    )

    class Meta:
        indexes = [models.Index(name="review_not_approving", fields=["result"], condition=UNUSUAL)]
        constraints = [
            models.CheckConstraint(
                name="review_decision", condition=models.Q(decision__in=Decision.values)
            )
        ]

    def __str__(self) -> str:
        return f"result {self.result_id} {self.decision} by {self.reviewer}"

    @property
    def original(self) -> "Review":
        """The review that a person gave: its time and version are the ones to show."""
        return self.carried_from or self

    @cached_property
    def figures(self) -> Result:
        """Its result, with only the lines that are in effect."""
        return self.result.limited_to(self.only_lines)

    @cached_property
    def replaced_figures(self) -> Result | None:
        return self.replaces and self.replaces.limited_to(self.only_lines)


# Reviews that were not carried forward. Given `carried_from=None`, SQLite starts from that
# column's index, and so reads nearly every review.
NOT_CARRIED = models.Q(Exact(Coalesce("carried_from", 0, output_field=models.BigIntegerField()), 0))


def approvals_in_force(seq: int | None = None) -> models.QuerySet[Review]:
    """Approvals, given or carried forward, that are not revoked: now, or as of an event."""
    reviews = Review.objects.filter(as_of(seq))
    original = Coalesce(models.OuterRef("carried_from"), models.OuterRef("id"))
    revoked = models.Exists(reviews.filter(revokes=original))
    return reviews.filter(~revoked, decision=Decision.APPROVED)


def latest_reviews(result_ids: Iterable[int]) -> dict[int, Review]:
    """By result id, its last review, whether a person gave it or it was carried forward."""
    ids = list(result_ids)
    reviews = Review.objects.filter(bulk.among(ids, "result_id")).order_by("id") if ids else ()
    return {review.result_id: review for review in reviews}


class Acceptance(Sealed):
    """A review of an exception's cause. It holds for every result that has the same cause."""

    id = models.BigAutoField(primary_key=True)
    family = models.CharField(max_length=16, db_index=True, help_text="As the exception's.")
    exception_json = models.TextField()
    until = models.DateField(null=True, help_text="The last day on which zeros are accepted.")
    reviewer = models.CharField(max_length=150)
    token_maker = models.CharField(max_length=150, blank=True)
    comment = models.TextField()
    own_work = models.BooleanField(default=False, help_text="As a review's.")

    def __str__(self) -> str:
        return f"exception {self.exception.key} accepted by {self.reviewer}"

    @cached_property
    def exception(self) -> BillException:
        return BillException.from_json(json.loads(self.exception_json))


class Acceptances:
    """Tells which exceptions have been accepted: now, or as of an event."""

    def __init__(self, seq: int | None = None) -> None:
        self.stored = Acceptance.objects.filter(as_of(seq)).select_related("event").order_by("id")
        self._by_family: dict[str, list[Acceptance]] = {}

    def expect(self, exceptions: Iterable[BillException]) -> None:
        """Fetches what bears on these, with no query for each."""
        unfetched = {exception.family for exception in exceptions} - self._by_family.keys()
        for families in bulk.chunks(unfetched):
            fetched = list(self.stored.filter(family__in=families))
            self._by_family |= {family: [] for family in families}
            for acceptance in fetched:
                self._by_family[acceptance.family].append(acceptance)

    def of(self, exception: BillException) -> Acceptance | None:
        """The acceptance that completed the exception's cover. None while it is open."""
        self.expect([exception])
        so_far = []
        for acceptance in self._by_family[exception.family]:
            so_far.append(acceptance.exception)
            if exception.is_covered_by(so_far):
                return acceptance
        return None


ESTABLISHED = "capacity.established"


class Establishment(Sealed):
    """How an account's tag for a capability year was found. The last for the two holds."""

    id = models.BigIntegerField(primary_key=True)
    account = text_field(help_text="Its first number.")
    year = models.IntegerField(db_index=True)
    kw = models.CharField(max_length=40)
    basis = models.CharField(max_length=20, help_text="The step that gave it.")
    working_json = models.TextField(help_text="Its steps, reads and source lines.")
    kept_against = models.CharField(
        max_length=40, blank=True, help_text="The kW that later data gave, and a reviewer declined."
    )
    own_work = models.BooleanField(null=True, help_text="Its reviewer entered one of its inputs.")

    def __str__(self) -> str:
        return f"capacity of {self.account} for {self.year}"

    @cached_property
    def working(self) -> dict[str, Any]:
        return json.loads(self.working_json)
