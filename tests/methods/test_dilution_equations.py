"""The routes, blanks, pooling and species of the dilution methods. See `dilution_support`."""

import math

import pytest

from methods.published.dilution.species import slugs_of
from tests.methods.dilution_support import (
    AT_REFERENCE,
    ISO,
    PROTOCOL,
    TRAVERSES,
    VELOCITY,
    cut_sizes,
    series,
)
from tests.methods.support import REMOVE, problems_of, result_of, values_of, with_changes
from tests.methods.test_working import by_calculator

PM25, PM10, PM = (f"total_{each}_concentration_wet" for each in ("pm25", "pm10", "pm"))
DILUTED = {"dilution.diluted": {"flow": "300 L/min"} | AT_REFERENCE, "dilution.tracer": REMOVE}
POOLED = {"containers.pm25_rinse.id": "R"}
# 25 × 0.8 mg / 4 m³
FROM_FILTER = 5


def values(changes, test_file=ISO):
    return values_of(with_changes(test_file, changes))


def test_each_fraction_adds_one_rinse_and_the_blank_is_subtracted_once():
    found = values({})
    expected = [FROM_FILTER + mass / 1.44 for mass in (1.5, 1.5 + 1.8, 1.5 + 1.8 + 2.7)]
    assert [found[name] for name in (PM25, PM10, PM)] == pytest.approx(expected)
    assert found["total_pm25_concentration"] == pytest.approx(expected[0] / 0.91)


@pytest.mark.parametrize(
    ("blank", "subtracted"), [(REMOVE, 0), ({}, 0), ({"net": "-0.2 mg"}, 0), ({"net": "3 mg"}, 3)]
)
def test_blank_subtracted(blank, subtracted):
    found = values({"containers.acetone_blank": blank})[PM25]
    assert found == pytest.approx(FROM_FILTER + (1.6 - subtracted) / 1.44)


@pytest.mark.parametrize(
    ("lost", "given"),
    [("filter", []), ("pm25_rinse", []), ("pm10_to_pm25", [PM25]), ("over_pm10", [PM25, PM10])],
)
def test_a_missing_container_leaves_no_partial_sum(lost, given):
    found = values({f"containers.{lost}": REMOVE})
    assert [name for name in (PM25, PM10, PM) if name in found] == given


def test_without_moisture_there_is_only_the_wet_concentration():
    found = values({"gas.moisture": REMOVE})
    assert PM25 in found
    assert not {"total_pm25_concentration", "total_pm25_rate"} & set(found)


def test_the_protocol_leaves_rinses_out_and_needs_no_bypass():
    assert values({"dilution.bypass": REMOVE}, PROTOCOL)[PM25] == pytest.approx(FROM_FILTER)


@pytest.mark.parametrize(
    ("changes", "ratio"),
    [
        (DILUTED | {"dilution.air": REMOVE}, 24),
        (DILUTED | {"dilution.sample": REMOVE}, 24),
        ({"dilution.tracer.air": "20 ppm"}, 24),
        ({"dilution.tracer.air": "20 ppm", "/options.ratio_by": "tracer"}, 2400 / 80),
        ({"dilution.tracer.stack_basis": "dry", "dilution.air": REMOVE}, (2275 - 100) / 100),
        ({"dilution.tracer.stack_basis": REMOVE, "dilution.air": REMOVE}, None),
        ({"dilution.tracer.air": REMOVE, "dilution.air": REMOVE}, None),
        ({"/options.ratio_by": "flows", "dilution.air": REMOVE}, None),
    ],
)
def test_dilution_ratio_by_each_route(changes, ratio):
    assert values(changes).get("dilution_ratio") == pytest.approx(ratio)


@pytest.mark.parametrize(
    ("changes", "factor"),
    [
        ({}, 1),
        (TRAVERSES, 1.15),
        (TRAVERSES | {"traverse.*.dp_after": REMOVE, "sampling_point.dp_after": REMOVE}, 1.1),
        (TRAVERSES | {"points.*.dp": REMOVE}, 11.5 / 160**0.5),
        (TRAVERSES | {"traverse.1.dp_after": REMOVE}, None),
        (TRAVERSES | {"sampling_point": {}}, None),
        (TRAVERSES | {"traverse": []}, None),
    ],
)
def test_velocity_is_corrected_to_the_whole_traverse(changes, factor):
    assert values(changes).get("velocity") == pytest.approx(factor and VELOCITY * factor)


