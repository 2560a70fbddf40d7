"""Method 5E. The case's blank peaks average 2 for total carbon and 1 for inorganic carbon."""

import pytest

from methods.published import epa5e
from methods.quantities.units import si
from methods.schema.containers import Container
from tests.methods.epa5_variants import each_case, own_rules
from tests.methods.support import (
    REMOVE,
    case,
    problems_of,
    result_of,
    status_of,
    values_of,
    vary,
    with_changes,
)
from tests.methods.weighings import oven, weighed

FILE = case("epa-5e")
TOTAL, INORGANIC = "toc.total_carbon", "toc.inorganic_carbon"
WATER = "containers.water_blank"


def peaks(*heights):
    return {f"peak_{n}": height for n, height in enumerate(heights, start=1)}


def curve(*heights):
    return [
        {"concentration": f"{10 * n} mg/L"} | peaks(each) for n, each in enumerate(heights, start=1)
    ]


def reported(total, inorganic):
    return {TOTAL: {"concentration": total}, INORGANIC: {"concentration": inorganic}}


CASES = {
    "constant_weight_tare": vary("containers.water_rinse.tare", fail=weighed(90, 90.0006)),
    "constant_weight_final": vary(
        "containers.water_rinse",
        fail={"tare": weighed(90), "final": weighed(90.01, 90.0106, day=2)},
    ),
    "toc_data": [
        *vary("toc.volume", ok="480 mL", missing=REMOVE),
        *vary(INORGANIC, missing=REMOVE),
    ],
    "toc_standards": [
        *vary("/inorganic_carbon_standards.7.concentration", ok="0.1 g/L", warn="99 mg/L"),
        *vary("/total_carbon_standards", missing=REMOVE),
    ],
    # The middle of three evenly spaced standards has no say in the slope, which stays 2.
    "toc_calibration": [
        *vary(
            "/total_carbon_standards.1.peak_1",
            {"/total_carbon_standards": curve(22, 42, 62)},
            ok=(40, 42, 44),
            fail=(39.99, 44.01),
            missing=REMOVE,
        ),
        *vary(
            "/inorganic_carbon_standards", fail=curve(21, 50, 61), missing=(curve(22), curve(9, 5))
        ),
    ],
    "toc_replicates": [
        *vary(
            TOTAL,
            ok=(peaks(91, 100, 109), peaks(90, 100, 110)),
            fail=peaks(89.9, 100, 110.1),
            missing=peaks(100, 100),
        ),
        *vary("/naoh_blank.inorganic_carbon", ok=peaks(0, 0, 0), fail=peaks(1, 1, 2)),
        *vary("/total_carbon_standards.2.peak_3", fail=80),
        *vary("/toc_analyser.injections", skip="single"),
    ],
    "toc_blank": [
        *vary(INORGANIC, ok=(peaks(1), peaks(1.1)), warn=peaks(0.9)),
        *vary("/naoh_blank.total_carbon", missing=REMOVE),
    ],
    "toc_range": vary(TOTAL, ok=(peaks(201.3), peaks(201.4)), warn=peaks(201.5), missing=REMOVE),
    "toc_acidification": vary("toc.ph", ok=(1.9, 2), warn=2.1, skip=REMOVE),
    # 200 mL of water weighs 199.64 g.
    "water_blank": [
        *vary(f"{WATER}.net", ok=("0 mg", "1.9964 mg"), warn=("-0.1 mg", "2 mg")),
        *vary(WATER, missing=REMOVE),
    ],
    "water_blank_volume": vary(
        f"{WATER}.volume", ok=("199 mL", "200 mL"), warn="198 mL", missing=REMOVE
    ),
    "drying_temperature": [
        *vary(
            "drying_temperature",
            ok=("14 degC", "26 degC"),
            fail=("13.9 degC", "26.1 degC"),
            missing=REMOVE,
        ),
        *vary("containers.filter.final_drying", fail=oven("105 degC", "2 h")),
    ],
}


@each_case(CASES)
def test_status(check, changes, status):
    assert status_of(with_changes(FILE, changes), check) == status


def test_every_own_rule_has_cases():
    assert own_rules(epa5e.METHOD) <= set(CASES)


def test_an_oven_does_not_excuse_the_second_final_weighing():
    dried = {
        "tare": weighed(0.4, 0.4),
        "final": weighed(0.42, day=2),
        "final_drying": oven("105 degC", "2 h"),
    }
    container = Container.load(dried)
    assert epa5e.METHOD.weighing["final"].judge(container, "final", "filter").constant is None


def test_reported_concentrations_give_the_mass_but_pass_no_calibration():
    lab_report = with_changes(
        FILE, reported("120 mg/L", "20 mg/L") | {"/total_carbon_standards": []}
    )
    assert values_of(lab_report)["cpm_mass"] == pytest.approx(0.001 * (120 - 20) * 480)
    assert status_of(lab_report, "toc_calibration") == "missing"


def test_without_a_blank_the_peaks_are_used_whole():
    lines = {f"/{name}_carbon_standards": curve(20, 40) for name in ("total", "inorganic")}
    values = values_of(with_changes(FILE, lines | {"/naoh_blank": REMOVE}))
    assert values["organic_carbon"] == pytest.approx(142 / 2 * 2 - 19 / 2)


def test_a_water_blank_over_the_cap_is_subtracted_at_the_cap():
    values = values_of(with_changes(FILE, {f"{WATER}.net": "5 mg"}))
    assert values["water_blank_correction"] == pytest.approx(150 * 0.9982 * 0.01)


@pytest.mark.parametrize("path", [INORGANIC, "containers.water_rinse", "/total_carbon_standards"])
def test_a_part_never_passes_for_the_total(path):
    assert "total_pm_mass" not in values_of(with_changes(FILE, {path: REMOVE}))


def test_a_bad_analysis_leaves_the_filterable_result():
    used = result_of(with_changes(FILE, {f"{TOTAL}.peak_1": 90}))["average_runs"]
    assert used == {"pm": ["1"], "cpm": [], "total_pm": []}


def test_a_concentration_with_peaks_is_refused():
    problems = problems_of(with_changes(FILE, {f"{TOTAL}.concentration": "90 mg/L"}))
    assert list(problems) == ["runs[0].toc.total_carbon.concentration"]


def test_the_printed_constant_for_grains_follows_from_ours():
    assert si("1 mg") / si("1 gr") == pytest.approx(0.0154, abs=0.00005)
