"""The coal boiler's test of the year before, finished: weighings, custody and calibrations."""

import json
from datetime import date, datetime
from typing import Any

from accounts.models import User
from config.demo.equipment import METER_CALIBRATION
from config.demo.importing import import_test
from equipment.models import Item
from equipment.recording import record
from labweights.custody import Step, hand_over
from labweights.models import Balance, Calibration
from methods.calibration.catalogue import PROCEDURES
from projects.models import Programme, Source
from runs.equipment import equipped

_TESTED = date(2025, 3, 18)
_SHIPPED = datetime.fromisoformat("2025-03-19T09:00-05:00")
_RECEIVED = datetime.fromisoformat("2025-03-20T10:30-05:00")
_EQUIPMENT: tuple[tuple[str, str, dict[str, Any]], ...] = (
    ("MB-0", "meter-wet", METER_CALIBRATION),
    ("P-0", "pitot", {"inspection": "pass", "pitot_coefficient": "0.84"}),
)


def add_last_years_test(
    this_year: dict[str, Any], programme: Programme, source: Source, technician: User, analyst: User
) -> None:
    test = import_test(_a_year_earlier(this_year), programme, "Spare", analyst)
    spare, test.source = test.source, source
    test.save()
    spare.delete()

    items = []
    for code, procedure_id, readings in _EQUIPMENT:
        procedure = PROCEDURES[procedure_id]
        item = Item.objects.create(
            firm=programme.firm, sort=procedure.sort, code=code, description="Invented"
        )
        record(item, procedure, readings, date(2025, 2, 3), date(2025, 8, 3))
        items.append(item)
    for run in test.runs.all():
        run.sheet = equipped(run, _TESTED, items)
        run.save()
    for item in items:
        item.in_service = False
        item.save()

    balance, _ = Balance.objects.get_or_create(lab=programme.lab, code="AB-1")
    Calibration.objects.create(
        balance=balance, day=date(2025, 1, 12), due=date(2025, 7, 12), certificate="Invented"
    )
    for container in programme.containers.all():
        liquid = {"level": "marked"} if "transport" in container.role.inputs else {}
        hand_over(container, Step.SHIPPED, technician, _SHIPPED)
        receipt = {"seal": "intact", "leak": "no"} | liquid
        hand_over(container, Step.RECEIVED, analyst, _RECEIVED, receipt=receipt)


def _a_year_earlier(test_file: dict[str, Any]) -> dict[str, Any]:
    text = json.dumps(test_file).replace('"2026-', '"2025-').replace('"MB-1"', '"MB-0"')
    earlier: dict[str, Any] = json.loads(text.replace('"medium": "', '"medium": "25-'))
    finished, unfinished = (run["containers"] for run in earlier["runs"][1:])
    for key, masses in (("filter", ("0.3937", "0.3935")), ("rinse", ("69.8921", "69.8919"))):
        unfinished[key]["final"] = [
            weighing | {"mass": f"{mass} g", "at": weighing["at"].replace(":05-", ":10-")}
            for weighing, mass in zip(finished["rinse"]["final"], masses, strict=True)
        ]
    return earlier
