"""Checks a proof or a pack with no site. The file is a stranger's, and nothing in it is run."""

import json
from dataclasses import dataclass, field
from datetime import date
from hashlib import sha256
from typing import IO, Any, NamedTuple

import numpy as np
from zstandard import ZstdDecompressor

from audit.log.leaves import part_digest
from billing.evidence.pack_lists import check_lists
from billing.evidence.proofs import reworking
from billing.evidence.proofs.reworking import ShownInputs
from billing.evidence.proofs.writing import CHECKPOINT, CONTENTS, FORMAT
from billing.evidence.signed_zip import LARGEST_READ, OpenedZip
from billing.models.results import BILLED_VERSION
from leafkit import merkle, notes
from leafkit.book import TABLES
from leafkit.errors import Refused
from leafkit.notes import Checkpoint, PublicKey
from leafkit.queries import RESULTS, Query
from leafkit.reader import Reader
from leafkit.rule import Period
from leafkit.sources import Line, Upstream
from leafkit.spans import Span

_SALT_SIZE = 16


class ProvenLeaf(NamedTuple):
    """A leaf that is in the log, with the parts of it that are shown."""

    id: int
    event: int
    at: str
    parts: dict[str, Any]


@dataclass
class Proved:
    id: int
    account: str
    figures: dict[str, Any]
    sealed_at: str
    reviews: list[ProvenLeaf] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    builds_on: list[int] = field(default_factory=list)
    inputs: int = 0
    is_sealed: bool = False  # its working is the one in the log
    has_rule: bool = False
    was_rerun: bool = False
    vouched: list[str] = field(default_factory=list)

    @property
    def lines(self) -> list[Line]:
        return [Line(*line) for line in self.figures["lines"]]

    @property
    def period(self) -> Period:
        days = (date.fromisoformat(self.figures[name]) for name in ("first_day", "last_day"))
        return Period(self.figures["subject"], Span.of_days(*days))

    def as_upstream(self) -> Upstream:
        figures = self.figures
        effective_day = date.fromisoformat(figures["effective_day"] or figures["last_day"])
        about = (figures["version"], figures["reason"], self.lines, figures["facts"])
        return Upstream(self.period.span.first_day, effective_day, *about)


@dataclass
class Checked:
    contents: dict[str, Any]
    checkpoint: Checkpoint
    # By id, each after those that it builds on.
    results: dict[int, Proved] = field(default_factory=dict)


def check_file(file: IO[bytes], keys: list[PublicKey]) -> Checked:
    try:
        with OpenedZip(file, keys) as archive:
            return _Checker(archive, keys).check()
    except Refused:
        raise
    except Exception as error:
        raise Refused(f"It is damaged or malformed: {error!r:.200}") from None


