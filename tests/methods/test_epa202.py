"""Method 202 behind Method 5: 9.6 + 3.1 mg, with 1.3624 mg of ammonium and a 1.5 mg blank."""

import pytest

from methods.engine import calculate
from methods.published import epa5
from methods.published.registry import METHODS
from methods.shared import operation
from tests.methods.epa5_variants import each_case
from tests.methods.support import (
    REMOVE,
    case,
    changed,
    demo_file,
    problems_of,
    result_of,
    status_of,
    values_of,
    vary,
    with_changes,
)
from tests.methods.weighings import weighed

FILE = case("epa-5-with-202")
INORGANIC, ORGANIC = "containers.cpm_inorganic", "containers.cpm_organic"
BLANK = "containers.train_blank_inorganic"
CHANGE = {"leak_checks.0": {"when": "change", "elapsed": "30 min"}}
ALL_WEIGHED = {
    f"containers.{key}": {"tare": weighed(1, 1), "final": weighed(1.001, 1.001, day=2)}
    for key in ("cpm_inorganic", "cpm_organic", "train_blank_inorganic", "train_blank_organic")
}

CASES = {
    "cpm_filter_temperature": [
        *vary(
            "points.3.cpm_filter_temperature",
            ok=("65.1 degF", "85 degF"),
            fail=("64 degF", "65 degF", "85.1 degF"),
            missing=REMOVE,
        ),
        ({"points": FILE["runs"][0]["points"][:1]}, "missing"),
    ],
    "cpm_purge": [
        *vary("purge.flow", ok=("14 L/min", "15 L/min"), fail="13.9 L/min", missing=REMOVE),
        *vary("purge.duration", ok=("1 h", "61 min"), fail="59 min", missing=REMOVE),
        *vary("purge", skip={"condensate": "none"}),
        *vary("moisture.0.final", {"purge": REMOVE}, skip="2010.0 g", missing="2010.1 g"),
    ],
    "cpm_train_blank": vary(
        f"{BLANK}.net", ok=("-0.4 mg", "1.6 mg"), warn=("-0.5 mg", "1.7 mg"), missing=REMOVE
    ),
    "cpm_catch": [
        *vary(f"{INORGANIC}.titrant_normality", ok=0.1, missing=REMOVE),
        *vary(ORGANIC, missing=REMOVE),
    ],
    "cpm_constant_weight_tare": [
        *vary(f"{ORGANIC}.tare", ALL_WEIGHED, ok=weighed(1, 1.0005), fail=weighed(1, 1.0006)),
        ({}, "missing"),
    ],
    "cpm_constant_weight_final": [
        *vary(f"{ORGANIC}.final.1.mass", ALL_WEIGHED, ok="1.0015 g", fail="1.0016 g"),
        ({}, "missing"),
    ],
    "cpm_container_leakage": vary(
        f"{ORGANIC}.transport",
        {f"{INORGANIC}.transport": "intact"},
        ok="intact",
        fail="leaked",
        missing=None,
    ),
    "leak_post": vary("leak_checks.1.rate", ok="0.57 L/min", fail="0.571 L/min", missing=REMOVE),
    "leak_change": vary("leak_checks.0.rate", CHANGE, ok="0.57 L/min", fail="0.571 L/min"),
    "impinger_charge": vary(
        "moisture.0", skip={"name": "impingers", "initial": "0 mL", "final": "90 mL"}
    ),
}


@each_case(CASES)
def test_status(check, changes, status):
    assert status_of(with_changes(FILE, changes), check) == status


def test_every_added_rule_has_cases():
    usual = {rule.id for rule in (*epa5.METHOD.rules, *operation.RULES)}
    added = {rule.id for rule in METHODS["epa-5"].rules} - usual
    assert added <= set(CASES)


@pytest.mark.parametrize(
    ("changes", "milligrams"),
    [
        ({f"{BLANK}.net": "4 mg"}, 11.3376 - 2.0),
        ({f"{BLANK}.net": "-1 mg"}, 11.3376),
        ({BLANK: REMOVE}, 11.3376),
        (
            {f"{BLANK}.titrant_volume": "0.2 mL", f"{BLANK}.titrant_normality": 0.1},
            11.3376 - (1.5 - 0.3406),
        ),
        ({INORGANIC: {"net": "9.6 mg"}}, 12.7 - 1.5),
        ({INORGANIC: {"net": "9.6 mg", "titrant_volume": "0 mL"}}, 12.7 - 1.5),
        ({"/options.ammonium_factor": 18}, 12.7 - 1.44 - 1.5),
    ],
)
def test_condensable_mass(changes, milligrams):
    values = values_of(with_changes(FILE, changes))
    assert values["cpm_mass"] == pytest.approx(milligrams)
    assert values["total_pm_mass"] == pytest.approx(27.4 + milligrams)


@pytest.mark.parametrize("path", [ORGANIC, f"{INORGANIC}.titrant_volume", "containers.rinse"])
def test_a_part_never_passes_for_the_total(path):
    assert "total_pm_mass" not in values_of(with_changes(FILE, {path: REMOVE}))


@pytest.mark.parametrize(
    "changes",
    [
        {"points.0.cpm_filter_temperature": "90 degF"},
        {f"{ORGANIC}.transport": "leaked"},
        ALL_WEIGHED | {f"{ORGANIC}.final.1.mass": "1.002 g"},
    ],
)
def test_a_fault_in_the_back_half_leaves_the_filterable_result(changes):
    used = result_of(with_changes(FILE, changes))["average_runs"]
    assert used == {"pm": ["1"], "cpm": [], "total_pm": []}


def test_without_the_option_method_5_is_unchanged(monkeypatch):
    leaky = changed(demo_file("coal-boiler"), {"runs.0.leak_checks.1.rate": "0.05 cfm"})
    wrapped = result_of(leaky)
    monkeypatch.setitem(METHODS, "epa-5", epa5.METHOD)
    assert wrapped == result_of(leaky)


def test_its_containers_need_the_option():
    problems = problems_of(changed(FILE, {"options": REMOVE}))
    assert "options.back_half" in problems["runs[0].containers.cpm_organic"]


def test_it_goes_behind_method_17():
    outcome = calculate(FILE | {"method": "epa-17"})
    assert float(outcome.average["total_pm_mass"].value) == pytest.approx(37.2376e-6)
