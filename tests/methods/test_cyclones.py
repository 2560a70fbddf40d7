"""The cyclone methods' fits, size fractions, nozzles and blockage."""

import math
import random
from datetime import datetime

import pytest

from methods.engine import calculate
from methods.equations.expression import NumberIn, fixed
from methods.physics import cyclone
from methods.published.cyclones import ISO_25597
from methods.quantities import kinds
from methods.schema.containers import Container
from tests.methods.support import REMOVE, case, result_of, status_of, values_of, with_changes

BASE = case("otm-27-nozzle-change")
SMALL_DUCT = case("epa-201a-pm25-small-duct")
METHOD_IDS = ("epa-201a", "otm-27", "iso-25597-cyclones")
NO_BLANK = {"containers.acetone_blank": REMOVE}

# 760 °R, 29 inHg, 29 g/mol and 225 µP.
GAS = cyclone.CycloneGas(
    fixed("760 degR", kinds.TEMPERATURE),
    fixed("29 inHg", kinds.PRESSURE),
    fixed("29 g/mol", kinds.MOLAR_MASS),
    fixed("225 µP", cyclone.VISCOSITY),
)
DENSITY_TERM = 29 * 29 / 760


def size(micrometres):
    return fixed(f"{micrometres} µm", cyclone.PARTICLE_SIZE)


def flow_of(expression):
    return fixed(f"{expression.value!r} m3/s", cyclone.CYCLONE_FLOW)


def test_the_flow_for_a_pm10_cut_is_the_drafts_equation_7():
    flow = NumberIn(flow_of(cyclone.flow_for_pm10_cut(GAS, size(10))), "acfm")
    printed = 0.07296 * 225 * DENSITY_TERM**-0.2949 * 10**-1.4102
    assert flow.value == pytest.approx(printed, rel=1e-3)


@pytest.mark.parametrize(
    ("low_reynolds", "constant", "slip_power", "gas_power"),
    [(True, 9.507, 0.3007, 0.1993), (False, 10.0959, 0.44, 0.06)],
)
def test_the_overlap_zone_ends_where_equations_5_and_10_say(
    low_reynolds, constant, slip_power, gas_power
):
    slip = cyclone.slip_correction(GAS, size(2.25))
    assert slip.value == pytest.approx(1 + 0.0057193 * 225 / (29 * 2.25) * math.sqrt(760 / 29))
    flow = flow_of(cyclone.flow_for_pm25_cut(GAS, size(2.25), slip, low_reynolds=low_reynolds))
    printed = constant * slip.value**slip_power * DENSITY_TERM**gas_power
    assert cyclone.pm10_cut(GAS, flow).value * 1e6 == pytest.approx(printed, rel=1e-3)


@pytest.mark.parametrize(
    ("reynolds", "printed"),
    [
        ("3161.9", 0.0024302 * 450**1.1791 * DENSITY_TERM**-0.679),
        ("3162", 0.019723 * 450**0.8058 * DENSITY_TERM**-0.3058),
    ],
)
def test_the_pm25_fit_changes_at_a_reynolds_number_of_3162(reynolds, printed):
    flow, no_slip = fixed("0.5 acfm", cyclone.CYCLONE_FLOW), fixed("1", kinds.NUMBER)
    cut = cyclone.pm25_cut(GAS, flow, no_slip, fixed(reynolds, kinds.NUMBER))
    assert cut.value * 1e6 == pytest.approx(printed)


# At 0.64 acfm, 0.2603 × 225 × 0.8 = 46.854, which over vn^1.5 is 0.046854, 0.2169 and 0.7321.
@pytest.mark.parametrize(
    ("speed", "lowest", "highest"),
    [(100, 0.75594, 1.23046), (36, 0.54617, 1.33222), (16, 0.5, 1.5)],
)
def test_a_nozzles_velocity_range_and_its_bounds(speed, lowest, highest):
    inside = fixed(f"{speed} ft/s", kinds.VELOCITY)
    ends = cyclone.nozzle_velocity_range(GAS, fixed("0.64 acfm", cyclone.CYCLONE_FLOW), inside)
    ratios = [(end / inside).value for end in ends]
    assert ratios == pytest.approx([lowest, highest], rel=1e-4)


