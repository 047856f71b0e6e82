"""Writes results, their inputs and their reviews, each with its path to a checkpoint."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from io import BytesIO
from typing import Any

import numpy as np

from audit import bulk, canonical, ledger
from audit.actors import Actor, Permission
from audit.log import signing
from audit.log.leaves import Places, leaf_of
from audit.log.tree import Progress, Tree
from audit.models import Version
from billing.evidence.proofs.audience import Audience, all_other_names
from billing.evidence.proofs.disclosure import Disclosure, disclose
from billing.evidence.proofs.gathering import Gathered
from billing.evidence.signed_zip import SignedZip
from billing.evidence.workbook.export import title_of, workbook_name
from billing.models import Result, Review
from leafkit import merkle, notes
from leafkit.errors import Refused
from leafkit.outcome import Status

FORMAT = 1
CONTENTS = "contents.json"
CHECKPOINT = "checkpoint"
_README = """\
Proof of a figure, from Leafledger

{title}

To check it, on any machine:

    leafledger verify THIS-FILE.zip --key KEY

Take KEY from the utility by another way than this file, since whoever made a false proof
would put their own key in it. This one says that its key is:
{key}

workbook.xlsx    The figures as live formulas on their inputs.
results/         The working of the result, and of those that it builds on.
log/             Each input, result and review, with its path to the checkpoint.
checkpoint       The signed head of the utility's log. Keep it: later ones must extend it.
signed.txt       The SHA-256 of each of those files, signed.

To write your own checker, see docs/proof-format.md in Leafledger's source.
"""


def proof_name(result: Result, audience: Audience) -> str:
    name = workbook_name(result, number=audience.number_of(result))
    return f"proof-{name.removesuffix('.xlsx')}.zip"


def export_proof(
    actor: Actor,
    result: Result,
    *,
    full: bool = False,
    reason: str = "",
    progress: Progress = lambda text: None,
) -> tuple[str, bytes]:
    """Its name and bytes. It is the customer's copy, unless the full one is asked for."""
    actor.require(Permission.READ)
    audience = Audience.of(result, full=full)
    data = build_proof(result, audience, progress)
    ledger.record(
        actor,
        "export.proof",
        f"{'Full proof' if full else 'Proof'} of result {result.id}: {result}",
        reason=reason,
        result=result.id,
        sha256=hashlib.sha256(data).hexdigest(),
    )
    return proof_name(result, audience), data


def build_proof(
    result: Result, audience: Audience, progress: Progress = lambda text: None
) -> bytes:
    disclosure, stream = disclose(result, audience), BytesIO()
    with SignedZip(stream) as archive:
        prover = Prover(archive, audience, progress)
        prover.add(result, disclosure)
        archive.add("workbook.xlsx", disclosure.workbook())
        readme = _README.format(title=title_of(result), key=prover.signed.signer.public)
        archive.add("README.txt", readme.encode())
        prover.finish({"kind": "proof", "results": [result.id]})
    return stream.getvalue()


