"""Expected values are published, or worked here from the printed equations in US units."""

import math

import pytest

from methods.planning.document import Describer
from methods.planning.handover import planned_run, run_from, stack_findings
from methods.planning.lookup import work_lookup
from methods.planning.planner import work_plan
from methods.published.registry import METHODS
from methods.schema.errors import InputError
from tests.methods.planning_support import STACK, plan, traverse, value, verdicts

# The support's gas: 300 °F, 29.92 inHg, 8 % O₂, 10 % CO₂, 10 % water, Δp 0.64 inH₂O.
TS, PS, MD = 759.67, 29.92, 29.92
MS = MD * 0.9 + 1.8
VELOCITY = 85.49 * 0.84 * 0.8 * math.sqrt(TS / (PS * MS))


def viscosity(t):
    dry = -150.3162 + 13.4622 * t**0.5 + 3.86153e6 / t**2 + 0.591123 * 7.2
    return dry - 9.19723 + 1.51761e-6 * t**2


def pm10_flow(t, cut, ps=PS):
    return 0.07296 * viscosity(t) * (t / (MS * ps)) ** 0.2949 / cut**1.4102


def eq_9(flow, t, ps=PS):
    return (flow * 0.9 * ps / t) ** 2 * 1.083 * 539.67 * MD * 1.84 / PS


def near(expected, tolerance=1e-3):
    return pytest.approx(expected, rel=tolerance)


def depths(worked, name, unit):
    return [value(worked[f"depths.{n}.{name}"], unit) for n in range(worked.layout.points_each)]


def test_the_published_traverse_example():
    worked = plan("epa-5", {"ports.length": "10 cm"}, STACK | {"diameter": "54 cm"})
    assert [round(each, 1) for each in depths(worked, "depth", "cm")] == [3.6, 13.5, 40.5, 50.4]
    assert [round(each, 1) for each in depths(worked, "mark", "cm")] == [13.6, 23.5, 50.5, 60.4]


def test_no_probe_mark_without_the_port_length():
    assert plan("epa-5")["depths.0.mark"].needs == ("Port length",)


@pytest.mark.parametrize(
    ("after", "before", "in_round", "in_rectangle"),
    [
        (8, 2, 12, 12),
        (7, 1.75, 12, 12),
        (6.99, 2, 16, 16),
        (8, 1.49, 20, 20),
        (4.99, 2, 24, 25),
        (None, 2, 24, 25),
    ],
)
def test_points_by_distance(after, before, in_round, in_rectangle):
    site = {"diameters_after_disturbance": after, "diameters_before_disturbance": before}
    assert value(plan("epa-5", stack=site | {"diameter": "1 m"})["points"]) == in_round
    assert (
        value(plan("epa-5", stack=site | {"width": "1 m", "depth": "2 m"})["points"])
        == in_rectangle
    )


def test_a_rectangle_has_more_points_along_its_longer_side():
    # De = 2 × 1.2 × 2 / 3.2 = 1.5 m, so 12 m and 3 m are 8 and 2 diameters.
    ports = {"after_disturbance": "12 m", "before_disturbance": "3 m"}
    worked = plan("epa-5", {"ports": ports}, {"width": "1.2 m", "depth": "2 m"})
    assert depths(worked, "depth", "cm") == [25, 75, 125, 175]
    assert [value(worked[f"ports.{n}.offset"], "cm") for n in range(3)] == [20, 60, 100]


@pytest.mark.parametrize(
    ("diameter", "nozzle", "clearance"),
    [(30, "0.25 in", 1), (20, "0.25 in", 0.5), (20, "0.6 in", 0.6)],
)
def test_points_keep_clear_of_the_wall(diameter, nozzle, clearance):
    # The first of 12 on a diameter is 2.1 % of the way across: 0.64 and 0.43 in.
    worked = plan("epa-5", {"probe.nozzle_diameter": nozzle}, {"diameter": f"{diameter} in"})
    first, *_, last = depths(worked, "depth", "in")
    assert (first, last) == (clearance, diameter - clearance)


