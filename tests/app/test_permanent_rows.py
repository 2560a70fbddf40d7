"""What the database refuses, asked in raw SQL so that no model's guard can answer for it."""

import pytest
from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal, emit_pre_migrate_signal
from django.db import IntegrityError, connection, models, transaction
from django.db.migrations import Migration

from labweights import bench
from labweights.models import Weighing
from reports import delivery, revisions
from reports.models import Report, Review

TABLES = (
    "labweights_weighing",
    "core_change",
    "runs_calculation",
    "runs_signedresult",
    "reports_report",
    "reports_review",
    "reports_release",
    "reports_withdrawal",
    "reports_download",
)
REFUSAL = "never edited|keeps its calculation"


def run(statement, *values):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement, values or None)
        return cursor.fetchall() if cursor.description else cursor.rowcount


def refused(statement, *values):
    with pytest.raises(IntegrityError, match=REFUSAL):
        run(statement, *values)


def columns_of(table):
    with connection.cursor() as cursor:
        described = connection.introspection.get_table_description(cursor, table)
    return [f'"{column.name}"' for column in described]


@pytest.fixture
def report(world, quick_pdfs):
    report = world.sign(world.test("diesel-boiler").programme)
    world.test()  # for its weighings
    delivery.download(report, world.users["viewer"]).file_to_stream.close()
    delivery.withdraw(report, world.users["signatory"], "The wrong stack.")
    return report


def test_no_statement_changes_or_removes_a_permanent_row(report):
    before = [run(f"SELECT * FROM {table} ORDER BY id") for table in TABLES]
    assert all(before)
    for table in TABLES:
        refused(f"UPDATE {table} SET id = id + 100000")
        refused(f"DELETE FROM {table}")
        if connection.vendor == "postgresql":
            run("SET CONSTRAINTS ALL IMMEDIATE")
            refused(f"TRUNCATE {table} CASCADE")
            refused(f"SET LOCAL session_replication_role = replica; DELETE FROM {table}")
        else:
            refused(f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}")
    assert [run(f"SELECT * FROM {table} ORDER BY id") for table in TABLES] == before


def test_a_row_is_not_displaced_through_another_of_its_unique_keys(report):
    draft = revisions.amend(report.programme, "A misprint.")
    for table in ("reports_report", "reports_release", "reports_withdrawal", "runs_calculation"):
        rest = ", ".join(column for column in columns_of(table) if column != '"id"')
        copy = f"INTO {table} ({rest}) SELECT {rest} FROM {table} ORDER BY id LIMIT 1"
        if connection.vendor == "sqlite":
            refused(f"REPLACE {copy}")
        else:
            refused(
                f"INSERT INTO {table} SELECT * FROM {table} ON CONFLICT (id) DO UPDATE SET id = 0"
            )
    if connection.vendor == "sqlite":
        refused("UPDATE OR REPLACE reports_report SET revision = 1 WHERE id = %s", draft.pk)
        refused("UPDATE OR REPLACE reports_report SET id = %s WHERE id = %s", report.pk, draft.pk)
    assert Report.objects.get(pk=report.pk).sha256 == report.sha256


def test_a_weighing_is_voided_once_and_nothing_else_of_it_changes(world):
    world.test()
    weighing, other = Weighing.objects.all()[:2]
    change = f"UPDATE labweights_weighing SET {{}} = %s WHERE id = {weighing.pk}"
    edits = {
        "session_id": 0,
        "medium_id": 0,
        "stage": "check",
        "mass": "1 g",
        "line": "S S 1 g",
        "exposure": "1 min",
        "at": "2001-01-01 00:00:00",
        "entered": "2001-01-01 00:00:00",
        "expected": "1 g",
        "tolerance": "1 g",
        "passed": True,
        "version": 0,
        "set_aside_by_id": other.pk,  # which is no failed control
    }
    for column, value in edits.items():
        refused(change.format(column), value)
    refused(change.format("void_reason = 'Spilt', mass"), "1 g")
    bench.void(weighing, "Spilt.")
    refused(change.format("void_reason"), "")
    refused(change.format("void_reason"), "Another reason.")
    assert Weighing.objects.get(pk=weighing.pk).void_reason == "Spilt."


def test_an_abandoned_amendment_takes_only_its_own_reviews_with_it(world, report):
    revisions.amend(report.programme, "A misprint.")
    world.draft(report.programme)
    refused("UPDATE reports_review SET text = 'Fine' WHERE report_id <> %s", report.pk)
    revisions.abandon(report.programme)
    assert list(Review.objects.values_list("report", flat=True)) == [report.pk]
    refused("DELETE FROM runs_signedresult")


def test_migrating_puts_back_a_trigger_that_was_dropped_or_disabled(live_world):
    if connection.vendor == "postgresql":
        run("ALTER TABLE core_change DISABLE TRIGGER permanent_core_change_update")
    else:
        run("DROP TRIGGER permanent_core_change_update")
    assert run("UPDATE core_change SET actor = 'Nobody'")
    call_command("migrate", verbosity=0)
    refused("UPDATE core_change SET actor = 'Somebody'")


def test_tables_remade_by_a_later_migration_keep_their_guards_and_spent_ids(live_world):
    programme = live_world.test("epa-4-reference").programme
    draft = Report.objects.create(programme=programme)
    spent = draft.pk
    draft.delete()
    old, new = Report._meta.get_field("site"), models.CharField(max_length=301)
    new.set_attributes_from_name("site")
    emit_pre_migrate_signal(0, False, "default", plan=[(Migration("later", "reports"), False)])
    with connection.schema_editor() as editor:
        editor.alter_field(Report, old, new)
        editor.alter_field(Report, new, old)
    emit_post_migrate_signal(0, False, "default")
    assert Report.objects.create(programme=programme, state="signed").pk == spent + 1
    refused("UPDATE reports_report SET site = 'elsewhere'")
    refused("DELETE FROM core_change")
