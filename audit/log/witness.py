"""What the home remembers of the database, so that it notices when the database goes back.

Each fact is the name of an empty file, so no process needs a lock to add one.
"""

from contextlib import suppress
from functools import partial
from pathlib import Path

from django.conf import settings
from django.db import transaction

from audit import breaks, ledger
from audit.actors import SYSTEM
from audit.log import keys
from audit.log.leaves import Places
from audit.models import Event, Head, LogHead

_EVENT, _SENT = "event-", "sent-"
WENT_BACK = "The database has gone back to an earlier copy"
_NEW_HOME = "The database has come to a home that does not know it, so it may be an earlier copy"


def folder() -> Path:
    return Path(settings.LOG_HEADS_FILE).with_name("witness")


def watch(*, adopting: bool = True) -> None:
    """Records a break if the database has gone back, and remembers how far it has now come.

    A home that has never seen this database cannot tell. It assumes the worst if it is `adopting`
    the database, and otherwise leaves it alone.
    """
    is_known = folder().is_dir()
    if not (is_known or adopting):
        return
    # Listed first, since another process may write an event and remember it meanwhile.
    remembered = _names(_EVENT)
    head = Head.objects.get()
    if not all(_is_in_chain(name, head) for name in remembered):
        record_break(WENT_BACK, head.seq)
    elif summary := _sign_of_break(is_known, head):
        record_break(summary, head.seq)
    elif remembered != [_name(head)]:
        transaction.on_commit(_remember_if_possible)


def is_elsewhere() -> bool:
    """Whether another home remembers this database, as for a worker on another machine."""
    return not folder().is_dir() and LogHead.objects.filter(is_witnessed=True).exists()


def require_open() -> None:
    """Before anything new is handed over."""
    watch()
    if notice := breaks.pause_notice():
        raise breaks.Paused(notice)


def remember(sent: str = "") -> None:
    """After a write, and before anything of it leaves. `sent` is the name of a file that does."""
    transaction.on_commit(partial(_remember, sent))


def sent_names() -> list[str]:
    return _names(_SENT)


def sent_path(name: str) -> Path:
    return folder() / f"{_SENT}{name}"


def record_break(summary: str, seen: int) -> None:
    """`seen` is the last event known when the break was found."""
    with ledger.write(SYSTEM) as write:
        # Another process may have found it too.
        if not ((last := breaks.last()) and last.seq > seen):
            write.record(breaks.FORKED, summary, floor=breaks.new_floor())
    start_afresh()


def start_afresh() -> None:
    """After a break, which accounts for all that the home knew better."""
    keys.start_heads()

    def forget(names: list[str]) -> None:
        for name in names:
            (folder() / f"{_EVENT}{name}").unlink(missing_ok=True)
        _remember()

    transaction.on_commit(partial(forget, _names(_EVENT)))


def _sign_of_break(is_known: bool, head: Head) -> str:
    """For a home that lacks some of its files: the summary of the break, if there may be one."""
    has_heads = Path(settings.LOG_HEADS_FILE).exists()
    if is_known and has_heads:
        return ""
    log = LogHead.objects.first() or LogHead()
    if log.is_witnessed and not is_known:
        return _NEW_HOME
    if has_heads:
        # Opens format 2: its home has only the heads that it signed.
        largest = max((checkpoint.size for checkpoint in keys.signed_heads().values()), default=0)
        return WENT_BACK if largest > Places().size_at(head.seq) and not breaks.last() else ""
    is_strange_key = keys.key_file().exists() and not keys.key_events()
    return _NEW_HOME if log.size or is_strange_key else ""


def _name(head: Head) -> str:
    return f"{head.seq}-{head.hash}"


def _names(prefix: str) -> list[str]:
    return sorted(path.name.removeprefix(prefix) for path in folder().glob(f"{prefix}*"))


def _seq_of(name: str) -> int:
    number = name.partition("-")[0]
    return int(number) if number.isdecimal() else 0


def _is_in_chain(name: str, head: Head) -> bool:
    if name == _name(head) or not _seq_of(name):
        return True
    return Event.objects.filter(seq=_seq_of(name), hash=name.partition("-")[2]).exists()


def _remember_if_possible() -> None:
    """A full disk stops a handover, and no other work."""
    with suppress(OSError):
        _remember()


def _remember(sent: str = "") -> None:
    head, is_new = Head.objects.get(), not folder().is_dir()
    for path in (folder().parent, folder()):
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    (folder() / f"{_EVENT}{_name(head)}").touch(0o600)
    if sent:
        sent_path(sent).touch(0o600)
    for name in _names(_EVENT):
        if _seq_of(name) < head.seq:
            (folder() / f"{_EVENT}{name}").unlink(missing_ok=True)
    if is_new:
        keys.start_heads()
    if not LogHead.objects.filter(is_witnessed=True).exists():
        LogHead.objects.update(is_witnessed=True)
