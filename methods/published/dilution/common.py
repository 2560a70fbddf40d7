"""The passes and result headings that both dilution methods have."""

from collections.abc import Callable
from typing import Any

from methods.framework.declaration import WorkedRun
from methods.published.dilution import (
    blanks,
    calibration_checks,
    catch,
    cyclones,
    diluter,
    lab_checks,
    leak_checks,
    stack_gas,
)

Passes = tuple[Callable[[WorkedRun[Any, Any]], None], ...]

FAMILY = "Dilution"

UP_TO_THE_FILTER: Passes = (
    stack_gas.work_conditions,
    stack_gas.work_flow,
    diluter.work_dilution_ratio,
    diluter.work_volumes,
    diluter.work_sampler_conditions,
    cyclones.work_isokinetics,
    catch.work_filter,
)
QUALITY_CONTROL: Passes = (
    blanks.work_blank_filters,
    blanks.work_acetone_residue,
    lab_checks.work_reference_drift,
    leak_checks.work_leak_limits,
    calibration_checks.work_sensor_error,
)

RESULTS = {
    "Catch": [
        "filter_gain",
        "pm25_rinse_gain",
        "pm10_to_pm25_gain",
        "over_pm10_gain",
        "blank_correction",
    ],
    "Blanks": [
        "system_blank_in_stack",
        "system_blank_ratio",
        "field_blank_in_stack",
        "field_blank_ratio",
        "ambient_gain",
    ],
    "Dilution": [
        "dilution_ratio",
        "dilution_factor",
        "ratio_by_tracer",
        "residence_time",
        "filter_temperature",
        "diluted_humidity",
        "face_velocity",
    ],
    "Sample": [
        "sampling_time",
        "filter_volume",
        "undiluted_volume",
        "sample_volume",
        "isokinetic",
        "cyclone_flow",
        "viscosity",
        "reynolds",
        "d50_pm10",
        "d50_pm25",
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
        "velocity_ratio",
        "velocity",
        "actual_flow",
        "wet_flow",
        "dry_flow",
    ],
}
