"""The error model, against arithmetic done by hand."""

import json
from copy import deepcopy
from math import hypot, sqrt

import pytest

from config.cli import main
from methods.schema.errors import InputError
from methods.uncertainty import describe_uncertainty, sources
from methods.uncertainty.instruments import EDITABLE
from methods.uncertainty.tolerances import read_tolerances
from tests.methods.support import CASES, REMOVE, case, changed

ROOT_3 = sqrt(3)
POINT = {
    "duration": "5 min",
    "dp": "0.64 inH2O",
    "dh": "1.36 inH2O",
    "stack_temperature": "400 K",
    "meter_outlet_temperature": "293.15 K",
}


def method_5(runs=1):
    """One cubic metre, metered at 20 °C and 760 mmHg, with 20 mg caught and 10 % moisture."""
    run = {
        "barometric_pressure": "757.46 mmHg",
        "static_pressure": "0 inH2O",
        "pitot_coefficient": 0.84,
        "meter_factor": 1,
        "gas": {"o2": "8 %", "co2": "11 %"},
        "points": [POINT | {"id": str(number)} for number in range(12)],
        "moisture": [{"name": "impingers", "initial": "500 g", "final": "583.2 g"}],
        "containers": {
            "filter": {"tare": [{"mass": "0.4000 g"}], "final": [{"mass": "0.4150 g"}]},
            "rinse": {"net": "5.5 mg", "volume": "200 mL"},
            "acetone_blank": {"net": "0.5 mg", "volume": "200 mL"},
        },
    }
    return {
        "format": "fluebook-test/1",
        "method": "epa-5",
        "stack": {"diameter": "1 m"},
        "runs": [
            deepcopy(run)
            | {"id": str(n), "meter_start": f"{2 * n} m3", "meter_end": f"{2 * n + 1} m3"}
            for n in range(1, runs + 1)
        ],
    }


def only(**tolerances):
    nothing = {key: f"0 {each.default.split()[1]}" for key, each in EDITABLE.items()}
    return nothing | tolerances


def row_of(test_file, tolerances, name="pm_concentration", system="metric"):
    results = describe_uncertainty(test_file, tolerances, system)["results"]
    return next(row for row in results if row["name"] == name)


def relative(cell):
    return cell["values"]["standard"] / cell["values"]["value"]


def test_method_5_worked_by_hand():
    # Half-widths, as shares of the result. Limits of ± a have a standard uncertainty of a/√3.
    # Cs = m / (Y × Vm × (Pbar + ΔH)/Tm × const). Filter, rinse and blank make six weighings.
    catch = {"constant_weight": sqrt(6) * 0.25 / 20, "balance": sqrt(6) * 0.1 / 20}
    catch |= {"balance_span": 0.0005, "cylinder": sqrt(2) * 0.5 / 200 / 20}
    volume = {"meter": 0.02, "meter_temperature": (2 / 1.8) / 293.15, "barometer": 2.5 / 760}
    volume |= {"dial": sqrt(2) * 0.0001, "manometer_high": 0.05 * 25.4 / 13.6 / 760}
    widths = catch | volume
    # √(3.062² + 1.225² + 0.05² + 0.018² + 2² + 0.379² + 0.329² + 0.014² + 0.012²) = 3.890 %
    assert hypot(*widths.values()) == pytest.approx(0.03890, abs=1e-5)
    cell = row_of(method_5(), {})["runs"][0]
    assert relative(cell) == pytest.approx(0.03890 / ROOT_3, rel=0.01)
    # U = 2 × 2.246 % × 20.00 mg/m³ = 0.898 mg/m³
    assert (cell["figure"], cell["expanded"], cell["percent"]) == ("20.00", "0.90", "4.5")
    ranked = ["constant_weight", "meter", "balance", "meter_temperature", "barometer"]
    assert [each["key"] for each in cell["budget"]] == ranked
    for each in cell["budget"]:
        share = 100 * (widths[each["key"]] / 0.03890) ** 2
        assert float(each["share"]) == pytest.approx(share, abs=1.5)

    # E = Cs × (1 − Bws) × Cp × D² × √(Δp × Ps / (Ts × Ms)) × const, with Bws = 0.1, Md = 30.08
    # and Ms = 28.872. Per share of extra dry volume, Bws falls by 0.09: (1 − Bws) gains 0.1, and
    # Ms gains 0.09 × 12.08 / 28.872 = 0.0377, of which the root takes half.
    through_moisture = 0.1 - 0.0377 / 2
    rate = catch | {key: width * (1 - through_moisture) for key, width in volume.items()}
    rate["barometer"] -= 2.5 / 757.46 / 2
    rate |= {"pitot": 0.03, "duct": 2 * 0.005, "stack_temperature": 0.015 / 2}
    rate |= {"manometer": 0.005 / 0.64 / 2, "dp_reading": 0.005 / 0.64 / 2 / sqrt(12)}
    rate |= {"field_balance": sqrt(2) * 0.5 / 83.2 * through_moisture}
    rate |= {"gas": hypot(16, 4) * 0.003 * 0.9 / 28.872 / 2}
    assert hypot(*rate.values()) == pytest.approx(0.0501, abs=1e-4)
    cell = row_of(method_5(), {}, "pm_rate")["runs"][0]
    assert relative(cell) == pytest.approx(0.0501 / ROOT_3, rel=0.01)


