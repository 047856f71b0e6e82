"""Rows that are worked out once in each worker, and put into each test's transaction."""

import shutil
from copy import deepcopy
from inspect import signature
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.conf import settings
from django.db import connection, transaction

from audit import bulk, ledger


class Prebuilt:
    """What `build` adds to a new database. It may change rows too, but not remove any."""

    def __init__(self, build):
        self.build, self.follows = build, ledger.head_seq()
        with transaction.atomic():
            self.before = _all_rows()
            build()
            self.after = _all_rows()
            transaction.set_rollback(True)

    def restore(self):
        # An event's hash covers those before it, so the rows cannot follow another fixture's.
        if ledger.head_seq() != self.follows:
            self.build()
            return
        for model, rows in self.after.items():
            fields, before = model._meta.concrete_fields, self.before[model]
            added = (row for key, row in rows.items() if key not in before)
            stored = ([_stored(*cell) for cell in zip(fields, row, strict=True)] for row in added)
            bulk.insert_values(model, [field.column for field in fields], stored)
            for key, row in before.items():
                if rows[key] != row:
                    names = (field.attname for field in fields)
                    model._base_manager.filter(pk=key).update(
                        **dict(zip(names, rows[key], strict=True))
                    )


def prebuilt(build):
    """A fixture that is built for its first test. Later ones get its rows, the log's key, and a
    copy of what it gave. It takes `site`, and otherwise only fixtures of the whole session."""
    first = SimpleNamespace(rows=None)

    @pytest.fixture(name=build.__name__)
    def fixture(site, request, tmp_path_factory):
        given = [request.getfixturevalue(name) for name in signature(build).parameters]
        keys = settings.LOG_KEY_FILE.parent
        if first.rows is None:
            first.site, first.keys = site, tmp_path_factory.mktemp("keys")
            first.rows = Prebuilt(lambda: setattr(first, "value", build(*given)))
            if keys.exists():
                shutil.copytree(keys, first.keys, dirs_exist_ok=True)
        elif ledger.head_seq() != first.rows.follows:
            return build(*given)
        elif any(first.keys.iterdir()):
            shutil.copytree(first.keys, keys)
        first.rows.restore()
        return deepcopy(first.value, {id(first.site): site})

    return fixture


def _stored(field, value):
    return field.get_db_prep_save(value, connection)


def _all_rows():
    found = {}
    for model in apps.get_models(include_auto_created=True):
        names = [field.attname for field in model._meta.concrete_fields]
        found[model] = {key: row for key, *row in model._base_manager.values_list("pk", *names)}
    return found
