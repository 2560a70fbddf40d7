"""Limits as permits write them. Each result is held to arithmetic on the plain one."""

from fractions import Fraction

import pytest

from methods.quantities.numbers import to_figures
from methods.uncertainty.describe import describe_uncertainty
from tests.methods.support import (
    REMOVE,
    case,
    changed,
    decided,
    limit_of,
    problems_of,
    result_of,
    status_of,
    trial,
    values_of,
    with_filters,
)
from tests.methods.test_working import by_calculator

PLAIN = with_filters(24, 24, 24)
POUNDS_AN_HOUR = result_of(PLAIN)["average"]["pm_rate"]["value"] / 0.45359237
ZEROED = {"permit": {"negative_masses": "zero"}}


def limited(test_file, result, value, **terms):
    return test_file | {"limits": [{"result": result, "value": value, **terms}]}


def rule_of(test_file):
    return " ".join(result_of(test_file)["decision_rule"])


@pytest.mark.parametrize(
    ("milligrams", "value", "rounding", "figure", "verdict"),
    [
        (106.4, "90 mg/dscm", "limit", "90", "within"),  # 90.33
        (106.4, "90 mg/dscm", "none", "90.33", "exceeds"),
        (106.4, "90.0 mg/dscm", "limit", "90.3", "exceeds"),
        (106.7, "90 mg/dscm", "limit", "91", "exceeds"),  # 90.57
        (124.0, "99 mg/dscm", "limit", "100", "exceeds"),  # 104.1
        (106.4, "0.039 gr/dscf", "limit", "0.039", "within"),  # 0.03948
    ],
)
def test_rounding_to_the_limits_figures(milligrams, value, rounding, figure, verdict):
    test_file = limited(
        with_filters(*[milligrams] * 3), "pm_concentration", value, rounding=rounding
    )
    limit = limit_of(test_file)
    assert (limit["figure"], limit["verdict"]) == (figure, verdict)
    assert ("significant figures" in rule_of(test_file)) == (rounding == "limit")


@pytest.mark.parametrize(
    ("typed", "rounded"), [("90.5", 90), ("91.5", 92), ("1250", 1200), ("0", 0)]
)
def test_a_half_goes_to_even(typed, rounded):
    assert to_figures(Fraction(typed), 2) == rounded


def test_oxygen_is_corrected_on_21_percent():
    test_file = trial("iso-oxygen-21")
    limit = limit_of(test_file)
    assert (limit["value"], limit["verdict"]) == (
        pytest.approx(10.3586 * 6 / 3, rel=1e-4),
        "within",
    )
    assert "air to hold 21 %" in rule_of(test_file)
    usual = limit_of(changed(test_file, {"reference.air_oxygen": REMOVE}))
    assert (usual["value"], usual["verdict"]) == (
        pytest.approx(10.3586 * 5.9 / 2.9, rel=1e-4),
        "exceeds",
    )


@pytest.mark.parametrize(
    ("unit", "permit", "per_pound_an_hour", "said"),
    [
        ("ton/yr", {}, 8760 / 2000, "8,760 h a year, since no operating hours are stated"),
        ("tpy", {"hours_a_year": "6000 h"}, 6000 / 2000, "6,000 h a year; a ton is 2,000 lb."),
        ("t/yr", {"hours_a_year": "6000 h"}, 6000 * 0.45359237 / 1000, "6,000 h a year."),
        ("tons / year", {"hours_a_day": "8 h"}, 8760 / 2000, "8,760 h a year"),
        ("kg/d", {"hours_a_day": "16 h"}, 16 * 0.45359237, "16 h a day."),
        ("lb/day", {}, 24, "24 h a day"),
        ("lb/week", {"hours_a_day": "16 h"}, 168, "without a stop"),
        ("lb/min", {"hours_a_day": "16 h"}, 1 / 60, ""),
    ],
)
def test_a_yearly_or_daily_limit_takes_the_operating_hours(unit, permit, per_pound_an_hour, said):
    test_file = limited(PLAIN, "pm_rate", f"15 {unit}") | {"permit": permit}
    limit = limit_of(test_file)
    assert limit["value"] == pytest.approx(POUNDS_AN_HOUR * per_pound_an_hour)
    assert float(limit["runs"][0]["figure"]) == pytest.approx(limit["value"], rel=0.01)
    assert said in rule_of(test_file)


