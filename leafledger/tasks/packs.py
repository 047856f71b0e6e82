"""An auditor's pack, as a task."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from typing import Any

from billing.evidence import export_pack
from billing.queries.result_list import Results
from leafledger.models import Task
from leafledger.tasks import storage
from leafledger.tasks.work import Asked, Job

FILE_NAME, MEDIA_TYPE = "auditors-pack.zip", "application/zip"
_PARSERS: dict[str, Callable[[str], object]] = {
    "day": date.fromisoformat,
    "moment": datetime.fromisoformat,
}


def asked(filters: Mapping[str, Any], ids: Sequence[int], sample: int, seed: int) -> Asked:
    selection = {each.name: filters[each.name] for each in Results.filters if each.name in filters}
    parts = [f"{sample:,} drawn with the seed {seed}"] * bool(sample)
    parts += [f"{len(set(ids)):,} listed"] * bool(ids)
    title = f"Auditor’s pack: {', and '.join(parts) or 'empty'}"  # noqa: RUF001
    draw = {"ids": list(ids), "sample": sample, "seed": seed}
    return Asked(Task.Kind.PACK, title, {"filters": selection, "draw": draw})


def work(job: Job) -> None:
    filters = job.terms["filters"]
    for each in Results.filters:
        if each.kind in _PARSERS and filters.get(each.name):
            filters[each.name] = _PARSERS[each.kind](filters[each.name])

    def go_on(step: str) -> None:
        job.check()
        storage.require_small(job.result.tell())

    export_pack(
        job.actor,
        job.result,
        filters,
        **job.terms["draw"],
        reason=job.task.started.reason,
        progress=go_on,
        counted=job.counted,
    )
