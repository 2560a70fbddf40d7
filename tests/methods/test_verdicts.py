"""When there is a verdict, and what people's decisions do to it."""

import random

import pytest

from methods import EDITION
from methods.engine import calculate
from methods.published.registry import METHODS
from methods.shared.disposing import rules_of
from tests.methods.support import (
    CASE_NAMES,
    REMOVE,
    case,
    changed,
    decided,
    limit_of,
    problems_of,
    result_of,
    trial,
    with_filters,
)

LEFT_OUT = trial("run-left-out")
COLD = {"points.0.filter_temperature": "222 degF"}


def failing(test_file, *indexes):
    return changed(test_file, {f"runs.{n}.{k}": v for n in indexes for k, v in COLD.items()})


def deciding(test_file, *dispositions):
    return test_file | {"dispositions": [*test_file.get("dispositions", []), *dispositions]}


def statuses(test_file):
    return [run.status for run in calculate(test_file).runs]


def test_two_dirty_runs_that_fail_do_not_turn_exceeds_into_within():
    limit = limit_of(trial("one-run-verdict"))
    assert (limit["verdict"], limit["figure"]) == ("unknown", "0.01124")
    assert limit["with_left_out"]["value"] == pytest.approx(0.0263, abs=5e-5)
    assert "3 runs are needed, and only 1" in limit["withheld"]
    assert "Runs 2, 3 failed" in limit["withheld"]


def test_a_run_left_out_is_shown_in_a_second_average():
    limit = limit_of(LEFT_OUT)
    assert (limit["verdict"], limit["figure"]) == ("unknown", "0.01116")
    assert (limit["with_left_out"]["figure"], limit["with_left_out"]["runs"]) == ("0.01560", ["3"])


def test_an_accepted_run_counts_and_its_check_still_fails():
    result = result_of(deciding(LEFT_OUT, decided("isokinetic", "accept", "3")), "us")
    (limit,), run = result["limits"], result["runs"][2]
    assert (limit["verdict"], limit["figure"], limit["with_left_out"]) == (
        "exceeds",
        "0.01560",
        None,
    )
    check = next(each for each in run["checks"] if each["id"] == "isokinetic")
    assert (run["status"], check["status"], check["decision"]) == ("accepted", "fail", "accept")


def test_an_outside_labs_weighing_is_attested():
    test_file = trial("outside-lab")
    result = result_of(test_file)
    assert [run["status"] for run in result["runs"]] == ["valid"] * 3
    assert sum(check["status"] == "attested" for check in result["runs"][0]["checks"]) == 9
    assert result["limits"][0]["verdict"] == "within"
    assert statuses(changed(test_file, {"dispositions": REMOVE})) == ["incomplete"] * 3


@pytest.mark.parametrize(
    ("dispositions", "verdict"),
    [
        ([("isokinetic", "reject")], "unknown"),
        ([("run_count", "accept")], "unknown"),
        ([("isokinetic", "explain"), ("run_count", "accept")], "unknown"),
        ([("isokinetic", "reject"), ("run_count", "explain")], "unknown"),
        ([("isokinetic", "reject"), ("run_count", "accept")], "within"),
    ],
)
def test_two_runs_need_both_the_rejection_and_the_approval(dispositions, verdict):
    test_file = deciding(LEFT_OUT, *(decided(*each) for each in dispositions))
    assert limit_of(test_file)["verdict"] == verdict


# The limit of 0.020 gr/dscf is a catch of about 58 mg, of which the rinse is 8.72.
@pytest.mark.parametrize(
    ("filters", "failed", "verdict"),
    [
        ((24, 24, 24, 30), [3], "within"),
        ((24, 24, 24, 200), [3], "unknown"),
        ((60, 60, 60, 1), [3], "unknown"),
        ((90, 90, 90, 1), [3], "exceeds"),
        # With both it is within again, at a mean of 44 mg. With the dirty one alone it is 55.
        ((40, 40, 40, 100, 1), [3, 4], "unknown"),
        ((24,) * 12, range(3, 12), "unknown"),
    ],
)
def test_an_undecided_run_holds_up_only_a_verdict_that_it_could_change(filters, failed, verdict):
    assert limit_of(failing(with_filters(*filters), *failed))["verdict"] == verdict


