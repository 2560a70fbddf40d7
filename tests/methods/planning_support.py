"""A plan to start from, and a crew that follows one to the letter."""

import math

from methods.engine import calculate
from methods.framework.checks import apply
from methods.planning.checks import RULES
from methods.planning.handover import planned_run, stack_findings
from methods.planning.nozzles import nozzle
from methods.planning.planner import work_plan
from methods.published.registry import METHODS
from methods.quantities.units import parse_unit, si
from tests.methods.support import changed

STACK = {"diameter": "60 in", "diameters_after_disturbance": 8, "diameters_before_disturbance": 2}
IDS = [f"{port}{n}" for port in "AB" for n in range(1, 7)]
GAS = {
    "preliminary": {
        "barometric_pressure": "29.92 inHg",
        "static_pressure": "0 inH2O",
        "pitot_coefficient": "0.84",
    },
    "gas": {"o2": "8 %", "co2": "10 %", "moisture": "10 %"},
}
METER = {"meter": {"dh_at": "1.84 inH2O", "temperature": "80 degF"}}


def traverse(heads, temperature="300 degF"):
    return [
        {"id": point, "dp": f"{dp} inH2O", "stack_temperature": temperature, "null_angle": "5 deg"}
        for point, dp in zip(IDS, heads, strict=True)
    ]


def inputs_for(method_id, changes=None):
    own = METER
    if "dilution" in method_id:
        air = {"air_temperature": "20 degC", "air_humidity": "30 %"}
        own = {"dilution": air | {"filter_flow": "30 L/min", "aging_volume": "150 L"}}
    empty = {group: {} for group in ("ports", "probe", "targets")}
    if method_id in ("otm-27", "epa-201a", "iso-25597-cyclones", "eps-55-g", "eps-55-i"):
        empty["head"] = {}
    return changed({**GAS, **own, **empty, "traverse": traverse([0.64] * 12)}, changes or {})


def plan(method_id, changes=None, stack=STACK, options=None, nozzles=()):
    test = {"options": options} if options else {}
    owned = [nozzle(f"N{n}", size) for n, size in enumerate(nozzles, 1)]
    inputs = inputs_for(method_id, changes)
    return work_plan(METHODS[method_id], {"stack": stack}, test, inputs, owned)


def value(step, unit=""):
    return float(parse_unit(unit).from_si(step.value))


def verdicts(worked):
    return {check.rule.id: check for check in apply(RULES, worked)}


def sample(method_id, worked, stack, inputs, options):
    """The engine's outcome for a run made to plan, in gas that has not changed.

    The crew sets only what the plan tells it. What its instruments then show is worked here, from
    the orifice equation and the ideal gas law.
    """
    run = planned_run(worked) | inputs["preliminary"] | {"id": "1"}
    run["gas"] = {key: inputs["gas"][key] for key in ("o2", "co2", "moisture")}
    found = {row["id"]: row for row in inputs["traverse"]}
    for row in run["points"]:
        row |= {key: found[row["id"]][key] for key in ("dp", "stack_temperature")}
    if "dilution" in inputs:
        _dilute(worked, run)
    else:
        _meter(worked, run, inputs)
    if "blockage" in worked.worksheet and "dilution" not in inputs:
        run["dp_source"] = "traverse"
    test_file = {"format": "fluebook-test/1", "method": method_id, "runs": [run]}
    test_file |= {"stack": stack | stack_findings(worked), "options": options}
    return calculate(test_file).runs[0]


def _meter(worked, run, inputs):
    def us(text, unit):
        return float(parse_unit(unit).from_si(si(text)))

    barometer = us(run["barometric_pressure"], "inHg")
    heat, dh_at = inputs["meter"]["temperature"], us(inputs["meter"]["dh_at"], "inH2O")
    o2, co2 = us(run["gas"]["o2"], "%"), us(run["gas"]["co2"], "%")
    molar_mass, dial = 28 + 0.04 * o2 + 0.16 * co2, 0
    for row in run["points"]:
        dh = value(worked.at(row["id"])["dh"], "inH2O")
        # ΔH@ passes 0.75 cfm of air at 527.67 °R and 29.92 inHg.
        lightness = us(heat, "degR") / 527.67 * 29.92126 / (barometer + dh / 13.5951)
        cfm = 0.75 * math.sqrt(dh / dh_at * lightness * 29 / molar_mass)
        dial += cfm * us(row["duration"], "min")
        row |= {"dh": f"{dh:.6f} inH2O", "meter_reading": f"{dial:.6f} ft3"}
        row["meter_inlet_temperature"] = heat
    run |= {"meter_factor": 1, "meter_start": "0 ft3", "meter_end": f"{dial:.6f} ft3"}


def _dilute(worked, run):
    standard = {"temperature": "20 degC", "pressure": "101.325 kPa"}
    run["dilution"] = {
        name: standard | {"flow": f"{value(worked[f'{name}_flow'], 'L/min'):.6f} L/min"}
        for name in ("air", "sample")
    }