def two_stacks(other, value="10 lb/h", stacks=2):
    return limited(PLAIN, "pm_rate", value, stacks=stacks) | {"other_stacks": [other]}


def test_a_limit_on_the_total_of_two_stacks():
    # Half the diameter is a quarter of the flow.
    small = changed(PLAIN, {"stack.diameter": "30 in", "permit.hours_a_year": "1000 h"})
    limit = limit_of(two_stacks(small, "5 lb/h"))
    assert (limit["value"], limit["verdict"]) == (pytest.approx(1.25 * POUNDS_AN_HOUR), "exceeds")
    yearly = limit_of(two_stacks(small, "20 tpy"))["value"]
    assert yearly == pytest.approx(POUNDS_AN_HOUR * (8760 + 1000 / 4) / 2000)


def test_a_total_has_no_verdict_until_each_stack_has_its_runs():
    assert (
        "Stack 2: 3 runs are needed, and only 2"
        in limit_of(two_stacks(with_filters(24, 24)))["withheld"]
    )
    assert "Tests of 3 stacks" in limit_of(two_stacks(PLAIN, stacks=3))["withheld"]
    dirty = changed(
        with_filters(24, 24, 24, 200), {"runs.3.points.0.filter_temperature": "200 degF"}
    )
    limit = limit_of(two_stacks(dirty))
    assert (limit["verdict"], limit["with_left_out"]["runs"]) == ("unknown", ["4 of stack 2"])
    dirty["dispositions"].append(decided("filter_temperature", "reject"))
    assert limit_of(two_stacks(dirty))["verdict"] == "within"


def test_a_total_names_the_other_stacks_flawed_runs():
    accepted = trial("run-left-out") | {"dispositions": [decided("isokinetic", "accept")]}
    limit = limit_of(two_stacks(changed(accepted, {"runs.0.leak_checks": []})))
    assert (limit["incomplete_runs"], limit["accepted_runs"]) == (
        ["1 of stack 2"],
        ["3 of stack 2"],
    )


def test_a_total_that_would_be_judged_in_part_is_refused():
    assert "no limit is on a total" in str(problems_of(two_stacks(PLAIN, stacks=1)))
    capped = changed(two_stacks(PLAIN), {"limits.0.greatest_deviation": "10 %"})
    assert "one stack's runs" in str(problems_of(capped))


def test_soot_blowing_cannot_outweigh_the_whole_day():
    # (1.5 h / 24 h) × (60 min / 3 min) = 1.25
    limit = limit_of(changed(SOOT, {"runs.2.process.soot_blowing": "3 min"}))
    assert (limit["value"], limit["verdict"]) == (None, "unknown")
    assert "share of the time" in limit["withheld"]


def test_a_daily_limit_keeps_the_hourly_rate_from_being_rounded_across_it():
    def shown(kilograms_a_day):
        result = result_of(limited(PLAIN, "pm_rate", f"{kilograms_a_day} kg/d"))
        rows = (row for group in result["table"] for row in group["rows"])
        return str(next(row for row in rows if row["name"] == "pm_rate"))

    assert ("1.88501" in shown(45.24), "1.88501" in shown(90)) == (
        True,
        False,
    )  # 45.24 / 24 = 1.885


def test_a_cyclone_rinses_blank_spares_the_filters_non_detect():
    masses = {"filter": {"net": "<0.5 mg"}, "acetone_blank": {"net": "1 mg", "volume": "200 mL"}}
    masses["pm25_rinse"] = {"net": "0.01 mg", "volume": "100 mL"}
    test_file = changed(
        case("epa-201a-with-202"), {f"runs.0.containers.{k}": v for k, v in masses.items()}
    )
    assert values_of(test_file)["pm25_mass"] == pytest.approx(0.5)


LOAD = {"load_basis": "heat_input", "permitted_rate": "150 MMBtu/h", "least_load": "90 %"}


@pytest.mark.parametrize(("heat", "status"), [(135, "pass"), (134.9, "fail"), (None, "missing")])
def test_load_is_a_share_of_the_permitted_rate(heat, status):
    process = {"heat_input": heat and f"{heat} MMBtu/h"}
    test_file = changed(PLAIN, {"permit": LOAD, "runs.*.process": process})
    assert status_of(test_file, "load") == status
    assert values_of(test_file).get("load") == (heat and pytest.approx(heat / 1.5))
    assert status_of(PLAIN, "load") is None


