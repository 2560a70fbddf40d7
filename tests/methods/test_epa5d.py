import pytest

from methods.engine import calculate
from methods.published import epa5
from methods.published.epa5d import METHOD
from tests.methods.epa5_variants import each_case, own_rules, points
from tests.methods.support import (
    NOT_JUDGED,
    REMOVE,
    case,
    changed,
    problems_of,
    result_of,
    status_of,
    values_of,
    vary,
    with_changes,
)

# Two compartments of 192 ft², at 150 °F on average; the inlet is at 170 °F and the air at 70 °F.
SERIES = case("epa-5d-inlet-flow")
RUN = SERIES | {"runs": SERIES["runs"][:1]}
INLET = "baghouse_inlet"
TYPE, COUNT = "/options.site_type", "/options.site_count"
BEFORE = "/stack.diameters_before_disturbance"
IN_STACK = {"/options.train": "epa-17"}
SMALL_STACKS = {TYPE: "stack", "/stack": case("epa-5d-pitot")["stack"]}
LARGE_STACKS = SMALL_STACKS | {"/stack.diameter": "48 in"}
VANES = {
    "/options": {
        "site_type": "vanes",
        "site_count": 2,
        "vane_opening": "6 in",
        "vane_distance": "18 in",
    },
    "/stack": {"diameter": "48 in", "diameters_before_disturbance": 1},
}


def at_sites(*numbers, first=0):
    return [
        point | {"id": f"{site}-{point['id']}", "site": str(site)}
        for site, number in enumerate(numbers, first)
        for point in points(number)
    ]


def above_exhaust(name, unmet):
    def at(exhaust, **by_status):
        setup = {f"points.*.{name}": "120 degC", "points.3.stack_temperature": exhaust}
        return vary(f"points.3.{name}", setup, **by_status)

    return [
        *at(
            "60 degC",
            ok=("60 degC", "60.1 degC", "134 degC"),
            missing=REMOVE,
            **{unmet: ("59.9 degC", "134.1 degC")},
        ),
        *at("200 degC", ok=("106 degC", "134 degC"), **{unmet: ("105.9 degC", "200 degC")}),
        *at(REMOVE, ok="106 degC", missing="105 degC", **{unmet: "135 degC"}),
        ({"points": points(1, **{name: "120 degC"})}, "missing"),
        (IN_STACK | {f"points.*.{name}": "20 degC"}, NOT_JUDGED),
    ]


