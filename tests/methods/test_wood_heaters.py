"""Methods 5G and 5H: equations, routes, averages and impossible input."""

import pytest

from methods.engine import calculate
from tests.methods.support import REMOVE, problems_of, result_of, values_of, with_changes
from tests.methods.wood_heaters import CARBON, DRY, DUAL, IMPINGER, TRACER, drawing


def rates_of(test_file):
    run = calculate(test_file).runs[0]
    steps = (run.worksheet[f"points.{n}.proportional_rate"] for n in range(len(run.run.points)))
    return [float(100 * step.value) for step in steps]


def series_status(test_file, check_id):
    return {check["id"]: check["status"] for check in result_of(test_file)["checks"]}.get(check_id)


def repeated(test_file, times):
    runs = [
        run | {key: f"{run[key]}-{n}" for key in ("id", "pair") if key in run}
        for n in range(times)
        for run in test_file["runs"]
    ]
    return test_file | {"runs": runs}


def test_the_english_adjustment_constant_follows_from_the_metric_one():
    values = values_of(DRY)
    rate, adjusted = (values[name] / 0.45359237 for name in ("pm_rate", "pm_rate_adjusted"))
    assert adjusted / rate**0.83 == pytest.approx(0.643, rel=1e-3)


def test_the_printed_molar_volume_and_vapour_constants_follow():
    values, sheet = values_of(CARBON), calculate(CARBON).runs[0].worksheet
    molar_volume = values["dry_flow"] / (values["exhaust_per_fuel"] * 1.45)
    assert molar_volume == pytest.approx(0.02406, rel=1e-3)
    # 30 mL, and 6 g at 0.9982 g/mL.
    assert float(sheet["vapour_volume"].value) / 36.011 == pytest.approx(0.001333, rel=1e-3)


def test_the_carbon_in_wood_is_51_percent_by_mass():
    moles_of_carbon = values_of(CARBON)["exhaust_per_fuel"] * (0.080 + 0.009 + 0.012)
    assert moles_of_carbon * 12 == pytest.approx(510)


def test_tunnel_proportional_rate_follows_each_temperature_and_velocity():
    """PR1 = (100/250) × 2 × (0.25 × √350)/(0.2 × √300) × (300/350) × (310/300) = 95.669 %."""
    changes = drawing(DRY, 100, 150)
    for n, (dp, tunnel, meter) in enumerate([(0.04, 300, 300), (0.09, 400, 320)]):
        changes[f"points.{n}.dp"] = f"{dp} inH2O"
        changes[f"points.{n}.stack_temperature"] = f"{tunnel} K"
        changes[f"points.{n}.meter_outlet_temperature"] = f"{meter} K"
    # PR2 = (150/250) × 2 × (0.25 × √350)/(0.3 × √400) × (400/350) × (310/320).
    assert rates_of(with_changes(DRY, changes)) == pytest.approx([95.669, 103.564], rel=1e-4)


def test_gas_metered_in_a_leak_check_is_no_part_of_an_interval():
    stop = {"when": "change", "elapsed": "10 min", "meter_before": "70 L", "meter_after": "90 L"}
    changes = drawing(CARBON, 70, 90, 70) | {"leak_checks": [stop]}
    assert rates_of(with_changes(CARBON, changes)) == pytest.approx([100, 100, 100])


@pytest.mark.parametrize("test_file", [DRY, IMPINGER, CARBON, TRACER])
def test_rates_do_not_depend_on_reference_conditions(test_file):
    usual = values_of(test_file)
    cold = values_of(with_changes(test_file, {"/reference.temperature": "0 degC"}))
    rates = [name for name in usual if "pm_rate" in name]
    assert rates
    assert [cold[name] for name in rates] == pytest.approx([usual[name] for name in rates])
    assert cold["dry_flow"] == pytest.approx(usual["dry_flow"] * 273.15 / 293.15)


def test_an_impinger_train_gives_a_total_that_is_not_adjusted():
    assert [name for name in values_of(IMPINGER) if "pm_rate" in name] == ["total_pm_rate"]


@pytest.mark.parametrize(
    ("test_file", "changes", "name", "value"),
    [
        (DRY, {"gas.moisture": "2 %"}, "wet_molar_mass", 29 * 0.98 + 18.015 * 0.02),
        (DRY, {"gas": {"o2": "20 %", "co2": "1 %"}}, "dry_molar_mass", 0.44 + 6.4 + 22.12),
        (
            DRY,
            {"/options.filters": "together", "containers.backup_filter": REMOVE},
            "pm_mass",
            21.98,
        ),
        # 0.001 % of 90 mL at 1.33 g/mL, and of 220 mL at 0.9982 g/mL.
        (
            CARBON,
            {"containers.dichloromethane_blank.net": "5 mg"},
            "dichloromethane_correction",
            1.197,
        ),
        (CARBON, {"containers.water_blank.net": "5 mg"}, "water_correction", 2.19604),
        (CARBON, {"containers.water_blank": REMOVE}, "total_pm_mass", 112.68 + 0.88),
        (CARBON, {"containers.backup_filter_2": {"net": "2 mg"}}, "total_pm_mass", 114.68),
        (CARBON, {"points.*.co": REMOVE, "gas.co": "3.3 %"}, "exhaust_per_fuel", 42.5 / 0.125),
    ],
)
def test_route(test_file, changes, name, value):
    assert values_of(with_changes(test_file, changes))[name] == pytest.approx(value)


