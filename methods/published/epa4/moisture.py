"""Each procedure's moisture, held to what saturated gas can carry: Method 4 §4.1 and §12.1.7."""

from collections.abc import Callable

from methods.equations.expression import Expr, Unknown, count, least
from methods.published.epa4 import approximation, f_factors, reference, wet_bulb
from methods.published.epa4.inputs import Method4Work
from methods.quantities import kinds
from methods.shared.train import averages
from methods.shared.train.moisture import can_saturate, work_saturation

# Each gives the moisture that it finds, and the clause of that equation.
_MEASUREMENTS: dict[str, Callable[[Method4Work], tuple[Expr, str]]] = {
    "reference": reference.measure,
    "approximation": approximation.measure,
    "f_factor": f_factors.measure,
    "f_factor_estimate": f_factors.measure,
    "wet_bulb": wet_bulb.measure,
}


def work_moisture(work: Method4Work) -> None:
    _work_conditions(work)
    step = work.worksheet.step
    if work.test.procedure == "saturation":
        moisture = _short_of_steam(work_saturation(work))
        step("moisture", "Moisture", "Bws", kinds.PERCENT, moisture, "Method 4 §4.1")
    else:
        found, clause = _MEASUREMENTS[work.test.procedure](work)
        label, found = "Moisture as found", _short_of_steam(found)
        found = step("moisture_measured", label, "Bws,m", kinds.PERCENT, found, clause)
        if may_be_saturated(work):
            found = least(found, work_saturation(work))
        step("moisture", "Moisture", "Bws", kinds.PERCENT, found, "Method 4 §12.1.7")


def has_stack_temperature(work: Method4Work) -> bool:
    return any(point.stack_temperature.known for point in work.run.points)


def may_be_saturated(work: Method4Work) -> bool:
    """§4.1 asks for stack temperatures only where the tester suspects saturation."""
    return has_stack_temperature(work) and can_saturate(work.run.stack_temperature)


def _work_conditions(work: Method4Work) -> None:
    """Works only the conditions that the procedure uses, so that no result row stays empty."""
    run, procedure = work.run, work.test.procedure
    if procedure in ("reference", "approximation"):
        averages.work_meter_averages(work)
    if procedure in ("saturation", "wet_bulb") or has_stack_temperature(work):
        pressure, clause = run.barometric_pressure + run.static_pressure, "Method 2"
        if not run.static_pressure.known:
            pressure = run.barometric_pressure
            clause = "Barometric: no static pressure was recorded"
        temperatures = [point.stack_temperature for point in run.points]
        averages.work_stack_conditions(work, temperatures, pressure, clause)


def _short_of_steam(moisture: Expr) -> Expr:
    if moisture.known and (count(0).exceeds(moisture) or not count(1).exceeds(moisture)):
        return Unknown("Readings that give a moisture from 0 to under 100 %")
    return moisture