@pytest.mark.parametrize(
    ("method_id", "changes", "reason"),
    [
        ("epa-5", {"ports.points_each": 5}, "even number"),
        ("epa-5", {"ports.number": 3}, "two diameters"),
        ("epa-5", {"ports.points_each": 8}, "It lacks A7; A8; B7; B8."),
        ("epa-5", {"ports.points_each": 4}, "The layout has no A5"),
        ("epa-5", {"traverse": []}, "Needs: The preliminary traverse."),
        ("epa-5", {"traverse.3.dp": None}, "Needs: Δp."),
        ("epa-5", {"gas.moisture": None}, "Needs: Moisture."),
        ("epa-5", {"traverse.*.dp": "0 Pa"}, "no velocity"),
        ("epa-5", {"targets.volume": "900 m3"}, "would take a run of"),
        ("otm-27", {"traverse.2.dp": "0 Pa"}, "Δp is zero at A3"),
        ("otm-27", {"head.flow_from": "isokinetic"}, "Needs: Nozzle diameter."),
        ("dilution-protocol", {"dilution.filter_flow": "900 L/min"}, "more gas than"),
        ("dilution-protocol", {"dilution.air_humidity": None}, "Needs: Air humidity."),
    ],
)
def test_an_unfinished_plan_says_why_and_starts_no_run(method_id, changes, reason):
    worked = plan(method_id, changes)
    assert reason in Describer(worked, "us").plan()["obstacle"]
    assert planned_run(worked) == {}


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"gas": {"basis": "wet", "o2": "20 %", "h2": "50 %", "moisture": "31 %"}}, "gas.moisture"),
        ({"traverse.1.id": "A1"}, "traverse[1].id"),
        ({"ports.points_each": "6.5"}, "ports.points_each"),
        ({"targets.catch": "5 mg"}, "targets.concentration"),
        ({"head.flow_from": "orifice"}, "head.dh"),
    ],
)
def test_contradictions_are_refused_at_their_place(changes, place):
    with pytest.raises(InputError) as refusal:
        plan("otm-27", changes)
    assert [problem.location for problem in refusal.value.problems] == [place]


def test_null_angles_count_without_their_signs_and_never_round_into_a_pass():
    angles = {"traverse.*.null_angle": "-20 deg", "traverse.0.null_angle": "20.01 deg"}
    worked = plan("epa-5", angles | {"ports": {"after_disturbance": "119.9 in", "points_each": 6}})
    assert (
        verdicts(worked)["cyclonic_flow"].status
        == verdicts(worked)["sampling_site"].status
        == "fail"
    )
    assert stack_findings(worked) == {
        "diameters_after_disturbance": "1.99",
        "mean_null_angle": "20.01 deg",
    }
    assert (
        verdicts(plan("epa-5", {"traverse.*.null_angle": "-20 deg"}))["cyclonic_flow"].status
        == "pass"
    )
    assert stack_findings(plan("epa-5", {"traverse.4.null_angle": None})) == {}


def test_the_protocol_limits_the_angle_at_every_point():
    worked = plan("dilution-protocol", {"traverse.0.null_angle": "-15 deg"})
    assert verdicts(worked)["cyclonic_flow"].status == "fail"


def test_a_wet_composition_with_light_gases():
    wet = {"o2": "0.8 %", "co2": "8 %", "co": "16 %", "h2": "12 %", "ch4": "4 %"}
    worked = plan("epa-5", {"gas": wet | {"basis": "wet", "moisture": "20 %"}})
    # Dry: 1, 10, 20, 15 and 5 %, which leaves 49 % of nitrogen.
    dry = 0.32 + 4.4 + 0.28 * 69 + 0.15 * 2.016 + 0.05 * 16.04
    assert value(worked["dry_molar_mass"], "g/mol") == near(dry, 1e-9)
    as_nitrogen = 0.8 * (0.32 + 4.4 + 0.28 * 89) + 3.603
    assert value(worked["light_gas_error"], "%") == near(
        100 - 100 * math.sqrt((0.8 * dry + 3.603) / as_nitrogen)
    )
    assert verdicts(worked)["light_gases"].status == "warn"


