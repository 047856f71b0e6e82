"""Runs inside a process under test. It holds the process before a chosen SQL statement, so that a
test can strike at that point however fast the machine is."""

import json
import os
import re
import time
from itertools import count
from pathlib import Path

from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.backends.utils import CursorWrapper

# A small book then has many batches.
BATCH_SUBJECTS = 2


class Tripwire(AppConfig):
    name = "tests.faults"

    def ready(self):
        from billing.computing import runs

        runs.BATCH_SUBJECTS = int(os.environ.get("FAULT_BATCH_SUBJECTS", BATCH_SUBJECTS))
        if "FAULT_LOOK_SECONDS" in os.environ:
            from leafledger.background import schedule

            schedule._LOOK_SECONDS = int(os.environ["FAULT_LOOK_SECONDS"])
        if "FAULT_TRAP" in os.environ:
            _lay(**json.loads(os.environ["FAULT_TRAP"]))
        if "FAULT_RAISE" in os.environ:
            _break_rule(*os.environ["FAULT_RAISE"].split())


def _lay(folder, pattern, nth, after):
    folder, seen, armed = Path(folder), count(1), not after

    def watch(execute, sql, *arguments):
        nonlocal armed
        if armed and re.search(pattern, sql) and next(seen) == nth:
            _hold(folder, sql)
        armed = armed or bool(re.search(after, sql))
        return execute(sql, *arguments)

    def attach(connection, **kwargs):
        if watch not in connection.execute_wrappers:
            connection.execute_wrappers.append(watch)

    connection_created.connect(attach, weak=False)
    # PostgreSQL's COPY passes no execute wrapper.
    CursorWrapper.copy = lambda wrapper, sql: watch(wrapper.cursor.copy, sql)


def _hold(folder, sql):
    if (folder / "released").exists():
        return
    draft = folder / str(os.getpid())
    draft.write_text(sql)
    draft.rename(draft.with_suffix(".held"))
    while folder.exists() and not (folder / "released").exists():
        time.sleep(0.01)


def _break_rule(rule_id, subject):
    from tariffs.rules import all_rules

    rule = all_rules()[rule_id]
    sound = rule.calculate

    def calculate(read, period, trace):
        if period.subject == subject:
            raise ZeroDivisionError("made to fail")
        sound(read, period, trace)

    object.__setattr__(rule, "calculate", calculate)