def test_isokinetic_rate_is_against_the_velocity_at_the_nozzle():
    assert values(TRAVERSES)["isokinetic"] == values({})["isokinetic"]


def test_cut_sizes():
    found = values({})
    assert (found["d50_pm10"], found["d50_pm25"]) == pytest.approx(cut_sizes(12), rel=1e-5)


def test_reference_conditions_change_concentrations_but_not_rates():
    usual, cold = values({}), values({"/reference.temperature": "0 degC"})
    assert cold[PM25] == pytest.approx(usual[PM25] * 293.15 / 273.15)
    for name in ("total_pm25_rate", "residence_time", "face_velocity", "d50_pm25"):
        assert cold[name] == pytest.approx(usual[name])


def test_a_pooled_rinse_is_spread_over_its_own_runs_even_an_excluded_one():
    half = {"dilution.bypass.volume": "14 m3", "excluded": "Plant tripped"}
    test_file = series(ISO, POOLED, POOLED | half, {})
    first, third = values_of(test_file, 0), values_of(test_file, 2)
    assert first[PM25] == pytest.approx(FROM_FILTER + 1.5 / (1.44 + 0.72))
    assert first[PM10] == pytest.approx(first[PM25] + 1.8 / 1.44)
    assert first["total_pm25_as_printed"] == pytest.approx(FROM_FILTER + 1.5 / 2 / 2.16)
    assert third[PM25] == pytest.approx(FROM_FILTER + 1.5 / 1.44)
    assert "total_pm25_as_printed" not in third


def test_a_pooled_rinse_waits_for_every_run_in_it():
    assert PM25 not in values_of(series(ISO, POOLED, POOLED | {"dilution.bypass": REMOVE}))


@pytest.mark.parametrize(("changes", "named"), [(POOLED, True), ({}, False)])
def test_the_pooling_misprint_is_named_only_when_it_matters(changes, named):
    departures = result_of(series(ISO, changes, changes))["departures"]
    assert any("(E.12)" in each for each in departures) == named


def test_one_blank_serves_every_run_at_their_mean_dilution_and_volume():
    other = {
        "containers.system_blank": REMOVE,
        "dilution.air.flow": "408 L/min",
        "dilution.filter.volume": "2 m3",
    }
    found = values_of(series(ISO, {}, other), 1)
    assert found["system_blank_in_stack"] == pytest.approx((25 + 35) / 2 * 0.016 / 3)


@pytest.mark.parametrize(
    ("blanks", "limit"),
    [
        # Their standard deviation is 8 µg, and 25 / 4 m³ scales it to the stack.
        ((("a", 8), ("b", 16), ("c", 24), ("c", 24)), 3 * 0.008 * 25 / 4),
        ((("a", 8), ("a", 8)), None),
        ((("", 8), ("", 8)), None),
    ],
)
def test_detection_limit_from_system_blanks(blanks, limit):
    runs = [{"containers.system_blank": {"id": name, "net": f"{ug} ug"}} for name, ug in blanks]
    found = result_of(series(ISO, *runs))["average"].get("system_blank_detection_limit")
    assert (found and found["value"]) == pytest.approx(limit)


@pytest.mark.parametrize(
    ("row", "micrograms", "marked"),
    [
        ({"mass": "200 ug", "detection_limit": "2 ug"}, 200, False),
        ({"mass": "1 ug", "detection_limit": "2 ug"}, 2, True),
        ({"detected": "no", "detection_limit": "2 ug"}, 2, True),
        ({"detected": "no", "mass": "0 ug"}, None, True),
        ({"detection_limit": "2 ug"}, None, False),
    ],
)
def test_a_non_detect_counts_at_its_limit_and_says_so(row, micrograms, marked):
    test_file = series(PROTOCOL, {}, {"species.0": {"name": "Sulfate"} | row})
    found = values_of(test_file, 1)
    assert found.get("species_sulfate_share") == pytest.approx(micrograms and micrograms / 8)
    rows = (row for group in result_of(test_file)["table"] for row in group["rows"])
    label = next(row["label"] for row in rows if row["name"] == "species_sulfate_share")
    assert ("at detection limit in run 2" in label) == marked


