"""Reads a site's environment variables. A bad one stops the program with one clear line.

Only DATABASE_URL goes through django-environ. Its other readers take a mistyped `yes` for no, which
would turn TLS off, and a password that starts with `$` for the name of another variable.
"""

import os
import re
import sys
import warnings
from datetime import time
from importlib.util import find_spec
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any, NoReturn
from urllib.parse import SplitResult, parse_qsl, urlsplit

from audit.actors import ROLES
from leafledger.home import DATABASE

_SHORTEST_KEY = 50


def text(name: str) -> str:
    return os.environ.get(name, "").strip()


def _stop(name: str, fault: str) -> NoReturn:
    # The value is left out, since it may hold a password.
    sys.exit(f"{name} {fault}.")


def choice(name: str, choices: tuple[str, ...], default: str) -> str:
    value = text(name).lower() or default
    return value if value in choices else _stop(name, f"must be one of {', '.join(choices)}")


def count(name: str, default: int) -> int:
    if not (value := text(name)):
        return default
    if not (value.isascii() and value.isdigit() and len(value) < 10 and int(value)):
        _stop(name, "must be a whole number above 0")
    return int(value)


def rate(name: str, default: str) -> str:
    value = text(name) or default
    if not re.fullmatch("[1-9][0-9]{0,17}/(second|minute|hour|day)", value):
        _stop(name, f"must be a number for each second, minute, hour or day, such as {default}")
    return value


def parse_time(clock: str) -> time:
    if not (match := re.fullmatch("([01]?[0-9]|2[0-3]):([0-5][0-9])", clock)):
        raise ValueError("must be a time on the 24-hour clock, such as 05:30")
    return time(int(match[1]), int(match[2]))


def time_of_day(name: str) -> time | None:
    try:
        return parse_time(text(name)) if text(name) else None
    except ValueError as error:
        _stop(name, str(error))


def path(name: str) -> Path | None:
    return Path(text(name)) if text(name) else None


def proxies() -> list[IPv4Network | IPv6Network]:
    name = "LEAFLEDGER_PROXY"
    listed = "0.0.0.0/0,::/0" if text(name) == "*" else text(name) or "127.0.0.1"
    try:
        return [ip_network(part.strip()) for part in listed.split(",")]
    except ValueError:
        _stop(name, "must be *, or addresses or networks joined by commas: 10.0.0.5,172.16.0.0/12")


def secret_key() -> str:
    key = text("LEAFLEDGER_SECRET_KEY")
    if 0 < len(key) < _SHORTEST_KEY:
        _stop("LEAFLEDGER_SECRET_KEY", f"must have at least {_SHORTEST_KEY} characters")
    return key


def _url(name: str, value: str, schemes: tuple[str, ...], example: str) -> SplitResult:
    try:
        url = urlsplit(value)
        if url.scheme in schemes and url.port != 0:
            return url
    except ValueError:
        pass
    _stop(name, f"must look like {example}")


def public_urls() -> list[SplitResult]:
    name, example = "LEAFLEDGER_URL", "https://billing.example.com, with no path"
    values = filter(None, map(str.strip, text(name).split(",")))
    urls = [_url(name, value, ("http", "https"), example) for value in values]
    if any(not url.hostname or url.username or url.path.strip("/") or url.query for url in urls):
        _stop(name, f"must look like {example}")
    if len({url.scheme for url in urls}) > 1:
        _stop(name, "cannot mix http and https")
    return urls


def price_server() -> str:
    name, example = "LEAFLEDGER_NYISO_URL", "https://mis.nyiso.com/public/csv"
    if text(name) and not _url(name, text(name), ("http", "https"), example).hostname:
        _stop(name, f"must look like {example}")
    return text(name)


def switch(name: str, default: bool = False) -> bool:
    on = ("yes", "true", "1")
    return choice(name, (*on, "no", "false", "0"), str(default).lower()) in on


def addresses(name: str) -> list[str]:
    listed = [part.strip() for part in text(name).split(",") if part.strip()]
    if not all(re.fullmatch(r"[^@\s]+@[^@\s]+", address) for address in listed):
        _stop(name, "must be e-mail addresses joined by commas")
    return listed


