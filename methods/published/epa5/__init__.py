"""EPA Method 5, from 40 CFR 60 Appendix A-3 (2019)."""

from methods.framework.declaration import Method
from methods.framework.scheme import Scheme, always
from methods.published.epa5 import catch, sampling_checks, weighing
from methods.published.epa5.inputs import Method5File, Method5Plan, Method5Run
from methods.schema.plan_inputs import IsokineticInputs
from methods.schema.results import emission_results
from methods.shared.catch import WHOLE_GAINS
from methods.shared.train import (
    averages,
    calibration_checks,
    composition,
    flow,
    instruments,
    isokinetics,
    lab_checks,
    leak_checks,
    moisture,
    site_checks,
    volume,
)

METHOD = Method(
    id="epa-5",
    title="EPA Method 5",
    family="Method 5 family",
    citation="40 CFR 60, Appendix A-3 (2019)",
    summary="Gas is drawn isokinetically from points across the stack, through a heated probe and "
    "a glass fibre filter. Particulate matter is the mass gained by the filter and by the "
    "evaporated acetone rinse of everything ahead of it. Water condensed behind the filter gives "
    "the moisture, and a pitot tube the velocity and flow.",
    file=Method5File,
    plan=Method5Plan,
    run=Method5Run,
    reference_temperature="20 degC",
    fractions=("pm",),
    weighing=weighing.RULES,
    scheme=always(Scheme(inputs=IsokineticInputs)),
    passes=(
        averages.work_averages,
        volume.work_sample_volume,
        moisture.work_moisture,
        composition.work_composition,
        flow.work_flow,
        isokinetics.work_isokinetics,
        isokinetics.work_points,
        catch.work_catch,
        instruments.work_meter_checks,
        instruments.work_yqa_series,
        instruments.work_instrument_checks,
    ),
    rules=(
        *sampling_checks.RULES,
        *leak_checks.RULES,
        *lab_checks.constant_weight_rules(weighing.RULES),
        *lab_checks.RULES,
        *catch.RULES,
        *calibration_checks.RULES,
        *site_checks.RULES,
    ),
    results={
        **emission_results("pm"),
        "Catch": ["filter_gain", "rinse_gain", *WHOLE_GAINS, "blank_correction", "pm_mass"],
        "Sample": [
            "sampling_time",
            "meter_volume",
            "leak_corrected_volume",
            "meter_factor_used",
            "sample_volume",
            "water_collected",
            "isokinetic",
            "yqa",
        ],
        "Stack gas": [
            "stack_temperature",
            "stack_pressure",
            "moisture",
            "oxygen",
            "carbon_dioxide",
            "excess_air",
            "dry_molar_mass",
            "wet_molar_mass",
            "velocity",
            "actual_flow",
            "wet_flow",
            "dry_flow",
        ],
    },
    takes_back_half=True,
    point_results={
        "sample_volume": "Sample volume",
        "velocity": "Velocity",
        "isokinetic": "Isokinetic rate",
    },
)

METHODS = (METHOD,)
