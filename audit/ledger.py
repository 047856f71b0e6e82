"""The one order of writes: lock the head, write, and append an event that covers it all."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from django.db import connection, transaction
from django.db.models import Max
from django.utils import timezone

from audit import breaks, bulk, canonical
from audit.actors import Actor
from audit.models import Event, Head, Sealed, SharedLogin
from audit.models.chain import seal_of
from leafkit.errors import Refused

# Of a reason, a comment, a note or a search, from any interface.
LONGEST_REMARK = 2000


class Write:
    """One transaction. It leaves an event only if `record` is called."""

    def __init__(self, head: Head, actor: Actor, reason: str) -> None:
        self.actor = actor
        self.seq = head.seq + 1
        self.event: Event | None = None
        self._head = head
        self._reason = reason
        self._digests: dict[str, list[str]] = defaultdict(list)

    def next_id(self, model: type[Sealed]) -> int:
        """Given under the lock, so ids follow the order of events. Only a break leaves a gap."""
        last = model._default_manager.aggregate(last=Max("pk"))["last"] or 0
        return max([last, *(breaks.floors() if model.skips_lost_ids else ())]) + 1

    def seal(self, rows: Sequence[Sealed]) -> None:
        """`seal_fields` for instances of one model. Those with no ids get the next ones."""
        if not rows:
            return
        model = type(rows[0])
        if rows[0].pk is None:
            for number, row in enumerate(rows, self.next_id(model)):
                row.pk = number
        fields = [row.sealed_fields() for row in rows]
        self.seal_fields(model, fields)
        for row, sealed in zip(rows, fields, strict=True):
            row.event_id, row.digest = self.seq, sealed["digest"]

    def seal_fields(self, model: type[Sealed], rows: Sequence[dict[str, Any]]) -> None:
        """Stores rows under this write's event. A field that they leave out must be blank."""
        for row in rows:
            row["event_id"] = self.seq
            row["digest"] = seal_of(row.items())
        if rows:
            self._digests[model._meta.label_lower] += [row["digest"] for row in rows]
        bulk.insert_fields(model, rows)

    def record(self, action: str, summary: str, **detail: Any) -> Event:
        """Appends the event. Nothing may be sealed after it."""
        if others := self.actor.shared_with:
            detail["shared_with"] = others
            self.seal([SharedLogin(person=name) for name in others])
        head, now = self._head, timezone.now()
        self.event = event = Event(
            seq=self.seq,
            at=max(now, head.at + timedelta(microseconds=1)) if head.at else now,
            action=action,
            actor=self.actor.name,
            door=self.actor.door,
            reason=storable(self._reason),
            summary=storable(clipped(summary)),
            detail_json=canonical.to_json(detail),
            contents_json=canonical.to_json(
                {kind: count_and_digest(digests) for kind, digests in self._digests.items()}
            ),
            previous=head.hash,
        )
        self._digests.clear()
        event.hash = event.computed_hash()
        event.save(force_insert=True)
        Head.objects.update(seq=event.seq, hash=event.hash, at=event.at)
        return event


def storable(text: str) -> str:
    """NUL and lone surrogates, which no database keeps as they are, written out as escapes."""
    return text.replace("\0", "\\0").encode(errors="backslashreplace").decode()


def require_short(text: str, field: str, most: int = LONGEST_REMARK) -> None:
    # A browser counts a line break as one character, and sends two.
    if (length := len(text) - text.count("\r\n")) > most:
        cause = f"The {field} has {length:,} characters, and may have at most {most:,}."
        raise Refused(cause, field=field)


def clipped(text: str) -> str:
    """For our own words about a request, which may quote any amount of it."""
    return text if len(text) <= LONGEST_REMARK else f"{text[: LONGEST_REMARK - 1]}…"


def count_and_digest(digests: Iterable[str]) -> list[Any]:
    ordered = sorted(digests)
    return [len(ordered), canonical.digest(ordered)]


@contextmanager
def write(actor: Actor, reason: str = "") -> Iterator[Write]:
    if actor.door == "worker":
        # Opens format 1: a worker repeats a run's reason, which had no limit on its length then.
        reason = clipped(reason)
    require_short(reason, "reason")
    with transaction.atomic():
        writing = Write(Head.objects.select_for_update().get(), actor, reason)
        yield writing
        if writing._digests:
            raise TypeError("rows were sealed that no event covers")


def record(actor: Actor, action: str, summary: str, *, reason: str = "", **detail: Any) -> Event:
    """An event that writes nothing else, such as a login or an export."""
    with write(actor, reason) as writing:
        return writing.record(action, summary, **detail)


def head_seq() -> int:
    return Head.objects.values_list("seq", flat=True).get()


def seq_at(moment: datetime) -> int:
    """The number of the last event at or before this moment."""
    events = Event.objects.filter(at__lte=moment).order_by("-at")
    return events.values_list("seq", flat=True).first() or 0


def last_writes(*models: type[Sealed]) -> tuple[str | None, ...]:
    """A key for what is worked out from these: logins and exports leave it as it is."""
    # Plain SQL, since most pages ask this several times.
    last = f"(SELECT hash FROM {Event._meta.db_table} WHERE seq = (SELECT MAX(event_id) FROM {{}}))"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(last.format(model._meta.db_table) for model in models)}")
        return cursor.fetchone()