def issuer() -> str:
    """The OpenID Connect provider. Plain http is only for one on this machine."""
    name, example = "LEAFLEDGER_OIDC_ISSUER", "https://login.example.com/tenant"
    if not text(name):
        return ""
    url = _url(name, text(name), ("http", "https"), example)
    is_local = url.hostname in ("127.0.0.1", "localhost", "::1")
    if not url.hostname or url.query or (url.scheme == "http" and not is_local):
        _stop(name, f"must look like {example}")
    for needed in ("LEAFLEDGER_OIDC_CLIENT_ID", "LEAFLEDGER_OIDC_ROLES"):
        if not text(needed):
            _stop(name, f"needs {needed}")
    return text(name)


def group_roles() -> dict[str, str]:
    """By group, in the order given. Semicolons part them, since a group's name may hold commas."""
    name, roles = "LEAFLEDGER_OIDC_ROLES", {}
    for pair in filter(str.strip, text(name).split(";")):
        role, _, group = map(str.strip, pair.partition("="))
        if role not in ROLES or not group or group in roles:
            _stop(name, f"must be ROLE=GROUP;ROLE=GROUP, each group once, of {', '.join(ROLES)}")
        roles[group] = role
    return roles


def passwords() -> str:
    name = "LEAFLEDGER_PASSWORDS"
    whose = choice(name, ("all", "parties", "none"), "all")
    if whose != "all" and not issuer():
        _stop(name, "would leave staff no way in. Set LEAFLEDGER_OIDC_ISSUER first")
    return whose


def _need_extra(name: str, module: str) -> None:
    if not find_spec(module):
        _stop(name, f"needs {module}. In a checkout, install it with: pip install '.[servers]'")


def database(home: Path) -> dict[str, Any]:
    name, example = "DATABASE_URL", "postgres://USER:PASSWORD@HOST:5432/NAME, percent-encoded"
    if not text(name):
        return {
            "ENGINE": "leafledger.sqlite",
            "NAME": home / DATABASE,
            "OPTIONS": {
                "transaction_mode": "IMMEDIATE",
                "timeout": 300,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA cache_size=-65536",
            },
        }
    if not _url(name, text(name), ("postgres", "postgresql"), example).path.strip("/"):
        _stop(name, f"names no database. It must look like {example}")
    _need_extra(name, "psycopg")
    import environ

    try:
        with warnings.catch_warnings(action="error"):
            server = environ.Env.db_url_config(text(name))
    except (ValueError, Warning):
        _stop(name, f"must look like {example}")
    # Keep-alives notice a server that vanished without closing the connection.
    patience = {"connect_timeout": 10, "keepalives_idle": 30, "keepalives_interval": 10}
    return server | {"OPTIONS": patience | server.get("OPTIONS", {})}


def broker() -> str:
    name, example = "CELERY_BROKER_URL", "redis://:PASSWORD@HOST:6379/0"
    if text(name):
        url = _url(name, text(name), ("redis", "rediss"), example)
        number = url.path.strip("/")
        if number and not (number.isascii() and number.isdigit()):
            _stop(name, f"must look like {example}")
        _check_tls_options(name, dict(parse_qsl(url.query)))
        _need_extra(name, "redis")
    return text(name)


def _check_tls_options(name: str, options: dict[str, str]) -> None:
    # Kombu takes a value that it does not know to mean that nothing is checked.
    known = ("required", "optional", "none", "CERT_REQUIRED", "CERT_OPTIONAL", "CERT_NONE")
    if options.get("ssl_cert_reqs", "required") not in known:
        _stop(name, "must have ssl_cert_reqs=required or ssl_cert_reqs=none")
    for option in ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile"):
        if option in options and not os.path.isfile(options[option]):
            _stop(name, f"has an {option} that is not a file")


def usable_cores() -> int:
    """Within a container's limit, which `os.cpu_count` ignores."""
    # Late, since most commands need no count.
    from loky import cpu_count

    return cpu_count()