SOOT = changed(
    limited(with_filters(24, 26, 95), "pm_per_heat_input", "0.040 lb/MMBtu"),
    {
        "fuel.type": "bituminous",
        "permit.soot_blowing": "1.5 h",
        "runs.2.process.soot_blowing": "0.25 h",
    },
)


def test_soot_blowing_runs_are_weighted_by_time():
    # S(A + B)/(AR) = 1.5 × 1 / (0.25 × 24) = 0.25
    limit = limit_of(SOOT)
    assert limit["value"] == pytest.approx(0.25 * 0.07839 + 0.75 * 0.02505, rel=5e-4)
    assert limit["verdict"] == "within"
    shorter_day = limit_of(changed(SOOT, {"permit.hours_a_day": "12 h"}))
    assert shorter_day["value"] == pytest.approx(0.5 * 0.07839 + 0.5 * 0.02505, rel=5e-4)
    unweighted = changed(SOOT, {"permit": REMOVE})
    assert limit_of(unweighted)["value"] == pytest.approx(0.0428, abs=5e-5)
    assert status_of(unweighted, "soot_blowing", run=2) == "warn"


@pytest.mark.parametrize(
    ("changes", "needs"),
    [
        ({"runs.2.process": REMOVE}, "A soot-blowing run that counts"),
        ({"runs.2.process.soot_blowing": "61 min"}, "within its run"),
        ({"runs.*.process.soot_blowing": "15 min"}, "A run without soot blowing"),
    ],
)
def test_weighting_by_time_needs_runs_of_both_kinds(changes, needs):
    limit = limit_of(changed(SOOT, changes))
    assert (limit["verdict"], needs in limit["withheld"]) == ("unknown", True)


MIX = [{"type": "bituminous", "share": "70 %"}, {"fd": "9000 dscf/MMBtu", "share": "30 %"}]


def test_a_run_has_its_own_f_factor_and_mixed_fuels_are_prorated():
    coal = changed(PLAIN, {"fuel.type": "bituminous"})
    own = changed(coal, {"runs.0.fuels": [{"fd": "9500 dscf/MMBtu"}], "runs.1.fuels": MIX})
    mixed = changed(PLAIN, {"fuel.mix": MIX})

    def ratio(test_file, run):
        return (
            values_of(test_file, run)["pm_per_heat_input"]
            / values_of(coal, run)["pm_per_heat_input"]
        )

    prorated = (0.7 * 9780 + 0.3 * 9000) / 9780
    assert [ratio(own, run) for run in range(3)] == pytest.approx([9500 / 9780, prorated, 1])
    assert ratio(mixed, 2) == pytest.approx(prorated)
    assert "own in runs 1, 2" in rule_of(own)
    by_carbon = changed(own, {"fuel.basis": "fc"})
    assert "pm_per_heat_input" not in values_of(by_carbon)  # the source's Fc is not this run's


# Runs 1, 4 and 5 sampled alike, so catches of 22.72, 32.72 and 42.72 mg have an RSD of 30.56 %.
SPREAD = with_filters(14, 24, 24, 24, 34)
SPREAD["runs"][1:3] = []
MG_PER_M3_OF_10_MG = values_of(PLAIN)["pm_concentration"] * 10 / 32.72


@pytest.mark.parametrize(
    ("cap", "status"),
    [
        ("30.6 %", "pass"),
        ("30.5 %", "fail"),
        (f"{MG_PER_M3_OF_10_MG * 1.001:.5f} mg/m3", "pass"),
        (f"{MG_PER_M3_OF_10_MG * 0.999:.5f} mg/m3", "fail"),
    ],
)
def test_a_cap_on_the_standard_deviation(cap, status):
    test_file = limited(SPREAD, "pm_concentration", "50 mg/m3", greatest_deviation=cap)
    result = result_of(test_file)
    assert {each["id"]: each["status"] for each in result["checks"]}["run_spread"] == status
    assert result["limits"][0]["verdict"] == ("within" if status == "pass" else "unknown")
    accepted = test_file | {"dispositions": [decided("run_spread", "accept")]}
    assert limit_of(accepted)["verdict"] == "within"


def test_the_cap_is_not_met_by_dropping_a_run():
    test_file = limited(
        with_filters(24, 24, 24, 40), "pm_concentration", "50 mg/m3", greatest_deviation="10 %"
    )
    cold = changed(test_file, {"runs.3.points.0.filter_temperature": "200 degF"})
    assert "Run 4 failed" in limit_of(cold)["withheld"]


