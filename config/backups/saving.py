"""Makes a backup of a site that may be in use."""

import zipfile
from collections.abc import Iterator
from pathlib import Path

from django.conf import settings
from django.core.files.storage import default_storage
from django.db.models import FileField
from django.utils import timezone

from config.backups import archive, keys, rows, schema
from config.backups.archive import FILES, Manifest, Table, Writer
from config.backups.errors import BackupError
from config.backups.models import KeyPrint
from config.backups.store import stored_names
from core.whole_files import written_whole

_MOST_TRIES = 10


class _DraftGone(Exception):
    """A draft's file is missing. The next snapshot shows whether it was replaced or is lost."""


def back_up(path: Path) -> tuple[Manifest, list[str]]:
    """Writes a backup. Returns its manifest, and warnings about what is missing or left out."""
    if path.exists() or path.is_symlink():
        raise BackupError(f"{path} exists, and a backup replaces nothing. Give another name.")
    if not path.parent.is_dir():
        raise BackupError(f"There is no folder {path.parent}.")
    if path.resolve().is_relative_to(Path(settings.MEDIA_ROOT).resolve()):
        raise BackupError(f"{path} is among the files to be backed up. Choose another folder.")
    gone: set[str] = set()
    for _ in range(_MOST_TRIES):
        try:
            with written_whole(path) as file, zipfile.ZipFile(file, "w") as zipped, rows.snapshot():
                return _write(Writer(zipped), gone)
        except _DraftGone:
            continue
    raise BackupError("Drafts were replaced faster than they could be copied. Try again.")


def _write(writer: Writer, gone: set[str]) -> tuple[Manifest, list[str]]:
    made, migrations = timezone.now(), schema.applied()
    if schema.unknown(migrations):
        raise BackupError("The database is of a newer Fluebook. Back it up with that version.")
    models = schema.models_after(migrations)
    if not schema.in_use(models):
        raise BackupError("This installation is empty. Check FLUEBOOK_HOME and DATABASE_URL.")
    if KeyPrint._meta.db_table in models:
        keys.refuse_if_different()

    _copy_drafts(writer, models, gone)
    tables = {}
    for table, model in sorted(models.items()):
        writer.add(archive.table_member(table), rows.lines_of(model))
        tables[table] = Table(
            columns=list(rows.fields_of(model)),
            rows=model._base_manager.count(),
            last_id=rows.last_id(model),
        )
    amiss = [f"The table {name} is not Fluebook's." for name in schema.other_tables(models)]
    # Files are stored before rows name them, so this list covers every row in the snapshot.
    for name in stored_names():
        if not archive.is_safe(name):
            amiss.append(f"The file {name!r} is not Fluebook's.")
        elif FILES + name not in writer.members:
            _copy(writer, name)
    for key in keys.KEYS:
        writer.add(archive.KEYS + key.name, [key.value.encode()])
    manifest = writer.finish(made=made, migrations=migrations, tables=tables)
    return manifest, [*amiss, *_unsound_files(models, manifest)]


def _copy_drafts(writer: Writer, models: schema.Models, gone: set[str]) -> None:
    """Drafts are copied first, since they are the only files that are deleted once in use."""
    drafts = models["reports_draft"]._base_manager.order_by("-rendered")
    names = drafts.values_list("file", flat=True)
    if missing := {name for name in names if not _copy(writer, name)} - gone:
        gone |= missing
        raise _DraftGone


def _copy(writer: Writer, name: str) -> bool:
    try:
        file = default_storage.open(name)
    except FileNotFoundError:
        return False
    with file:
        writer.add(FILES + name, archive.chunks_of(file))
    return True


def _unsound_files(models: schema.Models, manifest: Manifest) -> Iterator[str]:
    files = manifest.files
    for model in models.values():
        for field in rows.fields_of(model).values():
            if isinstance(field, FileField):
                for name in model._base_manager.values_list(field.attname, flat=True).iterator():
                    if name and name not in files:
                        yield f"{name} is missing from storage."
    reports = models["reports_report"]._base_manager.filter(state="signed")
    for name, sha256 in reports.values_list("file", "sha256").iterator():
        if name in files and files[name].sha256 != sha256:
            yield f"{name} is no longer the report that was signed."
