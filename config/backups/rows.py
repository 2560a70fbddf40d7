"""A table as lines of JSON that either database can load, value for value."""

import base64
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import connection, transaction
from django.db.models import AutoField, Field, JSONField, Model, TextField
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

# A calculation's row can be half a megabyte.
_FEW_ROWS, _MANY_ROWS = 50, 2000


@contextmanager
def snapshot() -> Iterator[None]:
    """A read-only transaction, in which all reads see one moment and no writer has to wait."""
    if connection.vendor == "postgresql":
        with transaction.atomic():
            _ask("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        _ask("BEGIN DEFERRED")  # `atomic` would take the write lock
        try:
            yield
        finally:
            connection.rollback()


def _ask(statement: str, *values: Any) -> Any:
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        row = cursor.fetchone() if cursor.description else None
    return row[0] if row else None


def fields_of(model: type[Model]) -> dict[str, "Field[Any, Any]"]:
    """The model's own stored fields, by column name."""
    own = (field for field in model._meta.concrete_fields if field.model is model)
    return {str(field.column): field for field in own if not field.generated}


def lines_of(model: type[Model]) -> Iterator[bytes]:
    fields = fields_of(model).values()
    # As text, so that JSON's null stays apart from SQL's.
    columns = [
        Cast(field.attname, TextField()) if isinstance(field, JSONField) else field.attname
        for field in fields
    ]
    bulky = any(field.get_internal_type() in ("JSONField", "BinaryField") for field in fields)
    rows = model._base_manager.order_by(model._meta.pk.attname).values_list(*columns)
    for row in rows.iterator(_FEW_ROWS if bulky else _MANY_ROWS):
        yield json.dumps(row, default=_as_text, separators=(",", ":")).encode() + b"\n"


def _as_text(value: object) -> str:
    match value:
        case bytes() | memoryview():
            return base64.b64encode(value).decode()
        case date() | time():
            return value.isoformat()
        case timedelta():
            return duration_iso_string(value)
        case Decimal() | UUID():
            return str(value)
    raise TypeError(f"A backup has no form for {type(value).__name__}")


def load(model: type[Model], columns: list[str], lines: Iterable[bytes]) -> None:
    """Replaces a table's rows by raw SQL, since the model would overwrite their timestamps."""
    by_column, quote = fields_of(model), connection.ops.quote_name
    fields = [by_column[column] for column in columns]
    rows = (
        [_for_database(*pair) for pair in zip(fields, json.loads(line), strict=True)]
        for line in lines
    )
    table, listed = quote(model._meta.db_table), ", ".join(map(quote, columns))
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(f"DELETE FROM {table}")
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {table} ({listed}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            places = ", ".join(["%s"] * len(columns))
            insert = f"INSERT INTO {table} ({listed}) VALUES ({places})"
            cursor.executemany(insert, rows)  # type: ignore[arg-type]


def _for_database(field: "Field[Any, Any]", value: Any) -> Any:
    if value is None:
        return None
    if isinstance(field, JSONField):
        # SQLite compares JSON as text, so it must be spelt as Django spells it, not as Postgres.
        return json.dumps(json.loads(value))
    return field.get_db_prep_save(field.to_python(value), connection)


def last_id(model: type[Model]) -> int | None:
    """The last id that the table gave out. History names deleted rows, so no id may be reused."""
    table, key = model._meta.db_table, model._meta.pk
    if not isinstance(key, AutoField):
        return None
    found: int | None
    if connection.vendor == "postgresql":
        sequence = "pg_get_serial_sequence(quote_ident(%s), %s)"
        found = _ask(f"SELECT pg_sequence_last_value({sequence})", table, key.column)
    else:
        found = _ask("SELECT seq FROM sqlite_sequence WHERE name = %s", table)
    highest = model._base_manager.order_by("pk").values_list("pk", flat=True).last()
    return max(found or 0, highest or 0) or None


def continue_after(model: type[Model], last: int) -> None:
    table, column = model._meta.db_table, model._meta.pk.column
    if connection.vendor == "postgresql":
        _ask("SELECT setval(pg_get_serial_sequence(quote_ident(%s), %s), %s)", table, column, last)
    else:
        _ask("DELETE FROM sqlite_sequence WHERE name = %s", table)
        _ask("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", table, last)