def test_moisture_is_held_to_saturation():
    worked = plan("epa-5", {"traverse.*.stack_temperature": "40 degC"})
    # Steam tables: 7.385 kPa at 40 °C.
    assert value(worked["moisture"], "%") == near(100 * 7.385 / 101.32)
    assert verdicts(worked)["saturation"].status == "warn"


def test_nozzle_k_factor_and_time_of_an_isokinetic_train():
    targets = {"catch": "50 mg", "concentration": "25 mg/m3", "volume": "30 ft3"}
    worked = plan("epa-5", {"targets": targets}, nozzles=["0.188 in", "0.251 in", "0.310 in"])
    wanted = 0.75 / 0.9 * TS / 527.67
    assert value(worked["ideal_nozzle"], "in") == near(math.sqrt(3.056 * wanted / VELOCITY))
    assert {stop.nozzle.name for stop in worked.stops} == {"N2"}
    flow = VELOCITY * 0.251**2 / 3.056
    dh = eq_9(flow, TS) * PS / (PS + eq_9(flow, TS) / 13.6)
    assert value(worked["k_factor"]) == near(dh / 0.64, 3e-3)
    # 2 m³ is 70.63 ft³. At 0.702 dscfm that is 100.6 min, or 8.4 at each of 12 points.
    assert value(worked["time_for_catch"], "min") == near(70.63 / (flow * 0.9 * 527.67 / TS))
    assert {row["duration"] for row in planned_run(worked)["points"]} == {"8.5 min"}


def test_a_poor_set_of_nozzles_is_pointed_out():
    assert verdicts(plan("epa-5", nozzles=["0.125 in"]))["sampling_rate"].status == "warn"


@pytest.mark.parametrize(("degrees", "static", "turbulent"), [(300, 0, False), (150, 10, True)])
def test_the_middle_of_the_overlap_zone_is_the_drafts(degrees, static, turbulent):
    changes = {"traverse.*.stack_temperature": f"{degrees} degF"}
    worked = plan("otm-27", changes | {"preliminary.static_pressure": f"{static} inHg"})
    t, ps = degrees + 459.67, PS + static
    slip = 1 + 0.0057193 * viscosity(t) / (ps * 2.25) * math.sqrt(t / MS)
    a, b, c = (10.0959, 0.44, 0.06) if turbulent else (9.507, 0.3007, 0.1993)
    flow = pm10_flow(t, (11 + a * slip**b * (MS * ps / t) ** c) / 2, ps)
    assert (8.64e5 * ps * MS / t * flow / viscosity(t) >= 3162) == turbulent
    assert value(worked["flow"], "acfm") == near(flow)
    assert value(worked["first_dh"], "inH2O") == near(eq_9(flow, t, ps), 3e-3)


def test_dense_gas_has_no_overlap_zone():
    # At 60 °F and 2.8 atm, Eq. 10 puts the PM10 cut at 11.2 µm where the other is at 2.25.
    changes = {"traverse.*.stack_temperature": "60 degF", "preliminary.static_pressure": "180 kPa"}
    worked = plan("otm-27", changes)
    assert "no flow suits both" in verdicts(worked)["d50_pm10"].finding.detail


def test_dh_50_degrees_either_side_holds_the_cut():
    worked = plan("otm-27", options={"cyclones": "pm10"})
    for name, t in (("cooler", TS - 50), ("hotter", TS + 50)):
        assert value(worked[f"{name}.first_dh"], "inH2O") == near(eq_9(pm10_flow(t, 10), t), 3e-3)
        assert value(worked[f"{name}.unchanged.first_dh"], "inH2O") == near(
            eq_9(pm10_flow(TS, 10), t), 3e-3
        )


