"""The built-in web server, with a worker of its own unless a broker is set."""

import waitress
from django.conf import settings

from billing import tasks
from leafkit.errors import Refused
from leafledger import celery

LARGEST_UPLOAD = 4 * 2**30


class Server:
    """It takes the port at once, so that a port in use is reported before any long work."""

    def __init__(self, host: str, port: int) -> None:
        from leafledger.wsgi import application

        try:
            self._server = waitress.create_server(
                application,
                listen=f"{host}:{port}",
                threads=8,
                ident="",
                max_request_body_size=LARGEST_UPLOAD,
            )
        except (OSError, ValueError) as error:
            raise Refused(f"Cannot listen on {host}:{port}: {error}. Try another --port.") from None
        self.url = f"http://{host}:{getattr(self._server, 'effective_port', port)}/"

    def run(self) -> None:
        if not settings.HAS_BROKER:
            celery.start_worker_thread()
            tasks.resume_runs()
        self._server.run()
