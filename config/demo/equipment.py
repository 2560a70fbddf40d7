"""Invented equipment for the demonstration firm."""

from datetime import timedelta
from typing import Any

from accounts.models import Organisation
from equipment.models import Item
from equipment.recording import record
from labweights.models.weighings import today_at
from methods.calibration.catalogue import PROCEDURES

_METER_RUNS = [
    {
        "dh": f"{dh} inH2O",
        "time": f"{minutes} min",
        "meter_start": "100.000 ft3",
        "meter_end": f"{end} ft3",
        "inlet_temperature": "74 degF",
        "outlet_temperature": "72 degF",
        "standard_volume": "5.000 ft3",
        "standard_temperature": "70 degF",
    }
    for dh, minutes, end in (
        ("0.5", "12.6", "105.041"),
        ("1.5", "7.3", "105.036"),
        ("3.0", "5.2", "105.022"),
    )
]
METER_CALIBRATION = {"barometric_pressure": "29.50 inHg", "runs": _METER_RUNS}


def add_equipment(firm: Organisation) -> None:
    today = today_at(firm)

    def add(
        code: str, procedure_id: str, readings: dict[str, Any], age: int, left: int = 0
    ) -> None:
        procedure = PROCEDURES[procedure_id]
        item = Item.objects.create(
            firm=firm, sort=procedure.sort, code=code, description="Invented"
        )
        due = today + timedelta(left) if left else None
        record(item, procedure, readings, today - timedelta(age), due)

    add("MB-1", "meter-wet", METER_CALIBRATION, 345, 20)
    add("P-1", "pitot", {"inspection": "pass", "pitot_coefficient": "0.84"}, 345, 200)
    add(
        "TC-1",
        "temperature-iso",
        {"points": [{"reading": "21.4 degC", "standard": "21.0 degC"}]},
        120,
    )
    for size in (125, 156, 188, 218, 250, 312, 375, 500):
        add(f"N-{size}", "nozzle", {f"nozzle_{n}": f"0.{size} in" for n in (1, 2, 3)}, 400)