def test_a_heated_cyclone_takes_its_flow_at_its_own_temperature():
    worked = plan("otm-27", {"head.temperature": "400 degF"}, options={"cyclones": "pm10"})
    assert value(worked["flow"], "acfm") == near(pm10_flow(TS + 100, 10) * TS / (TS + 100))
    assert value(worked["d50_pm10"], "µm") == near(10)
    assert verdicts(worked)["cyclone_temperature"].status == "warn"
    chilled = plan("otm-27", {"head.temperature": "30 degC"})
    assert "condense" in verdicts(chilled)["cyclone_temperature"].finding.detail


def test_the_desktop_programs_example_of_a_metered_flow():
    """Its "Sampling Details" page shows 0.381545 acfm, with 16.6 % water."""
    head = {"meter_volume": "4.425 ft3", "meter_time": "18 min", "meter_factor": "1.043"}
    changes = {
        "head": head | {"flow_from": "meter", "dh": "0.18 inH2O"},
        "preliminary.barometric_pressure": "30.05 inHg",
        "preliminary.static_pressure": "-25 inH2O",
        "gas": {"o2": "20 %", "co2": "1 %", "moisture": "16.6 %"},
        "traverse.*.stack_temperature": "170 degF",
    }
    assert value(plan("otm-27", changes)["flow"], "acfm") == near(0.381545, 2e-3)


def test_what_if_at_another_flow():
    typed = plan("otm-27", {"head": {"flow_from": "direct", "flow": "0.3 acfm"}})
    cut = 0.15625 * (TS / (MS * PS)) ** 0.2091 * (viscosity(TS) / 0.3) ** 0.7091
    assert value(typed["d50_pm10"], "µm") == near(cut)
    assert verdicts(typed)["d50_pm10"].status == "fail"
    read = plan("otm-27", {"head": {"flow_from": "orifice", "dh": f"{eq_9(0.5, TS):.5f} inH2O"}})
    assert value(read["flow"], "acfm") == near(0.5, 2e-3)
    fitted = plan("otm-27", {"head.flow_from": "isokinetic", "probe.nozzle_diameter": "0.18 in"})
    assert value(fitted["flow"], "acfm") == near(VELOCITY * 0.18**2 / 3.056)


def test_pitot_and_blockage_corrections():
    changes = {"preliminary.pitot_coefficient": "0.99", "probe.pitot_coefficient": "0.80"}
    small = STACK | {"diameter": "20 in"}
    worked = plan("otm-27", changes, small)
    expected = 0.64 * (0.99 / 0.80) ** 2 / (1 - 12 / (100 * math.pi)) ** 2
    assert value(worked["points.0.train_dp"], "inH2O") == near(expected, 1e-9)
    assert verdicts(worked)["blockage"].status == "warn"
    assert verdicts(plan("epa-201a", changes, small))["blockage"].status == "fail"


def test_a_nozzles_dp_range():
    worked = plan(
        "otm-27", {"head": {"flow_from": "direct", "flow": "0.55 acfm"}}, nozzles=["0.18 in"]
    )
    inside = 0.55 * 3.056 / 0.18**2
    inertia = 0.2603 * viscosity(TS) * math.sqrt(0.55) / inside**1.5
    ratios = {
        "min": 0.2457 + math.sqrt(0.3072 - inertia),
        "max": 0.4457 + math.sqrt(0.569 + inertia),
    }
    for end, ratio in ratios.items():
        dp = 1.3686e-4 * PS * MS / TS * (inside * ratio / 0.84) ** 2
        assert value(worked[f"nozzles.0.dp_{end}"], "inH2O") == near(dp)


UNEVEN = {"traverse": traverse([0.25, 1.0] * 6)}


def test_zones_when_one_nozzle_will_not_do():
    worked = plan("otm-27", UNEVEN | {"targets.time": "90 min"})
    run = planned_run(worked)
    # 0.54 acfm at 34 and 67 ft/s wants 0.22 and 0.157 in. Times go as √Δp, 1 to 2 about 7.5 min.
    assert [row["id"] for row in run["points"]][:7] == ["A1", "A3", "A5", "B1", "B3", "B5", "A2"]
    changes = [row["nozzle_diameter"] for row in run["points"] if "nozzle_diameter" in row]
    assert run["nozzle_diameter"] in ("0.215 in", "0.233 in")
    assert changes in (["0.150 in"], ["0.164 in"])
    assert "nozzle_diameter" in run["points"][6]
    assert [row["duration"] for row in run["points"]] == ["5 min"] * 6 + ["10 min"] * 6
    assert verdicts(worked)["nozzles"].status == "pass"


