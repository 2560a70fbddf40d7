"""What a backup holds, on each database. Restoring is in tests/backups."""

import io
import json
import zipfile
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from uuid import UUID

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import connection, models
from django.test.utils import isolate_apps

from config.backups import keys, rows, saving
from config.backups.archive import Writer
from config.backups.errors import BackupError
from core.models import Change
from reports.models import Draft
from tests.app.world import World, at_once


@pytest.fixture(autouse=True)
def _own_files(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"


def once_before(monkeypatch, owner, name, action):
    """Has another connection do something, and commit it, when the backup first gets there."""
    original = getattr(owner, name)

    def interrupted(*arguments):
        monkeypatch.setattr(owner, name, original)
        (outcome,) = at_once(action)
        assert not isinstance(outcome, Exception), outcome
        return original(*arguments)

    monkeypatch.setattr(owner, name, interrupted)


def test_people_work_on_while_a_backup_keeps_to_one_moment(live_world, monkeypatch, tmp_path):
    changes = Change.objects.count()
    once_before(monkeypatch, Writer, "add", lambda: World("later"))
    manifest, amiss = saving.back_up(tmp_path / "backup.zip")
    with zipfile.ZipFile(tmp_path / "backup.zip") as archive:
        assert not any(b"later" in archive.read(f"tables/{each}.jsonl") for each in manifest.tables)
    assert (manifest.tables["core_change"].rows, amiss) == (changes, [])
    assert Change.objects.count() == 2 * changes
    assert set(manifest.tables) == set(connection.introspection.table_names()) - {
        "django_migrations"
    }


def test_a_draft_replaced_meanwhile_is_not_left_out(live_world, quick_pdfs, monkeypatch, tmp_path):
    programme = live_world.test("epa-4-reference").programme
    live_world.draft(programme)
    replaced = Draft.objects.get().file.name
    once_before(monkeypatch, saving, "_copy", lambda: live_world.draft(programme))
    manifest, amiss = saving.back_up(tmp_path / "backup.zip")
    assert not default_storage.exists(replaced)
    assert (list(manifest.files), amiss) == ([Draft.objects.get().file.name], [])


def test_lost_and_altered_files_are_told_of(live_world, quick_pdfs, tmp_path):
    report = live_world.sign(live_world.test("epa-4-reference").programme)
    default_storage.delete(report.draft.file.name)
    Path(report.file.path).write_bytes(b"Something else")
    assert saving.back_up(tmp_path / "backup.zip")[1] == [
        f"{report.draft.file.name} is missing from storage.",
        f"{report.file.name} is no longer the report that was signed.",
    ]
    for name, cause in (("backup.zip", "replaces nothing"), ("files/b.zip", "among the files")):
        with pytest.raises(BackupError, match=cause):
            saving.back_up(tmp_path / name)


def test_a_changed_key_is_refused_until_it_is_adopted(live_world, settings, tmp_path):
    keys.agree_with_database()
    settings.SECRET_KEY = "another key " * 3
    with pytest.raises(ImproperlyConfigured, match="adopt_key secret"):
        keys.agree_with_database()
    call_command("adopt_key", "secret", stdout=(told := io.StringIO()))
    assert "everyone must log in again" in told.getvalue()
    keys.agree_with_database()


@isolate_apps("config.backups")
def test_each_kind_of_value_is_written_alike_by_both_databases_and_read_back(transactional_db):
    values = {
        "text": (models.TextField, "\\N\t°\r\n😀 ", "\\N\t°\r\n😀 "),
        "exact": (
            lambda null: models.DecimalField(max_digits=15, decimal_places=7, null=null),
            Decimal("12345678.0000010"),
            "12345678.0000010",
        ),
        "inexact": (models.FloatField, 0.1 + 0.2, 0.30000000000000004),
        "whole": (models.BigIntegerField, 2**63 - 1, 9223372036854775807),
        "flag": (models.BooleanField, False, False),
        "moment": (
            lambda null: models.DateTimeField(auto_now=True, null=null),
            datetime(2001, 2, 3, 4, 5, 6, 123457, UTC),
            "2001-02-03T04:05:06.123457+00:00",
        ),
        "day": (models.DateField, date(2001, 2, 3), "2001-02-03"),
        "span": (models.DurationField, timedelta(1, 0, 1), "P1DT00H00M00.000001S"),
        "uuid": (models.UUIDField, UUID(int=1), "00000000-0000-0000-0000-000000000001"),
        "binary": (models.BinaryField, b"\x00\\\xff", "AFz/"),
        "document": (models.JSONField, {"a": [1, 1.0, None]}, '{"a": [1, 1.0, null]}'),
        "json_null": (models.JSONField, None, "null"),
    }
    fields = {name: field(null=True) for name, (field, _, _) in values.items()}
    model = type("Sample", (models.Model,), {"__module__": "config.backups.models", **fields})
    written = [[1, *(text for _, _, text in values.values())], [2, *[None] * len(values)]]
    with connection.schema_editor() as editor:
        editor.create_model(model)
    try:
        rows.load(model, ["id", *values], map(json.dumps, written))
        assert model.objects.values(*values).get(pk=1) == {
            name: value for name, (_, value, _) in values.items()
        }
        assert list(map(json.loads, rows.lines_of(model))) == written
    finally:
        with connection.schema_editor() as editor:
            editor.delete_model(model)
