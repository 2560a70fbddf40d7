"""Builds common data once, and gives later tests the same rows without the work.

A step is replayed only onto a database that is, row for row, what the step first started from.
"""

import hashlib
from functools import cache

from django.apps import apps
from django.db import connection

_recorded = {}


def afresh(step, build):
    return build()


def replayed(step, build):
    """`step` names all that `build` depends on besides the database. `build` returns a key."""
    before = _rows()
    start = step, hashlib.sha256(repr(before).encode()).digest()
    if start in _recorded:
        added, key = _recorded[start]
        _insert(added)
        return key
    key, after = build(), _rows()
    if all(after[table][: len(rows)] == rows for table, rows in before.items()):
        _recorded[start] = {table: after[table][len(before[table]) :] for table in after}, key
    return key


@cache
def _columns():
    """Of each table that the product fills, with its key first."""
    quoted, columns = connection.ops.quote_name, {}
    for model in apps.get_models(include_auto_created=True):
        if model._meta.app_label not in ("auth", "contenttypes"):
            fields = sorted(model._meta.local_concrete_fields, key=lambda f: not f.primary_key)
            columns[quoted(model._meta.db_table)] = [quoted(each.column) for each in fields]
    return columns


def _rows():
    with connection.cursor() as cursor:
        return {
            table: cursor.execute(f"SELECT {', '.join(columns)} FROM {table} ORDER BY 1").fetchall()
            for table, columns in _columns().items()
        }


def _insert(added):
    with connection.cursor() as cursor:
        for table, columns in _columns().items():
            if added[table]:
                names, places = ", ".join(columns), ", ".join(["%s"] * len(columns))
                cursor.executemany(f"INSERT INTO {table} ({names}) VALUES ({places})", added[table])