def test_a_rejected_or_excluded_run_holds_up_nothing_and_needs_no_more_reasons():
    fourth = changed(failing(with_filters(24, 24, 24, 200), 3), {"runs.3.leak_checks": REMOVE})
    for test_file in (
        deciding(fourth, decided("filter_temperature", "reject", "4")),
        changed(fourth, {"runs.3.excluded": "The boiler tripped."}),
    ):
        result = result_of(test_file)
        assert result["limits"][0]["verdict"] == "within"
        assert result["limits"][0]["with_left_out"]["runs"] == ["4"]
        assert not [each["id"] for each in result["runs"][3]["checks"] if each["needs_reason"]]
    assert [each["id"] for each in result_of(fourth)["runs"][3]["checks"] if each["needs_reason"]]


def test_a_run_that_awaits_its_result_is_not_dropped():
    limit = limit_of(changed(with_filters(24, 24, 24, 24), {"runs.3.containers.filter": REMOVE}))
    assert (limit["verdict"], limit["withheld"]) == (
        "unknown",
        "Run 4 has no result, and is not excluded.",
    )


@pytest.mark.parametrize(("needed", "verdict"), [(2, "within"), (None, "unknown"), (4, "unknown")])
def test_a_test_states_its_own_number_of_runs(needed, verdict):
    assert limit_of(with_filters(24, 24) | {"permit": {"runs": needed}})["verdict"] == verdict


def test_runs_are_counted_for_each_limit():
    result = result_of(trial("201a-run-count"))
    assert result["average_runs"]["pm"] == ["1", "2"]
    assert [each["verdict"] for each in result["limits"]] == ["within"] * 3 + ["exceeds"]
    assert [each["status"] for each in result["checks"]] == ["pass"]
    with_total = trial("201a-run-count")
    with_total["limits"].append({"result": "pm_rate", "value": "90 lb/h"})
    assert [limit_of(with_total, n)["verdict"] for n in (0, 4)] == ["within", "unknown"]


def test_iso_sets_no_number_of_runs():
    limits = [{"result": "pm10_concentration", "value": "20 mg/m3"}]
    test_file = case("iso-25597-cyclones") | {"limits": limits}
    test_file["runs"] = test_file["runs"][:1]
    assert (result_of(test_file)["checks"], limit_of(test_file)["verdict"]) == ([], "within")
    result = result_of(test_file | {"permit": {"runs": 2}})
    assert [(each["status"], each["clause"]) for each in result["checks"]] == [
        ("fail", "The test's plan")
    ]
    assert result["limits"][0]["verdict"] == "unknown"


def test_accepting_one_train_of_a_pair_lets_its_partner_count():
    pairs = case("epa-5i")
    cold = changed(
        pairs | {"runs": pairs["runs"][:2]}, {"runs.0.points.0.filter_temperature": "200 degF"}
    )
    assert statuses(cold) == ["invalid", "invalid"]
    accepted = deciding(cold, decided("filter_temperature", "accept", "1A"))
    assert result_of(accepted)["average_runs"] == {"pm": ["1A", "1B"]}


FOUND = {"found": ["Found 110.58 %; required 90 to 110 %."], "edition": EDITION}


@pytest.mark.parametrize(
    ("disposition", "changes", "status", "lapse"),
    [
        (FOUND, {"runs.2.notes": "Rain."}, "accepted", None),
        (FOUND, {"runs.2.pitot_coefficient": 0.82}, "invalid", "finding has changed"),
        (FOUND, {"runs.2.pitot_coefficient": 0.86}, "valid", "check is met"),
        ({"found": ["110.58 %, not 90 to 110"], "edition": EDITION}, {}, "invalid", "has changed"),
        ({"found": ["110.58 %, not 90 to 110"], "edition": EDITION + 1}, {}, "accepted", None),
        ({"decision": "attest"}, {}, "invalid", "cannot be attested"),
    ],
)
def test_a_disposition_lapses_if_what_it_decided_on_changes(disposition, changes, status, lapse):
    test_file = deciding(LEFT_OUT, decided("isokinetic", "accept", "3") | disposition)
    result = result_of(changed(test_file, changes))
    (described,) = result["dispositions"]
    assert (result["runs"][2]["status"], described["state"]) == (
        status,
        "lapsed" if lapse else "in force",
    )
    assert [lapse in each for each in described["lapses"]] == ([True] if lapse else [])


