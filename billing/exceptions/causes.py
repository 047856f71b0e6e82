"""Open exceptions gathered by cause, each with the results that it stops."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from audit import ledger
from audit.snapshots import Snapshot
from billing.exceptions import status
from billing.exceptions.status import Open
from billing.issued.sent import Sent
from billing.models import Result
from billing.models.reviews import Acceptances
from leafkit.book import REVISIONS
from leafkit.errors import InputRef
from leafkit.exceptions import BillException, key_for
from leafkit.rule import Leaf
from leafkit.spans import Span, joined
from leafkit.timelines import revisions
from tariffs.rules import all_leaves

# It stops no result, and is confirmed as an exception is accepted.
CANCELLED_REVISION = "cancelled revision"


@dataclass(frozen=True)
class OpenCause:
    # As its results raise it. The first gives the cause its key and its words.
    exceptions: list[BillException]
    stopped: list[Open]

    @property
    def lead(self) -> BillException:
        return self.exceptions[0]

    @property
    def results(self) -> list[Result]:
        return list({stop.result.id: stop.result for stop in self.stopped}.values())

    @property
    def spans(self) -> list[Span]:
        return joined(span for exception in self.exceptions for span in exception.spans)


def gathered(stops: Iterable[Open]) -> Iterator[OpenCause]:
    families: dict[str, dict[BillException, list[Open]]] = defaultdict(lambda: defaultdict(list))
    for stop in stops:
        families[stop.exception.family][stop.exception].append(stop)
    for stopped in families.values():
        for group in _touching(sorted(stopped, key=_earliest_and_longest)):
            yield OpenCause(group, [stop for exception in group for stop in stopped[exception]])


def _earliest_and_longest(exception: BillException) -> tuple[object, ...]:
    return [(start, -end) for start, end in exception.spans], exception.part, exception.message


def _touching(family: list[BillException]) -> list[list[BillException]]:
    """A run of zeros is one cause, though each period sees only its own part of it."""
    stretches = joined(span for exception in family for span in exception.spans)
    groups: list[tuple[set[Span], list[BillException]]] = []
    for exception in family:
        reach = {whole for whole in stretches if any(map(whole.overlap, exception.spans))}
        met = [group for group in groups if group[0] & reach or not reach]
        members = [other for _, others in met for other in others]
        groups = [group for group in groups if group not in met]
        groups.append((reach.union(*(spans for spans, _ in met)), [*members, exception]))
    return [sorted(members, key=_earliest_and_longest) for _, members in groups]


def unconfirmed_revisions(leaves: Iterable[Leaf] = ()) -> Iterator[tuple[BillException, int]]:
    """Each revision in force that ships as cancelled and has no successor, with its number."""
    source, acceptances = Snapshot(ledger.head_seq()), Acceptances()
    for leaf in leaves or all_leaves().values():
        on_file = revisions(source.rows(REVISIONS, "leaf", leaf.id)) if leaf.ships_cancelled else []
        for revision in on_file:
            notice = BillException(
                CANCELLED_REVISION,
                key_for(CANCELLED_REVISION, [leaf.id, revision.number]),
                f"Revision {revision.number} of leaf {leaf.id} was filed as cancelled, and is used "
                "since no successor is on file.",
                InputRef(REVISIONS.name, leaf.id),
                own_remedy="File its successor, or confirm that its terms still apply.",
            )
            if (
                revision.unreplaced
                and revision.number in leaf.ships_cancelled
                and not acceptances.of(notice)
            ):
                yield notice, revision.number


def find(key: str) -> OpenCause | None:
    """By the key of any of its exceptions."""

    def everything() -> Iterator[OpenCause]:
        yield from gathered(status.open_exceptions())
        yield from (OpenCause([notice], []) for notice, _ in unconfirmed_revisions())
        yield from gathered(status.open_on_results_left_standing())
        # What only the feed has given is on no list, but is still held from a first bill file.
        yield from gathered(status.holding_figures(sent=Sent()))

    return next(
        (cause for cause in everything() if any(e.key == key for e in cause.exceptions)), None
    )
