"""Masses, buoyancy, and the routes that no worked case takes."""

import pytest

from methods.published.eps55.weighing import INORGANIC_RESIDUE
from methods.schema.containers import Container
from tests.methods.eps55_support import METHOD_G, METHOD_H, METHOD_I, READING, attempts, first
from tests.methods.support import (
    REMOVE,
    problems_of,
    result_of,
    status_of,
    values_of,
    with_changes,
)

FINE, INORGANIC = "containers.pm25_rinse", "containers.cpm_inorganic"
NO_DIALS = {"points.*.meter_reading": REMOVE}


def values(changes, test_file=METHOD_I):
    return values_of(with_changes(test_file, changes))


# Gains in mg: cyclone 12, rinse 4, filter 7, inorganic 10, organic 3. Blanks: 0.4, 0.6 and 0.2.
@pytest.mark.parametrize(
    ("changes", "pm25", "cpm"),
    [
        ({}, 4 - 0.4 + 7, 10 - 0.6 + 3 - 0.2),
        ({"containers.rinse_blank": {"net": "2 mg"}}, 4 - 2 + 7, 12.2),
        ({"containers.rinse_blank": {"net": "2.1 mg"}}, 4 + 7, 12.2),
        ({"containers.rinse_blank": {"net": "-0.1 mg"}}, 4 + 7, 12.2),
        ({"containers.rinse_blank.transport": "leaked"}, 4 + 7, 12.2),
        ({"containers.rinse_blank": REMOVE}, 4 + 7, 12.2),
        ({"containers.water_blank": {"net": "2.1 mg"}}, 10.6, 10 + 3 - 0.2),
        ({"containers.solvent_blank.final": REMOVE}, 10.6, 10 - 0.6 + 3),
        ({"containers.filter_2": {"net": "1.5 mg"}}, 10.6 + 1.5, 12.2),
        ({f"{INORGANIC}.titrant_volume": "2 mL"}, 10.6, 12.2 - 17.03 * 2 * 0.1),
        (
            {
                f"{INORGANIC}.titrant_volume": "2 mL",
                f"{INORGANIC}_2": {
                    "net": "5 mg",
                    "titrant_volume": "1 mL",
                    "titrant_normality": 0.098,
                },
            },
            10.6,
            12.2 + 5 - 17.03 * (2 * 0.1 + 1 * 0.098),
        ),
    ],
)
def test_masses_follow_figure_i_3(changes, pm25, cpm):
    wanted = {
        "pm25_mass": pm25,
        "pm_mass": 12 + pm25,
        "cpm_mass": cpm,
        "total_pm25_mass": pm25 + cpm,
        "total_pm_mass": 12 + pm25 + cpm,
    }
    found = values(changes)
    assert {name: found[name] for name in wanted} == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("container", "given"),
    [
        ("over_pm25", {"pm25", "cpm", "total_pm25"}),
        ("pm25_rinse", {"cpm"}),
        ("cpm_organic", {"pm25", "pm"}),
    ],
)
def test_a_fraction_that_lacks_a_container_has_no_mass(container, given):
    masses = {name for name in values({f"containers.{container}": REMOVE}) if "molar" not in name}
    assert {name.removesuffix("_mass") for name in masses if name.endswith("_mass")} == given


# The jar reads 4 mg heavier, and the reference jar 1.5 mg heavier.
@pytest.mark.parametrize(
    ("changes", "gain"),
    [
        ({}, 4 - 1.5),
        ({f"{FINE}.final.*.reference_id": REMOVE}, 4 - 1.5),
        ({f"{FINE}.final.*.reference_id": "R2"}, 4),
        ({f"{FINE}.final.*.reference_mass": REMOVE}, 4),
        ({f"{FINE}.tare.*.reference_mass": REMOVE}, 4),
    ],
)
def test_buoyancy_is_corrected_only_by_one_jar_weighed_at_both_stages(changes, gain):
    thinner_air = {f"{FINE}.final.*.reference_mass": "149.0015 g"}
    assert values(thinner_air | changes)["pm25_rinse_gain"] == pytest.approx(gain)


def test_a_filter_is_not_corrected_by_the_reference_jar_of_its_sitting():
    changes = {
        "containers.filter.tare.*.reference_mass": "149.0000 g",
        "containers.filter.final.*.reference_mass": "149.0015 g",
    }
    assert values(changes)["filter_gain"] == pytest.approx(7)


