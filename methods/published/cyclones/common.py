"""What the declarations of the three cyclone methods have in common."""

from collections.abc import Callable
from functools import partial

from methods.equations.expression import Constant
from methods.published import epa5
from methods.published.cyclones import catch, cut_sizes, stages, traverse
from methods.published.cyclones.inputs import CycloneWork
from methods.published.cyclones.roles import RINSES
from methods.schema.results import emission_results
from methods.shared.catch import SolventBlank
from methods.shared.train import averages, composition, flow, instruments, moisture, volume

FAMILY = "Cyclones"
# Flow and the like are averaged over the first fraction's runs. PM voids most, so it is last.
FRACTIONS = ("pm10", "pm25", "pm")

SUMMARY = (
    "Gas is drawn at a constant rate through cyclones and a filter inside the stack, for a time at "
    "each point in proportion to its velocity. The rate sets the sizes at which the cyclones cut. "
    "A size fraction is the mass gained by the filter and by the acetone rinses of everything "
    "behind its cyclone."
)

RESULTS = {
    **emission_results(*FRACTIONS),
    "Catch": [
        "filter_gain",
        *(f"{rinse.key}_net" for rinse in reversed(RINSES)),
        "pm25_mass",
        "pm10_mass",
        "pm_mass",
    ],
    "Stages": stages.RESULTS,
    "Cyclones": [
        "d50_pm10",
        "d50_pm25",
        "cyclone_flow",
        "viscosity",
        "reynolds",
        "dp_min",
        "dp_max",
        "nozzle_*.dp_m*",
        "blockage",
    ],
    "Sample": epa5.METHOD.results["Sample"],
    "Stack gas": epa5.METHOD.results["Stack gas"],
}

SUMMARY_PASSES = (cut_sizes.average_pm25_cut, stages.average_stages)
POINT_RESULTS = {
    **epa5.METHOD.point_results,
    "adjusted_dp": "Δp with blockage",
    "dwell_due": "Time due",
}


def passes(blocked_area: Constant, acetone: SolventBlank) -> list[Callable[[CycloneWork], None]]:
    return [
        averages.work_averages,
        volume.work_sample_volume,
        moisture.work_moisture,
        composition.work_composition,
        flow.work_flow,
        partial(traverse.work_blockage, usual_area=blocked_area),
        traverse.work_isokinetics,
        cut_sizes.work_cut_sizes,
        traverse.work_dp_ranges,
        traverse.work_dwell,
        partial(catch.work_catch, acetone=acetone),
        stages.work_stages,
        instruments.work_instrument_checks,
    ]
