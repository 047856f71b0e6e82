"""Log lines that carry the id of the request which caused them."""

import json
import logging
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

request_id: ContextVar[str] = ContextVar("request_id", default="")


def _fields(record: logging.LogRecord) -> dict[str, Any]:
    """The request's id, and what was logged with `extra={"fields": ...}`."""
    fields = getattr(record, "fields", {})
    return {"request_id": request_id.get(), **fields} if request_id.get() else fields


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **_fields(record),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


class TextFormatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        fields = (f"{name}={value}" for name, value in _fields(record).items())
        line = " ".join([record.message, *fields])
        # Users' text must not start a line of its own, or drive a terminal.
        return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in line)


def configuration(form: str, level: str) -> dict[str, Any]:
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": JsonFormatter}, "text": {"()": TextFormatter}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": form}},
        "root": {"handlers": ["stderr"], "level": level.upper()},
        "loggers": {
            "django": {"handlers": [], "level": "NOTSET"},
            # Every request has a line of ours, with its status.
            "django.request": {"level": "ERROR"},
            # Its warnings repeat the error that is then raised.
            "psycopg": {"level": "ERROR"},
            # It warns whenever two requests arrive at once.
            "waitress.queue": {"level": "ERROR"},
        },
    }
