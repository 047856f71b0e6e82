"""One file from a server, with a time-out, a few tries and a limit on size."""

import time
from concurrent.futures import Future
from http import HTTPStatus
from http.client import HTTPException
from threading import Thread
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, build_opener

from django.conf import settings

# A month of every zone is under 1 MB as text.
MOST_BYTES = 16 * 2**20
PAUSES = (0.5, 2.0)  # in seconds, before each further try
_THIS_MACHINE = ("127.0.0.1", "localhost", "::1")


class Failed(Exception):
    """The server answered, but not with the file."""


class NotPublished(Failed):
    pass


class Unreachable(Failed):
    """No whole answer came in time."""


class _Passing(Failed):
    """Another try may go better."""


class _SameHost(HTTPRedirectHandler):
    def redirect_request(self, *args: Any) -> Any:
        request, *_, target = args
        old, new = urlsplit(request.full_url), urlsplit(target)
        if new.hostname != old.hostname or new.scheme not in (old.scheme, "https"):
            raise Failed(f"the server points elsewhere, to {target}")
        return super().redirect_request(*args)


def download(url: str) -> bytes:
    for pause in PAUSES:
        try:
            return _in_time(url)
        except (_Passing, Unreachable):
            time.sleep(pause)
    return _in_time(url)


def _in_time(url: str) -> bytes:
    """A socket's time-out starts again with each byte, so a thread holds the whole to one."""
    answer: Future[bytes] = Future()

    def work() -> None:
        try:
            answer.set_result(_get(url, settings.FETCH_SECONDS))
        except Exception as error:
            answer.set_exception(error)

    Thread(target=work, daemon=True).start()
    try:
        return answer.result(settings.FETCH_SECONDS)
    except TimeoutError:
        raise Unreachable(f"no whole answer in {settings.FETCH_SECONDS} s") from None


def _get(url: str, seconds: float) -> bytes:
    deadline, body = time.monotonic() + seconds, bytearray()
    proxies = ProxyHandler({} if urlsplit(url).hostname in _THIS_MACHINE else None)
    try:
        with build_opener(proxies, _SameHost).open(url, timeout=seconds) as response:
            while piece := response.read1(2**16):
                body += piece
                if len(body) > MOST_BYTES:
                    raise Failed(f"it is over {MOST_BYTES // 2**20} MB")
                if time.monotonic() > deadline:
                    raise TimeoutError
            if response.length:
                raise _Passing("it was cut off")
    except HTTPError as error:
        error.close()
        raise _status(error.code) from None
    except URLError as error:
        raise Unreachable(f"the server cannot be reached: {error.reason}") from None
    except TimeoutError:
        raise
    except (HTTPException, OSError, ValueError) as error:
        raise _Passing(f"the connection failed ({type(error).__name__})") from None
    return bytes(body)


def _status(code: int) -> Failed:
    if code in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
        return NotPublished("it is not published")
    passing = code >= HTTPStatus.INTERNAL_SERVER_ERROR or code == HTTPStatus.TOO_MANY_REQUESTS
    return (_Passing if passing else Failed)(f"the server answered with status {code}")