def catches(**containers):
    given = {f"runs.*.containers.{key.replace('__', '.')}": v for key, v in containers.items()}
    return changed(PLAIN, given)


@pytest.mark.parametrize(
    ("containers", "milligrams", "mark"),
    [
        ({"filter__net": "<0.1 mg"}, 0.1 + 9.0 - 0.28, "DLL"),
        ({"filter__net": "≤ 0.0001 g"}, 0.1 + 9.0 - 0.28, "DLL"),
        ({"filter__net": "<0.1 mg", "filter__detection_limit": "0.5 mg"}, 0.5 + 9.0 - 0.28, "DLL"),
        ({"rinse__net": "<0.5 mg"}, 24 + 0.5, "DLL"),
        ({"filter__net": "<0.5 mg", "rinse__net": "0.1 mg"}, 0.5, "DLL"),
        ({"acetone_blank__net": "<0.5 mg"}, 24 + 9.0, None),
        ({"rinse_2": {"net": "<0.5 mg", "volume": "100 mL"}}, 24 + 9.0 + 0.5 - 0.28, "DLL"),
        (
            {
                "filter": {"net": "0.1 mg", "detection_limit": "0.5 mg"},
                "rinse": {"net": "0.2 mg", "detection_limit": "0.5 mg", "volume": "150 mL"},
                "acetone_blank__net": "1.5 mg",
            },
            0.5 + 0.5,
            "BDL",
        ),
    ],
)
def test_non_detects(containers, milligrams, mark):
    run = result_of(catches(**containers))["runs"][0]
    assert run["results"]["pm_mass"]["value"] == pytest.approx(milligrams)
    assert run["detection"].get("pm") == mark


def samples_of(test_file, net):
    """Every container but the blanks and the dilution filter's references has this net mass."""
    run = test_file["runs"][0]
    kept = ("volume", "density", "transport")
    containers = {
        key: each
        if "blank" in key or "reference" in key
        else {k: each[k] for k in kept if k in each} | {"net": net}
        for key, each in run["containers"].items()
    }
    return test_file | {"runs": [run | {"containers": containers}]}


WITH_BLANKS = (
    *("epa-5-with-202", "epa-17", "epa-5a", "epa-5b", "epa-5e", "epa-5h", "epa-5g-impinger"),
    *("epa-5f-titration", "epa-5f-chromatography", "epa-201a-with-202", "iso-25597-cyclones"),
    *("iso-25597-dilution", "eps-55-h", "eps-55-i"),
)


def emissions(test_file):
    return {name: value for name, value in values_of(test_file).items() if "concentration" in name}


@pytest.mark.parametrize("name", WITH_BLANKS)
def test_in_no_method_does_a_blank_reduce_a_non_detect(name):
    test_file = samples_of(case(name), "<3 mg")
    blanks = [key for key in test_file["runs"][0]["containers"] if "blank" in key]

    def with_blanks(test_file, net):
        return changed(
            test_file,
            {f"runs.0.containers.{key}": {"net": net, "volume": "200 mL"} for key in blanks},
        )

    assert emissions(with_blanks(test_file, "0.3 mg")) == emissions(with_blanks(test_file, "0 mg"))
    detected = samples_of(case(name), "3 mg")
    assert emissions(with_blanks(detected, "0.3 mg")) != emissions(with_blanks(detected, "0 mg"))
    assert emissions(with_blanks(detected, "<0.3 mg")) == emissions(with_blanks(detected, "0 mg"))


@pytest.mark.parametrize("name", [*WITH_BLANKS, "epa-5i", "dilution-protocol"])
def test_in_no_method_is_a_result_negative_when_negative_masses_count_as_zero(name):
    test_file = samples_of(case(name), "-0.5 mg")
    assert min(emissions(test_file).values()) < 0
    assert min(emissions(test_file | ZEROED).values()) == 0


def test_a_negative_catch_is_as_weighed_and_no_share_of_the_limit():
    test_file = catches(filter__net="-1.6 mg", rinse__net="0.5 mg")
    assert values_of(test_file)["pm_mass"] == pytest.approx(-1.6 + 0.5 - 0.28)
    assert limit_of(test_file)["percent_of_limit"] == ""
    assert values_of(test_file | ZEROED)["pm_mass"] == pytest.approx(0.5 - 0.28)
    assert "counts as zero" in rule_of(test_file | ZEROED)