def test_a_species_that_one_run_lacks_has_no_average():
    average = result_of(series(PROTOCOL, {}, {"species": []}))["average"]
    assert PM25 in average
    assert "species_sulfate_share" not in average


def test_slugs_are_safe_and_unique():
    names = ["Co", "CO", "Co", "co 2", "SO₄²⁻", "1.2/../x*", "硫", "鉛"]
    expected = ["co", "co--2", "co-2", "so42", "1-2-x", "unnamed", "unnamed--2"]
    assert list(slugs_of(names).values()) == expected


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"dilution.filter.volume": "0 m3"}, "dilution.filter.volume"),
        ({"dilution.filter.exposed_diameter": "48 mm"}, "dilution.filter.exposed_diameter"),
        (DILUTED | {"dilution.diluted.flow": "288 L/min"}, "dilution.diluted.flow"),
        ({"dilution.tracer.air": "100 ppm"}, "dilution.tracer.diluted"),
        ({"dilution.tracer.stack": "100 ppm"}, "dilution.tracer.diluted"),
        (
            {"dilution.tracer.stack": "105 ppm", "dilution.tracer.stack_basis": "dry"},
            "dilution.tracer.diluted",
        ),
        ({"points.*.dp": "0 Pa"}, "points[0].dp"),
        ({"traverse.*.dp_after": "0 Pa"}, "traverse[0].dp_after"),
        ({"sampling_point.dp_after": "0 Pa"}, "sampling_point.dp_after"),
        ({"barometric_pressure": "80 kPa", "static_pressure": "-75 kPa"}, "static_pressure"),
        ({"leak_checks.3.part": REMOVE}, "leak_checks[3].when"),
        ({"species": [{"name": "Ni"}, {"name": "Ni"}]}, "species[1].name"),
        ({"species.0.detected": "no"}, "species[0].detected"),
        ({"species.0.detected": "yes", "species.0.mass": "1 ug"}, "species[0].detected"),
        (POOLED | {"containers.over_pm10.id": "R"}, "containers.over_pm10.id"),
    ],
)
def test_impossible_input_is_refused_with_its_path(changes, path):
    assert list(problems_of(with_changes(PROTOCOL, changes))) == [f"runs[0].{path}"]


def test_one_label_on_two_different_rinses_is_refused():
    test_file = series(ISO, POOLED, {"containers.pm25_rinse": {"id": "R", "net": "2 mg"}})
    assert list(problems_of(test_file)) == ["runs[1].containers.pm25_rinse.id"]


@pytest.mark.parametrize("system", ["us", "metric"])
@pytest.mark.parametrize("test_file", [ISO, PROTOCOL], ids=["iso", "protocol"])
def test_the_working_of_paired_full_records_can_be_followed(test_file, system):
    runs = [
        {"pair": pair, "near_zero": "yes", "containers.filter": {"net": f"{mass} ug"}}
        for pair, mass in (("a", 800), ("a", 830), ("b", 700), ("b", 690))
    ]
    working = result_of(series(test_file, *runs), system)["working"]
    lines = {step["key"]: step for step in working if "substituted" in step}
    assert "average.steps.total_pm25_pair_t" in lines
    for step in lines.values():
        worked = by_calculator(step["substituted"])
        assert worked == pytest.approx(float(step["figure"]), rel=1e-4, abs=1e-9), step


# 200 µg in 4 m³, diluted 25-fold, is 1250 µg/m³ of a gas with 9 % water and 8 % oxygen.
@pytest.mark.parametrize("weighed", [REMOVE, {"net": "0 mg"}])
@pytest.mark.parametrize(
    ("changes", "gas_per_joule"),
    [
        ({"/fuel": {"fd": "2.5e-7 m3/J"}}, 2.5e-7 * 20.9 / 12.9 / 0.91),
        (
            {"process": {"heat_input": "30 MW"}},
            1.15 * VELOCITY * math.pi * 0.36 * 293.15 / 423.15 / 30e6,
        ),
    ],
)
def test_a_species_per_heat_input_needs_no_weighed_filter(weighed, changes, gas_per_joule):
    values = values_of(with_changes(PROTOCOL, changes | {"containers.filter": weighed}))
    assert values["species_sulfate_per_heat_input"] == pytest.approx(
        1250e3 * gas_per_joule, rel=1e-4
    )
