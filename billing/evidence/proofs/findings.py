"""What a check showed and what it did not, in plain words."""

import json
from collections.abc import Iterator
from typing import IO

from billing.evidence.pack_lists import DRAWS
from billing.evidence.proofs.checking import Checked, Proved, ProvenLeaf, check_file
from billing.models import Decision
from billing.models.results import BILLED_VERSION
from leafkit.errors import Refused
from leafkit.notes import PublicKey
from leafkit.policies import DOOR
from leafkit.spans import clock_text, parse_moment


def report_on(file: IO[bytes], keys: list[PublicKey]) -> list[str]:
    """The findings on a proof or a pack that is sound. Any other is refused."""
    checked = check_file(file, keys)
    try:
        # A stranger's text must not pass for a line of ours.
        return [" ".join(line.splitlines()) for line in findings(checked)]
    except (LookupError, TypeError, ValueError) as error:
        raise Refused(f"It is malformed: {error!r:.200}") from None


def findings(checked: Checked) -> Iterator[str]:
    contents, head = checked.contents, checked.checkpoint
    main = [checked.results[result] for result in contents["results"]]
    for proved in main:
        yield from _result(proved, "")
    for proved in checked.results.values():
        if proved not in main:
            yield from _result(proved, "Built on: ")
    yield "Shown"
    yield "  The key that you gave signed every file here, and none has changed since."
    yield (
        f"  Each result, input and review here is in the log {head.origin}, "
        f"at its checkpoint of {head.size:,} entries."
    )
    if contents["kind"] == "pack":
        yield "  The sample is the one that its seed draws, and the totals are those of its lists."
    yield "Not shown"
    yield "  That a meter was right, or that any input was true. Only that these were on record."
    yield "  That no later version exists, or no later review. Ask the utility for its latest."
    yield "  That the rule is the right reading of the tariff."
    yield "  That a workbook's cells follow from the inputs. It is signed, and was not opened."
    if contents["kind"] == "pack":
        yield "  That the population and the exceptions are complete. The utility states them."
        yield f"  {DRAWS[contents['draw']]}"
    if head.is_fork:
        yield (
            "  That the log is unbroken. It has forked: it went on from a backup, and may not "
            "extend a checkpoint that you had from the utility before."
        )


def _result(proved: Proved, prefix: str) -> Iterator[str]:
    figures = proved.figures
    first = f" (first numbered {figures['subject']})" * (proved.account != figures["subject"])
    yield f"{prefix}{proved.account}{first}, {figures['rule']}, {proved.period.span}"
    yield (
        f"  Result {proved.id}, version {figures['version']}, under leaf {figures['leaf']}, "
        f"revision {figures['revision']}. Computed {_when(proved.sealed_at)}."
    )
    rows = [(f"{line.part} {line.name}".strip(), line.value, line.unit) for line in proved.lines]
    widths = [max((len(row[place]) for row in rows), default=0) for place in (0, 1)]
    for name, value, unit in rows:
        yield f"    {name:<{widths[0]}}  {value:>{widths[1]}} {unit}"
    yield f"  {_how(proved)}" if rows else f"  It is {figures['status']}, and has no figures."
    for label in dict.fromkeys(proved.vouched):
        yield f"  Stated by the utility, and not recomputed: {label.removesuffix(', vouched for')}."
    yield from (f"  Warning: {text}" for text in proved.warnings)
    yield from (f"  {_review(review, proved.id)}" for review in proved.reviews)
    if rows and not proved.reviews:
        yield "  It holds no review: nobody is shown to have approved these figures."
    yield ""


def _how(proved: Proved) -> str:
    inputs, figures = f"{proved.inputs:,} inputs", proved.figures
    if figures["version"] == BILLED_VERSION:
        return "Another system billed these. They are in the log, and were not recomputed."
    if proved.was_rerun:
        return f"Recomputed: the rule was run again on its {inputs}, and gave these figures."
    trace = "the sealed trace" if proved.is_sealed else "the trace that the utility signed"
    why = (
        "Some inputs are other customers' or of other days, and are withheld"
        if proved.has_rule
        else f"Version {figures['rule_version']} of {figures['rule']} is not installed here"
    )
    return (
        f"{why}, so the rule was not run again. Instead {trace} was evaluated on its {inputs}, "
        "and gave these figures."
    )


def _review(review: ProvenLeaf, result_id: int) -> str:
    decision, parts = review.parts["decision"], review.parts
    if decision["decision"] == Decision.BILLED:
        return (
            f"Left unreviewed, {_when(review.at)}: another system had billed these days. "
            "Its figures may differ from these, and are not in this file."
        )
    who = f"by {parts['by']}" if "by" in parts else "by staff whose name is withheld"
    if decision["door"] == DOOR:
        who = f"by {parts.get('by', 'a policy')}, with no person looking"
    lines, limit = _names(decision["only_lines"]), decision["limit_passed"]
    remarks = {
        "of an earlier version": decision["result"] != result_id,
        "carried forward from an earlier version": decision["carried_from"],
        f"for only the lines that another system had billed ({lines})": decision["only_lines"],
        "their own work": decision["own_work"],
        "from a shell": decision["door"] == "command" and not decision["carried_from"],
        f"beyond the limit {limit}": limit,
    }
    how = "".join(f", {text}" for text, holds in remarks.items() if holds)
    comment = parts.get("comment", "Its comment is withheld.")
    return f"{decision['decision'].capitalize()} {who}, {_when(review.at)}{how}. {comment}".strip()


def _names(only_lines: str) -> str:
    """A statement repeats its lines for each group."""
    return ", ".join(sorted({name for _, name in json.loads(only_lines or "[]")}))


def _when(moment: str) -> str:
    return clock_text(int(parse_moment(moment).timestamp()))
