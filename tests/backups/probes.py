"""Run inside an installation. They read it by Django's own means, not by those of a backup."""

import hashlib
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.db import IntegrityError, connection
from django.db.migrations.executor import MigrationExecutor

from accounts.models import Invitation
from core import jobs
from core.models import Change
from equipment.models import Calibration
from labweights import releasing
from labweights.models import Container
from projects.models import StackTest
from reports import drafting
from reports.models import Report
from runs.calculating import calculate_test, standing_of


def _spelt_out(value):
    """With its type. Only the order of keys is left out, which Postgres does not keep."""
    if isinstance(value, dict):
        return {key: _spelt_out(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_spelt_out(item) for item in value]
    return repr(bytes(value) if isinstance(value, memoryview) else value)


def catch_up():
    """What a set from an older engine needs, and the deletion of a newest row."""
    for test in StackTest.objects.all():
        calculate_test(test.pk)
    for report in Report.objects.filter(state="draft"):
        jobs.enqueue(drafting.RENDER_DRAFT, report.pk)
        jobs.run_queued()
    invitation = Invitation.objects.last()
    deleted = invitation.pk
    invitation.delete()
    return deleted


def everything():
    files = (each for each in Path(settings.MEDIA_ROOT).rglob("*") if each.is_file())
    return {
        "rows": {
            model._meta.label: _spelt_out(list(model._base_manager.order_by("pk").values()))
            for model in apps.get_models(include_auto_created=True)
        },
        "files": {
            str(each.relative_to(settings.MEDIA_ROOT)): hashlib.sha256(
                each.read_bytes()
            ).hexdigest()
            for each in files
        },
        "keys": [settings.SECRET_KEY, settings.VAULT_KEY],
        "stale": [standing_of(test).stale for test in StackTest.objects.order_by("pk")],
        "drafts current": [
            drafting.Drafting(report).current for report in Report.objects.filter(state="draft")
        ],
        "released": [bool(each.release) for each in releasing.statuses(Container.objects.all())],
    }


def use():
    """Returns the id of a new invitation."""
    for calibration in Calibration.objects.all():  # its guard compares JSON in the database
        calibration.void_reason = "A trial."
        calibration.save()
    Invitation.issue(Report.objects.first().programme.firm, "next@invented.example", [])
    return Invitation.objects.last().pk


def upgraded_and_guarded():
    executor = MigrationExecutor(connection)
    assert not executor.migration_plan(executor.loader.graph.leaf_nodes())
    try:
        Change.objects.update(actor="Nobody")
    except IntegrityError as error:
        return str(error)
