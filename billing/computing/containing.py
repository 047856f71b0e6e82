"""Keeps an error in one package's schedule or cohort from stopping the other rules."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import DatabaseError, InterfaceError

from leafkit.errors import Refused
from leafkit.rule import Rule
from tariffs.discovery import FOUND

log = logging.getLogger(__name__)
# The machine failed, and not the rule's code, so the work is tried again.
MACHINE_ERRORS = (DatabaseError, InterfaceError, OSError, MemoryError)


@contextmanager
def contained(rule: Rule, instead: Callable[[], object] = lambda: None) -> Iterator[None]:
    try:
        yield
    except (*MACHINE_ERRORS, Refused):
        raise
    except Exception:
        if not any(rule in found.package.rules for found in FOUND.values()):
            raise
        log.exception("The periods of %s could not be found", rule.id)
        instead()
