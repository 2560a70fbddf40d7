"""Environment Canada's Reference Method EPS 1/RM/55 (December 2013): Methods G, H and I."""

from dataclasses import replace

from methods.framework.declaration import Method
from methods.framework.instruments import Instruments
from methods.framework.scheme import always
from methods.published.eps55 import catch, equations, inputs, isokinetics, rules, schemes, weighing
from methods.published.eps55.condensable_checks import HOLD_TIME
from methods.schema.results import emission_results
from methods.shared.train import averages, composition, moisture

_GAS_PASSES = (
    averages.work_averages,
    equations.work_sample_volume,
    moisture.work_moisture,
    composition.work_composition,
    equations.work_velocity,
    isokinetics.work_isokinetics,
)
_CYCLONE_PASSES = (equations.work_blocked_flow, isokinetics.work_cut_size, isokinetics.work_dwell)
_POINT_RESULTS = {"velocity": "Velocity", "nozzle_flow": "Nozzle flow", "isokinetic": "Isokinetic"}


def _results(fractions: tuple[str, ...]) -> dict[str, list[str]]:
    return {
        **emission_results(*fractions),
        "Catch": ["*_gain", "titrant_correction", *(f"{each}_mass" for each in fractions)],
        "Sample": [
            "sampling_time",
            "meter_volume",
            "sample_volume",
            "water_collected",
            "isokinetic",
        ],
        "Cyclone": ["d50_pm25", "cyclone_flow", "viscosity", "reynolds"],
        "Stack gas": [
            *("stack_temperature", "stack_pressure", "moisture"),
            *("oxygen", "carbon_dioxide", "excess_air", "dry_molar_mass", "wet_molar_mass"),
            *("velocity", "actual_flow", "wet_flow", "dry_flow"),
        ],
    }


# Flows and other results of no fraction are averaged over the runs that count for the first.
_G_FRACTIONS = ("pm25", "pm")
_H_FRACTIONS = ("cpm", "pm", "total_pm")
_I_FRACTIONS = ("pm25", "cpm", "total_pm25", "pm", "total_pm")

METHOD_G = Method(
    id="eps-55-g",
    title="EPS 1/RM/55 Method G",
    family="EPS 1/RM/55",
    citation="Environment Canada, Reference Method EPS 1/RM/55 (December 2013)",
    summary="Gas is drawn at a nearly constant rate through a cyclone in the stack, which holds "
    "back particles over 2.5 µm, and then through a heated probe and filter. The time at each "
    "point follows its velocity. Filterable PM2.5 is the mass caught behind the cyclone, and "
    "filterable PM adds the cyclone's own catch.",
    file=inputs.MethodGFile,
    plan=inputs.EpsPlan,
    run=inputs.CycloneRun,
    reference_temperature="25 degC",
    fractions=_G_FRACTIONS,
    weighing=weighing.JAR_RULES,
    calibration_life=None,
    passes=(*_GAS_PASSES, *_CYCLONE_PASSES, catch.work_method_g),
    rules=rules.OF_G,
    scheme=always(schemes.CYCLONE),
    instruments=Instruments(meter_temperature="eps_meter_temperature"),
    results=_results(_G_FRACTIONS),
    point_results=_POINT_RESULTS | {"d50_pm25": "Cut size", "dwell_target": "Proportional dwell"},
    clauses={
        "meter_temperature": "EPS Eq. G-6",
        "mean_dh": "EPS Eq. G-6",
        "vapour_volume": "EPS Eq. G-7",
        "moisture_measured": "EPS Eq. G-8",
        "moisture_saturated": "Method G §6",
        "moisture": "Method G §6",
        "stack_pressure": "EPS Eq. G-9",
        "dry_molar_mass": "Method G §6",
        "wet_molar_mass": "EPS Eq. G-10",
        "excess_air": "EPA Method 3",
        "fuel_factor": "EPA Method 3",
    },
    summary_rules=(
        rules.three_runs("Method G §2", "pm25"),
        rules.three_runs("Method G §2", "pm", of="pm"),
    ),
)

METHOD_H = replace(
    METHOD_G,
    id="eps-55-h",
    title="EPS 1/RM/55 Method H",
    summary="Gas is drawn isokinetically through a heated probe and filter, then cooled in a "
    "condenser and passed through a mist filter. Filterable PM is the mass on and ahead of the "
    "heated filter. Condensable PM is the dried residue of the water and dichloromethane "
    "fractions of what is caught behind it.",
    file=inputs.MethodHFile,
    run=inputs.CondensableRun,
    fractions=_H_FRACTIONS,
    passes=(*_GAS_PASSES, equations.work_open_flow, catch.work_method_h),
    rules=rules.OF_H,
    scheme=always(schemes.OPEN),
    hold_time=HOLD_TIME,
    results=_results(_H_FRACTIONS),
    point_results=_POINT_RESULTS,
    summary_rules=(rules.three_runs("Method H §2", *_H_FRACTIONS),),
)

METHOD_I = replace(
    METHOD_G,
    id="eps-55-i",
    title="EPS 1/RM/55 Method I",
    summary="Method G's cyclone, probe and filter are followed by Method H's condenser and mist "
    "filter, so one run gives filterable PM2.5, filterable PM and condensable PM. Total PM2.5 is "
    "filterable PM2.5 and condensable PM together.",
    file=inputs.MethodIFile,
    run=inputs.CombinedRun,
    fractions=_I_FRACTIONS,
    passes=(*_GAS_PASSES, *_CYCLONE_PASSES, catch.work_method_i),
    rules=rules.OF_I,
    hold_time=HOLD_TIME,
    results=_results(_I_FRACTIONS),
    summary_rules=(
        rules.three_runs("Method I §2", "total_pm25", "pm25", "cpm"),
        rules.three_runs("Method G §2", "pm", of="pm"),
    ),
)

METHODS = (METHOD_G, METHOD_H, METHOD_I)
