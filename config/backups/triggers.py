"""Keeps the triggers for `permanent.RULES` in place.

They are not migrations, because SQLite drops a table's triggers whenever a migration remakes it,
and will not remake a table that another's trigger names. Every `migrate` ends by checking them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from config.backups.permanent import RULES, Permanent

_PREFIX = "permanent_"


@dataclass(frozen=True)
class Trigger:
    """`source` is the trigger's text as the database stores it, which shows if it changed."""

    name: str
    source: str
    statements: Sequence[str]


def before_migrating(plan: Sequence[object] = (), **_: Any) -> None:
    if plan:
        _remove()


def after_migrating(**_: Any) -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return  # the rules describe the newest tables only
    write = _for_postgres if connection.vendor == "postgresql" else _for_sqlite
    wanted = [trigger for rule in RULES for trigger in write(rule)]
    # Creating a trigger locks its table, so leave the triggers alone if they are right.
    if _installed() != {trigger.name: trigger.source for trigger in wanted}:
        with transaction.atomic(), connection.cursor() as cursor:
            _remove()
            for trigger in wanted:
                for statement in trigger.statements:
                    cursor.execute(statement)


def _installed() -> dict[str, str | None]:
    if connection.vendor == "postgresql":
        query = (
            "SELECT proname, CASE WHEN EXISTS (SELECT 1 FROM pg_trigger"
            " WHERE tgfoid = p.oid AND tgenabled = 'A') THEN prosrc END"
            " FROM pg_proc p WHERE pg_function_is_visible(p.oid)"
            " AND prorettype = 'trigger'::regtype"
        )
    else:
        query = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger'"
    with connection.cursor() as cursor:
        cursor.execute(query)
        return {name: source for name, source in cursor.fetchall() if name.startswith(_PREFIX)}


def _remove() -> None:
    drop = "DROP FUNCTION {}() CASCADE" if connection.vendor == "postgresql" else "DROP TRIGGER {}"
    with transaction.atomic(), connection.cursor() as cursor:
        for name in _installed():
            cursor.execute(drop.format(connection.ops.quote_name(name)))


def _forbidden_update(rule: Permanent, differs: str) -> str:
    if not rule.may_change:
        return rule.fixed_if
    changes = []
    for column in (str(field.column) for field in rule.model._meta.concrete_fields):
        change = f'NEW."{column}" {differs} OLD."{column}"'
        if allowed := rule.may_change.get(column):
            change += f" AND NOT ({allowed})"
        changes.append(f"({change})")
    return f"({rule.fixed_if}) AND ({' OR '.join(changes)})"


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _for_postgres(rule: Permanent) -> Iterator[Trigger]:
    table = rule.model._meta.db_table
    refuse = f"RAISE integrity_constraint_violation USING MESSAGE = {_quoted(rule.refusal)};"
    update = _forbidden_update(rule, "IS DISTINCT FROM")
    for event, each, body in (
        ("update", "ROW", f"IF {update} THEN {refuse} END IF; RETURN NEW;"),
        ("delete", "ROW", f"IF {rule.kept_if} THEN {refuse} END IF; RETURN OLD;"),
        ("truncate", "STATEMENT", refuse),
    ):
        name, source = f"{_PREFIX}{table}_{event}", f"BEGIN {body} END"
        statements = (
            f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $${source}$$",
            f"CREATE TRIGGER {name} BEFORE {event} ON {table}"
            f" FOR EACH {each} EXECUTE FUNCTION {name}()",
            # Without ALWAYS, a session could skip the trigger by declaring itself a replica.
            f"ALTER TABLE {table} ENABLE ALWAYS TRIGGER {name}",
        )
        yield Trigger(name, source, statements)


def _for_sqlite(rule: Permanent) -> Iterator[Trigger]:
    """OR REPLACE deletes conflicting rows without firing delete triggers, so it is guarded too."""
    table = rule.model._meta.db_table
    same_key = " OR ".join(
        "(" + " AND ".join(f'kept."{column}" = NEW."{column}"' for column in key) + ")"
        for key in _unique_keys(rule.model)
    )
    still_kept = rule.kept_if.replace("OLD.", "kept.")
    in_the_way = f"SELECT 1 FROM {table} kept WHERE ({same_key}) AND ({still_kept})"
    update = _forbidden_update(rule, "IS NOT")
    for event, condition in (
        ("insert", f"EXISTS ({in_the_way})"),
        ("update", f"({update}) OR EXISTS ({in_the_way} AND kept.rowid <> OLD.rowid)"),
        ("delete", rule.kept_if),
    ):
        name = f"{_PREFIX}{table}_{event}"
        source = (
            f"CREATE TRIGGER {name} BEFORE {event} ON {table} WHEN {condition}"
            f" BEGIN SELECT RAISE(ABORT, {_quoted(rule.refusal)}); END"
        )
        yield Trigger(name, source, [source])


def _unique_keys(model: type[Model]) -> list[list[str]]:
    with connection.cursor() as cursor:
        constraints = connection.introspection.get_constraints(cursor, model._meta.db_table)
    keys = (each for each in constraints.values() if each["unique"] or each["primary_key"])
    return sorted(key["columns"] for key in keys)
