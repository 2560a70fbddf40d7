"""The tables as a given set of migrations leaves them, which today's models may not describe."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from config.backups import triggers

Migration = tuple[str, str]
Models = dict[str, type[Model]]

_MIGRATIONS_TABLE = "django_migrations"
_SIGNS_OF_USE = {"accounts_user", "accounts_organisation", "core_change"}


def applied() -> list[Migration]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown(migrations: Collection[Migration]) -> list[Migration]:
    known = MigrationLoader(None).graph.nodes
    return [each for each in migrations if each not in known]


def models_after(migrations: Collection[Migration]) -> Models:
    """The models as these migrations leave them, by table name."""
    if not migrations:
        return {}
    apps = MigrationLoader(None).project_state(list(migrations)).apps
    models = apps.get_models(include_auto_created=True)
    with_tables = (model for model in models if model._meta.managed and not model._meta.proxy)
    return {model._meta.db_table: model for model in with_tables}


def other_tables(models: Models) -> list[str]:
    return sorted(set(connection.introspection.table_names()) - {*models, _MIGRATIONS_TABLE})


def in_use(models: Models) -> bool:
    """Whether the database holds real data, and not just the rows that a first start makes."""
    present = set(connection.introspection.table_names()) & set(models)
    return any(models[table]._base_manager.exists() for table in present & _SIGNS_OF_USE)


def is_empty() -> bool:
    """Tables count as ours even if their migration was killed before it could be recorded."""
    migrations = applied()
    if unknown(migrations):
        return False
    models = models_after(MigrationLoader(None).graph.leaf_nodes()) | models_after(migrations)
    return not (other_tables(models) or in_use(models))


def rebuild(migrations: Collection[Migration]) -> None:
    """Drops every table. The triggers stay away until the next `migrate`."""
    triggers.before_migrating(plan=list(migrations))
    with connection.schema_editor() as editor:
        for table in connection.introspection.table_names():
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})
    executor = MigrationExecutor(connection)
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [step for step in everything if (step[0].app_label, step[0].name) in migrations]
    executor.migrate(list(migrations), plan)