def test_the_velocity_head_is_the_drafts_equation_20():
    dp = cyclone.velocity_head(GAS, fixed("50 ft/s", kinds.VELOCITY), fixed("0.84", kinds.NUMBER))
    printed = 1.3686e-4 * DENSITY_TERM * (50 / 0.84) ** 2
    assert kinds.GAUGE.unit("us").from_si(dp.value) == pytest.approx(printed)


def test_the_cut_size_is_iterated_until_it_moves_by_one_percent():
    sheet = calculate(with_changes(BASE, {"points.*.duration": "2 min"})).runs[0].worksheet
    *earlier, last = (s.value for name, s in sheet.steps.items() if name.endswith("cut_ratio"))
    assert earlier
    assert all(abs(ratio - 1) > 0.01 for ratio in earlier)
    assert abs(last - 1) <= 0.01
    assert sheet["d50_pm25"].value == sheet[f"iteration.{len(earlier) + 1}.d50_estimate"].value


def test_cut_sizes_do_not_depend_on_reference_conditions():
    usual = values_of(BASE)
    cold = values_of(with_changes(BASE, {"/reference.temperature": "0 degC"}))
    for name in ("cyclone_flow", "d50_pm10", "d50_pm25", "isokinetic", "pm25_rate"):
        assert cold[name] == pytest.approx(usual[name])


# The filter holds 6.4 mg, and containers 2, 3 and 4 hold 14.2, 8.1 and 1.6 mg.
@pytest.mark.parametrize(
    ("changes", "masses"),
    [
        ({"/options.cyclones": REMOVE}, {"pm25": 8.0, "pm10": 16.1, "pm": 30.3}),
        ({"/options.cyclones": "pm10"}, {"pm10": 16.1, "pm": 30.3}),
        ({"/options.cyclones": "pm25"}, {"pm25": 8.0, "pm": 30.3}),
        ({"/options.report_pm": "no"}, {"pm25": 8.0, "pm10": 16.1}),
        ({"containers.over_pm10": REMOVE}, {"pm25": 8.0, "pm10": 16.1}),
        ({"containers.pm10_to_pm25": REMOVE}, {"pm25": 8.0}),
        ({"containers.pm25_rinse": REMOVE}, {}),
        ({"containers.over_pm10_2": {"net": "1 mg"}}, {"pm25": 8.0, "pm10": 16.1, "pm": 31.3}),
        (
            {"/options.cyclones": "pm10", "containers.pm25_rinse": REMOVE},
            {"pm10": 14.5, "pm": 28.7},
        ),
        ({"/options.cyclones": "pm10", "containers.pm25_rinse.net": REMOVE}, {}),
    ],
)
def test_size_fractions(changes, masses):
    values = values_of(with_changes(BASE, NO_BLANK | changes))
    found = {name.removesuffix("_mass"): value for name, value in values.items()}
    assert {name: found[name] for name in ("pm25", "pm10", "pm") if name in found} == (
        pytest.approx(masses)
    )


@pytest.mark.parametrize("method", METHOD_IDS)
def test_fractions_nest_when_no_catch_is_negative(method):
    chance, nested = random.Random(method), 0
    for _ in range(40):
        changes = {"/method": method}
        for key in BASE["runs"][0]["containers"]:
            mass = chance.choice([chance.uniform(-0.1, 1), chance.uniform(0, 50)])
            changes[f"containers.{key}.net"] = f"{mass:.1f} mg"
            if key != "filter":
                changes[f"containers.{key}.volume"] = f"{chance.randint(20, 200)} mL"
        run = calculate(with_changes(BASE, changes)).runs[0]
        (negative,) = (check for check in run.checks if check.rule.id == "negative_catch")
        if negative.status == "pass":
            nested += 1
            for form in ("mass", "concentration", "rate"):
                fine, coarse, whole = (
                    run.worksheet[f"{f}_{form}"].value for f in ("pm25", "pm10", "pm")
                )
                assert 0 <= fine <= coarse <= whole, changes
    assert nested >= 10


def test_each_fraction_is_averaged_over_the_runs_that_count_for_it():
    result = result_of(case("iso-25597-cyclones"))
    assert result["average_runs"] == {"pm10": ["1", "2"], "pm25": ["1"], "pm": ["1", "2", "3"]}
    assert result["average"]["d50_pm25"]["value"] == pytest.approx(2.4863, rel=1e-3)
    assert result["average"]["d50_pm10"]["value"] == pytest.approx((10.534 + 9.852) / 2, rel=1e-3)


