"""Every worksheet. Their ids are stored, and appear in addresses."""

from methods.calibration import (
    critical_orifice,
    hardware,
    meter_box,
    meter_checks,
    reference_meter,
    sensors,
)
from methods.calibration.procedure import Procedure

PROCEDURES: dict[str, Procedure] = {
    procedure.id: procedure
    for module in (meter_box, meter_checks, reference_meter, critical_orifice, hardware, sensors)
    for procedure in module.PROCEDURES
}


def procedures_for(sort: str) -> list[Procedure]:
    return [each for each in PROCEDURES.values() if each.sort == sort]
