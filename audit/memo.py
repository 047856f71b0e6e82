"""How a process keeps an answer worked out from the database.

An answer is filed under the hashes of the last writes that could change it. So it needs no
clearing, and is right whichever process wrote, and after a restore.
"""

from collections.abc import Callable, Hashable
from functools import wraps
from threading import Lock
from typing import Generic, ParamSpec, TypeVar

from cachetools import LRUCache, cached

from audit import ledger
from audit.models import Event, Sealed

T = TypeVar("T")
P = ParamSpec("P")


class Memo(Generic[T]):
    """Answers that hold until a row of these models is written, or of any if none is named."""

    def __init__(self, *models: type[Sealed], most: int = 1) -> None:
        self._models = models
        self._answers = LRUCache[Hashable, T](most)
        self._lock = Lock()

    def get(self, key: Hashable, work: Callable[[], T]) -> T:
        """`key` is whatever else the answer depends on. Callers share the answer."""
        writes = ledger.last_writes(*self._models) if self._models else last_sealing()
        return cached(self._answers, lambda: (key, writes), self._lock)(work)()


def last_sealing() -> tuple[int, str]:
    """A key for the whole record. Logins and exports seal nothing."""
    sealing = Event.objects.exclude(contents_json="{}")
    return sealing.order_by("-seq").values_list("seq", "hash").first() or (0, "")


def cached_until_written(
    *models: type[Sealed], most: int = 1
) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """A `Memo` of a function, by its arguments."""

    def decorate(work: Callable[P, T]) -> Callable[P, T]:
        memo = Memo[T](*models, most=most)

        @wraps(work)
        def memoized(*args: P.args, **kwargs: P.kwargs) -> T:
            return memo.get((args, *kwargs.items()), lambda: work(*args, **kwargs))

        return memoized

    return decorate
