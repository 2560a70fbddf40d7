"""ISO 25597:2013, corrected 2015: the basic train, with cyclones and a filter in the stack."""

from dataclasses import replace
from typing import Any

from methods.framework.checks import Rule
from methods.framework.declaration import Method
from methods.framework.instruments import Instruments
from methods.published.cyclones import catch, checks, common, iso_checks, iso_lab, schemes
from methods.published.cyclones.inputs import CycloneWork, IsoFile, IsoPlan, IsoRun
from methods.published.cyclones.reporting import ISO_CONTENTS
from methods.published.epa5 import sampling_checks
from methods.published.epa5.catch import ACETONE
from methods.shared import pairs
from methods.shared.iso_25597.lab_checks import CALIBRATION_LIFE
from methods.shared.iso_25597.weighing import CONSTANT_MASS, HOLD_TIME
from methods.shared.train import lab_checks, leak_checks, site_checks

_ACETONE = replace(
    ACETONE,
    residue_clause="ISO 25597 §7.2",
    correction_clause="ISO 25597 §E.4.2, by Method 5 Eq. 5-5",
)

_CONCENTRATION = (
    "(E.6) to (E.8) print a factor that converts to grains. Concentrations are mg over m³."
)
# What is printed wrongly, by the step that departs from it.
_MISPRINTS = {
    "vapour_volume": "(8) prints 0,407 m³ for each mL of water. The ideal gas law is used, which "
    "gives 0.001333 m³ at 20 °C.",
    "wet_flow": "(E.1) divides kPa by hPa, and labels the result as the cyclone's flow. One unit "
    "of pressure is used, and the result is the stack's flow.",
    "blockage": "(6) divides 12 by an area in cm². The 12 is taken as in² (77.4 cm²).",
    "isokinetic": "(E.5) mixes US constants with SI symbols, and lacks the stack pressure and the "
    "reference temperature. Eq. 40 of EPA's draft is used.",
    "viscosity": "(C.4) and (D.3) lose a sign and digits of the viscosity's constants. Eq. 3 of "
    "EPA's draft, the same fit, is used.",
    "cyclone_flow": "(D.11) takes the metered volume as a standard one, and (D.12) has US "
    "constants. The volume at reference conditions is used.",
    "reynolds": "(D.5) has a constant for US units, and is worked in them. “3,162” is read as a "
    "Reynolds number of 3162.",
    "d50_pm10": "(B.1) gives the pressure in Pa, but its constant is for mmHg. Eq. 32 of EPA's "
    "draft, the same fit, is used.",
    "d50_pm25": "(B.4), (B.5) and (D.4) have constants for US units, and (D.4) lacks its “1 +”. "
    "Eq. 4, 33 and 34 of EPA's draft are used.",
    "nozzle_velocity": "(C.2) gives the nozzle's area in cm². It is taken in m².",
    "dp_max": "(C.3) and (C.5) to (C.7) have constants for US units, and (C.6) a wrong sign. "
    "Eq. 14 to 21 of EPA's draft are used.",
    "pm10_concentration": _CONCENTRATION,
    "pm25_concentration": _CONCENTRATION,
}

_FORMULAS = {
    "vapour_volume": "(8)",
    "moisture_measured": "(9)",
    "dry_molar_mass": "(D.1)",
    "wet_molar_mass": "(D.2)",
    "velocity": "(1)",
    "wet_flow": "(E.1)",
    "blockage": "(6)",
    "adjusted_dp": "(7)",
    "sample_volume": "§9.4.5",
    "isokinetic": "(E.5)",
    "viscosity": "(D.3)",
    "cyclone_flow": "(D.11) and (D.12)",
    "reynolds": "(D.5)",
    "slip_correction": "(D.4)",
    "d50_pm10": "(B.1)",
    "d50_estimate": "§B.2",
    "d50_pm25": "§B.2",
    "nozzle_velocity": "(C.2)",
    "velocity_min": "(C.3)",
    "velocity_max": "(C.6)",
    "dp_min": "(C.5)",
    "dp_max": "(C.7)",
    "dwell_due": "(3) and (4)",
    "meter_drift": "§10.1.2",
    **dict.fromkeys(("pm_mass", "pm_concentration"), "(E.6)"),
    **dict.fromkeys(("pm10_mass", "pm10_concentration"), "(E.7)"),
    **dict.fromkeys(("pm25_mass", "pm25_concentration"), "(E.8)"),
}


def note_misprints(work: CycloneWork) -> None:
    for name, misprint in _MISPRINTS.items():
        if name in work.worksheet and work[name].known:
            work.worksheet.departs(f"ISO 25597 {misprint}")


