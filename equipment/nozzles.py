from accounts.models import Organisation
from labweights.models.weighings import today_at
from methods.quantities.units import Quantity


def nozzles_of(firm: Organisation) -> list[tuple[str, str]]:
    """ID and diameter of each nozzle in service whose last calibration passed, smallest first."""
    today = today_at(firm)
    nozzles = firm.equipment.filter(sort="nozzle", in_service=True).prefetch_related("calibrations")
    found = [
        (nozzle.code, calibration.factors["nozzle_diameter"])
        for nozzle in nozzles
        if (calibration := nozzle.calibration_on(today)) and calibration.passed
    ]
    return sorted(found, key=lambda nozzle: Quantity.parse(nozzle[1]).si)