CASES = {
    "filter_temperature": above_exhaust("filter_temperature", "fail"),
    "probe_temperature": [({}, NOT_JUDGED), *above_exhaust("probe_temperature", "warn")],
    "blockage": [
        ({}, NOT_JUDGED),
        (IN_STACK, "missing"),
        *vary("/options.probe_area", IN_STACK, ok=("9.5 ft2", "9.6 ft2"), fail="9.61 ft2"),
    ],
    "velocity_source": [
        *vary("points.*.dp", ok=("0 mmH2O", "1.29 mmH2O", "1.3 mmH2O"), fail="1.31 mmH2O"),
        *vary("points.*.dp", {INLET: REMOVE}, ok=("0.051 inH2O", "0.05 inH2O"), warn="0.049 inH2O"),
        ({INLET: REMOVE}, "missing"),
        # 1.3 mmH₂O is 85.49 × 0.84 × √(0.05118 × 610 / (29.378 × 28.73)) = 13.81 ft/s, and so
        # 318 200 acfm over 384 ft². Dilution adds a quarter, so that is 254 600 at the inlet.
        *vary(f"{INLET}.flow", ok="254000 acfm", fail="255200 acfm", missing=REMOVE),
    ],
    "dilution_temperatures": [
        *vary(
            f"{INLET}.gas_temperature",
            ok=("150.1 degF", "150 degF"),
            fail="149.9 degF",
            missing=REMOVE,
        ),
        *vary(f"{INLET}.ambient_temperature", ok="149.9 degF", fail=("150 degF", "150.1 degF")),
        ({f"{INLET}.dilution_flow": "0 acfm"}, NOT_JUDGED),
        ({INLET: REMOVE}, NOT_JUDGED),
    ],
    "straightening_vanes": [
        ({}, NOT_JUDGED),
        *vary(
            "/options.vane_distance", VANES, ok=("12.1 in", "12 in"), warn="11.9 in", missing=REMOVE
        ),
        *vary(BEFORE, VANES, ok=(0.51, 0.5), warn=0.49, missing=REMOVE),
    ],
    "stack_size": [
        ({}, NOT_JUDGED),
        *vary("/stack.diameter", SMALL_STACKS, ok="0.30 m", fail="0.29 m"),
    ],
    "sampling_site": [({BEFORE: 0}, NOT_JUDGED), *vary(BEFORE, SMALL_STACKS, ok=0.5, fail=0.49)],
    "cyclonic_flow": [
        ({}, NOT_JUDGED),
        *vary("/stack.mean_null_angle", SMALL_STACKS, ok="20 deg", fail="20.1 deg"),
    ],
    "point_count": [
        *vary(
            "points", {COUNT: 1}, ok=(points(25), points(24)), fail=points(23), missing=points(1)
        ),
        *vary("points", LARGE_STACKS | {COUNT: 1}, ok=points(12), fail=points(11)),
        *vary(
            "points",
            {COUNT: 3},
            ok=(at_sites(8, 8, 8), at_sites(12, 12), at_sites(24)),
            fail=(at_sites(7, 9, 9), at_sites(11, 12), at_sites(8, 8), at_sites(23)),
            missing=(points(24), at_sites(12, 12) + points(1), []),
        ),
        *vary("points", SMALL_STACKS, ok=at_sites(8, 8), fail=at_sites(8, 7)),
        *vary("points", LARGE_STACKS, ok=at_sites(12, 12), fail=at_sites(12, 11)),
        *vary("points", {COUNT: 4}, ok=(at_sites(9), at_sites(8)), fail=at_sites(7)),
    ],
}


@each_case(CASES)
def test_check(check, changes, status):
    assert status_of(with_changes(RUN, changes), check) == status


def scheme(site_count, *runs):
    """Each run is its points at each site, and takes up the sites after those of the run before."""
    test_file = changed(RUN, {"options.site_count": site_count, "runs": []})
    first = 0
    for number, sizes in enumerate(runs):
        sampled = at_sites(*sizes, first=first % site_count)
        readings = {"dh": "1 inH2O", "meter_outlet_temperature": "74 degF"}
        kept = ("barometric_pressure", "meter_factor", "meter_start", "meter_end", "containers")
        run = {key: RUN["runs"][0][key] for key in kept}
        test_file["runs"].append(
            run | {"id": str(number), "points": [point | readings for point in sampled]}
        )
        first += len(sizes)
    return test_file


def singly(site_count, sampled, size=8):
    return scheme(site_count, *[[size]] * sampled)


UNNAMED = changed(SERIES, {"runs.*.points.*.site": REMOVE})
EXAMPLE_1 = scheme(9, *[[8] * 3] * 3)
EXAMPLE_2 = scheme(30, *[[9] * 5] * 3)
EXAMPLE_3 = scheme(2, *[[12, 12]] * 3)

SUMMARY_CASES = {
    "sites_sampled": [
        *((each, "pass") for each in (EXAMPLE_1, EXAMPLE_2, EXAMPLE_3)),
        *((singly(*each), "pass") for each in ((12, 12), (13, 12), (24, 12), (25, 13), (25, 14))),
        *((singly(*each), "fail") for each in ((12, 11), (13, 11), (25, 12), (30, 14))),
        (changed(EXAMPLE_1, {"runs.2.excluded": "Upset"}), "fail"),
        (UNNAMED, "missing"),
        (changed(UNNAMED, {"options.site_count": REMOVE}), "missing"),
        (singly(1, 3, size=24), NOT_JUDGED),
    ],
    "sites_per_run": [
        (EXAMPLE_1, "pass"),
        (scheme(5, [8, 8, 8], [12, 12]), "fail"),
        (UNNAMED, "missing"),
        (singly(1, 3, size=24), NOT_JUDGED),
    ],
    "total_points": [
        (singly(9, 9), "pass"),
        (singly(10, 10), "pass"),
        (singly(4, 4, size=18), "pass"),
        (scheme(4, [18], [18], [18], [17]), "fail"),
        (changed(singly(9, 9), {"runs.8.pitot_leak_check": "fail"}), "fail"),
        (changed(singly(3, 6, size=12), {"options.site_count": 4}), "fail"),
        (UNNAMED, "missing"),
        (singly(2, 4, size=24), NOT_JUDGED),
        (EXAMPLE_1, NOT_JUDGED),
    ],
}