class _Checker:
    def __init__(self, archive: OpenedZip, keys: list[PublicKey]) -> None:
        self._archive = archive
        self._head = Checkpoint.parse(notes.opened(archive.read(CHECKPOINT).decode(), keys))
        self._checked = Checked(self._json(CONTENTS), self._head)

    def check(self) -> Checked:
        contents, results = self._checked.contents, self._checked.results
        if contents["format"] != FORMAT:
            raise Refused(f"It has format {contents['format']}, which needs a later release.")
        if not contents["results"]:
            raise Refused("It holds no result.")
        for result_id in contents["results"]:
            self._result(int(result_id))
        if contents["kind"] == "pack":
            sampled = {result: results[result].figures for result in contents["results"]}
            check_lists(self._archive, contents, sampled)
        return self._checked

    def _json(self, name: str) -> Any:
        return json.loads(self._archive.read(name))

    def _entry(self, index: int, kind: str) -> ProvenLeaf:
        entry, head = self._json(f"log/{index}.json"), self._head
        leaf_hash, path = merkle.leaf_hash(entry["leaf"].encode()), entry["path"]
        if not merkle.includes(head.root, head.size, index, leaf_hash, [*map(notes.decoded, path)]):
            raise Refused(f"entry {index} is not in the log that the checkpoint signs")
        leaf, parts = json.loads(entry["leaf"]), {}
        for name, (salt, value) in entry["shown"].items():
            parts[name] = _intervals(value) if name.startswith("day ") else value
            digest = part_digest(bytes.fromhex(salt), parts[name])
            if len(salt) != 2 * _SALT_SIZE or digest != leaf["parts"].get(name):
                raise Refused(f"{name} of {leaf['kind']} {leaf['id']} is not as the log has it")
        if leaf["kind"] != kind:
            raise Refused(f"entry {index} is no {kind}")
        return ProvenLeaf(leaf["id"], leaf["event"], leaf["at"], parts)

    def _result(self, result_id: int) -> Proved:
        if result_id not in self._checked.results:
            try:
                proved = self._prove(result_id)
            except Refused as refusal:
                raise Refused(f"Result {result_id}: {refusal}") from None
            self._checked.results[result_id] = proved
        return self._checked.results[result_id]

    def _prove(self, result_id: int) -> Proved:
        about = self._json(f"results/{result_id}.json")
        entry = self._entry(about["entry"], "result")
        proved = Proved(result_id, str(about["account"]), entry.parts["figures"], entry.at)
        proved.reviews = [self._entry(index, "review") for index in about["reviews"]]
        decisions = {review.id: review.parts["decision"] for review in proved.reviews}
        of_result = {
            number for number, decision in decisions.items() if decision["result"] == result_id
        }
        carried = {decisions[number]["carried_from"] for number in of_result}
        if entry.id != result_id or decisions.keys() - of_result - carried:
            raise Refused("it holds the entry or the review of another result")
        if not proved.lines or proved.figures["version"] == BILLED_VERSION:
            return proved
        shown = self._inputs(about, proved)
        read, trace, figures = shown.reader(), about["trace"], proved.figures
        proved.warnings = list(map(str, about["warnings"]))
        reworking.evaluate(trace, shown, read, proved.lines)
        if "working" in entry.parts:
            self._check_sealed(result_id, entry.parts["working"], trace, read)
            proved.is_sealed, proved.warnings = True, entry.parts["remarks"].get("warnings", [])
        proved.vouched += [node["label"] for node in trace["nodes"] if node["op"] == "vouched"]
        names = ("rule", "formula", "revision", "rule_version")
        rule = reworking.rule_that_gave(*(figures[name] for name in names))
        proved.has_rule = rule is not None
        if rule and (proved.is_sealed or about["can_rerun"]):
            if not reworking.gives_lines(rule, read, proved.period, proved.lines):
                raise Refused("its rule, run again on its inputs, gives other figures")
            proved.was_rerun = True
        return proved

    def _inputs(self, about: dict[str, Any], proved: Proved) -> ShownInputs:
        shown, pin = ShownInputs(), proved.figures["pin"]
        for index in set(about["inputs"]):
            entry = self._entry(index, "input")
            table, key = entry.parts["table"], entry.parts["key"]
            if entry.event > pin:
                raise Refused(f"input {entry.id} was entered after the result read its inputs")
            if days := [rows for name, rows in entry.parts.items() if name.startswith("day ")]:
                shown.intervals[table, json.loads(key)[0]] += days
            else:
                cells = ((name.partition("column "), text) for name, text in entry.parts.items())
                shown.rows[table, key] = {name: text for (_, _, name), text in cells if name}
            proved.inputs += 1
        for table, name, rows in about["vouched_intervals"]:
            shown.intervals[table, name].append(_intervals(rows))
            proved.vouched.append(f"{len(rows):,} {table} of {name}, of a day that is shared")
        for other_id in about["builds_on"]:
            if not 0 < other_id < proved.id:
                raise Refused("it builds on a result that came after it")
            other = self._result(other_id)
            rule, subject = other.figures["rule"], other.figures["subject"]
            shown.results[rule, subject].append(other.as_upstream())
            proved.builds_on.append(other_id)
        return shown

    def _check_sealed(self, result_id: int, digest: str, trace: Any, read: Reader) -> None:
        packed = self._archive.read(f"results/{result_id}.zst")
        if sha256(packed).hexdigest() != digest:
            raise Refused("its working is not the one that was sealed")
        working = json.loads(ZstdDecompressor().stream_reader(packed).read(LARGEST_READ))
        if working["trace"] != trace:
            raise Refused("its trace is not the one that was sealed")
        for stored, answer in working["reads"]:
            query = Query.from_json(stored)
            # A table of a package that is not installed cannot be asked.
            can_ask = query.table in TABLES or query.table == RESULTS
            if can_ask and read.answer(query).digest != answer:
                raise Refused(f"its {query.table} are not those that it read")


def _intervals(rows: list[list[int]]) -> np.ndarray:
    return np.array(rows, "<i8").reshape(len(rows), 4)
