"""Each procedure's moisture, held to what saturated gas can carry: Method 4 §4.1 and §12.1.7."""

from collections.abc import Callable

from fluebook.methods import kinds
from fluebook.methods.epa4 import approximation, f_factors, reference, wet_bulb
from fluebook.methods.epa4.inputs import Method4Work
from fluebook.methods.epa5_variants.steps import rework
from fluebook.methods.expression import Expr, Step, Unknown, count, fixed, least
from fluebook.methods.physics import gas
from fluebook.methods.train import equations

# Water boils below this at any stack pressure accepted, so hotter gas cannot be saturated.
_ABOVE_BOILING = fixed("140 degC", kinds.TEMPERATURE)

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
    step = work.sheet.step
    if work.test.procedure == "saturation":
        moisture = _short_of_steam(_work_saturation(work))
        step("moisture", "Moisture", "Bws", kinds.PERCENT, moisture, "Method 4 §4.1")
    else:
        found, clause = _MEASUREMENTS[work.test.procedure](work)
        label, found = "Moisture as found", _short_of_steam(found)
        found = step("moisture_measured", label, "Bws,m", kinds.PERCENT, found, clause)
        if may_be_saturated(work):
            found = least(found, _work_saturation(work))
        step("moisture", "Moisture", "Bws", kinds.PERCENT, found, "Method 4 §12.1.7")
    _drop_unused_conditions(work)


def has_stack_temperature(work: Method4Work) -> bool:
    return any(point.stack_temperature.known for point in work.run.points)


def may_be_saturated(work: Method4Work) -> bool:
    """§4.1 asks for stack temperatures only where the tester suspects saturation."""
    return has_stack_temperature(work) and not work.run.stack_temperature.exceeds(_ABOVE_BOILING)


def _work_conditions(work: Method4Work) -> None:
    equations.work_averages(work)
    if not work.run.static_pressure.known:
        clause = "Barometric: no static pressure was recorded"
        rework(work.sheet, "stack_pressure", work.run.barometric_pressure, clause)


def _drop_unused_conditions(work: Method4Work) -> None:
    """So that the results table has no row that this procedure could never fill."""
    if "sample_volume" not in work.sheet:
        del work.sheet.steps["sampling_time"]
    if not has_stack_temperature(work) and work["moisture"].known:
        del work.sheet.steps["stack_temperature"], work.sheet.steps["stack_pressure"]


def _work_saturation(work: Method4Work) -> Step:
    step, clause = work.sheet.step, "Method 4 §4.1"
    vapour = gas.saturation_pressure(work["stack_temperature"])
    label = "Saturation pressure of water"
    vapour = step("saturation_pressure", label, "Psat", kinds.PRESSURE, vapour, clause)
    share = least(vapour / work["stack_pressure"], 1)
    label = "Moisture at saturation"
    return step("moisture_saturated", label, "Bws,sat", kinds.PERCENT, share, clause)


def _short_of_steam(moisture: Expr) -> Expr:
    if moisture.known and (count(0).exceeds(moisture) or not count(1).exceeds(moisture)):
        return Unknown("Readings that give a moisture from 0 to under 100 %")
    return moisture
