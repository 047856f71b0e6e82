"""A stand-in for NYISO's site on this machine, with made-up prices."""

import io
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from zipfile import ZipFile

from leafkit.spans import HOUR, clock
from tests.support import days

HEADER = (
    "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr),"
    "Marginal Cost Congestion ($/MWHr)"
)


def prices_csv(first, last=None, price=30):
    hours = map(clock, range(*days(first, last), HOUR))
    rows = (f"{hour:%m/%d/%Y %H:%M},GENESE,61753,{price},0,0" for hour in hours)
    return "\r\n".join([HEADER, *rows, ""]).encode()


def archive(month, without=(), price=30):
    stream = io.BytesIO()
    with ZipFile(stream, "w") as zipped:
        for day in days(month).days():
            if day.day not in without:
                zipped.writestr(f"{day:%Y%m%d}damlbmp_zone.csv", prices_csv(str(day), price=price))
    return stream.getvalue()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.removeprefix("/damlbmp/")
        self.server.asked.append(name)
        answer = self.server.files.get(name, 404)
        if isinstance(answer, list):
            answer = answer.pop(0)
        with suppress(ConnectionError):
            if isinstance(answer, int):
                self.send_error(answer)
            elif isinstance(answer, bytes):
                self.begin(len(answer))
                self.wfile.write(answer)
            else:
                answer(self)

    def begin(self, length):
        self.send_response(200)
        self.send_header("Content-Length", str(length))
        self.end_headers()

    def log_message(self, *arguments):
        pass


@contextmanager
def price_server():
    """`files` has, by name: bytes, a status, a function of the handler, or a list of those."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.files, server.asked, server.stopped = {}, [], Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.stopped.set()
            server.shutdown()
