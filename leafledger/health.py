"""`/healthz`: whether the site can reach its database and its broker, and the day's work."""

import logging

from django.conf import settings
from django.db import Error
from django.http import JsonResponse

from audit import ledger
from leafledger import celery
from leafledger.daily import reports
from leafledger.daily.configured import configured

log = logging.getLogger(__name__)


def report() -> JsonResponse:
    """Pages work without the broker, so only the database decides the HTTP status."""
    parts = {"database": _database()}
    if settings.HAS_BROKER:
        parts["broker"] = "ok" if celery.broker_answers() else "down"
    serving = parts["database"] == "ok"
    status = "down" if not serving else "degraded" if "down" in parts.values() else "ok"
    return JsonResponse(
        {"status": status, **parts, **(_daily() if serving else {})},
        status=200 if serving else 503,
        headers={"Cache-Control": "no-store"},
    )


def _daily() -> dict[str, str | None]:
    """Nothing on a site that has never done the day's work, and is not set to."""
    if not (configured().at or reports.starts().exists()):
        return {}
    moment = reports.last_success()
    return {"daily_last_succeeded_at": moment.isoformat(timespec="seconds") if moment else None}


def _database() -> str:
    try:
        ledger.head_seq()
    except Error as error:
        log.error("The database failed: %s", error)
        return "down"
    return "ok"
