"""The built-in web server, with a worker of its own unless a broker is set."""

import threading
from importlib import import_module

import waitress
from django.conf import settings
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created

from leafkit.errors import Refused


def _map_database(connection: BaseDatabaseWrapper, **_: object) -> None:
    """Threads then share the system's cache of the file, where each would fill its own."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA mmap_size=2000000000")


class Server:
    """It takes the port at once, so that a port in use is reported before any long work."""

    def __init__(self, host: str, port: int) -> None:
        from leafledger.wsgi import application

        host = f"[{host}]" if ":" in host and "[" not in host else host
        proxy = {
            "trusted_proxy": settings.TRUSTED_PROXY,
            "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
        }
        try:
            self._server = waitress.create_server(
                application,
                listen=f"{host}:{port}",
                threads=8,
                ident="",
                max_request_body_size=settings.LARGEST_UPLOAD,
                # `select` fails on descriptors above 1,024.
                asyncore_use_poll=True,
                **(proxy if settings.PUBLIC_URLS else {}),
            )
        except (OSError, ValueError) as error:
            raise Refused(f"Cannot listen on {host}:{port}: {error}. Try another --port.") from None
        self.url = f"http://{host}:{getattr(self._server, 'effective_port', port)}/"

    def run(self) -> None:
        from leafledger.watchdog import keep_runs_moving

        connection_created.connect(_map_database)
        # Now, and not while the first visitor waits.
        import_module(settings.ROOT_URLCONF)
        threading.Thread(target=keep_runs_moving, name="watchdog", daemon=True).start()
        self._server.run()