def test_the_decision_that_names_the_run_outranks_a_later_one_for_every_run():
    test_file = deciding(
        LEFT_OUT, decided("isokinetic", "reject", "3"), decided("isokinetic", "accept")
    )
    result = result_of(test_file)
    assert result["runs"][2]["left_out"][0]["reason"] == "Rejected: Isokinetic rate"
    assert [each["state"] for each in result["dispositions"]] == ["in force", "replaced"]


@pytest.mark.parametrize("decision", ["attest", "accept"])
@pytest.mark.parametrize(
    "absent", ["containers.filter", "meter_start", "pitot_coefficient", "gas.o2"]
)
def test_no_decision_supplies_a_reading_that_a_result_needs(decision, absent):
    everything = [decided(check, decision) for check in rules_of(METHODS["epa-5"])]
    test_file = changed(
        trial("outside-lab"), {f"runs.0.{absent}": REMOVE, "dispositions": everything}
    )
    result = result_of(test_file)
    assert result["runs"][0]["status"] == "incomplete"
    lapses = [lapse for each in result["dispositions"] for lapse in each["lapses"]]
    assert any("no decision can supply" in each for each in lapses)


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"check": "isokinetics"}, "check", "Did you mean “isokinetic”?"),
        ({"runs": ["9"]}, "runs", "No run is called “9”"),
        ({"runs": "3"}, "runs", "Expected a list"),
        ({"runs": []}, "runs", "one or more"),
        ({"decision": "waive"}, "decision", "not one of"),
        ({"reason": " "}, "reason", "required"),
        ({"by": None}, "by", "required"),
    ],
)
def test_a_faulty_disposition_is_refused_with_its_path(changes, key, words):
    problems = problems_of(deciding(LEFT_OUT, decided("isokinetic", "accept") | changes))
    assert words in problems[f"dispositions[0].{key}"]


# Any method has this check, and failing it changes no number.
UNCALIBRATED = [{"type": "meter_box", "id": "M", "result": "none", "chosen_for": "2026-03-16"}]
A_CASE_OF = {case(name)["method"]: name for name in reversed(CASE_NAMES)}


def series_of(test_file, rng):
    """Five runs or pairs whose catches differ, all made to count."""
    first = test_file["runs"][0]
    trains = [
        run for run in test_file["runs"] if first.get("pair") and run.get("pair") == first["pair"]
    ] or [first]
    runs = []
    for number in range(5):
        factor = rng.uniform(0.4, 2.5)
        for train in trains:
            run = changed(train, {"id": f"{number}-{train['id']}"})
            run |= {"pair": str(number)} if "pair" in run else {}
            for key, container in run["containers"].items():
                if "blank" not in key and "reference" not in key:
                    container.pop("id", None)
                    if net := container.get("net"):
                        mass, unit = net.split()
                        container["net"] = f"{float(mass) * factor:.4f} {unit}"
                    elif "final" in container:
                        container["detection_limit"] = f"{20 * factor:.3f} mg"
            runs.append(run)
    test_file = test_file | {"runs": runs, "permit": {"runs": rng.choice([1, 2, 3])}}
    failures = {c.rule.id for run in calculate(test_file).runs for c in run.checks if c.voids}
    return test_file | {"dispositions": [decided(check, "accept") for check in failures]}


