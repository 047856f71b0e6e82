"""What the portal's pages and its API share: a scope and an event for each request."""

import logging
from collections.abc import Callable
from io import BytesIO
from typing import Any

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from billing.parties import Download, NotShown, Scope
from leafkit import sheets
from leafkit.errors import Refused
from leafledger.common.downloads import download_file
from leafledger.common.workings import series_sheet

_log = logging.getLogger(__name__)


class Unavailable(Refused):
    """The cause is for staff, and may name anything, so only the site's log has it."""


def serve(request: HttpRequest, scope: Scope, view: Callable[[], Any]) -> Any:
    """Runs a view that can query only through the scope, and logs what it gave."""
    try:
        with scope.alone():
            answer = view()
    except NotShown:
        raise
    except Refused as refused:
        _log.error("The portal could not serve %r: %s", request.path, refused)
        raise Unavailable("This cannot be made at present. Please tell the utility.") from None
    is_file = isinstance(answer, Download)
    scope.record_view(request.get_full_path(), answer if is_file else None)
    return _as_file(answer) if is_file else answer


def _as_file(download: Download) -> HttpResponseBase:
    return download_file(download.name, BytesIO(download.data), download.media_type)


def series(scope: Scope, number: int) -> Download:
    sheet = series_sheet(scope.working(number).series)
    text = "".join(sheets.csv_text(sheet.header, sheet.rows))
    return Download(f"intervals-{number}.csv", "text/csv; charset=utf-8", text.encode())


# By route. Pages and the API give the same files.
DOWNLOADS: dict[str, Callable[[Scope, int], Download]] = {
    "results/<int:number>/series/": series,
    "results/<int:number>/workbook/": Scope.workbook,
    "results/<int:number>/proof/": Scope.proof,
    "letters/<int:number>/": Scope.letter,
    "letters/<int:number>/checkpoint/": Scope.letter_checkpoint,
}


def giving(make: Callable[[Scope, int], Download]) -> Callable[..., Download]:
    def download(request: HttpRequest, scope: Scope, number: int) -> Download:
        return make(scope, number)

    return download
