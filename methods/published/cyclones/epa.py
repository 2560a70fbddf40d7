"""OTM-27, with the figures of EPA's draft, and Method 201A, which is that draft as promulgated."""

from dataclasses import replace
from typing import Any

from methods.equations.expression import fixed
from methods.framework.checks import Rule
from methods.framework.declaration import Method
from methods.framework.variants import amended
from methods.published.cyclones import catch, checks, common, epa_checks, schemes
from methods.published.cyclones.inputs import CycloneFile, CyclonePlan, CycloneRun
from methods.published.cyclones.reporting import EPA_CONTENTS
from methods.published.epa5 import sampling_checks, weighing
from methods.published.epa5.catch import ACETONE
from methods.quantities import kinds
from methods.shared.train import (
    calibration_checks,
    instruments,
    lab_checks,
    leak_checks,
    site_checks,
)

_DRAFT_ACETONE = replace(
    ACETONE, residue_clause="EPA draft Eq. 41", correction_clause="EPA draft Eq. 42 and §12.2.2"
)
_ACETONE_201A = replace(
    _DRAFT_ACETONE,
    cap=fixed("1 mg/kg", kinds.RESIDUE, "Ca,max", "Highest residue that Method 201A subtracts"),
    correction_clause="EPA draft Eq. 42 and Method 201A §7.2.1",
)

_METER_PASSES = (instruments.work_meter_checks, instruments.work_yqa_series)

_DRAFT_RULES: tuple[Rule[Any], ...] = (
    checks.d50_pm10,
    checks.d50_pm25,
    checks.isokinetic,
    epa_checks.isokinetic_pm,
    epa_checks.isokinetic_points,
    epa_checks.dp_range,
    checks.dwell_time,
    sampling_checks.point_time.under("EPA draft §8.7.1.2"),
    sampling_checks.field_data.under("EPA draft §8.7.3.3"),
    sampling_checks.plausibility,
    sampling_checks.meter_readings.under("EPA draft §8.7.3.3"),
    sampling_checks.clock_times.under("EPA draft §8.7.3.3"),
    sampling_checks.minimum_time.under("The rule or permit"),
    sampling_checks.minimum_volume.under("The rule or permit"),
    checks.droplets,
    checks.cyclone_temperature,
    epa_checks.seals,
    checks.head_temperature,
    checks.warm_up,
    epa_checks.back_half,
    sampling_checks.impinger_exit_temperature,
    sampling_checks.saturation,
    sampling_checks.moisture_source,
    leak_checks.leak_meter_box,
    epa_checks.leak_pre,
    leak_checks.leak_pre_vacuum.under("EPA draft §8.6.4.1"),
    leak_checks.leak_change.under("EPA draft §8.6.4 and Method 5 §8.4.3", "fail"),
    leak_checks.leak_change_vacuum,
    epa_checks.leak_post,
    leak_checks.leak_post_vacuum.under("EPA draft §8.7.5.2"),
    leak_checks.leak_pitot.under("EPA draft §10.1"),
    catch.catch_complete,
    catch.separate_rinses,
    *lab_checks.constant_weight_rules(weighing.RULES),
    *(each for each in lab_checks.RULES if each is not lab_checks.negative_catch),
    catch.negative_catch,
    catch.blank_rule(_DRAFT_ACETONE, "EPA draft §7.2", "0.001 % by weight (10 mg/kg)"),
    catch.blank_volume_rule("EPA draft §8.7.5.3", "50 mL"),
    calibration_checks.meter_field_check,
    calibration_checks.nozzle_calibration.under("EPA draft §10.3 and Method 5 §10.1"),
    calibration_checks.nozzle_diameter,
    calibration_checks.meter_calibration.under(
        "EPA draft §10.4",
        "fail",
        "The post-test factor is within 5 % of Y. A passing Yqa stands in for it (Method 5 §16.3).",
    ),
    sampling_checks.meter_yqa,
    calibration_checks.thermocouple.under("Method 5 §10.5", "warn"),
    calibration_checks.field_balance.under("Method 5 §10.7", "warn"),
    epa_checks.stack_size,
    epa_checks.blockage,
    site_checks.sampling_site,
    site_checks.cyclonic_flow.under("EPA draft §8.3.3"),
    epa_checks.point_count,
    epa_checks.point_count_pm,
    site_checks.velocity_gauge,
    site_checks.fuel_factor,
)

_PROMULGATED: tuple[Rule[Any], ...] = (
    checks.isokinetic.under("Method 201A §8.3.4"),
    epa_checks.isokinetic_pm.under("Method 201A §1.6"),
    epa_checks.isokinetic_points_201a,
    epa_checks.dp_range_201a,
    epa_checks.back_half_201a,
    epa_checks.blockage.under("Method 201A §8.3.2 and §8.7.2"),
    catch.blank_rule(_ACETONE_201A, "Method 201A §7.2.1", "0.0001 % by weight (1 mg/kg)"),
)


OTM_27 = Method(
    id="otm-27",
    title="EPA OTM-27",
    family=common.FAMILY,
    reporting=EPA_CONTENTS,
    citation="EPA's draft method for PM10 and PM2.5 at a constant sampling rate",
    summary=common.SUMMARY,
    file=CycloneFile,
    plan=CyclonePlan,
    run=CycloneRun,
    reference_temperature="20 degC",
    fractions=common.FRACTIONS,
    weighing=weighing.RULES,
    passes=(*common.passes(schemes.DRAFT_AREA, _DRAFT_ACETONE), *_METER_PASSES),
    scheme=schemes.for_draft,
    rules=_DRAFT_RULES,
    results=common.RESULTS,
    point_results=common.POINT_RESULTS,
    clauses={
        "sample_volume": "EPA draft Eq. 27",
        "vapour_volume": "EPA draft Eq. 29",
        "moisture_measured": "EPA draft Eq. 30",
        "dry_molar_mass": "EPA draft Eq. 1",
        "wet_molar_mass": "EPA draft Eq. 2",
        "velocity": "EPA draft Eq. 11",
        "isokinetic": "EPA draft Eq. 40",
    },
    takes_back_half=True,
    summary_passes=common.SUMMARY_PASSES,
)

METHOD_201A = replace(
    OTM_27,
    id="epa-201a",
    title="EPA Method 201A",
    citation="40 CFR 51, Appendix M, with the equations of EPA's draft of the method",
    passes=(*common.passes(schemes.AREA_201A, _ACETONE_201A), *_METER_PASSES),
    scheme=schemes.for_201a,
    rules=amended(_DRAFT_RULES, own=_PROMULGATED),
    clauses={**OTM_27.clauses, "blockage": "Method 201A §8.7.2"},
)
