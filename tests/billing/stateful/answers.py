"""Many steps of a walk are refused or have nothing to do, and what held before them still does."""

import re

from billing.computing import planning

_CHANGES_NOTHING = re.compile(r"\s*(SELECT|WITH RECURSIVE|SAVEPOINT|RELEASE)\b")


class Answers:
    """Each is kept until the day changes or any statement writes, with an event or without."""

    def __init__(self):
        self.known = {}

    def watch(self, execute, sql, *arguments):
        if not _CHANGES_NOTHING.match(sql):
            self.known.clear()
        return execute(sql, *arguments)

    def __call__(self, question, *arguments):
        key = (planning.today(), question, arguments)
        if key not in self.known:
            self.known[key] = question(*arguments)
        return self.known[key]
