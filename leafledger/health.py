"""`/healthz`: whether the site can reach its database and its broker."""

import logging

from django.conf import settings
from django.db import Error
from django.http import JsonResponse

from audit import ledger
from leafledger import celery

log = logging.getLogger(__name__)


def report() -> JsonResponse:
    """Pages work without the broker, so only the database decides the HTTP status."""
    parts = {"database": _database()}
    if settings.HAS_BROKER:
        parts["broker"] = "ok" if celery.broker_answers() else "down"
    serving = parts["database"] == "ok"
    status = "down" if not serving else "degraded" if "down" in parts.values() else "ok"
    return JsonResponse(
        {"status": status, **parts},
        status=200 if serving else 503,
        headers={"Cache-Control": "no-store"},
    )


def _database() -> str:
    try:
        ledger.head_seq()
    except Error as error:
        log.error("The database failed: %s", error)
        return "down"
    return "ok"