def test_calibration_does_not_shrink_on_averaging_but_weighing_does():
    three = method_5(3)
    average = row_of(three, only(meter="2 %"))["average"]
    assert relative(average) == pytest.approx(0.02 / ROOT_3, rel=0.002)
    # Twelve weighings of samples count a third each. The one blank's two count in full.
    average = row_of(three, only(balance="0.1 mg"))["average"]
    assert relative(average) == pytest.approx(sqrt(12 / 9 + 2) * 0.1 / 20 / ROOT_3, rel=0.015)
    own_blanks = changed(
        three, {f"runs.{n}.containers.acetone_blank.id": f"B{n}" for n in range(3)}
    )
    average = row_of(own_blanks, only(balance="0.1 mg"))["average"]
    assert relative(average) == pytest.approx(sqrt(18 / 9) * 0.1 / 20 / ROOT_3, rel=0.015)


@pytest.mark.parametrize(("names", "share"), [("ABC", 1 / ROOT_3), ("AAA", 1), ("AB", 1)])
def test_meters_are_independent_only_if_every_run_names_its_own(names, share):
    test_file = changed(method_5(3), {f"runs.{n}.meter_id": name for n, name in enumerate(names)})
    average = row_of(test_file, only(meter="2 %"))["average"]
    assert relative(average) == pytest.approx(share * 0.02 / ROOT_3, rel=0.015)


def test_a_balances_calibration_acts_on_the_gain_and_not_on_the_tare():
    cell = row_of(method_5(), only(balance_span="1 %"))["runs"][0]
    assert relative(cell) == pytest.approx(0.01 / ROOT_3, rel=0.002)


def test_no_tolerance_gives_no_uncertainty():
    cell = row_of(method_5(), only(), "pm_rate")["runs"][0]
    assert (cell["expanded"], cell["budget"]) == ("0", [])


def test_a_blank_held_at_its_cap_adds_no_weighing_error():
    test_file = changed(method_5(), {"runs.0.containers.acetone_blank.net": "5 mg"})
    cell = row_of(test_file, only(balance="0.1 mg"))["runs"][0]
    assert cell["values"]["standard"] == pytest.approx(sqrt(4) * 0.1 / ROOT_3, rel=0.015)


def test_a_zero_catch_has_an_uncertainty_but_no_percentage():
    containers = {"filter": {"net": "0 mg"}, "rinse": {"net": "0 mg"}}
    cell = row_of(changed(method_5(), {"runs.0.containers": containers}), {})["runs"][0]
    # 2 × √(4 × (0.25² + 0.1²) / 3) = 0.622 mg in one cubic metre
    assert (cell["figure"], cell["expanded"], cell["percent"]) == ("0", "0.62", "")


def test_a_catch_counted_at_its_detection_limit_may_be_anything_less():
    containers = {"filter": {"net": "0 mg", "detection_limit": "3 mg"}, "rinse": {"net": "0 mg"}}
    cell = row_of(changed(method_5(), {"runs.0.containers": containers}), only())["runs"][0]
    assert cell["values"]["standard"] == pytest.approx(3 / ROOT_3, rel=0.002)
    assert [each["label"] for each in cell["budget"]] == ["Catch below its detection limit"]


