"""What a result's pages show of the figures that another system billed."""

from typing import Any

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render

from billing.computing.provenance import line_changes
from billing.models import Result
from billing.models.results import BILLED_VERSION, Key, line_names
from billing.queries.results import KnownResults
from billing.records.billed_periods import billed_results
from billing.records.lines import Catalogue
from leafledger.web.results.result_list import shown


def billed_for(result: Result, known: KnownResults) -> Result | None:
    return billed_results([result.subject], result.first_day, known.seq).get(Key.of(result))


def against(billed: Result, ours: Result, catalogue: Catalogue) -> dict[str, Any]:
    """For results/billed_against.html."""
    same_lines = ours.limited_to(line_names(billed.lines))
    return {
        "lines": [
            (catalogue.label(ours.rule, line.name, ours.revision), line)
            for line in line_changes(billed.lines, same_lines.lines)
        ],
        "agrees": same_lines.same_bill_as(billed),
    }


def page(request: HttpRequest, billed: Result, known: KnownResults) -> HttpResponseBase:
    stored = Result.objects.filter(event_id__lte=known.seq, **Key.of(billed)._asdict())
    ours = stored.filter(version__gt=BILLED_VERSION).order_by("version").last()
    context = {
        "result": billed,
        "row": shown(known, [billed])[0],
        "figures": list(zip(known.catalogue.describe(billed), billed.billed_as, strict=True)),
        "ours": ours,
        "later": billed.versions().filter(id__gt=billed.id, event_id__lte=known.seq).last(),
    }
    return render(request, "results/billed.html", context)
