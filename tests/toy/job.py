"""A job by the toy method, through the pages. test_toy.py runs this."""

import pytest
from django.urls import reverse

from core import jobs
from methods.engine import calculate
from methods.guidance.describe import guidance_for
from methods.uncertainty.describe import describe_outcome
from methods.uncertainty.tolerances import read_tolerances
from reports.models import Draft
from runs.calculating import standing_of
from tests import pdf
from tests.app.test_planning import new_test, press
from tests.app.world import World, submit
from tests.methods.support import case, changed

TEST_FILE = changed(
    case("epa-17"),
    {
        "method": "toy-soot",
        "options": {},
        "permit": {"runs": 1},
        "limits": [{"result": "pm_soot_concentration", "value": "5 mg/m3"}],
    },
)


def test_it_is_offered_planned_and_guided(db):
    world = World()
    browser, test = world.browser("manager"), new_test(world, "toy-soot", inputs={})
    assert "Toy soot method" in browser.get(test.programme.get_absolute_url()).text
    press(browser, test, "plan-run")
    # 96 minutes over 12 points.
    assert [point["duration"] for point in test.runs.get().sheet["points"]] == ["8 min"] * 12
    bands = {each["key"]: each["band"] for each in guidance_for(TEST_FILE, "us")["figures"]}
    assert bands["run_isokinetic"] == [0.95, 1.05]
    assert "Soot photometer" in browser.get(reverse("tolerances", args=[world.firm.pk])).text


def test_it_is_entered_calculated_and_reported(db):
    world = World()
    test = world.imported(TEST_FILE)
    browser, run = world.browser("technician"), test.runs.get()
    assert submit(browser, run.edit_url, {"soot_share": "25"}).status_code == 302
    jobs.run_queued()

    (limit,) = standing_of(test).result("metric")["limits"]
    # The case's 20.814 mg/m³, of which a quarter is soot.
    assert limit["value"] == pytest.approx(20.814 / 4, rel=0.002)
    assert limit["verdict"] == "exceeds"
    assert "Soot concentration, dry" in browser.get(test.get_absolute_url()).text

    world.draft(test.programme)
    text = pdf.text_of(Draft.objects.get().file.path)
    for words in ("Toy soot method", "Soot concentration, dry", "Photometer's range", "Toy Eq. 1"):
        assert words in text


def test_its_instrument_is_in_the_uncertainty():
    outcome = calculate(changed(TEST_FILE, {"runs.0.soot_share": "25 %"}))
    assert "Soot photometer" in str(describe_outcome(outcome, read_tolerances({}), "metric"))


def test_its_check_voids_its_own_fraction_alone():
    outcome = calculate(changed(TEST_FILE, {"runs.0.soot_share": "81 %"}))
    assert {name: len(runs) for name, runs in outcome.used.items()} == {"pm": 1, "pm_soot": 0}
