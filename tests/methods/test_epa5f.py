"""Method 5F, by each of its two analyses."""

import pytest

from methods.published import epa5f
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

IC, TITRATED = case("epa-5f-chromatography"), case("epa-5f-titration")
RESIDUE, WATER = "containers.residue", "containers.water_blank"
FILTER = "containers.sample_filter"
TIMED = {"start": "2026-03-02T08:00Z", "end": "2026-03-02T09:00Z"}
# A 100 g beaker, a 0.4 g filter and 100 mg of residue.
WEIGHED = {
    RESIDUE: {"tare": weighed(100, 100), "final": weighed(100.5, 100.5, day=3)},
    FILTER: {"tare": weighed(0.4, 0.4)},
}
TYPED_TARE = {RESIDUE: WEIGHED[RESIDUE], "filter_tare": "0.4 g"}
# The middle of three evenly spaced standards has no say in the slope, so S is 1 µg.
LINE = {"/sulfate_standards": [{"mass": f"{n} µg", "response": n} for n in (50, 100, 150)]}
HEATED = {"ok": ("146 degC", "174 degC"), "fail": ("145.9 degC", "174.1 degC"), "missing": REMOVE}

IC_CASES = {
    "filter_temperature": vary("points.2.filter_temperature", **HEATED),
    "probe_temperature": vary("points.*.probe_temperature", **HEATED),
    "weighing_order": [
        *vary(
            f"{RESIDUE}.final.0.at",
            TIMED | WEIGHED | {WATER: REMOVE},
            ok=("2026-03-02T09:00Z", "2026-03-02T10:00Z"),
            fail="2026-03-02T08:59Z",
        ),
        (TIMED, "missing"),
    ],
    "constant_weight_residue": [
        *vary(
            f"{RESIDUE}.final.0.mass", WEIGHED, ok=("100.5009 g", "100.501 g"), fail="100.5011 g"
        ),
        *vary(f"{FILTER}.tare", WEIGHED, missing=[]),
    ],
    "drying_temperature": vary(
        f"{RESIDUE}.final_drying.oven_temperature",
        ok=("100 degC", "110 degC"),
        warn=("99 degC", "111 degC"),
        missing=None,
    ),
    "constant_weight_tare": vary(
        f"{RESIDUE}.tare.1.mass", WEIGHED | {WATER: REMOVE}, ok="100.0005 g", fail="100.0006 g"
    )
    + vary(f"{FILTER}.tare.0.mass", WEIGHED | {WATER: REMOVE}, ok="0.4005 g", fail="0.4006 g")
    + [(TYPED_TARE | {WATER: REMOVE}, "missing")],
    "reflux_time": vary(
        "sulfate.reflux_time", ok=("6 h", "8 h"), warn=("5.9 h", "8.1 h"), skip=REMOVE
    ),
    "sulfate_data": [({}, "pass"), *vary("/sulfate_standards", missing=REMOVE)],
    "sulfate_blank": [
        *vary(
            "sulfate.blank_response",
            {"sulfate.blank_response_2": REMOVE},
            ok=(101, 102),
            warn=103,
            missing=REMOVE,
        )
    ],
    "water_blank": [
        *vary(f"{WATER}.net", ok=("0 mg", "2 mg"), warn=("-0.1 mg", "2.1 mg")),
        *vary(f"{WATER}.volume", missing=REMOVE),
    ],
    "ic_standards": [
        *vary("/sulfate_standards.4.mass", ok="0.25 mg", warn="240 µg"),
        *vary("/sulfate_standards.4.response_2", missing=REMOVE),
    ],
    "ic_calibration": vary(
        "/sulfate_standards.1.response", LINE, ok=(93, 100, 107), fail=(92.9, 107.1), missing=REMOVE
    ),
    "ic_duplicates": [
        *vary(
            "sulfate.response_2",
            {"sulfate.response": 95},
            ok=(104, 105),
            fail=105.1,
            missing=REMOVE,
        ),
        *vary("sulfate.blank_response", fail=2.3),
    ],
    "ic_range": vary(
        "sulfate.response",
        {"sulfate.response_2": REMOVE},
        ok=(150, 150.9),
        warn=151,
        missing=REMOVE,
    ),
    "ic_same_day": vary(
        "sulfate.last_injection",
        {"sulfate.first_injection": "2026-03-20T08:00-05:00"},
        ok="2026-03-20T23:59-05:00",
        warn="2026-03-21T00:00-05:00",
        missing=None,
    ),
    "titration_replicates": [({}, None)],
}
TITRATION_CASES = {
    "titration_replicates": [
        *vary("sulfate.titrant_volume_2", ok=("0.66 mL", "0.67 mL"), fail="0.68 mL", missing=None),
        *vary(
            "sulfate.titrant_volume_2",
            {"sulfate.titrant_volume": "39.8 mL"},
            ok="40.2 mL",
            fail="40.21 mL",
        ),
        *vary(
            "sulfate.duplicate_titrant_volume_2",
            {"sulfate.titrant_volume_2": "0.47 mL", "sulfate.duplicate_titrant_volume": "0.47 mL"},
            ok="0.67 mL",
            fail="0.68 mL",
            missing=None,
        ),
    ],
    # Less the blank of 0.05 mL, 3.9 and 4.1 mL are 5 % of their mean apart.
    "titration_duplicates": vary(
        "sulfate.duplicate_titrant_volume",
        {"sulfate.titrant_volume": "3.95 mL"},
        ok=("4.14 mL", "4.15 mL"),
        warn="4.16 mL",
        missing=None,
    ),
    "resin_use": vary("sulfate.resin_aliquots", ok=(19, 20), warn=21, skip=None),
    "water_blank": vary(
        f"{WATER}.net", ok=("0 mg", "5 mg"), warn=("-0.1 mg", "5.1 mg"), missing=REMOVE
    ),
    "sulfate_blank": vary(
        "sulfate.blank_titrant_volume", ok="0.47 mL", warn="0.48 mL", missing=REMOVE
    ),
    "drying_temperature": vary(
        "containers.dissolved.final_drying.oven_temperature",
        {"containers.insoluble.final_drying": oven("105 degC", "14 h")},
        ok=("70 degC", "80 degC"),
        warn=("69 degC", "81 degC"),
    ),
    "constant_weight_final": vary(
        "containers.insoluble.final_drying",
        {
            "containers": {
                "insoluble": {"tare": weighed(0.3, 0.3), "final": weighed(0.7, day=3)},
                "dissolved": {"tare": weighed(90, 90), "final": weighed(90.01, 90.01, day=3)},
            }
        },
        ok=oven("105 degC", "8 h"),
        missing=oven("105 degC", "7.9 h"),
    ),
    "ic_calibration": [({}, None)],
}