@pytest.mark.parametrize("method", [key for key, each in METHODS.items() if each.limitable])
def test_making_runs_fail_never_turns_exceeds_into_within(method):
    rng = random.Random(method)
    test_file = series_of(case(A_CASE_OF[method]), rng)
    average = result_of(test_file)["average"]

    def just_under(value, unit):
        return f"{value * rng.uniform(0.85, 0.99):.9f} {unit}"

    names = [
        name for name in METHODS[method].limitable if average.get(name, {}).get("value", 0) > 0
    ]
    test_file["limits"] = [
        {
            "result": name,
            "value": just_under(**average[name]),
        }
        for name in rng.choices(names, k=4)
    ]
    before = {each.verdict for each in calculate(test_file).comparisons}
    assert before == {"unknown" if METHODS[method].no_verdict else "exceeds"}

    name, runs = test_file["limits"][0]["result"], calculate(test_file).runs
    dirtiest_first = sorted(range(len(runs)), key=lambda n: -runs[n].worksheet[name].value)
    would_have_passed = 0
    for failed in (
        dirtiest_first[: len(runs) * 2 // 5],
        dirtiest_first[: len(runs) * 4 // 5],
        *(rng.sample(range(len(runs)), rng.randint(1, len(runs))) for _ in range(3)),
    ):
        spoilt = changed(test_file, {f"runs.{n}.equipment": UNCALIBRATED for n in failed})
        outcome = calculate(spoilt)
        assert {outcome.runs[n].status for n in failed} == {"invalid"}
        assert "within" not in {each.verdict for each in outcome.comparisons}
        would_have_passed += sum(
            each.limit.value.exceeds(each.average) for each in outcome.comparisons
        )
    assert would_have_passed


def as_found(test_file, check_id, decision="accept"):
    """With a decision that is held to what the check finds now."""
    result = result_of(test_file)
    checks = (each for scope in (result, *result["runs"]) for each in scope["checks"])
    found = [each["grounds"] for each in checks if each["id"] == check_id]
    made = decided(check_id, decision, found=found, edition=EDITION)
    return test_file | {"dispositions": [*test_file.get("dispositions", []), made]}


def state_of(test_file):
    return result_of(test_file)["dispositions"][-1]["state"]


def test_an_approval_of_two_runs_is_of_those_two():
    approved = as_found(
        changed(with_filters(24, 24, 200), {"runs.0.excluded": "Trip"}), "run_count"
    )
    assert limit_of(approved)["verdict"] == "exceeds"
    swapped = changed(approved, {"runs.0.excluded": "", "runs.2.excluded": "It looks high"})
    assert (limit_of(swapped)["verdict"], state_of(swapped)) == ("unknown", "lapsed")


def test_an_approval_of_fewer_runs_for_one_fraction_covers_no_other():
    test_file = trial("201a-run-count")
    test_file["limits"].append({"result": "pm_rate", "value": "900 lb/h"})
    test_file["dispositions"] = [decided("isokinetic_pm", "reject")]
    approved = as_found(test_file, "run_count")
    assert "unknown" not in {each["verdict"] for each in result_of(approved)["limits"]}
    fewer = result_of(changed(approved, {"runs.2.excluded": "Trip"}))
    assert {each["verdict"] for each in fewer["limits"]} == {"unknown"}


def test_fewer_runs_can_be_approved_for_a_sum_of_fractions():
    limits = [{"result": "total_pm_concentration", "value": "900 mg/m3"}]
    test_file = case("eps-55-i") | {"limits": limits}
    assert "3 runs are needed" in limit_of(test_file)["withheld"]
    approved = as_found(as_found(test_file, "run_count"), "run_count_pm")
    assert limit_of(approved)["verdict"] == "within"


def test_an_attestation_of_a_labs_work_is_of_the_masses_that_it_gave():
    unattested = trial("outside-lab") | {"dispositions": []}
    attested = as_found(unattested, "constant_weight_tare", "attest")
    assert state_of(attested) == "in force"
    assert state_of(changed(attested, {"runs.*.containers.filter.net": "2.4 mg"})) == "lapsed"


def test_a_decision_on_several_findings_rests_on_each():
    limits = [
        {"result": "pm_concentration", "value": "90 mg/m3", "greatest_deviation": "10 %"},
        {"result": "pm_per_production", "value": "9 lb/ton", "greatest_deviation": "10 %"},
    ]
    changes = {"limits": limits, "runs.*.process": {"production_rate": "10 ton/h"}}
    accepted = as_found(changed(with_filters(20, 24, 30), changes), "run_spread")
    assert state_of(accepted) == "in force"
    assert (
        state_of(changed(accepted, {"runs.2.process": {"production_rate": "1 ton/h"}})) == "lapsed"
    )