def test_a_dilution_filter_is_weighed_on_a_microbalance_of_its_size():
    for diameter, tolerance in (("47 mm", 5), ("110 mm", 50)):
        test_file = changed(
            case("dilution-protocol"), {"runs.0.dilution.filter.diameter": diameter}
        )
        tolerances = only(microbalance="5 ug", microbalance_large="50 ug", balance="0.1 mg")
        cell = row_of(test_file, tolerances, "total_pm25_concentration_wet")["runs"][0]
        assert relative(cell) == pytest.approx(sqrt(2) * tolerance / 1.96 / 742, rel=0.015)


def test_a_pooled_rinse_is_one_weighing_for_all_its_runs():
    tolerances, name = only(balance="0.1 mg"), "total_pm25_concentration_wet"
    row = row_of(case("iso-25597-dilution-pooled"), tolerances, name)
    first = row["runs"][0]["values"]["standard"]
    assert first > 0
    assert row["average"]["values"]["standard"] == pytest.approx(first)


def test_a_reference_jar_adds_its_two_weighings_and_cancels_against_the_blank():
    def jar(grams, reference):
        stages = (("tare", 100, 99), ("final", 100 + grams, 99.0001))
        return {
            stage: [
                {"mass": f"{mass:.4f} g"} | ({"reference_mass": f"{read} g"} if reference else {})
            ]
            for stage, mass, read in stages
        }

    def variance(sample, blank):
        changes = {
            "runs.0.containers.cpm_organic": jar(0.008, sample),
            "runs.0.containers.solvent_blank": jar(0.001, blank),
            "runs.0.containers.water_blank.net": "1 mg",
        }
        row = row_of(
            changed(case("eps-55-h"), changes), only(balance="0.1 mg"), "cpm_concentration"
        )
        return row["runs"][0]["values"]["standard"] ** 2

    # Two residues and two blanks make eight weighings. The water blank is kept clear of zero.
    plain = variance(sample=False, blank=False)
    assert variance(sample=True, blank=False) == pytest.approx(plain * 10 / 8, rel=0.01)
    assert variance(sample=True, blank=True) == pytest.approx(plain, rel=0.01)


def test_a_usual_f_factor_is_as_uncertain_as_a_typed_one():
    test_file = changed(method_5(), {"fuel.type": "oil"})
    cell = row_of(test_file, only(f_factor="3 %"), "pm_per_heat_input")["runs"][0]
    assert relative(cell) == pytest.approx(0.03 / ROOT_3, rel=0.002)


def test_a_velocity_head_of_zero_still_gives_a_figure():
    test_file = changed(method_5(), {"runs.0.points.0.dp": "0 inH2O"})
    cell = row_of(test_file, only(dp_reading="0.005 inH2O"), "pm_rate")["runs"][0]
    # That point's √Δp has a mean square of 0.005/4; each other's has (0.005/1.6)²/3.
    expected = sqrt(0.005 / 4 + 11 * (0.005 / 1.6) ** 2 / 3) / (11 * 0.8)
    assert relative(cell) == pytest.approx(expected, rel=0.02)


def test_coverage_is_raised_where_two_standard_uncertainties_cover_too_little():
    # Reading 0.3 % of oxygen low or high, 0.4 % from air: C × 0.4/(0.4 − e). Of the trials, 5 %
    # have e over 0.27, where the result is 0.27/0.13 = 2.077 times too high.
    changes = {"reference.oxygen": "3 %", "runs.0.gas": {"o2": "20.5 %", "co2": "0.4 %"}}
    row = row_of(changed(method_5(), changes), only(oxygen="0.3 %"), "pm_concentration_at_o2")
    values = row["runs"][0]["values"]
    assert values["expanded"] / values["value"] == pytest.approx(2.077, rel=0.002)


