"""Signs checkpoints, and never two of one origin that disagree.

After a break, a site cannot know what was signed in the lost days, since its copy of the key may
be as old as its database. So it goes on under a new origin, which says that it is a fork.
"""

from collections.abc import Iterator
from typing import NamedTuple

from audit import breaks, ledger
from audit.actors import SYSTEM, Actor, Permission
from audit.log import keys, tree, witness
from audit.log.keys import SiteKey, key_events
from audit.log.leaves import Places, Share, one_by_one
from audit.log.tree import Progress, Tree
from audit.models import Event
from leafkit import merkle, notes
from leafkit.errors import Code, Refused
from leafkit.notes import FORK_MARK, Checkpoint, PublicKey, Signer


class Signed(NamedTuple):
    head: Checkpoint
    note: str
    signer: Signer


def _lineage() -> str:
    event = breaks.last()
    return event.hash[:12] if event else ""


def _origin(key: SiteKey) -> str:
    name, lineage = key.signer.public.name, _lineage()
    return name if lineage == key.lineage else f"{name}{FORK_MARK}{lineage or 'first'}"


def known_keys() -> list[PublicKey]:
    """Every key that the site has had."""
    texts = [event.detail["key"] for event in key_events()]
    in_file = [str(key.signer.public)] if (key := keys.read_key()) else []
    return [PublicKey.parse(text) for text in dict.fromkeys([*texts, *in_file])]


def _site_key() -> SiteKey:
    """Made on first use. The caller holds the log's lock."""
    keys.finish_key_change()
    keys.start_heads()
    if not (key := keys.read_key()):
        keys.save_key(key := SiteKey(Signer(keys.new_name()), _lineage()))
    if not keys.is_on_record(key):
        public = str(key.signer.public)
        ledger.record(SYSTEM, keys.ADOPTED, f"The log's key is {public}", key=public)
    return key


def public_key() -> PublicKey:
    witness.watch()
    with tree.locked():
        return _site_key().signer.public


def checkpoint_for(event: Event | int | None = None) -> str:
    """The checkpoint that ends with this event, or with the latest. Call it after the commit."""
    return sign(event.seq if isinstance(event, Event) else event).note


def sign(
    seq: int | None = None, progress: Progress = lambda text: None, share: Share = one_by_one
) -> Signed:
    public_key()
    grown = tree.grow(progress, share)
    size = grown.size if seq is None else Places().size_at(seq)
    if not (signed := _sign_if_consistent(size)):
        # The stored hashes may be at fault, and not the record.
        tree.rebuild(progress)
        signed = _sign_if_consistent(size)
    if not signed:
        witness.record_break(witness.WENT_BACK, ledger.head_seq())
        signed = _sign_if_consistent(size)
    assert signed, "a new origin has signed nothing"
    return signed


def _sign_if_consistent(size: int) -> Signed | None:
    with tree.locked() as log:
        key, stored = _site_key(), Tree(log)
        origin, whole = _origin(key), stored.head.size
        if size > whole:
            raise Refused(
                "The signed log is being rebuilt. Try again when that is done.", code=Code.TRY_AGAIN
            )
        latest = Checkpoint(origin, whole, stored.root(whole))
        head = Checkpoint(origin, size, stored.root(size))
        last = keys.signed_heads().get(origin)
        if not all(
            _follows(stored, latest, checkpoint) for checkpoint in (head, last) if checkpoint
        ):
            return None
        if last != latest:
            keys.remember(latest)
        return Signed(head, key.signer.sign(head.text), key.signer)


def _follows(stored: Tree, later: Checkpoint, earlier: Checkpoint) -> bool:
    """As an outsider would check it, so that no damaged tile can make two heads disagree."""
    path = merkle.consistency_path(stored.subtree, earlier.size, later.size)
    return merkle.extends(later.root, later.size, earlier.root, earlier.size, path)


def fork_notice() -> str:
    """What a forked site says of itself. Blank if it is none."""
    key, event = keys.read_key(), breaks.last()
    if not event:
        return ""
    how = (
        "its record went back" if event.action == breaks.FORKED else "it was restored from a backup"
    )
    since = f"at event {event.seq}, where {how}"
    if not key or key.lineage == _lineage():
        if key and len({key.name for key in known_keys()}) == 1:
            return ""
        return (
            f"This log has forked {since}. It has a key of its own, and does not extend any "
            "checkpoint that the earlier site signed after that."
        )
    return (
        f"This log has forked {since}. It does not extend any checkpoint that was signed after "
        f"that, so it goes on under the origin {_origin(key)}."
    )


