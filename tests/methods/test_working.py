"""Each printed line, worked as a reader with a calculator would."""

import math
import re

import pytest

from methods.equations.expression import fixed
from methods.equations.working import print_step
from methods.equations.worksheet import Worksheet
from methods.quantities import kinds
from tests.methods.support import CASE_NAMES, case, changed, demo_file, result_of

FUNCTIONS = {
    "sqrt": math.sqrt,
    "exp": math.exp,
    "ln": math.log,
    "log10": math.log10,
    "min": min,
    "max": max,
    "abs": abs,
    "round": lambda value, figures: float(f"{value:.{figures}g}"),
}
LEAKY = changed(
    demo_file("coal-boiler"),
    {
        "reference": {"temperature": "0 degC", "carbon_dioxide": "12 %"},
        "runs.0.process": {"production_rate": "40 ton/h", "power_output": "30 MW"},
        "runs.0.calibration.meter_factor_post": 0.94,
        "runs.0.calibration.field_check_volume": "7.5 ft3",
        "runs.0.calibration.field_check_temperature": "70 degF",
        "runs.0.leak_checks.0": {"when": "change", "rate": "0.05 cfm", "elapsed": "30 min"},
    },
)
FILES = {name: case(name) for name in CASE_NAMES} | {
    "leaky": LEAKY | {"inlet": case("epa-5-saturated")}
}


def by_calculator(line):
    line = re.sub(r"√([0-9.]+)", r"√(\1)", line)
    for printed, typed in {"×": "*", "−": "-", "²": "**2", "^": "**", "√": "sqrt"}.items():
        line = line.replace(printed, typed)
    return eval(line, {"__builtins__": FUNCTIONS})


@pytest.mark.parametrize("system", ["us", "metric"])
@pytest.mark.parametrize("name", FILES)
def test_each_line_gives_its_printed_result(name, system):
    steps = [step for step in result_of(FILES[name], system)["working"] if "substituted" in step]
    assert len(steps) > 8
    for step in steps:
        # Operands are printed to six figures, so a dozen of them can move the fifth.
        worked = by_calculator(step["substituted"])
        assert worked == pytest.approx(float(step["figure"]), rel=1e-4, abs=1e-9), step


def test_a_result_opens_down_to_its_readings():
    entries = {entry["key"]: entry for entry in result_of(case("epa-5-diesel-boiler"))["working"]}
    reached, ppart = set(), ["average.steps.pm_rate"]
    while ppart:
        reached.add(key := ppart.pop())
        ppart += entries[key].get("uses", [])
    readings = {key for key in reached if entries[key]["sort"] == "reading"}
    assert {"stack.diameter", "runs.2.points.7.dp", "runs.0.containers.filter.net"} <= readings
    assert entries["runs.0.points.0.stack_temperature"]["also"] == "207 °C"


def test_us_working_reads_like_the_method():
    working = result_of(case("epa-5-saturated"), "us")["working"]
    volume = next(step for step in working if step["key"] == "runs.0.steps.sample_volume")
    assert volume["formula"] == "Vm × Y × Tstd × (Pbar + ΔH / 13.5951) / (Tm × Pstd)"
    assert volume["unit"] == "dscf"


def test_a_step_of_exactly_zero_is_printed_with_enough_figures():
    step = Worksheet("test").step
    third = step("third", "A third", "a", kinds.CATCH, fixed("100 mg", kinds.CATCH) / 3)
    rest = step("rest", "The rest", "b", kinds.CATCH, 2 * third)
    nothing = step("nothing", "Nothing", "c", kinds.CATCH, rest - third - third)
    assert by_calculator(print_step(nothing, "metric").substituted) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "step", "part"),
    [
        ("epa-5h", "total_pm_mass", "− Wa − Wd − Ww"),
        ("epa-5a", "blank_correction", "min(max(Ct, 0), Ct,max) × Vtw"),
    ],
)
def test_each_solvent_has_its_own_symbols(name, step, part):
    formulas = {each["key"]: each.get("formula") for each in result_of(FILES[name])["working"]}
    assert part in formulas[f"runs.0.steps.{step}"]