@each_case(IC_CASES)
def test_status_by_chromatography(check, changes, status):
    assert status_of(with_changes(IC, changes), check) == status


@each_case(TITRATION_CASES)
def test_status_by_titration(check, changes, status):
    assert status_of(with_changes(TITRATED, changes), check) == status


def test_every_own_rule_has_cases():
    assert own_rules(epa5f.METHOD) <= {*IC_CASES, *TITRATION_CASES}


# With S = 1 µg, the sulfate is 99 × 1 × (102 − 2) / 1000 × 2 = 19.8 mg.
@pytest.mark.parametrize(
    ("changes", "milligrams"),
    [
        ({}, 86.4 - 19.8 - 1.5),
        (WEIGHED, 100 - 19.8 - 1.5),
        (TYPED_TARE, 100 - 19.8 - 1.5),
        (WEIGHED | {f"{FILTER}_2": {"tare": weighed(0.05)}}, 50 - 19.8 - 1.5),
        (WEIGHED | {f"{RESIDUE}.detection_limit": "120 mg"}, 120 - 19.8),
        ({FILTER: WEIGHED[FILTER]}, 86.4 - 19.8 - 1.5),
        ({"sulfate.dilution_factor": REMOVE}, 86.4 - 9.9 - 1.5),
        ({"sulfate.extract_volume": "1000 mL"}, 86.4 - 39.8 - 3),
        ({f"{WATER}.net": "4 mg"}, 86.4 - 19.8 - 5),
        ({f"{WATER}.net": "-1 mg"}, 86.4 - 19.8),
        ({WATER: REMOVE}, 86.4 - 19.8),
    ],
)
def test_mass_by_chromatography(changes, milligrams):
    assert values_of(with_changes(IC, LINE | changes))["pm_mass"] == pytest.approx(milligrams)