def test_when_no_nozzle_fits_the_plan_says_where():
    check = verdicts(plan("otm-27", UNEVEN, nozzles=["0.150 in", "0.164 in"]))["nozzles"]
    assert check.status == "fail"
    assert "too slow for the nozzle at A1; A3; A5; B1; B3; B5" in check.finding.detail


def test_dilution_flows_mixing_and_time_for_a_detection_limit():
    own = {
        "ratio": "24",
        "flow": "15 L/min",
        "detectable_mass": "10 µg",
        "detection_limit": "0.05 mg/m3",
    }
    worked = plan("dilution-protocol", {f"dilution.{key}": each for key, each in own.items()})
    assert value(worked["air_flow"], "L/min") == near(24 * 15 * 527.67 / TS)
    assert value(worked["mixed_temperature"], "degC") == near((148.89 + 24 * 20) / 25)
    # Steam tables: 2.339 kPa at 20 °C, and 3.199 kPa at 25.16 °C.
    assert value(worked["mixed_humidity"], "%") == near(
        100 * (10.132 + 24 * 0.3 * 2.339) / 25 / 3.199
    )
    # 10 µg at 50 µg/m³ is 0.2 m³ of dry stack gas, and the filter takes 30 × 0.9 / 25 L/min of it.
    assert value(worked["time_for_detection"], "min") == near(200 / 1.08)
    assert 0.049 < value(worked["detection_limit"], "mg/m3") <= 0.05


def test_the_lowest_ratio_that_keeps_the_filter_cool():
    # (148.89 + 38 r) / (1 + r) ≤ 42 from r = 26.7.
    assert value(plan("iso-25597-dilution", {"dilution.air_temperature": "38 degC"})["ratio"]) == 27
    hopeless = plan("iso-25597-dilution", {"dilution.air_temperature": "45 degC"})
    assert verdicts(hopeless)["mixed_temperature"].status == "fail"


def test_a_single_point_is_the_one_nearest_the_mean():
    heads = {"traverse": traverse([0.36] * 5 + [0.64] + [1.0] * 6)}
    run = planned_run(plan("iso-25597-dilution", heads, options={"sampling": "single_point"}))
    assert run["points"] == [{"id": "A6", "duration": "5 min"}] * 12


def test_another_nozzles_measurements_are_not_carried():
    carried = {
        "nozzle_diameter": "0.31 in",
        "calibration": {"nozzle_1": "0.31 in"},
        "meter_id": "M",
    }
    sheet = run_from(plan("epa-5"), carried)
    assert (sheet["nozzle_diameter"], sheet["calibration"], sheet["meter_id"]) == (
        "0.25 in",
        {},
        "M",
    )


@pytest.mark.parametrize("method_id", ["epa-5", "epa-201a", "eps-55-g", "iso-25597-dilution"])
def test_every_step_prints_its_working(method_id):
    worked = plan(method_id, {"ports.length": "6 in"})
    work_lookup(worked, "us")
    lines = [Describer(worked, "us").working(name) for name in worked.worksheet.steps]
    assert [line["label"] for line in lines if not (line["figure"] or line["needs"])] == []
    assert "lookup.0.dp" in worked.worksheet


def test_which_methods_have_no_planner():
    unplanned = [each.id for each in METHODS.values() if work_plan(each, {}, {}, {}) is None]
    assert sorted(unplanned) == ["epa-4", "epa-5g", "epa-5h"]


def test_a_point_that_the_method_spares_is_named():
    check = verdicts(plan("epa-201a", {"traverse.2.dp": "0.2 inH2O"}))["nozzles"]
    assert check.status == "pass"
    assert "does not suit A3" in check.finding.detail