def change_key(actor: Actor, *, reason: str = "") -> PublicKey:
    """The old key signs the new one, and is destroyed only once that is stored."""
    actor.require(Permission.MANAGE)
    head = sign().head
    with tree.locked():
        old = _site_key()
        new = Signer(old.signer.public.name)
        text = f"leafledger key change\nfrom {old.signer.public}\nto {new.public}\n{head.text}"
        handover = old.signer.sign(text) + new.signature_line(text)
        summary = f"The log's key is now {new.public}"
        keys.save_next_key(SiteKey(new, old.lineage))
        ledger.record(
            actor, keys.CHANGED, summary, reason=reason, key=str(new.public), handover=handover
        )
    return public_key()


def resume(actor: Actor, *, reason: str = "") -> str:
    """After a planned move, in which nothing was signed after the backup. Gives the origin."""
    actor.require(Permission.MANAGE)
    witness.watch()
    tree.grow()
    with tree.locked() as log:
        key = _site_key()
        name = key.signer.public.name
        if _origin(key) == name:
            raise Refused(f"The log is no fork of {name}: that is its origin already.")
        if not (last := keys.signed_heads().get(name)):
            raise Refused("The earlier site's log-heads.json is needed, to show what it signed.")
        if not Tree(log).extends(last):
            raise Refused(
                f"The log has forked for good: {name} signed a checkpoint of {last.size:,} "
                "leaves that this record does not extend."
            )
        ledger.record(actor, "key.resumed", f"The log goes on as {name}", reason=reason)
    with tree.locked():
        keys.save_key(SiteKey(_site_key().signer, _lineage()))
    return name


def consistency_proof(earlier: str, later: str) -> str:
    """Of two signed checkpoints. It changes nothing and shows only hashes, so anyone may ask."""
    trusted, stored = known_keys(), Tree()
    both = map(notes.tidied, (earlier, later))
    pairs = [(Checkpoint.parse(notes.opened(note, trusted)), note) for note in both]
    (old, _), (new, note) = sorted(pairs, key=lambda pair: pair[0].size)
    for head in (old, new):
        if not stored.extends(head):
            raise Refused(_not_extended(head))
    path = merkle.consistency_path(stored.subtree, old.size, new.size)
    return notes.consistency_text(old.size, path, note)


def _not_extended(head: Checkpoint) -> str:
    return (
        f"The log does not extend the checkpoint of {head.size:,} leaves of {head.origin}: "
        "it has forked, or was rewritten or cut short."
    )


def _check_extended(head: Checkpoint) -> Iterator[str]:
    if head.size > (stored := Tree()).head.size:
        stored = Tree(tree.grow())
    if not stored.extends(head):
        yield _not_extended(head)


def check_checkpoint(note: str, trusted: list[PublicKey]) -> Iterator[str]:
    """Against the stored tree, which `check_tree` ties to the record."""
    note = notes.tidied(note)
    try:
        yield from _check_extended(_head_of(note))
        notes.opened(note, trusted or known_keys())
    except Refused as refusal:
        yield f"the checkpoint cannot be relied on. {refusal}"


def last_event_of(note: str) -> int | None:
    """Of a checkpoint that has passed `check_checkpoint`. None if the record has no such event."""
    return Tree().last_event_of(_head_of(note))


def is_unbroken_since(note: str) -> bool:
    """Whether the site still signs under this checkpoint's origin, and was not restored since."""
    head, key, event = _head_of(note), keys.read_key(), breaks.last()
    if not key or head.origin != _origin(key):
        return False
    return not event or Places().size_at(event.seq) <= head.size


def _head_of(note: str) -> Checkpoint:
    return Checkpoint.parse(notes.split(notes.tidied(note))[0])


def check_signed_head() -> Iterator[str]:
    """Call it outside a steady view, since the files may be ahead of one."""
    try:
        key = keys.read_key()
        if key and (last := keys.signed_heads().get(_origin(key))):
            yield from _check_extended(last)
    except Refused as refusal:
        yield str(refusal)
