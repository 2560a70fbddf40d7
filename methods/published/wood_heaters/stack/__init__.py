"""EPA Method 5H: a wood heater's exhaust, sampled in its stack."""

from methods.framework.declaration import Method
from methods.framework.variants import only_when
from methods.published.epa5 import sampling_checks, weighing
from methods.published.epa5.catch import acetone_blank
from methods.published.wood_heaters import catch, proportional, series, train_checks
from methods.published.wood_heaters.inputs import INSTRUMENTS
from methods.published.wood_heaters.stack import checks, equations, gas_checks
from methods.published.wood_heaters.stack.inputs import StackFile, StackPlan, StackRun
from methods.shared.train import (
    averages,
    calibration_checks,
    instruments,
    lab_checks,
    leak_checks,
    moisture,
    volume,
)

METHOD = Method(
    id="epa-5h",
    title="EPA Method 5H",
    family="Wood heaters",
    instruments=INSTRUMENTS,
    citation="40 CFR 60, Appendix A-3 (2019)",
    summary="Gas is drawn from a wood heater's stack, in proportion to the flow that a tracer gas "
    "shows, through a heated filter, iced impingers and a second filter. Particulate matter is "
    "all that these catch, condensed matter included. The stack flow comes from the burn rate by "
    "a carbon balance, or from the dilution of the tracer.",
    file=StackFile,
    plan=StackPlan,
    run=StackRun,
    reference_temperature="20 degC",
    fractions=("total_pm",),
    weighing=weighing.RULES,
    passes=(
        averages.work_averages,
        volume.work_sample_volume,
        moisture.work_moisture,
        equations.work_composition,
        equations.work_flow,
        proportional.work_interval_volumes,
        equations.work_proportional_rates,
        equations.work_catch,
        instruments.work_meter_checks,
        instruments.work_yqa_series,
        equations.work_instrument_checks,
    ),
    rules=(
        checks.proportional_rate,
        proportional.initial_proportion.under("Method 5H §8.10.5"),
        proportional.interval_length.under("Method 5H §8.8 and §12.13", "warn"),
        train_checks.field_data.under("Method 5H §8.10.1"),
        sampling_checks.plausibility,
        sampling_checks.meter_readings.under("Method 5H §8.10.1"),
        sampling_checks.clock_times.under("Method 5H §8.10.1"),
        *checks.RULES,
        train_checks.backup_filter_temperature,
        sampling_checks.impinger_exit_temperature.under("Method 5H §8.10.6"),
        sampling_checks.impinger_charge,
        sampling_checks.silica_gel,
        sampling_checks.saturation,
        sampling_checks.moisture_source.under("Method 5H §12.5"),
        *gas_checks.RULES,
        *only_when(equations.by_tracer, *gas_checks.TRACER_FLOW_RULES),
        train_checks.leak_meter_box.under("Method 5H §8.5.1"),
        leak_checks.leak_pre.under("Method 5H §8.5.2"),
        train_checks.leak_pre_vacuum.under("Method 5H §8.5.2"),
        checks.leak_change,
        leak_checks.leak_change_vacuum,
        leak_checks.leak_post.under("Method 5H §8.5.3"),
        train_checks.leak_post_vacuum,
        *lab_checks.constant_weight_rules(weighing.RULES),
        *train_checks.WEIGHING_RULES,
        lab_checks.analytical_balance.under("Method 5H §10.5"),
        lab_checks.container_leakage.under("Method 5H §11.2.2 and §11.2.3"),
        acetone_blank.under("Method 5H §7.2 and §12.6"),
        catch.acetone_blank_volume,
        *catch.IMPINGER_RULES,
        calibration_checks.meter_field_check,
        calibration_checks.meter_calibration.under("Method 5H §10.1"),
        calibration_checks.field_balance.under("Method 5H §10.4"),
    ),
    results={
        **catch.emissions("total_pm"),
        "Catch": catch.results(StackRun.roles),
        "Sample": [
            "sampling_time",
            "meter_volume",
            "leak_corrected_volume",
            "meter_factor_used",
            "sample_volume",
            "water_collected",
        ],
        "Heater and stack": [
            "burn_rate",
            "stack_temperature",
            "moisture",
            "carbon_dioxide",
            "carbon_monoxide",
            "exhaust_per_fuel",
            "dry_flow",
        ],
    },
    point_results={
        "sample_volume": "Sample volume",
        "rate_factor": "Rate factor",
        "tracer_flow": "Dry flow at 20 °C",
        "proportional_rate": "Proportional rate",
    },
    clauses={
        "vapour_volume": "Method 5H Eq. 5H-1",
        "moisture_measured": "Method 5H Eq. 5H-2",
        "blank_correction": "Method 5H Eq. 5H-3",
    },
    runs_needed=0,
    summary_rules=series.RULES,
    no_verdict=series.NO_VERDICT,
)
