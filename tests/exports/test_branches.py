"""No changed reading may give a wrong number without a warning.

Each sort of reading is changed, and the exported trees are compared with the engine run again.
The suite tries a sample. With FLUEBOOK_EVERY_READING=1 it tries them all, which takes minutes.
"""

import os
import random

import pytest

from tests.exports.reworking import Reworking, scaled, sorts_of_reading
from tests.methods.support import CASE_NAMES, case

STEPS = (("1.002", "0"), ("0.45", "0"), ("3", "0.03"), ("0", "0"))
SAMPLE = 6


@pytest.mark.parametrize("name", CASE_NAMES)
def test_trees_follow_a_changed_reading_or_warn(name):
    reworking = Reworking(case(name))
    sorts = sorts_of_reading(reworking.outcome)
    trials = [(sort, step) for sort in sorts for step in STEPS]
    if not os.environ.get("FLUEBOOK_EVERY_READING"):
        trials = random.Random(name).sample(trials, SAMPLE)
    found = {trial: reworking.faults(scaled(sorts[trial[0]], *trial[1])) for trial in trials}
    assert {trial: faults for trial, (faults, _) in found.items() if faults} == {}


def test_a_branch_that_is_not_recorded_is_found():
    reworking = Reworking(case("epa-5-us-units"))
    nozzle = scaled(sorts_of_reading(reworking.outcome)["runs.0.nozzle_diameter"], "1.2")
    assert reworking.faults(nozzle) == ([], "runs")
    reworking.resting.runs.clear()
    assert "average.steps.pm_rate" in reworking.faults(nozzle)[0]
