"""Results, with their workings and restatements. None of them ever changes."""

import json
from collections.abc import Iterable
from copy import copy
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Protocol

import orjson
from django.db import models

from audit import bulk
from audit.models import AppendOnly, Sealed
from audit.models.chain import HASH_LENGTH
from audit.models.inputs import text_field
from leafkit.exceptions import OF_READINGS, BillException
from leafkit.outcome import Status
from leafkit.queries import Query
from leafkit.rule import Period
from leafkit.sources import Line, Upstream
from leafkit.spans import Span
from leafkit.stored import packing
from leafkit.stored.blocks import file_of
from leafkit.words import day_in_words
from leafkit.working.trace import Document
from tariffs.rules import rule_title

# What another system billed is a result too, so that it can be in effect and be reversed. It has
# no working. Each change to its rows makes a new one, and a withdrawal makes a void.
BILLED_VERSION = 0
# A query must repeat this to have the use of its index.
MAY_HAVE_RAISED = models.Q(exception_count__gt=0) | models.Q(exception_count=None)


class BilledAs(NamedTuple):
    """Where a line of another system's bill comes from."""

    billed_on: str
    bill: str
    origin: str
    line: int

    @property
    def file_name(self) -> str:
        return file_of(self.origin).name

    @property
    def file_sha256(self) -> str:
        return file_of(self.origin).sha256


def line_names(lines: Iterable[Line]) -> str:
    """As `only_lines` holds them."""
    names = sorted({(line.part, line.name) for line in lines})
    return json.dumps(names, separators=(",", ":")) if names else ""


@lru_cache(maxsize=256)
def named_lines(only_lines: str) -> frozenset[tuple[str, str]]:
    """The part and name of each."""
    return frozenset(map(tuple, json.loads(only_lines or "[]")))


class _Keyed(Protocol):
    subject: Any
    rule: Any
    first_day: Any


class Key(NamedTuple):
    """What the versions of one period have in common."""

    subject: str
    rule: str
    first_day: date

    @classmethod
    def of(cls, row: _Keyed) -> "Key":
        return cls(row.subject, row.rule, row.first_day)


# The same columns, as a review's query names them.
RESULT_KEY = tuple(f"result__{name}" for name in Key._fields)


def as_of(seq: int | None) -> models.Q:
    """Sealed rows that were written up to an event. With no event, all of them."""
    return models.Q() if seq is None else models.Q(event_id__lte=seq)