@pytest.mark.parametrize(
    ("test_file", "changes", "name"),
    [
        (DRY, {"containers.backup_filter": REMOVE}, "pm_mass"),
        (DRY, {"containers.filter.net": "-9 mg"}, "pm_rate_adjusted"),
        (DUAL, {"containers.probe": REMOVE}, "pm_mass"),
        (IMPINGER, {"moisture.0.final": REMOVE}, "dry_flow"),
        (CARBON, {"containers.impinger_extract": REMOVE}, "total_pm_mass"),
        (CARBON, {"gas.hc": REMOVE}, "dry_flow"),
        (CARBON, {"points.2.co2": REMOVE}, "dry_flow"),
        (CARBON, {"points.*.co2": "0 %"}, "dry_flow"),
        (TRACER, {"points.2.tracer": REMOVE}, "dry_flow"),
    ],
)
def test_part_of_the_readings_gives_no_result(test_file, changes, name):
    assert name in values_of(test_file)
    assert name not in values_of(with_changes(test_file, changes))


@pytest.mark.parametrize(
    "changes",
    [
        {"/runs.1": REMOVE},
        {"/runs.*.pair": REMOVE},
        {"/runs.1.containers.filter": REMOVE},
        {"/runs.1.smoke_capture": "fail"},
        {"/runs.1.excluded": "Torn filter"},
    ],
)
def test_one_train_of_two_is_never_the_average(changes):
    assert "pm_rate_adjusted" not in result_of(with_changes(DUAL, changes))["average"]


def test_the_spread_is_of_pairs_and_not_of_trains():
    spreads = {
        row["name"]: row["values"]["sd"] for row in result_of(repeated(DUAL, 2))["statistics"]
    }
    assert spreads["pm_rate_adjusted"]["value"] == 0


@pytest.mark.parametrize("test_file", [DRY, DUAL, CARBON])
@pytest.mark.parametrize(("runs", "status"), [(3, "warn"), (4, "pass"), (5, "pass")])
def test_a_certification_test_has_four_runs(test_file, runs, status):
    assert series_status(repeated(test_file, runs), "certification_runs") == status


def test_a_limit_brings_a_warning_that_the_mean_is_not_weighted():
    limited = DRY | {"limits": [{"result": "pm_rate_adjusted", "value": "7.5 g/h"}]}
    assert series_status(limited, "weighted_average") == "warn"
    assert series_status(DRY, "weighted_average") is None


@pytest.mark.parametrize(
    ("test_file", "clauses"),
    [(DRY, []), (IMPINGER, ["§12.7"]), (TRACER, ["§12.7"]), (CARBON, ["§12.1", "§12.7"])],
)
def test_departures_are_named_when_used(test_file, clauses):
    assert [note.split()[2] for note in result_of(test_file)["departures"]] == clauses


@pytest.mark.parametrize(
    ("test_file", "changes", "path"),
    [
        (DRY, {"/options.recovery": "weighed", "containers": {}}, "options.recovery"),
        (DRY, {"pair": "1"}, "runs[0].pair"),
        (DRY, {"containers.filter_2": {}}, "runs[0].containers.filter_2"),
        (DRY, {"containers.water_blank": {}}, "runs[0].containers.water_blank"),
        (DRY, {"/options.filters": "together"}, "runs[0].containers.backup_filter"),
        (DUAL, {"/runs": [*DUAL["runs"], {"id": "1C", "pair": "1"}]}, "runs[2].pair"),
        (CARBON, {"gas.co2": "8 %"}, "runs[0].gas.co2"),
        (CARBON, {"points.0.co2": "99.5 %"}, "runs[0].points[0].co2"),
        (CARBON, {"points.*.co2": "98 %"}, "runs[0].gas.hc"),
        (CARBON, {"analyzers.1.gas": "co2"}, "runs[0].analyzers[1].gas"),
        (TRACER, {"points.0.tracer": "0 ppm"}, "runs[0].points[0].tracer"),
        (TRACER, {"points.0.tracer": "3 %"}, "runs[0].points[0].tracer"),
    ],
)
def test_impossible_input_is_refused_at_its_path(test_file, changes, path):
    assert list(problems_of(with_changes(test_file, changes))) == [path]
