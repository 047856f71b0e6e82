"""`/healthz`: the database, the broker, room on the disks, a pause, and the daily run."""

import logging
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.db import Error, connection
from django.http import JsonResponse

from audit import breaks, ledger
from audit.log import witness
from leafkit.errors import Refused
from leafkit.scratch import is_disk_full
from leafledger import celery
from leafledger.daily import reports

log = logging.getLogger(__name__)
_LEAST_FREE_BYTES = 16 * 2**20
_PROBE_BYTES = 2**16


def report() -> JsonResponse:
    """Pages work without the broker, but nobody can log in where nothing can be written."""
    parts = {"database": _database()}
    if settings.HAS_BROKER:
        parts["broker"] = "ok" if celery.broker_answers() else "down"
    serving = parts["database"] == "ok"
    database = Path(connection.settings_dict["NAME"]) if connection.vendor == "sqlite" else None
    if database and database.is_file() and _is_full(database.parent, database.stat().st_size):
        parts["disk"], serving = "full", False
    elif _is_full(None) or _is_full(settings.HOME):
        parts["disk"] = "full"
    if serving and _is_paused():
        parts["handover"] = "paused"
    status = "down" if not serving else "ok" if set(parts.values()) == {"ok"} else "degraded"
    return JsonResponse(
        {"status": status, **parts, **(_daily() if serving else {})},
        status=200 if serving else 503,
        headers={"Cache-Control": "no-store"},
    )


def _is_paused() -> bool:
    with suppress(Error, OSError, Refused):
        witness.watch()
    return bool(breaks.pause())


def _daily() -> dict[str, str | None]:
    """Nothing on a site that has never done a daily run, and is not set to."""
    if not (settings.DAILY_AT or reports.starts().exists()):
        return {}
    moment = reports.last_success()
    return {"daily_last_succeeded_at": moment.isoformat(timespec="seconds") if moment else None}


def _is_full(folder: Path | None, file_size: int = 0) -> bool:
    """By default, the temporary folder. `file_size` is that of a file there which must grow."""
    if sys.platform != "win32":
        import resource

        if 0 <= resource.getrlimit(resource.RLIMIT_FSIZE)[0] < file_size + _PROBE_BYTES:
            return True
    try:
        # A quota shows only when something is written.
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(bytes(_PROBE_BYTES))
        return shutil.disk_usage(folder or tempfile.gettempdir()).free < _LEAST_FREE_BYTES
    except OSError as error:
        return is_disk_full(error)


def _database() -> str:
    try:
        ledger.head_seq()
    except Error as error:
        log.error("The database failed: %s", error)
        return "down"
    return "ok"
