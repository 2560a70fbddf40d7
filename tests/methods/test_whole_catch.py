"""One net mass for a run, in place of its containers' own."""

import pytest

from methods.engine import calculate
from methods.published.registry import METHODS
from tests.methods.support import (
    CASE_NAMES,
    case,
    changed,
    problems_of,
    result_of,
    status_of,
    trial,
    values_of,
)

TAKEN_BY = {f"epa-{each}" for each in ("5", "5a", "5b", "5d", "5e", "5g", "5h", "5i", "17")}
FIRST_CASE_OF = {case(name)["method"]: name for name in reversed(CASE_NAMES)}
RINSE = {"volume": "140 mL"}
BLANK = {"net": "0.4 mg", "volume": "200 mL"}


def holding(**containers):
    return changed(trial("outside-lab"), {"runs.0.containers": containers, "dispositions": []})


@pytest.mark.parametrize(
    ("containers", "mass"),
    [
        # 20.0 − 0.4 × 140 / 200
        ({"catch": {"net": "20.0 mg"}, "rinse": RINSE, "acetone_blank": BLANK}, 19.72),
        ({"corrected_catch": {"net": "20.0 mg"}, "rinse": RINSE, "acetone_blank": BLANK}, 20.0),
        ({"corrected_catch": {"net": "0.0200 g"}}, 20.0),
        ({"catch": {"net": "<0.5 mg"}, "rinse": RINSE, "acetone_blank": BLANK}, 0.5),
    ],
)
def test_the_blank_is_subtracted_once(containers, mass):
    assert values_of(holding(**containers))["pm_mass"] == pytest.approx(mass)


def test_a_blank_that_cannot_be_subtracted_says_so():
    run = result_of(holding(catch={"net": "20.0 mg"}, acetone_blank=BLANK))["runs"][0]
    (check,) = (each for each in run["checks"] if each["id"] == "acetone_blank")
    assert (check["status"], run["results"]["pm_mass"]["value"]) == ("missing", 20.0)
    assert "Acetone rinse volume" in check["finding"]
    assert "Whole catch, before the blank" in [each["name"] for each in run["containers"]]


def test_its_containers_are_still_checked():
    whole = {"corrected_catch": {"net": "20.0 mg"}}
    assert status_of(holding(**whole, rinse={"transport": "leaked"}), "container_leakage") == "fail"
    dirty = BLANK | {"net": "9 mg"}
    assert status_of(holding(**whole, acetone_blank=dirty), "acetone_blank") == "warn"


@pytest.mark.parametrize(
    ("containers", "cause"),
    [
        ({"catch": {"net": "20 mg"}, "filter_2": {"net": "1 mg"}}, "not both"),
        ({"catch": {"net": "20 mg"}, "corrected_catch": {"net": "19 mg"}}, "once"),
        ({"catch": {"tare": [{"mass": "1 g"}]}}, "has no weighings"),
    ],
)
def test_a_mass_is_never_counted_twice(containers, cause):
    (message,) = problems_of(holding(**containers)).values()
    assert cause in message


def as_whole(test_file):
    """The first run with its gains summed, and its containers left with no masses."""
    work = calculate(test_file).runs[0].work
    whole = work.method.run.wholes[0]
    parts = [key for key in work.run.containers if whole.stands_for(key)]
    total = sum(work.run.containers[key].gain.value for key in parts)
    held = test_file["runs"][0]["containers"]
    bare = {key: {n: held[key][n] for n in held[key] if n == "volume"} for key in parts}
    catch = {"catch": {"net": f"{float(total) * 1e6:.8f} mg"}}
    return changed(test_file, {"runs.0.containers": held | bare | catch})


@pytest.mark.parametrize("name", [each for each in CASE_NAMES if case(each)["method"] in TAKEN_BY])
def test_the_sum_gives_what_the_containers_gave(name):
    apart, whole = values_of(case(name)), values_of(as_whole(case(name)))
    masses = [each for each in apart if each.endswith("pm_mass")]
    assert masses
    assert [whole[each] for each in masses] == pytest.approx([apart[each] for each in masses])


@pytest.mark.parametrize("method_id", sorted(METHODS.keys() - TAKEN_BY - {"epa-4"}))
def test_a_method_of_several_fractions_refuses_it(method_id):
    test_file = changed(case(FIRST_CASE_OF[method_id]), {"runs.0.containers.catch.net": "9 mg"})
    assert "cannot take a whole catch" in problems_of(test_file)["runs[0].containers.catch"]


def test_method_5i_takes_no_catch_that_a_blank_has_reduced():
    corrected = {"runs.0.containers": {"corrected_catch": {"net": "9 mg"}}}
    (message,) = problems_of(changed(case(FIRST_CASE_OF["epa-5i"]), corrected)).values()
    assert "subtracts no blank" in message
