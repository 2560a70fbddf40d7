"""EPA Method 5G: a wood heater's exhaust, sampled in a dilution tunnel."""

from dataclasses import replace

from methods.framework.declaration import Method
from methods.framework.variants import only_when
from methods.published.epa5 import sampling_checks, weighing
from methods.published.epa5.catch import acetone_blank
from methods.published.epa5.inputs import RINSE
from methods.published.wood_heaters import catch, proportional, series, train_checks
from methods.published.wood_heaters.inputs import INSTRUMENTS
from methods.published.wood_heaters.tunnel import balance_checks, checks, dual, equations
from methods.published.wood_heaters.tunnel.inputs import TunnelFile, TunnelPlan, TunnelRun
from methods.shared.train import (
    averages,
    calibration_checks,
    instruments,
    lab_checks,
    leak_checks,
    volume,
)

METHOD = Method(
    id="epa-5g",
    title="EPA Method 5G",
    family="Wood heaters",
    instruments=INSTRUMENTS,
    citation="40 CFR 60, Appendix A-3 (2019)",
    summary="A hood collects all of a wood heater's exhaust and dilutes it with room air. Gas is "
    "drawn from the centre of the tunnel, in proportion to its flow, through two filters in "
    "series. The catch and the tunnel's flow give the emission rate, which is adjusted for "
    "reporting unless the train also has impingers.",
    file=TunnelFile,
    plan=TunnelPlan,
    run=TunnelRun,
    reference_temperature="20 degC",
    fractions=("pm", "total_pm"),
    weighing=weighing.RULES,
    passes=(
        averages.work_averages,
        volume.work_sample_volume,
        equations.work_tunnel_gas,
        equations.work_tunnel_flow,
        proportional.work_interval_volumes,
        equations.work_proportional_rates,
        dual.work_face_velocities,
        equations.work_catch,
        equations.work_adjusted_rate,
        dual.work_pair,
        instruments.work_meter_checks,
        instruments.work_yqa_series,
    ),
    rules=(
        checks.proportional_rate,
        proportional.initial_proportion,
        proportional.interval_length,
        *only_when(dual.is_dual, *dual.RULES),
        train_checks.field_data,
        sampling_checks.plausibility,
        sampling_checks.meter_readings.under("Method 5G §8.10.2"),
        sampling_checks.clock_times.under("Method 5G §8.10.2"),
        *checks.SAMPLING_RULES,
        replace(
            sampling_checks.impinger_exit_temperature.under("Method 5G §6.1.1.6"),
            title="Dryer exit temperature",
        ),
        *only_when(catch.has_impingers, train_checks.backup_filter_temperature),
        *only_when(lambda work: "moisture_measured" in work.worksheet, sampling_checks.saturation),
        *only_when(
            lambda work: "water_collected" in work.worksheet, sampling_checks.moisture_source
        ),
        *checks.TUNNEL_RULES,
        train_checks.leak_meter_box,
        leak_checks.leak_pre.under("Method 5G §8.8.2"),
        train_checks.leak_pre_vacuum,
        leak_checks.leak_post.under("Method 5G §8.8.3"),
        checks.leak_post_vacuum,
        leak_checks.leak_pitot.under("Method 5G §8.10.5"),
        *lab_checks.constant_weight_rules(weighing.RULES),
        *train_checks.WEIGHING_RULES,
        balance_checks.analytical_balance,
        balance_checks.same_balance,
        *only_when(
            lambda work: catch.uses(work, RINSE),
            lab_checks.container_leakage,
            acetone_blank.under("Method 5G §7.2 and §12.3"),
            catch.acetone_blank_volume.under("Method 5G §8.12.1"),
        ),
        *only_when(catch.has_impingers, *catch.IMPINGER_RULES),
        calibration_checks.meter_field_check,
        calibration_checks.meter_calibration.under("Method 5G §10.2.2 and §10.2.3"),
    ),
    results={
        **catch.emissions("pm", "pm_rate_adjusted"),
        **catch.emissions("total_pm"),
        "Dual trains": ["pair_rate_adjusted", "pair_deviation"],
        "Catch": catch.results(TunnelRun.roles),
        "Sample": [
            "sampling_time",
            "meter_volume",
            "leak_corrected_volume",
            "meter_factor_used",
            "sample_volume",
            "water_collected",
        ],
        "Heater and tunnel": [
            "burn_rate",
            "stack_temperature",
            "stack_pressure",
            "moisture",
            "dry_molar_mass",
            "wet_molar_mass",
            "velocity",
            "actual_flow",
            "wet_flow",
            "dry_flow",
        ],
    },
    point_results={
        "meter_volume": "Metered volume",
        "velocity": "Velocity",
        "proportional_rate": "Proportional rate",
        "face_velocity": "Face velocity",
    },
    clauses={"blank_correction": "Method 5G Eq. 5G-1"},
    observations=dual.each_pair,
    runs_needed=0,
    count_runs=lambda used: len(dual.each_pair(used, "sample_volume")),
    summary_rules=series.RULES,
    no_verdict=series.NO_VERDICT,
)