def test_a_rate_of_85_percent_voids_only_pm_of_all_sizes():
    test_file = with_changes(case("epa-201a-with-202"), {"nozzle_diameter": "0.195 in"})
    counted = {name for name, runs in result_of(test_file)["average_runs"].items() if "1" in runs}
    assert counted == {"pm10", "pm25", "cpm", "total_pm10", "total_pm25"}


def test_a_new_nozzle_holds_from_its_point_on():
    def rates(test_file):
        sheet = calculate(test_file).runs[0].worksheet
        return [sheet[f"points.{row}.isokinetic"].value for row in range(12)]

    kept = rates(with_changes(BASE, {"points.6.nozzle_diameter": REMOVE}))
    factors = [changed / usual for changed, usual in zip(rates(BASE), kept, strict=True)]
    assert factors == pytest.approx([1] * 6 + [(0.18 / 0.215) ** 2] * 6)


def test_a_run_that_is_isokinetic_at_each_point_is_so_overall():
    """Four times the Δp is twice the velocity, which takes half the area for twice the time."""
    same = {
        "dh": "0.4 inH2O",
        "stack_temperature": "300 degF",
        "meter_inlet_temperature": "70 degF",
    }
    fast = {"id": "1", "dp": "1.2 inH2O", "duration": "80 min", "meter_reading": "28 ft3"}
    slow = {"id": "2", "dp": "0.3 inH2O", "duration": "40 min", "meter_reading": "42 ft3"}
    changes = {
        "points": [same | fast, same | slow | {"nozzle_diameter": f"{0.15 * math.sqrt(2)} in"}],
        "nozzle_diameter": "0.15 in",
        "meter_start": "0 ft3",
        "meter_end": "42 ft3",
    }
    sheet = calculate(with_changes(BASE, changes)).runs[0].worksheet
    at_points = [sheet[f"points.{row}.isokinetic"].value for row in (0, 1)]
    assert at_points == pytest.approx([sheet["isokinetic"].value] * 2)


@pytest.mark.parametrize(("area", "factor"), [("9 in2", 1), ("15 in2", 0.95)])
def test_blockage_over_three_percent_speeds_up_a_traverse_at_the_head(area, factor):
    duct = {"/stack": {"area": "300 in2"}, "/options.blocked_area": area}
    traverse = calculate(with_changes(SMALL_DUCT, duct)).runs[0].worksheet
    head = calculate(with_changes(SMALL_DUCT, duct | {"dp_source": "head"})).runs[0].worksheet
    for name in ("isokinetic", "points.0.isokinetic"):
        assert traverse[name].value == pytest.approx(head[name].value * factor)
    assert traverse["dry_flow"].value == head["dry_flow"].value
    assert ("points.0.adjusted_dp" in traverse) == (factor < 1)


def test_the_dp_range_is_judged_on_the_adjusted_dp():
    """The nozzle allows 0.741 inH2O, and 0.70 / (1 − 0.0486)² is 0.773."""
    test_file = with_changes(SMALL_DUCT, {"points.*.dp": "0.70 inH2O"})
    assert status_of(test_file, "dp_range") == "fail"
    assert status_of(with_changes(test_file, {"dp_source": "head"}), "dp_range") == "pass"


def test_iso_names_only_the_misprints_that_it_met():
    both, pm10 = (
        " ".join(result_of(case(n))["departures"]) for n in ("iso-25597-cyclones", "iso-25597-pm10")
    )
    assert all(formula in both for formula in ("(8)", "(B.1)", "(B.4)", "(C.6)", "(E.5)", "(E.6)"))
    assert "(B.1)" in pm10
    assert "(B.4)" not in pm10
    assert "ISO" not in " ".join(result_of(BASE)["departures"])


def test_iso_tells_the_lab_to_wait_six_hours():
    once = Container.load({"tare": [{"mass": "0.3712 g", "at": "2026-03-16T08:00Z"}]})
    settling = ISO_25597.weighing["tare"].judge(once, "tare", "filter")
    assert settling.constant is None
    assert settling.weigh_from == datetime.fromisoformat("2026-03-16T14:00Z")