def test_a_fraction_that_is_negative_after_its_blank_is_zeroed():
    # The train blank is 1.2 + 0.5 mg.
    residues = {
        f"runs.0.containers.cpm_{part}": {"net": "0.4 mg"} for part in ("inorganic", "organic")
    }
    test_file = changed(trial("201a-run-count"), residues)
    assert values_of(test_file)["cpm_mass"] == pytest.approx(0.8 - 1.7)
    zeroed = values_of(test_file | ZEROED)
    assert (zeroed["cpm_mass"], zeroed["total_pm25_mass"]) == (0, zeroed["pm25_mass"])


def test_a_species_can_be_a_less_than():
    test_file = changed(
        case("dilution-protocol"), {"runs.0.species": [{"name": "Pb", "mass": "<2 µg"}]}
    )
    at_the_limit = changed(test_file, {"runs.0.species.0.mass": "2 µg"})
    assert values_of(test_file) == values_of(at_the_limit)
    assert status_of(test_file, "species_detection") == "warn"


EVERY_TERM = changed(
    SOOT | {"other_stacks": [PLAIN]},
    {
        "permit": LOAD
        | {"soot_blowing": "1.5 h", "hours_a_year": "6000 h", "negative_masses": "zero"},
        "reference": {"oxygen": "7 %", "air_oxygen": "21 %"},
        "runs.*.process.heat_input": "140 MMBtu/h",
        "runs.0.fuels": MIX,
        "runs.0.containers.filter.net": "<0.5 mg",
        "runs.1.containers.rinse.detection_limit": "10 mg",
        "limits": [
            {"result": "pm_per_heat_input", "value": "0.040 lb/MMBtu", "rounding": "limit"},
            {"result": "pm_rate", "value": "30 tpy", "stacks": 2, "rounding": "limit"},
            {
                "result": "pm_concentration_at_o2",
                "value": "50 mg/m3",
                "greatest_deviation": "60 mg/m3",
            },
        ],
    },
)


@pytest.mark.parametrize("system", ["us", "metric"])
def test_the_working_of_every_term_can_be_followed_with_a_calculator(system):
    steps = {
        each["key"]: each for each in result_of(EVERY_TERM, system)["working"] if "formula" in each
    }
    assert {"average.steps.limits.1.rounded", "average.steps.pm_rate.weight"} <= set(steps)
    for step in steps.values():
        worked = by_calculator(step["substituted"])
        assert worked == pytest.approx(float(step["figure"]), rel=1e-4, abs=1e-9), step


def test_every_term_has_its_uncertainty():
    results = describe_uncertainty(EVERY_TERM, {}, "us")["results"]
    assert all(row["average"]["percent"] for row in results)


@pytest.mark.parametrize(
    ("changes", "where", "words"),
    [
        ({"limits.0.stacks": 2}, "limits[0].stacks", "add over stacks"),
        ({"limits.0.greatest_deviation": "1 lb/h"}, "limits[0].greatest_deviation", "unit"),
        ({"limits.0.value": "<5 mg/m3"}, "limits[0].value", "Only a result"),
        ({"permit.runs": 2.5}, "permit.runs", "whole number"),
        ({"permit.hours_a_year": "9000 h"}, "permit.hours_a_year", "above 8784 h"),
        ({"permit": {"soot_blowing": "9 h", "hours_a_day": "8 h"}}, "permit.soot_blowing", "more"),
        ({"permit.least_load": "90 %"}, "permit.permitted_rate", "give it too"),
        ({"permit": LOAD | {"permitted_rate": "9 t/h"}}, "permit.permitted_rate", "Heat input"),
        ({"fuel.mix": MIX[:1]}, "fuel.mix[0].share", "add up to 100 %"),
        ({"fuel": {"type": "oil", "mix": MIX}}, "fuel.type", "not both"),
        ({"runs.0.fuels": [{"type": "oil"}] * 2}, "runs[0].fuels[0].share", "needs its share"),
        ({"runs.0.containers.filter.net": "<0 mg"}, "runs[0].containers.filter.net", "above zero"),
        ({"other_stacks": PLAIN}, "other_stacks", "Expected a list"),
        ({"other_stacks": [PLAIN | {"runs": []}]}, "other_stacks[0].runs", "at least one run"),
    ],
)
def test_a_term_that_cannot_be_is_refused_with_its_path(changes, where, words):
    assert words in problems_of(changed(PLAIN, changes))[where]
