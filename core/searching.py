"""Finding a part of a name, and the indexes that keep that quick on Postgres."""

import logging
from typing import Any, TypeVar

from django.db import DatabaseError, migrations, transaction
from django.db.models import Model, Q, QuerySet

from core.paging import containing

Record = TypeVar("Record", bound=Model)

_MANY = 900

logger = logging.getLogger(__name__)


def matching(records: QuerySet[Record], text: str, *names: str) -> QuerySet[Record]:
    """Searches fields of several tables, each in its own subquery so that it can use its index."""
    if not text:
        return records
    keys = records.model._base_manager.order_by().values_list("pk", flat=True)
    first, *others = (keys.filter(containing(text, name)) for name in names)
    found = list(first.union(*others, all=True)[:_MANY])
    # With this many matches, a plain scan soon fills a page.
    return records.filter(containing(text, *names) if len(found) == _MANY else Q(pk__in=found))


def search_index(table: str, column: str) -> migrations.RunPython:
    """Search still works without it, so a server that lacks pg_trgm is only warned."""
    name = f"{table}_{column}_search"

    def add(_: Any, editor: Any) -> None:
        if editor.connection.vendor != "postgresql":
            return
        try:
            with transaction.atomic(editor.connection.alias):
                editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
                editor.execute(
                    f'CREATE INDEX {name} ON {table} USING gin (UPPER("{column}") gin_trgm_ops)'
                    " WITH (fastupdate = off)"
                )
        except DatabaseError as error:
            logger.warning("Searches of %s will have no index: %s", table, error)

    def remove(_: Any, editor: Any) -> None:
        editor.execute(f"DROP INDEX IF EXISTS {name}")

    return migrations.RunPython(add, remove)
