"""Fills an empty installation from a backup. It checks what it can before changing anything."""

import time
from contextlib import ExitStack
from pathlib import Path

from django.core.files.base import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction

from config.backups import archive, keys, rows, schema
from config.backups.archive import FILES, Manifest, Reader
from config.backups.errors import BackupError
from config.backups.store import stored_names

_SECONDS_FOR_OTHERS_TO_LEAVE = 3


def check(path: Path) -> Manifest:
    with archive.reading(path) as reader:
        _models_of(reader)
        return reader.manifest


def restore(path: Path) -> tuple[Manifest, list[str]]:
    """Returns the backup's manifest, and notes for the operator."""
    with archive.reading(path) as reader:
        manifest, models = reader.manifest, _models_of(reader)
        _refuse_unless_empty()
        _refuse_unless_alone()
        notes = _compare_keys(reader)
        to_store = _files_to_store(manifest)

        schema.rebuild(manifest.migrations)
        # `undo` closes before the commit, since a commit may succeed even if it reports an error.
        with transaction.atomic(), ExitStack() as undo:
            _load_tables(reader, models)
            for name in to_store:
                _store(reader, name, undo)
            _take_keys(reader, undo)
            undo.pop_all()
    try:
        call_command("migrate", interactive=False, verbosity=0)
        for key in keys.KEYS:
            keys.adopt(key)
        if connection.vendor == "postgresql":
            connection.cursor().execute("ANALYZE")
    except DatabaseError as error:
        raise BackupError(
            f"The backup is restored, but not yet upgraded: {error}\nRun `fluebook migrate`."
        ) from None
    return manifest, notes


def _models_of(reader: Reader) -> schema.Models:
    manifest = reader.manifest
    if schema.unknown(manifest.migrations):
        raise archive.too_new(manifest.version)
    models = schema.models_after(manifest.migrations)
    wanted = {table: sorted(rows.fields_of(model)) for table, model in models.items()}
    if not wanted or wanted != {name: sorted(t.columns) for name, t in manifest.tables.items()}:
        raise BackupError("The backup is damaged: its tables are not those of its migrations.")
    for key in keys.KEYS:
        reader.key(key.name)
    return models


def _refuse_unless_empty() -> None:
    if not schema.is_empty():
        raise BackupError(
            f"The database {connection.settings_dict['NAME']} is not empty, and a restore replaces "
            "nothing. Give it a new FLUEBOOK_HOME or, on Postgres, a new database."
        )


def _refuse_unless_alone() -> None:
    """Refuses if others use the database: a site on another machine would keep its old keys."""
    if connection.vendor != "postgresql":
        return
    deadline = time.monotonic() + _SECONDS_FOR_OTHERS_TO_LEAVE
    with connection.cursor() as cursor:
        while time.monotonic() < deadline:
            cursor.execute(
                "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"
                " AND usename = current_user AND backend_type = 'client backend'"
            )
            if cursor.fetchone()[0] == 1:
                return
            time.sleep(0.1)
    raise BackupError("Something else is connected to the database. Stop every site and worker.")


def _compare_keys(reader: Reader) -> list[str]:
    fixed = [key for key in keys.KEYS if key.in_environment and key.value != reader.key(key.name)]
    if keys.VAULT in fixed:
        raise BackupError(
            f"{keys.VAULT.variable} is not the backup's vault key, so the firms' signing keys "
            "could not be decrypted. Set it to the backup's, or unset it."
        )
    return [f"{key.variable} is not the backup's, so {key.cost_of_change}." for key in fixed]


def _files_to_store(manifest: Manifest) -> list[str]:
    """The backup's files that the store lacks. After a move or a killed restore it has some."""
    wanted = manifest.files
    for name in stored_names():
        with default_storage.open(name) as file:
            if name not in wanted or archive.measured(archive.chunks_of(file)) != wanted.pop(name):
                raise BackupError(
                    f"The file store is not empty: it holds {name!r}, which is not the backup's. "
                    "Give it a new FLUEBOOK_HOME or, in a bucket, a new FLUEBOOK_S3_PREFIX."
                )
    return list(wanted)


def _load_tables(reader: Reader, models: schema.Models) -> None:
    for name, table in reader.manifest.tables.items():
        try:
            with reader.open(archive.table_member(name)) as lines:
                rows.load(models[name], table.columns, lines)
        except DatabaseError as error:
            raise BackupError(f"The database refused a row of {name}: {error}") from None
        if models[name]._base_manager.count() != table.rows:
            raise BackupError(f"The backup is damaged: {name} should have {table.rows} rows.")
        if table.last_id:
            rows.continue_after(models[name], table.last_id)
    connection.check_constraints()


def _store(reader: Reader, name: str, undo: ExitStack) -> None:
    with reader.open(FILES + name) as content:
        stored = default_storage.save(name, File(content))
    undo.callback(default_storage.delete, stored)
    if stored != name:
        raise BackupError(f"Something else has stored {name!r}. Stop every site and worker.")


def _take_keys(reader: Reader, undo: ExitStack) -> None:
    for key in keys.KEYS:
        if not key.in_environment and key.value != reader.key(key.name):
            undo.callback(key.replace(reader.key(key.name)).replace, key.file)
