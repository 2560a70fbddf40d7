"""From a filled-in worksheet to a calibration, with what the register knows of its standards."""

import copy
from datetime import date
from typing import Any

from django.core.files.base import File

from core import uploads
from core.history import Refused
from equipment.models import Calibration, Certificate, Item
from equipment.standing import is_fit, state_on
from methods.calibration.procedure import Procedure

Document = dict[str, Any]


def record(
    item: Item,
    procedure: Procedure,
    typed: Document,
    day: date,
    due: date | None = None,
    note: str = "",
) -> Calibration:
    """A worksheet that fails is kept. One that cannot be judged is refused."""
    readings, earlier = copy.deepcopy(typed), item.calibration_on(day)
    if procedure.inherited:
        if earlier is None or not earlier.passed:
            raise Refused(f"{item} has no passed calibration by {day} to compare this with.")
        readings |= {name: _results(earlier)[name] for name in procedure.inherited}
    if code := readings.get("reference_meter"):
        _fill_from_register(readings, item, "reference_meter", code, day)
    for run in readings.get("runs", []):
        if code := run.get("orifice"):
            _fill_from_register(run, item, "critical_orifice", code, day)
    bench = procedure.apply(readings)
    if bench.needs:
        raise Refused(f"Not saved, as it cannot be judged yet. {' '.join(bench.needs)}")
    is_check = procedure.stage != "calibration"
    return Calibration.objects.create(
        item=item,
        procedure=procedure.id,
        day=day,
        due=due or procedure.latest_due(day),
        readings=readings,
        factors=bench.factors,
        passed=bench.passed,
        checks=earlier if is_check else None,
        note=note,
    )


def attach(calibration: Calibration, upload: "File[Any]") -> None:
    stored = uploads.store(upload, "certificates")
    Certificate(calibration=calibration, key=stored.key, name=stored.name).save()


def _results(calibration: Calibration) -> Document:
    """Its factors, with a reference meter's curve as the rows that a worksheet takes."""
    factors: Document = calibration.factors
    points = sum(key.startswith("curve.") for key in factors) // 2
    curve = [
        {name: factors[f"curve.{n}.{name}"] for name in ("flow", "factor")}
        for n in range(1, points + 1)
    ]
    return {"curve": curve} if curve else factors


def _fill_from_register(readings: Document, item: Item, sort: str, code: str, day: date) -> None:
    """Copies a standard's values from the register. Those of an unlisted standard are typed."""
    known = item.firm.equipment.filter(sort=sort)
    standard = known.filter(code=code).first() or known.filter(code__iexact=code).first()
    if standard is None:
        return
    calibration = standard.calibration_on(day)
    if calibration is None or not is_fit(standard, day):
        raise Refused(f"{standard} cannot be the standard on {day}: {state_on(standard, day)}.")
    for name, value in _results(calibration).items():
        if readings.setdefault(name, value) != value:
            raise Refused(f"The register has other values for {standard}. Leave them empty here.")