class Result(Sealed):
    # The ledger gives the ids. Under this type SQLite orders the table itself by them.
    id = models.BigAutoField(primary_key=True)
    subject = text_field(help_text="An account's first number, or the name of a statement.")
    rule = text_field()
    first_day = models.DateField()
    last_day = models.DateField()
    version = models.PositiveIntegerField()
    status = models.CharField(max_length=10)
    reason = models.CharField(max_length=40, blank=True)
    message = models.TextField(blank=True)
    leaf = text_field()
    revision = models.IntegerField(null=True)
    rule_version = models.PositiveIntegerField()
    formula = models.IntegerField(
        null=True,
        help_text="The revision from which its calculation holds, unless it is the first.",
    )
    pin = models.BigIntegerField(help_text="The last event whose inputs it read.")
    run_by = models.CharField(max_length=150)
    effective_day = models.DateField(null=True)
    lines_json = models.TextField()
    # Warnings, exceptions, estimates and facts, where it has any.
    remarks_json = models.TextField(blank=True)
    exception_count = models.PositiveIntegerField(
        null=True, help_text="How many its rule raised. Null in formats 1 and 2, which kept none."
    )
    working_sha256 = models.CharField(max_length=HASH_LENGTH)

    # Not stored. Where it is set, `lines` are only those that are in effect.
    only_lines = ""
    skips_lost_ids = True

    class Meta:
        indexes = [
            # Lists filter and sort without reading the rows themselves.
            models.Index(
                name="result_by_day", fields=["-last_day", "subject", "rule", "first_day", "status"]
            ),
            models.Index(
                name="result_listed",
                fields=["subject", "rule", "first_day", "version", "last_day", "revision"],
            ),
            # Pages ask for these few among all results.
            models.Index(
                name="result_billed", fields=["event"], condition=models.Q(version=BILLED_VERSION)
            ),
            models.Index(name="result_in_doubt", fields=["id"], condition=MAY_HAVE_RAISED),
        ]
        constraints = [
            models.UniqueConstraint(
                name="one_of_each_version",
                fields=["subject", "rule", "first_day", "version"],
                condition=models.Q(version__gt=BILLED_VERSION),
            ),
            models.CheckConstraint(
                name="result_days", condition=models.Q(last_day__gte=models.F("first_day"))
            ),
            models.CheckConstraint(
                name="result_status",
                condition=models.Q(status__in=[str(status) for status in Status]),
            ),
        ]

    def __str__(self) -> str:
        which = "as billed" if self.is_billed else f"version {self.version}"
        return f"{self.subject} {self.rule} {self.first_day} {which}"

    @property
    def title(self) -> str:
        """How a sentence names it for people."""
        days = f"{day_in_words(self.first_day)} to {day_in_words(self.last_day)}"
        return f"result {self.id} ({rule_title(self.rule)}, {days})"

    @property
    def period(self) -> Period:
        return Period(self.subject, Span.of_days(self.first_day, self.last_day))

    @property
    def is_void(self) -> bool:
        return self.status == Status.VOID

    @cached_property
    def restatement(self) -> "Restatement | None":
        """The last, if it has any. For a list or a past moment, call `restate` first."""
        return self.restatements.order_by("id").last() if self.status == Status.BLOCKED else None

    @property
    def current_message(self) -> str:
        """What is missing now. `message` is what was missing when the version was stored."""
        return self.restatement.message if self.restatement else self.message

    @property
    def is_billed(self) -> bool:
        """Whether these are another system's figures, and not ours."""
        return self.version == BILLED_VERSION

    @property
    def billed_as(self) -> list[BilledAs]:
        """For each line of another system's figures."""
        return [BilledAs(*source) for source in self.remarks.get("billed", ())]

    @property
    def bill(self) -> str:
        """The other system's number for it."""
        return ", ".join(dict.fromkeys(source.bill for source in self.billed_as if source.bill))

    @property
    def stored_lines(self) -> list[Line]:
        """All of them, whatever `only_lines` is."""
        return [Line(*line) for line in json.loads(self.lines_json or "[]")]

    @cached_property
    def lines(self) -> list[Line]:
        lines, names = self.stored_lines, named_lines(self.only_lines)
        return [line for line in lines if (line.part, line.name) in names] if names else lines

    def limited_to(self, only_lines: str) -> "Result":
        """As it is, or would be, in effect under a review's or a standing's `only_lines`."""
        if only_lines == self.only_lines:
            return self
        limited = copy(self)
        limited.only_lines = only_lines
        vars(limited).pop("lines", None)
        return limited

    @cached_property
    def remarks(self) -> dict[str, Any]:
        return json.loads(self.remarks_json) if self.remarks_json else {}

    @property
    def warnings(self) -> list[str]:
        return self.remarks.get("warnings", [])

    @property
    def predates_exceptions(self) -> bool:
        """Opens formats 1 and 2: they stored none."""
        return self.exception_count is None and not self.is_billed

    @property
    def exceptions(self) -> list[BillException]:
        """Those that its rule raised. `billing.exceptions.status` has them all, and their state."""
        return list(map(BillException.from_json, self.remarks.get("exceptions", ())))

    @property
    def flags(self) -> list[str]:
        """The warnings that are about flagged readings."""
        raised = [
            exception.message for exception in self.exceptions if exception.kind in OF_READINGS
        ]
        return self.remarks.get("flags", raised)

    @property
    def estimates(self) -> dict[str, Any]:
        """As `leafkit.load.estimates.estimates_in` gives them. Empty if there are none."""
        return self.remarks.get("estimates", {})

    @property
    def document(self) -> Document:
        """The trace. Empty unless the result is computed."""
        return {} if self.is_billed else self.working.contents["trace"]

    @property
    def reads(self) -> dict[Query, str]:
        """Each read, with the digest of its answer."""
        return {} if self.is_billed else self.working.reads()

    def versions(self) -> "models.QuerySet[Result]":
        """Ours, or for another system's figures, each time that they were entered."""
        same = Result.objects.filter(subject=self.subject, rule=self.rule, first_day=self.first_day)
        billed = models.Q(version=BILLED_VERSION)
        return same.filter(billed if self.is_billed else ~billed).order_by("version", "id")

    def bills_as(self, other: "Result") -> bool:
        """Whether a bill, or a rule that builds on it, would see no difference."""

        def billed(result: Result) -> tuple[object, ...]:
            days = (result.last_day, result.effective_day)
            return (result.status, days, result.lines_json, result.remarks.get("facts"))

        return billed(self) == billed(other)

    def same_bill_as(self, other: "Result | None") -> bool:
        """Whether both bill the same days and lines."""
        if not other or self.is_void or other.is_void:
            return False
        if self.is_billed or other.is_billed:
            return (self.last_day, _amounts(self)) == (other.last_day, _amounts(other))
        return (self.last_day, self.lines) == (other.last_day, other.lines)

    def as_upstream(self) -> Upstream:
        facts = self.remarks.get("facts", {})
        effective_day = self.effective_day or self.last_day
        return Upstream(self.first_day, effective_day, self.version, self.reason, self.lines, facts)


def _amounts(result: Result) -> dict[tuple[str, str], Decimal]:
    return {(line.part, line.name): Decimal(line.value) for line in result.lines}


class Working(AppendOnly):
    """A result's trace and reads, as packed JSON. Apart from it, so that lists stay quick."""

    result = models.OneToOneField(Result, models.PROTECT, primary_key=True)
    data = models.BinaryField()

    @cached_property
    def contents(self) -> dict[str, Any]:
        return orjson.loads(packing.unpack(bytes(self.data)))

    def reads(self) -> dict[Query, str]:
        return {Query.from_json(query): digest for query, digest in self.contents["reads"]}


class Restatement(Sealed):
    """What a result lacks now that some inputs have changed, though it is blocked as before."""

    id = models.BigAutoField(primary_key=True)
    result = models.ForeignKey(Result, models.PROTECT, related_name="restatements")
    pin = models.BigIntegerField(help_text="The last event whose inputs it read.")
    message = models.TextField()
    lack_json = models.TextField(blank=True)
    # As a standing's.
    horizon_start = models.BigIntegerField()
    horizon_end = models.BigIntegerField()

    def __str__(self) -> str:
        return f"result {self.result_id} restated"


def last_restatements(result_ids: Iterable[int], seq: int | None = None) -> dict[int, Restatement]:
    """By result id: now, or as of an event."""
    known, by_result = Restatement.objects.filter(as_of(seq)), {}
    for ids in bulk.chunks(result_ids):
        last = known.filter(result__in=ids).values("result").annotate(last=models.Max("id"))
        for restatement in known.filter(id__in=last.values("last")):
            by_result[restatement.result_id] = restatement
    return by_result


def restate(results: Iterable[Result], seq: int | None = None) -> None:
    """Gives each its `restatement`, with no query for each."""
    blocked = [result for result in results if result.status == Status.BLOCKED]
    restatements = last_restatements((result.id for result in blocked), seq)
    for result in blocked:
        result.restatement = restatements.get(result.id)
