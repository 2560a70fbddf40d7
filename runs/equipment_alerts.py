"""Alerts the firm when a change in the register casts doubt on factors that runs have copied."""

from datetime import date, timedelta
from typing import Any

from django.db import connection
from django.dispatch import receiver

from core.history import changed
from equipment.models import Calibration
from equipment.standing import checks_of
from projects.alerts import alert
from projects.models import Alert, Programme
from runs.models import Run


@receiver(changed, sender=Calibration)
def alert_users_of(record: Calibration, **_: Any) -> None:
    item = record.item
    runs = Run.objects.filter(test__programme__firm=item.firm_id, sheet__has_key="equipment")
    if connection.features.supports_json_field_contains:
        runs = runs.filter(sheet__equipment__contains=[{"type": item.sort, "id": item.code}])
    doubted: dict[tuple[Programme, str], list[str]] = {}
    for run in runs.select_related("test__programme", "test__source"):
        for used in run.sheet["equipment"]:
            if (used["type"], used["id"]) == (item.sort, item.code) and (
                why := _doubt(record, used)
            ):
                doubted.setdefault((run.test.programme, why), []).append(f"{run} of {run.test}")
    for (programme, why), names in doubted.items():
        text = f"{item}: {why} These have not been changed: {'; '.join(names)}."
        if programme.frozen:
            alert(programme, text)
        else:
            Alert(programme=programme, text=text).save()


def _doubt(record: Calibration, used: dict[str, Any]) -> str:
    if record.void_reason:
        own = "field_checked" if record.is_check else "calibrated"
        relied_on = str(record.day) in (used.get(own), used.get("post_checked"))
        return f"the worksheet of {record.day} was voided." if relied_on else ""
    run_day = date.fromisoformat(used["chosen_for"])
    if record.checks:
        of_this_run = str(record.checks.day) == used.get("calibrated")
        return _drift(record, record.checks, run_day) if of_this_run else ""
    if record.day <= run_day:
        late = record.item.calibration_on(run_day) == record
        return (
            f"a calibration of {record.day} was entered after the item was chosen." if late else ""
        )
    before = record.item.calibration_on(record.day - timedelta(days=1))
    if record.passed or before is None or str(before.day) != used.get("calibrated"):
        return ""
    failure = f"it failed its next calibration, on {record.day}."
    if record.item.sort == "flow_sensor":
        return f"{failure} ISO 25597 §10.1.2 invalidates the tests made since the last one."
    return failure


def _drift(check: Calibration, calibration: Calibration, run_day: date) -> str:
    sound_after_run = any(
        each.passed and each.worksheet.stage == "post" and run_day <= each.day < check.day
        for each in checks_of(calibration)
    )
    if sound_after_run or not check.shows_drift:
        return ""
    return (
        f"the post-test check of {check.day} is over 5 % from Y. "
        "Void the test, or apply the lower factor (Method 5 §10.3.3)."
    )