class Prover:
    def __init__(self, archive: SignedZip, audience: Audience, progress: Progress) -> None:
        signing.public_key()
        self.seq = ledger.head_seq()
        self.signed = signing.sign(self.seq, progress)
        self._archive, self._audience = archive, audience
        self._places = Places()
        self._other_names = cache(all_other_names)
        self._added: set[int] = set()
        # By place in the log: the row, and the parts of it to show. A name may lack its part.
        self._entries: dict[int, tuple[str, Any, set[str]]] = {}

    def add(self, result: Result, disclosure: Disclosure | None = None) -> None:
        """Adds the results that it builds on too."""
        if result.id in self._added:
            return
        self._added.add(result.id)
        parts = ["figures"]
        about: dict[str, Any] = {
            "account": self._audience.number_of(result),
            "reviews": self._reviews(result),
        }
        if result.status == Status.COMPUTED and not result.is_billed:
            disclosure = disclosure or disclose(result, self._audience)
            about |= self._working(disclosure)
            if disclosure.is_whole:
                parts += ["working", "remarks"]
                self._archive.add(f"results/{result.id}.zst", bytes(result.working.data))
        about["entry"] = self._show("result", result, parts)
        self._archive.add(f"results/{result.id}.json", _json(about))

    def finish(self, contents: dict[str, Any]) -> str:
        """Gives the manifest's SHA-256."""
        tree, head = Tree(), self.signed.head
        for index, (kind, row, names) in sorted(self._entries.items()):
            leaf, secret = leaf_of(kind, row, row.event), tree.head.secret
            path = merkle.inclusion_path(tree.subtree, index, head.size)
            if not merkle.includes(head.root, head.size, index, leaf.hash(secret), path):
                raise Refused(
                    f"{kind.capitalize()} {row.pk} is not as the log has it. Run `verify`."
                )
            shown = {
                name: [leaf.salt(secret, name).hex(), _plain(leaf.parts[name])]
                for name in sorted(names & leaf.parts.keys())
            }
            entry = {"leaf": leaf.text(secret), "path": [*map(notes.encoded, path)], "shown": shown}
            self._archive.add(f"log/{index}.json", _json(entry))
        self._archive.add(CHECKPOINT, self.signed.note.encode())
        self._archive.add(CONTENTS, _json({"format": FORMAT, **contents}))
        return self._archive.sign(self.signed.signer)

    def _working(self, disclosure: Disclosure) -> dict[str, Any]:
        gathered = disclosure.gathered
        for other in gathered.upstream.values():
            self.add(other)
        return {
            "inputs": self._inputs(gathered),
            "vouched_intervals": [[*key, rows] for key, rows in gathered.vouched.items()],
            "builds_on": sorted(gathered.upstream),
            "can_rerun": disclosure.can_rerun,
            "warnings": disclosure.result.warnings,
            "trace": disclosure.result.document,
        }

    def _inputs(self, gathered: Gathered) -> list[int]:
        wanted = {
            key: [f"column {name}" for name in row] for key, row in gathered.shown.rows.items()
        }
        wanted |= gathered.days
        leads = defaultdict(set)
        for table, key in wanted:
            leads[table].add(json.loads(key)[0])
        latest, pin = {}, gathered.snapshot.seq
        for table, of_table in leads.items():
            for chunk in bulk.chunks(of_table):
                versions = Version.objects.filter(table=table, lead__in=chunk, event_id__lte=pin)
                for version in versions.select_related("event").order_by("id"):
                    latest[table, version.key] = version
        return sorted(
            self._show("input", latest[key], ["table", "key", *parts])
            for key, parts in wanted.items()
        )

    def _reviews(self, result: Result) -> list[int]:
        reviews = Review.objects.filter(result=result, event_id__lte=self.seq)
        reviews = reviews.select_related("event", "carried_from__event")
        by_id = {each.id: each for review in reviews for each in (review, review.original)}
        places = []
        for _, review in sorted(by_id.items()):
            parts = ["decision", "comment"] if self._shows_comment(review, result) else ["decision"]
            places.append(self._show("review", review, parts))
        return places

    def _shows_comment(self, review: Review, result: Result) -> bool:
        """A comment on several accounts at once may speak of any of them."""
        if self._audience.sees_everyone:
            return True
        if not self._audience.sees_staff:
            return False
        together = Review.objects.filter(event_id=review.original.event_id)
        return not review.comment or not (
            together.exclude(result__subject=result.subject).exists()
            or self._other_names(result.subject, self.seq).are_in(review.comment)
        )

    def _show(self, kind: str, row: Any, parts: Iterable[str]) -> int:
        index = self._places.index_of(kind, row)
        names = self._entries.setdefault(index, (kind, row, set()))[2]
        names.update(parts, ["by"] if self._audience.sees_staff else [])
        return index


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else value


def _json(value: Any) -> bytes:
    return canonical.to_json(value).encode() + b"\n"
