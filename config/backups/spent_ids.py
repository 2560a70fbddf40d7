"""When a migration remakes a table, SQLite forgets the ids of its deleted rows.

A new record would then take one of them, and with it the deleted record's history.
"""

from collections.abc import Sequence
from typing import Any

from django.db import connection

_last_ids: dict[str, int] = {}


def before_migrating(plan: Sequence[object] = (), **_: Any) -> None:
    if plan and connection.vendor == "sqlite" and connection.introspection.table_names():
        with connection.cursor() as cursor:
            _last_ids.update(cursor.execute("SELECT name, seq FROM sqlite_sequence").fetchall())


def after_migrating(**_: Any) -> None:
    while _last_ids:
        table, last = _last_ids.popitem()
        with connection.cursor() as cursor:
            cursor.execute(
                "UPDATE sqlite_sequence SET seq = max(seq, %s) WHERE name = %s", [last, table]
            )
