"""A result as one audience may see it."""

from contextlib import suppress
from copy import copy
from dataclasses import dataclass

from audit import canonical
from billing.computing import provenance
from billing.evidence.proofs.audience import Audience, Names
from billing.evidence.proofs.gathering import Gathered
from billing.evidence.proofs.redaction import redacted
from billing.evidence.proofs.reworking import gives_lines, rule_that_gave
from billing.evidence.workbook.export import build_shown_workbook
from billing.models import Result, Working
from leafkit.errors import Code, Refused
from leafkit.outcome import Status, compute
from leafkit.reader import Reader


@dataclass
class Disclosure:
    # A stand-in that is never saved. Its trace, remarks and `run_by` hold only what may be seen.
    result: Result
    read: Reader  # of the inputs that may be seen
    gathered: Gathered
    # Nothing that the result read is withheld, so its working can be shown as it was sealed.
    is_whole: bool
    # The inputs that are shown are enough to run its rule again.
    can_rerun: bool

    def workbook(self) -> bytes:
        audience = self.gathered.audience
        number = audience.number_of(self.result)
        return build_shown_workbook(self.result, self.read, number, audience.sees_staff)


def disclose(result: Result, audience: Audience) -> Disclosure:
    if result.status != Status.COMPUTED:
        raise Refused(
            f"Result {result.id} is {result.status}, so it has no figures to prove.",
            code=Code.NOT_READY,
        )
    if result.is_billed:
        raise Refused(f"Result {result.id} is another system's bill, and has no working to prove.")
    result = result.limited_to("")
    reads = result.reads
    queries = dict.fromkeys(reads)
    rule = rule_that_gave(result.rule, result.formula, result.revision, result.rule_version)
    if rule:
        # The same version of a rule may since have come to look at more, as for a warning.
        with suppress(Exception):
            queries |= dict.fromkeys(
                compute(rule, provenance.reader_at(result), result.period).reads
            )
    gathered = Gathered(result, audience, queries)
    others, read = Names(gathered.others), gathered.shown.reader()
    document = redacted(result.document, gathered, others)
    is_uncut = len(document["nodes"]) == len(result.document["nodes"]) and not any(
        node["op"] == "vouched" for node in document["nodes"]
    )
    is_whole = (
        is_uncut
        and not gathered.others
        and all(read.answer(query).digest == digest for query, digest in reads.items())
    )
    document = result.document if is_whole else document
    can_rerun = is_whole or bool(
        is_uncut and rule and gives_lines(rule, read, result.period, result.lines)
    )
    stand_in = copy(result)
    vars(stand_in).pop("remarks", None)
    stand_in.run_by = result.run_by if audience.sees_staff else "staff"
    if not is_whole:
        stand_in.remarks_json = canonical.to_json(_remarks(result, audience, others))
    shown_reads = [
        [query, digest]
        for query, digest in result.working.contents["reads"]
        if not gathered.others.intersection(value for _, value in query[2])
    ]
    stand_in.working = Working(result_id=result.id)
    stand_in.working.contents = {"trace": document, "reads": shown_reads}
    return Disclosure(stand_in, read, gathered, is_whole, can_rerun)


def _remarks(result: Result, audience: Audience, others: Names) -> dict[str, list[str]]:
    """Warnings about readings may give those of withheld days, and estimates count them."""
    return {
        "warnings": [
            text
            for text in result.warnings
            if not others.are_in(text)
            and audience.may_read(text)
            and (audience.sees_staff or text not in result.flags)
        ]
    }
