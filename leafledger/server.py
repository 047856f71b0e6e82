"""The built-in web server, with a worker of its own unless a broker is set."""

import json
import threading
from importlib import import_module
from ipaddress import ip_address
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import waitress
from django.conf import settings
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from waitress.channel import HTTPChannel
from waitress.proxy_headers import proxy_headers_middleware
from waitress.task import ErrorTask

from leafkit.errors import Refused
from leafkit.scratch import scratch_folder


def _map_database(connection: BaseDatabaseWrapper, **_: object) -> None:
    """Threads then share the system's cache of the file, where each would fill its own."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA mmap_size=2000000000")


def behind_proxies(application: WSGIApplication) -> WSGIApplication:
    """Waitress can believe one address, or all. This believes those in some networks."""
    headers = {"x-forwarded-for", "x-forwarded-proto"}
    with_headers = proxy_headers_middleware(application, "*", trusted_proxy_headers=headers)
    without_headers = proxy_headers_middleware(application)
    networks = settings.TRUSTED_PROXIES if settings.PUBLIC_URLS else []

    def choose(environ: WSGIEnvironment, start_response: StartResponse) -> Any:
        peer = ip_address(environ["REMOTE_ADDR"])
        is_proxy = any(peer in network for network in networks)
        return (with_headers if is_proxy else without_headers)(environ, start_response)

    return choose


class _Refusal(ErrorTask):
    """Waitress refuses some requests before Django sees them. API clients still get a problem."""

    def execute(self) -> None:
        from leafledger.api import problems

        if not (getattr(self.request, "path", None) or "").startswith("/api/"):
            super().execute()
            return
        error = self.request.error
        too_large = f"A request must be under {settings.LARGEST_UPLOAD // 2**20:,} MB."
        details = problems.plain(error.code, too_large if error.code == 413 else error.body)
        body = json.dumps(details).encode()
        self.status = f"{error.code} {error.reason}"
        self.response_headers.append(("Content-Type", problems.MEDIA_TYPE))
        self.set_close_on_finish()
        self.content_length = len(body)
        self.write(body)


class _Channel(HTTPChannel):
    error_task_class = _Refusal


class Server:
    """Takes the port at once, so that a port in use is reported before any long work."""

    def __init__(self, host: str, port: int) -> None:
        from leafledger.wsgi import application

        host = f"[{host}]" if ":" in host and "[" not in host else host
        listeners: dict[int, Any] = {}
        try:
            self._server = waitress.create_server(
                behind_proxies(application),
                map=listeners,
                listen=f"{host}:{port}",
                threads=8,
                ident="",
                max_request_body_size=settings.LARGEST_UPLOAD,
                # `select` fails on descriptors above 1,024.
                asyncore_use_poll=True,
                clear_untrusted_proxy_headers=False,
            )
        except (OSError, ValueError) as error:
            raise Refused(f"Cannot listen on {host}:{port}: {error}. Try another --port.") from None
        for listener in listeners.values():
            listener.channel_class = _Channel
        self.url = f"http://{host}:{getattr(self._server, 'effective_port', port)}/"

    def run(self) -> None:
        from leafledger.background.schedule import keep_schedule
        from leafledger.background.summing import keep_summaries
        from leafledger.background.watchdog import keep_runs_moving

        connection_created.connect(_map_database)
        # Now, and not while the first visitor waits.
        import_module(settings.ROOT_URLCONF)
        threading.Thread(target=keep_runs_moving, name="watchdog", daemon=True).start()
        threading.Thread(target=keep_summaries, name="summing", daemon=True).start()
        if at := settings.DAILY_AT:
            threading.Thread(target=keep_schedule, args=[at], name="schedule", daemon=True).start()
        # Django's own files for large uploads go where the next server clears them, after a kill.
        with scratch_folder(settings.HOME) as settings.FILE_UPLOAD_TEMP_DIR:
            self._server.run()