@pytest.mark.parametrize("oxygen", ["20.7 %", "20.5999 %"])
def test_no_figure_is_given_where_a_divisor_may_come_near_zero(oxygen):
    changes = {"reference.oxygen": "3 %", "runs.0.gas": {"o2": oxygen, "co2": "0.2 %"}}
    found = describe_uncertainty(changed(method_5(), changes), {}, "metric")
    json.dumps(found, allow_nan=False)
    unstated = [
        row["name"] for row in found["results"] if row["runs"][0]["expanded"] == "not stated"
    ]
    assert unstated == ["pm_concentration_at_o2"]
    assert "at reference O₂), within the tolerances, a divisor comes near zero" in found["method"]


def test_no_figure_is_given_for_a_reading_with_no_instrument(monkeypatch):
    rule_for = sources._rule_for
    monkeypatch.setattr(
        sources, "_rule_for", lambda name: None if "pitot" in name else rule_for(name)
    )
    assert row_of(method_5(), {})["runs"][0]["expanded"] == "0.90"
    cell = row_of(method_5(), {}, "pm_rate")["runs"][0]
    assert (cell["expanded"], cell["budget"]) == ("not stated", [])
    assert "Pitot coefficient" in cell["withheld"]


def test_an_unfinished_run_has_empty_cells_and_an_unfinished_test_no_rows():
    row = row_of(changed(method_5(2), {"runs.1.containers": REMOVE}), {})
    assert [run["expanded"] for run in row["runs"]] == ["0.90", ""]
    assert describe_uncertainty(method_5() | {"runs": [{"id": "1"}]}, {}, "us")["results"] == []


def test_figures_do_not_depend_on_the_order_of_keys_and_follow_the_units():
    test_file = case("epa-5-with-202")
    reordered = json.loads(json.dumps(test_file, sort_keys=True))
    assert describe_uncertainty(test_file, {}, "us") == describe_uncertainty(reordered, {}, "us")
    # 0.898 mg/m³ at 2288.35 mg/m³ to the gr/dscf
    assert row_of(method_5(), {}, system="us")["runs"][0]["expanded"] == "0.00039"


@pytest.mark.parametrize(
    ("tolerances", "message"),
    [
        ([], "one JSON object"),
        ({"metre": "1 %"}, "Did you mean “meter”"),
        ({"meter": 2}, "Expected a number with its unit"),
        ({"meter": "2"}, "has no unit"),
        ({"meter": "2 mg"}, "not a unit for this"),
        ({"meter": "-2 %"}, "cannot be negative"),
        ({"balance": "0.1 g"}, "is over 20 mg"),
        ({"meter": {"tolerence": "1 %"}}, "Unknown key “tolerence”"),
    ],
)
def test_bad_tolerances_are_refused(tolerances, message):
    with pytest.raises(InputError) as raised:
        describe_uncertainty(method_5(), tolerances, "metric")
    assert message in str(raised.value.problems[0])


def test_the_command_prints_uncertainties(tmp_path, capsys):
    test, tolerances = tmp_path / "test.json", tmp_path / "tolerances.json"
    test.write_text(json.dumps(method_5()))
    main(["calc", str(test), "--uncertainty"])
    assert "Run 1: 20.00 ± 0.90 (4.5 %)" in capsys.readouterr().out
    tolerances.write_text(json.dumps(only(meter="3 %")))
    main(["calc", str(test), "--json", "--tolerances", str(tolerances)])
    found = json.loads(capsys.readouterr().out)["uncertainty"]
    assert found["results"][0]["runs"][0]["percent"] == "3.5"  # 2 × 3/√3
    main(["calc", str(CASES / "epa-17.json"), "--json"])
    assert "uncertainty" not in json.loads(capsys.readouterr().out)
    tolerances.write_text('{"meter": "3"}')
    with pytest.raises(SystemExit, match="2"):
        main(["calc", str(test), "--tolerances", str(tolerances)])
    assert f"{tolerances}: meter: “3” has no unit" in capsys.readouterr().err


def test_the_manual_lists_every_default():
    manual = (CASES.parent.parent / "docs" / "firm/uncertainty.md").read_text(encoding="utf-8")
    defaults = read_tolerances({})
    for key, each in EDITABLE.items():
        assert f"| `{key}` | {each.label} | {defaults[key].text} | {each.basis} |" in manual
