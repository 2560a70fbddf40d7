"""The approximation method: Method 4 §12.2."""

from methods.equations.expression import Expr, fixed
from methods.published.epa4.inputs import Method4Work
from methods.published.epa4.reference import work_sample_volume, work_sampling_rate
from methods.quantities import kinds
from methods.shared.train.moisture import work_vapour
from methods.shared.train.run import water_in

_LEFT_IN_THE_GAS = fixed("2.5 %", kinds.PERCENT, "Bwm", "Moisture leaving the second impinger")

DENSITY_DEPARTURE = (
    "Method 4 §12.2.1 prints the density of water as 0.99982 g/mL. 0.9982 g/mL is used, as in "
    "§12.1.1 and in the constant of Eq. 4-5."
)


def measure(work: Method4Work) -> tuple[Expr, str]:
    run, step = work.run, work.worksheet.step
    metered = step("meter_volume", "Metered volume", "Vm", kinds.GAS_VOLUME, run.metered_volume)
    work_sampling_rate(work)
    label, limit = "Acceptable leak rate", 0.02 * work["sampling_rate"]
    step("leak_limit", label, "La", kinds.LEAK_RATE, limit, "Method 4 §8.2.1")
    dry = work_sample_volume(work, metered * run.meter_factor, "Method 4 Eq. 4-6")

    # Bwm stands for what the drying tube catches, so its gain would be counted twice.
    impingers = [trap for trap in run.moisture if not trap.desiccant]
    # Gas drier than Bwm carries water from the impingers to the tube, and Eq. 4-7 allows for it.
    vapour = work_vapour(work, water_in(impingers), "Method 4 Eq. 4-5", signed=not run.lost_water)
    if vapour.known and any(trap.by_volume for trap in impingers):
        work.worksheet.departs(DENSITY_DEPARTURE)
    return vapour / (vapour + dry) + _LEFT_IN_THE_GAS, "Method 4 Eq. 4-7"