_RULES: tuple[Rule[Any], ...] = (
    checks.d50_pm10.under("ISO 25597 §6.1.3 and §D.2"),
    checks.d50_pm25.under("ISO 25597 §6.1.3 and §D.2"),
    checks.isokinetic.under("ISO 25597 §5.1.3"),
    iso_checks.isokinetic_pm10,
    iso_checks.isokinetic_pm,
    iso_checks.isokinetic_points,
    iso_checks.dp_range,
    checks.dwell_time.under("ISO 25597 §9.4.4.4", "warn"),
    sampling_checks.field_data.under("ISO 25597 §9.4.4.9"),
    sampling_checks.plausibility,
    sampling_checks.meter_readings.under("ISO 25597 §9.4.4.9"),
    sampling_checks.clock_times.under("ISO 25597 §13.6"),
    sampling_checks.minimum_time.under("The rule or permit"),
    sampling_checks.minimum_volume.under("The rule or permit"),
    checks.droplets.under("ISO 25597 §1.1"),
    checks.cyclone_temperature,
    iso_checks.seals,
    checks.head_temperature.under("ISO 25597 §9.4.3.1", "warn"),
    checks.warm_up.under("ISO 25597 §9.4.3.2", "warn"),
    iso_checks.probe_temperature,
    sampling_checks.impinger_charge.under("ISO 25597 §9.4.1"),
    sampling_checks.impinger_exit_temperature,
    sampling_checks.saturation,
    sampling_checks.moisture_source.under("ISO 25597 §9.4.6"),
    leak_checks.leak_meter_box.under("Method 5 §8.4.1", "warn"),
    iso_checks.leak_pre,
    leak_checks.leak_pre_vacuum.under("ISO 25597 §9.4.2.1"),
    leak_checks.leak_change.under("ISO 25597 §9.4.4.13 and Method 5 §8.4.3", "fail"),
    leak_checks.leak_post.under("ISO 25597 §9.4.4.13", "fail"),
    leak_checks.leak_post_vacuum.under("ISO 25597 §9.4.4.13"),
    leak_checks.leak_pitot.under("ISO 25597 §9.4.2.2", "warn", "The pitot lines pass."),
    catch.catch_complete.under("ISO 25597 §9.4.7"),
    catch.separate_rinses.under("ISO 25597 §9.4.7"),
    *lab_checks.constant_weight_rules(CONSTANT_MASS),
    lab_checks.desiccation.under(
        "ISO 25597 §8.2.1 and §8.2.2",
        requirement="24 h of conditioning before a filter's first tare, and before each first "
        "final weighing.",
    ),
    lab_checks.weighing_order.under("ISO 25597 §9.4.1 and §9.5"),
    lab_checks.weighing_resolution.under("ISO 25597 §9.5"),
    lab_checks.container_leakage.under("ISO 25597 §9.5"),
    *iso_lab.RULES,
    catch.negative_catch.under("ISO 25597 §E.4"),
    catch.blank_rule(_ACETONE, "ISO 25597 §7.2", "0.001 % by weight (10 mg/kg)"),
    catch.blank_volume_rule("ISO 25597 §9.4.7", "100 mL"),
    iso_checks.meter_calibration,
    iso_checks.thermocouple,
    iso_checks.field_balance,
    iso_checks.stack_size,
    iso_checks.blockage,
    site_checks.cyclonic_flow.under("ISO 25597 §9.3 and Method 1 §11.4.2", "warn"),
    site_checks.point_count.under(
        "ISO 25597 §9.4.4.2",
        "warn",
        "Method 1's minimum, which stands in for ISO 9096's. The standard allows one point when "
        "the mean particle size is shown to be under 5 µm.",
    ),
    site_checks.velocity_gauge,
    site_checks.fuel_factor,
)

ISO_25597 = Method(
    id="iso-25597-cyclones",
    title="ISO 25597, cyclone train",
    family=common.FAMILY,
    reporting=ISO_CONTENTS,
    citation="ISO 25597:2013, corrected 2015",
    summary=common.SUMMARY,
    file=IsoFile,
    plan=IsoPlan,
    run=IsoRun,
    reference_temperature="20 degC",
    fractions=common.FRACTIONS,
    weighing=CONSTANT_MASS,
    passes=(*common.passes(schemes.DRAFT_AREA, _ACETONE), note_misprints),
    scheme=schemes.for_iso,
    instruments=Instruments(stack_temperature="fine_temperature"),
    rules=_RULES,
    results=common.RESULTS,
    point_results=common.POINT_RESULTS,
    clauses={name: f"ISO 25597 {formula}" for name, formula in _FORMULAS.items()},
    hold_time=HOLD_TIME,
    calibration_life=CALIBRATION_LIFE,
    takes_back_half=True,
    observations=pairs.each_pair,
    runs_needed=0,
    count_runs=pairs.count_pairs,
    summary_passes=(*common.SUMMARY_PASSES, pairs.PairedStatistics()),
    summary_rules=(pairs.run_count, pairs.pair_bias),
    summary_results=pairs.RESULTS,
)
