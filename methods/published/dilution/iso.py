"""The dilution train of ISO 25597:2013, as corrected in 2015."""

from methods.framework.declaration import Method, own_run_count
from methods.published.dilution import (
    blanks,
    calibration_checks,
    catch,
    common,
    cyclones,
    iso_checks,
    iso_lab_checks,
    lab_checks,
    leak_checks,
    sampling_checks,
    schemes,
)
from methods.published.dilution.instruments import INSTRUMENTS
from methods.published.dilution.reporting import ISO_CONTENTS
from methods.published.dilution.run import IsoFile, IsoPlan, IsoRun
from methods.published.dilution.weighing import ISO_FILTER, ISO_RINSE
from methods.published.epa5.sampling_checks import clock_times, plausibility, saturation
from methods.schema.results import emission_results
from methods.shared import pairs
from methods.shared.iso_25597.lab_checks import CALIBRATION_LIFE
from methods.shared.iso_25597.weighing import HOLD_TIME
from methods.shared.train.lab_checks import constant_weight_rules, container_leakage, weighing_order

_FRACTIONS = ("total_pm25", "total_pm10", "total_pm")
_CONSTANT_TARE, _CONSTANT_FINAL = constant_weight_rules(ISO_FILTER)
_FORMULAE = {
    "wet_flow": "E.1",
    "ratio_by_flows": "E.2",
    "air_flow": "E.3",
    "sample_flow": "E.4",
    "isokinetic": "E.5",
    "undiluted_volume": "E.9",
    "filter_volume": "E.10",
    "filter_in_stack": "E.13",
    "d50_pm10": "B.1",
    "d50_pm25": "B.4) or (B.5",
    "d50_estimate": "B.4) or (B.5",
    "slip_correction": "D.4",
    "viscosity": "D.3",
    "reynolds": "D.5",
    "dry_molar_mass": "D.1",
    "wet_molar_mass": "D.2",
}
_SECTIONS = {
    "dilution_factor": "3.10",
    "residence_time": "6.2.4.1",
    "velocity_ratio": "9.6.2.4",
    "ratio_by_tracer": "9.6.3",
    "system_blank_in_stack": "10.2.2",
    "ratio_difference": "10.2.5",
}

METHOD = Method(
    id="iso-25597-dilution",
    title="ISO 25597, dilution train",
    family=common.FAMILY,
    scheme=schemes.for_iso,
    instruments=INSTRUMENTS,
    reporting=ISO_CONTENTS,
    citation="ISO 25597:2013, corrected 2015",
    summary="Gas is drawn at a constant rate through in-stack cyclones, mixed with at least twenty "
    "parts of clean air, and aged so that vapours condense as they would in the plume. Part of it "
    "passes a filter. PM2.5, filterable and condensable together, is the filter's gain scaled by "
    "the dilution factor, plus the probe's rinse; PM10 adds the second cyclone's catch.",
    file=IsoFile,
    plan=IsoPlan,
    run=IsoRun,
    reference_temperature="20 degC",
    fractions=_FRACTIONS,
    weighing=ISO_FILTER,
    passes=(
        *common.UP_TO_THE_FILTER,
        catch.work_iso_catch,
        cyclones.work_cut_sizes,
        cyclones.note_iso_misprints,
        *common.QUALITY_CONTROL,
        blanks.work_least_catch,
        blanks.work_solvent_shares,
        iso_checks.work_compared_values,
    ),
    rules=(
        sampling_checks.dilution_ratio,
        sampling_checks.diluted_humidity,
        *iso_checks.RULES,
        leak_checks.leak_vacuum,
        *cyclones.ISO_RULES,
        sampling_checks.field_data,
        sampling_checks.flow_balance,
        sampling_checks.reading_count,
        saturation.under("ISO 25597 §1.1"),
        clock_times.under("Fluebook"),
        plausibility,
        _CONSTANT_TARE,
        _CONSTANT_FINAL.under(
            "ISO 25597 §8.2.2 and §9.9",
            requirement=f"{ISO_FILTER['final'].summary} {ISO_RINSE['final'].summary}",
        ),
        weighing_order.under("ISO 25597 §8.2"),
        *iso_lab_checks.RULES,
        lab_checks.weighing_resolution,
        lab_checks.reference_filters,
        lab_checks.filter_size,
        lab_checks.filter_loading,
        lab_checks.negative_catch,
        container_leakage.under("ISO 25597 §9.5"),
        blanks.acetone_blank,
        blanks.acetone_blank_volume,
        blanks.solvent_residue,
        blanks.system_blank,
        blanks.clean_source_blank,
        blanks.catch_over_blank,
        blanks.field_blank,
        blanks.lab_blank,
        calibration_checks.calibration_dates,
        calibration_checks.flow_meters,
        calibration_checks.thermocouple,
        calibration_checks.hygrometer,
    ),
    results={
        **emission_results(*_FRACTIONS),
        "Pooled rinses": ["*_pooled_volume", "*_as_printed"],
        **common.RESULTS,
    },
    clauses={name: f"ISO 25597 Formula ({number})" for name, number in _FORMULAE.items()}
    | {name: f"ISO 25597 §{number}" for name, number in _SECTIONS.items()},
    hold_time=HOLD_TIME,
    calibration_life=CALIBRATION_LIFE,
    observations=pairs.each_pair,
    runs_needed=0,
    count_runs=pairs.count_pairs,
    summary_passes=(pairs.PairedStatistics("concentration_wet"), blanks.work_blank_detection_limit),
    summary_rules=(own_run_count, pairs.pair_bias),
    summary_results=pairs.RESULTS,
)
