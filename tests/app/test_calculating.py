import json
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from config.demo.importing import import_test
from core import jobs
from core.models import Job
from labweights.models import Session
from projects.models import StackTest
from runs.calculating import standing_of
from tests.app.world import confirm, form_of, submit
from tests.methods.support import CASE_NAMES, case, expected, result_of
from tests.methods.test_cases import assert_answers


def standing(test):
    return standing_of(StackTest.objects.get(pk=test.pk))


@pytest.mark.parametrize("name", CASE_NAMES)
def test_rows_give_the_cases_answers_and_export_them(world, name):
    test = world.test(case(name))
    assert_answers(standing(test).result(), expected(name))
    exported = world.browser("manager").get(reverse("test-file", args=[test.pk]))
    assert_answers(result_of(json.loads(exported.content)), expected(name))


@pytest.mark.one_database
@pytest.mark.parametrize("name", CASE_NAMES)
def test_a_case_typed_into_the_forms_gives_its_answers(world, name):
    """The rows are emptied, so that only what the pages show and post can fill them again."""
    test, manager = world.test(case(name)), world.browser("manager")
    forms = {
        each.edit_url: form_of(manager.get(each.edit_url)) for each in (test, *test.runs.all())
    }
    StackTest.objects.update(plan={"options": test.choices} if test.choices else {})
    test.runs.update(sheet={})
    for address, values in forms.items():
        assert manager.post(address, values).status_code == 302, address
    jobs.run_queued()
    assert_answers(standing(test).result(), expected(name))
    for page in (test, test.programme, *test.runs.all()):
        assert manager.get(page.get_absolute_url()).status_code == 200


def test_each_kind_of_change_makes_results_stale_until_the_worker_has_run(world):
    test = world.test()
    run, use = test.runs.first(), test.runs.first().uses.get(key="rinse")
    for role, address, changes in [
        ("technician", run.edit_url, {"points.0.dp": "0.81"}),
        ("technician", reverse("use-edit", args=[use.pk]), {"volume": "160"}),
        ("manager", test.source.edit_url, {"stack.diameter": "61"}),
        ("manager", test.edit_url, {"limits.0.value": "0.02"}),
        ("manager", reverse("facility-edit", args=[world.facility.pk]), {"timezone": "UTC"}),
        ("analyst", use.container.edit_url, {"transport": "leaked"}),
        ("analyst", Session.objects.first().edit_url, {"check_reading": "2.0009"}),
        (
            "analyst",
            reverse("medium-drying", args=[use.container.medium_id]),
            {"final_drying.desiccated_from": ""},
        ),
    ]:
        assert confirm(world.browser(role), address, changes).status_code == 302
        assert Job.objects.filter(state="queued").exists(), address
        assert "out of date" in world.browser("manager").get(run.get_absolute_url()).text
        jobs.run_queued()
        assert not standing(test).stale


def test_an_outlet_follows_its_inlet(world):
    outlet, manager = world.test(case("epa-5-us-units")), world.browser("manager")
    inlet = import_test(case("epa-5-saturated"), outlet.programme, "Inlet", world.users["analyst"])
    submit(manager, outlet.edit_url, {"inlet": inlet.pk})
    jobs.run_queued()
    confirm(manager, inlet.source.edit_url, {"stack.diameter": "96"})
    jobs.run_queued()
    assert not standing(outlet).stale
    efficiency = standing(outlet).result()["average"]["pm_control_efficiency"]["value"]
    assert efficiency == pytest.approx(100 * (1 - 1.5613 / (4 * 1.2918)), rel=0.002)
    assert "control efficiency" in manager.get(outlet.get_absolute_url()).text


def test_a_new_edition_of_the_engine_recalculates_open_tests(world, monkeypatch):
    test = world.test("diesel-boiler")
    monkeypatch.setattr("runs.testfile.EDITION", -1)
    assert standing(test).stale
    jobs.run_queued()
    assert not standing(test).stale


def test_a_job_delivered_twice_runs_once(world):
    test = world.test("diesel-boiler")
    done = Job.objects.get()
    jobs.run_job(done.pk)
    assert (Job.objects.get().attempts, test.calculations.count()) == (1, 1)


def test_the_sweep_takes_back_only_jobs_whose_worker_went_silent(db):
    long_ago = timezone.now() - timedelta(minutes=5)
    for attempts, touched in ((1, timezone.now()), (1, long_ago), (3, long_ago)):
        Job.objects.create(
            kind="calculate", subject_id=0, state="running", attempts=attempts, touched=touched
        )
    jobs.sweep()
    assert [job.state for job in Job.objects.order_by("id")] == ["running", "queued", "failed"]


def test_a_calculation_that_keeps_failing_says_so(world, monkeypatch):
    monkeypatch.setattr("runs.calculating.calculate", lambda _: 1 / 0)
    test = world.test("diesel-boiler")
    assert "The calculation failed" in world.browser("manager").get(test.get_absolute_url()).text
    monkeypatch.undo()
    world.browser("manager").post(reverse("test-recalculate", args=[test.pk]))
    jobs.run_queued()
    assert not standing(test).stale