# The residues are 34.2 + 11.5 × 500/200 = 62.95 mg. Each mL of titrant is
# 0.01 × 66.07 × 50 × 500 / (20 × 20) = 41.29375 mg of sulfate.
@pytest.mark.parametrize(
    ("changes", "titre", "blank"),
    [
        ({"sulfate": {"titrant_volume": "0.47 mL", "titrant_normality": 0.01}}, 0.47, 0.9),
        ({"containers.dissolved.volume": REMOVE}, 0.42, 0.9),
        (
            {"sulfate.titrant_volume_2": "0.49 mL", "sulfate.duplicate_titrant_volume": "0.5 mL"},
            0.44,
            0.9,
        ),
        ({f"{WATER}.volume": "200 mL"}, 0.42, 0.9),
        ({f"{WATER}.net": "5 mg"}, 0.42, 5),
        ({f"{WATER}.net": "5.1 mg"}, 0.42, 0),
        ({f"{WATER}.net": "-1 mg"}, 0.42, 0),
    ],
)
def test_mass_by_titration(changes, titre, blank):
    mass = values_of(with_changes(TITRATED, changes))["pm_mass"]
    assert mass == pytest.approx(62.95 - titre * 41.29375 - blank)


@pytest.mark.parametrize(
    ("test_file", "changes"),
    [
        (IC, {RESIDUE: WEIGHED[RESIDUE]}),
        (IC, WEIGHED | {f"{FILTER}_3": WEIGHED[FILTER]}),
        (IC, {"sulfate": REMOVE}),
        (TITRATED, {"containers.dissolved": REMOVE}),
        (TITRATED, {"sulfate.titrant_normality": REMOVE}),
    ],
)
def test_a_part_never_passes_for_the_whole(test_file, changes):
    assert "pm_mass" not in values_of(with_changes(test_file, changes))


@pytest.mark.parametrize(("test_file", "equation"), [(IC, "5F-2"), (TITRATED, "5F-5")])
def test_each_route_names_its_own_misprint(test_file, equation):
    named = [each for each in result_of(test_file)["departures"] if "Method 5F" in each]
    assert [equation in each for each in named] == [True]


@pytest.mark.parametrize(
    ("changes", "location"),
    [
        ({"filter_tare": "0.4 g"}, "runs[0].filter_tare"),
        ({FILTER: {"net": "1 mg"}}, "runs[0].containers.sample_filter"),
        ({"sulfate.aliquot_volume": "51 mL"}, "runs[0].sulfate.aliquot_volume"),
        ({"containers.dissolved.volume": "501 mL"}, "runs[0].containers.dissolved.volume"),
        ({RESIDUE: {"net": "1 mg"}}, "runs[0].containers.residue"),
        ({"/options.filter_set_point": "120 degC"}, "options.filter_set_point"),
        (
            {"sulfate.first_injection": TIMED["end"], "sulfate.last_injection": TIMED["start"]},
            "runs[0].sulfate.last_injection",
        ),
    ],
)
def test_impossible_input_is_refused(changes, location):
    assert list(problems_of(with_changes(TITRATED, changes))) == [location]


def test_the_sample_filter_needs_no_final_weighing():
    assert status_of(with_changes(IC, WEIGHED | {WATER: REMOVE}), "constant_weight_final") == "pass"


def test_a_sample_filter_tared_after_the_run_began_fails():
    late = WEIGHED | TIMED | {FILTER: {"tare": weighed(0.4, 0.4, day=3)}}
    assert status_of(with_changes(IC, late), "weighing_order") == "fail"


def test_a_typed_tare_cannot_stand_beside_weighings():
    assert list(problems_of(with_changes(IC, WEIGHED | TYPED_TARE))) == ["runs[0].filter_tare"]