@each_case(SUMMARY_CASES)
def test_check_of_the_whole_test(check, changes, status):
    statuses = {each.rule.id: each.status for each in calculate(changes).checks}
    assert statuses.get(check) == status


def test_every_rule_of_its_own_has_cases():
    assert own_rules(METHOD) == set(CASES)
    added = set(METHOD.summary_rules) - set(epa5.METHOD.summary_rules)
    assert {rule.id for rule in added} == set(SUMMARY_CASES)


# The runs catch 9.0 and 25.1 mg in 1.9123 and 3.1616 m³, at 20.2 % oxygen.
BY_VOLUME = (9.0 + 25.1) / (1.9123 + 3.1616)


@pytest.mark.parametrize(
    ("changes", "concentration"),
    [
        ({"options.site_count": 2}, BY_VOLUME),
        ({"options.site_count": REMOVE}, BY_VOLUME),
        ({"options.site_count": 1}, (9.0 / 1.9123 + 25.1 / 3.1616) / 2),
        ({"runs.0.excluded": "Upset"}, 25.1 / 3.1616),
    ],
)
def test_the_average_is_by_volume_unless_there_is_one_site(changes, concentration):
    # The same inlet flow and the same total area, so that the runs stay isokinetic.
    one_area = {"stack": {"area": "384 ft2"}} if changes.get("options.site_count", 2) != 2 else {}
    test_file = changed(UNNAMED, changes | one_area | {"reference.oxygen": "18.1 %"})
    average = result_of(test_file)["average"]
    assert average["pm_concentration"]["value"] == pytest.approx(concentration, rel=0.002)
    at_o2 = concentration * (20.9 - 18.1) / (20.9 - 20.2)
    assert average["pm_concentration_at_o2"]["value"] == pytest.approx(at_o2, rel=0.002)


def test_with_no_run_that_counts_there_is_no_average():
    assert result_of(changed(SERIES, {"runs.*.excluded": "Upset"}))["average"] == {}


def test_a_stated_dilution_flow_replaces_the_heat_balance():
    velocity = values_of(with_changes(RUN, {f"{INLET}.dilution_flow": "4000 acfm"}))["velocity"]
    assert velocity == pytest.approx((96000 + 4000) / 60 / 384 * 0.3048)


@pytest.mark.parametrize(
    "changes",
    [
        {f"{INLET}.gas_temperature": "140 degF"},
        {f"{INLET}.ambient_temperature": "160 degF"},
        {f"{INLET}.ambient_temperature": REMOVE},
    ],
)
def test_no_flow_is_given_without_a_sound_heat_balance(changes):
    assert not {"velocity", "dry_flow", "pm_rate"} & set(values_of(with_changes(RUN, changes)))


def test_points_are_held_to_the_average_velocity_whatever_the_pitot_reads():
    assert (
        status_of(with_changes(RUN, {"points.*.dp": "0.04 inH2O"}), "isokinetic_points") == "pass"
    )
    slow_start = {"points.0.meter_reading": "202.300 ft3"}
    assert status_of(with_changes(RUN, slow_start), "isokinetic_points") == "warn"


@pytest.mark.parametrize(
    ("changes", "location"),
    [
        ({COUNT: 2.5}, "options.site_count"),
        ({COUNT: 1}, "options.site_count"),
        ({COUNT: REMOVE}, "options.site_count"),
        ({"points.12.id": "N-1"}, "runs[0].points[12].id"),
        ({INLET: REMOVE, "points.*.dp": "0 Pa"}, "runs[0].points[0].dp"),
    ],
)
def test_impossible_input_is_refused(changes, location):
    assert list(problems_of(with_changes(RUN, changes))) == [location]