@pytest.mark.parametrize(
    ("earlier", "status"),
    [
        ({"mass": "150.0060 g", "reference_mass": "149.0020 g"}, "pass"),
        ({"mass": "150.0040 g", "reference_mass": "149.0005 g"}, "fail"),
        ({"reference_id": "R2"}, "missing"),
        ({"reference_mass": REMOVE}, "missing"),
    ],
)
def test_constant_weight_is_judged_on_referenced_weights(earlier, status):
    changes = {f"{FINE}.final.0.{key}": value for key, value in earlier.items()}
    assert status_of(with_changes(METHOD_I, changes), "constant_weight_final") == status


@pytest.mark.parametrize(("weighings", "advised"), [(3, False), (4, True)])
def test_the_analyst_is_told_when_to_titrate(weighings, advised):
    jar = Container.load({"final": attempts(150.010, 150.011, 150.012, 150.013)[:weighings]})
    assert ("titrate" in INORGANIC_RESIDUE.judge(jar, "final", "jar").reason) is advised


def test_a_leak_does_not_correct_the_volume():
    assert values({"leak_checks.1.rate": "2 L/min"})["sample_volume"] == pytest.approx(1.6)


def test_gas_metered_during_a_leak_check_is_not_part_of_a_reading():
    check = {"when": "change", "elapsed": "156 min", "meter_before": "1560 L"}
    changes = {
        "leak_checks.0": check | {"meter_after": "1570 L"},
        "points.39.meter_reading": "1610 L",
        "meter_end": "1610 L",
    }
    assert values(changes) == pytest.approx(values({}))
    assert "isokinetic" not in values(changes | {"points.0.duration": REMOVE})


def test_velocity_is_the_mean_of_point_velocities():
    """Twice the absolute temperature at half the points: (1 + √2) / 2, where Method 2 has √1.5."""
    hotter = values(first(20, "stack_temperature", "846.3 K"))
    assert hotter["velocity"] / values({})["velocity"] == pytest.approx((1 + 2**0.5) / 2)


def test_isokinetic_rate_is_the_mean_of_readings():
    """Half the diameter at half the readings: (1 + 4) / 2."""
    narrower = values(first(20, "nozzle_diameter", "2.286 mm"))
    assert narrower["isokinetic"] / values({})["isokinetic"] == pytest.approx(2.5)


@pytest.mark.parametrize(
    ("changes", "noted"),
    [(NO_DIALS, True), ({"points": [READING | {"id": "all", "duration": "160 min"}]}, False)],
)
def test_a_steady_run_gives_the_same_results_from_its_totals(changes, noted):
    assert values(changes) == pytest.approx(values({}))
    departures = result_of(with_changes(METHOD_I, changes))["departures"]
    assert any("from its totals" in each for each in departures) is noted


def test_totals_give_no_isokinetic_rate_once_the_nozzle_is_changed():
    assert "isokinetic" not in values(NO_DIALS | first(1, "nozzle_diameter", "5 mm"))


@pytest.mark.parametrize(
    ("test_file", "factor"), [(METHOD_G, 0.99), (METHOD_I, 0.99), (METHOD_H, 1)]
)
def test_blockage_scales_flows_and_rates_where_there_is_a_cyclone(test_file, factor):
    blocked, clear = values({}, test_file), values({"/stack.blockage_factor": REMOVE}, test_file)
    wanted = dict.fromkeys(("actual_flow", "dry_flow", "pm_rate"), factor)
    wanted |= dict.fromkeys(("velocity", "isokinetic", "pm_concentration"), 1)
    assert {name: blocked[name] / clear[name] for name in wanted} == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("path", "value", "location"),
    [
        ("leak_checks.1.rate_after", "0.1 L/min", "leak_checks[1].rate_after"),
        ("analysis_completed", "2026-05-12T11:59Z", "analysis_completed"),
        ("containers.cpm_organic.titrant_volume", "1 mL", "containers.cpm_organic.titrant_volume"),
        ("calibration.meter_factor_post", 0.9, "calibration.meter_factor_post"),
    ],
)
def test_impossible_input_is_refused_with_its_path(path, value, location):
    assert list(problems_of(with_changes(METHOD_I, {path: value}))) == [f"runs[0].{location}"]
