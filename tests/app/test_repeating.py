"""Repeating a programme, and seeing when that is due."""

from datetime import date, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from projects.due import months_after, next_tests
from projects.models import Programme, Source, StackTest
from reports.repeats.naming import next_code, title_for
from reports.writeups.models import TestWriteUp as WriteUpOfTest
from reports.writeups.models import WriteUp
from runs.equipment import equipped
from runs.models import Run
from runs.planning.models import SamplingPlan
from runs.planning.working import next_run
from tests.app.equipment import meter
from tests.app.test_planning import new_test
from tests.app.test_site_data import OVER
from tests.app.world import submit
from tests.app.writeups import appended
from tests.methods.planning_support import inputs_for


def address_for(test):
    return reverse("programme-repeat", args=[test.programme_id])


def repeated(world, test, **typed):
    response = submit(world.browser("manager"), address_for(test), typed, follow=True)
    assert response.redirect_chain, response.text
    return Programme.objects.first(), response.text


def change(source, **facts):
    source = Source.objects.get(pk=source.pk)
    for name, value in facts.items():
        setattr(source, name, value)
    source.save(taken_by=())


def test_a_signed_programme_is_repeated_without_what_happened_in_it(world, quick_pdfs):
    old = world.test()
    world.decide(old, "constant_weight_final", "explain")
    planned = inputs_for("epa-5", {"ports": {"length": "6 in"}})
    SamplingPlan.objects.create(test=old, inputs=planned)
    WriteUp.objects.create(
        programme=old.programme,
        crew="A technician",
        agency="The state",
        observers="An inspector",
        outside_received=date(2026, 3, 1),
        wording={"discussion": {"text": "It passed."}, "certification": {"text": "True."}},
    )
    WriteUpOfTest.objects.create(
        test=old,
        incidents="A trip.",
        operating_rate="40 MW",
        wording={"location": {"text": "Roof."}},
    )
    appended(old.programme)
    world.sign(old.programme)
    assert address_for(old) in world.browser("manager").get(old.programme.get_absolute_url()).text

    programme, _ = repeated(world, old)
    test = programme.tests.get()
    assert (programme.code, programme.lab, programme.frozen) == ("J2", world.lab, False)
    assert (test.repeats, test.plan, test.site) == (old, old.plan, old.site)
    for left in (
        test.runs,
        test.dispositions,
        programme.containers,
        programme.appendices,
        programme.reports,
    ):
        assert not left.exists()
    writeup, own = WriteUp.of(programme), WriteUpOfTest.objects.get(test=test)
    assert (writeup.crew, writeup.agency, writeup.observers) == ("A technician", "The state", "")
    assert (writeup.outside_received, [*writeup.wording]) == (None, ["certification"])
    assert (own.incidents, own.operating_rate, [*own.wording]) == ("", "", ["location"])
    inputs = SamplingPlan.of(test).inputs
    assert (inputs["gas"], inputs["ports"]) == (planned["gas"], planned["ports"])
    assert {"traverse", "preliminary"} & {*planned} - {*inputs} == {"traverse", "preliminary"}
    for page in ("plan", "plan-edit"):
        assert "that of job J1" in world.browser("manager").get(reverse(page, args=[test.pk])).text


def test_a_rebuilt_stack_a_new_limit_and_a_retired_meter_are_said_and_taken(world):
    old, item = world.imported(OVER), meter(world.firm).item
    SamplingPlan.objects.create(test=old, inputs=inputs_for("epa-5", {"ports": {"length": "6 in"}}))
    Run.objects.create(test=old, label="4", sheet={"meter_id": item.code})
    item.in_service = False
    item.save()
    limits = [{"result": "pm_rate", "value": "2 lb/h"}]
    change(old.source, site={"stack": {"diameter": "48 in"}}, requirements={"limits": limits})

    page = world.browser("manager").get(address_for(old)).text
    assert "<td>60 in</td><td><b>48 in</b>" in page
    assert "<td>3 lb/h</td><td><b>2 lb/h</b>" in page
    assert "Meter box MB-7 was used then, and is retired now" in page
    assert "must be laid out again" in page
    test = repeated(world, old)[0].tests.get()
    assert (test.site["stack"], test.plan["limits"]) == ({"diameter": "48 in"}, limits)
    inputs = SamplingPlan.of(test).inputs
    assert "ports" not in inputs
    assert "dh_at" not in inputs["meter"]
    start = next_run(test)
    assert "points" not in start.run.sheet
    assert any("not as it was" in each for each in start.cautions)


def test_an_archived_meter_stays_on_its_run_and_is_not_carried_to_the_repeat(world):
    old, item = world.imported(OVER), meter(world.firm).item
    run = old.runs.last()
    run.sheet = equipped(run, date(2026, 3, 16), [item])
    run.save()
    item.archive()
    address = reverse("run-equipment", args=[run.pk])
    assert submit(world.browser("manager"), run.edit_url, {"notes": "Rain."}).status_code == 302
    run.refresh_from_db()
    assert [each["id"] for each in run.sheet["equipment"]] == ["MB-7"]
    assert "MB-7" in world.browser("manager").get(address).text

    assert "is archived now" in world.browser("manager").get(address_for(old)).text
    sheet = next_run(repeated(world, old)[0].tests.get()).run.sheet
    assert {"equipment", "meter_factor"}.isdisjoint(sheet)
    assert [row["id"] for row in sheet["points"]] == [row["id"] for row in run.sheet["points"]]


def test_a_limit_of_one_operating_condition_is_kept_and_a_reading_of_the_test_is_not(world):
    gas = new_test(world)
    change(gas.source, requirements={"limits": [{"result": "pm_rate", "value": "2 lb/h"}]})
    own = {"limits": [{"result": "pm_rate", "value": "9 lb/h"}]}
    made = {"programme": gas.programme, "source": gas.source, "units": "us"}
    StackTest.objects.create(**made, method_id="epa-5", condition="On oil", plan=own)
    StackTest.objects.create(**made, method_id="epa-5f", plan={"sulfate_standards": [{}]})
    assert "keeps limits or terms of its own" in world.browser("manager").get(address_for(gas)).text
    first, oil, sulfate = repeated(world, gas)[0].tests.all()
    assert (first.plan["limits"][0]["value"], oil.plan, sulfate.plan) == ("2 lb/h", own, {})


def test_inlets_and_totals_point_to_the_new_tests_or_are_said_to_be_lost(world, quick_pdfs):
    total = {"limits": [{"result": "pm_rate", "value": "9 lb/h", "stacks": 2}]}
    outlet = world.imported(OVER)
    inlet, second = (world.imported(OVER, outlet.programme) for _ in range(2))
    outlet.inlet, outlet.other_stacks, outlet.plan = inlet, [second.pk], total
    outlet.save()
    programme, _ = repeated(world, outlet)
    new_outlet, new_inlet, new_second = programme.tests.all()
    assert (new_outlet.inlet, new_outlet.other_stacks) == (new_inlet, [new_second.pk])

    programme.archive()
    world.sign(outlet.programme)
    Source.objects.get(pk=inlet.source_id).archive()
    assert "This test is left out" in world.browser("manager").get(address_for(outlet)).text
    programme, page = repeated(world, outlet, tests=[outlet.pk])
    assert (programme.tests.get().inlet, programme.tests.get().other_stacks) == (None, [])
    assert "has no inlet test" in page
    assert "lacks a stack" in page


def test_a_job_number_in_use_makes_nothing(world):
    test = new_test(world)
    page = submit(world.browser("manager"), address_for(test), {"code": test.programme.code})
    assert "Another programme has this job number" in page.text
    assert StackTest.objects.count() == 1


@pytest.mark.parametrize(
    ("latest", "proposed"),
    [
        ("J-099", "J-100"),
        ("2026-014", "2027-001"),
        ("2027-014", "2027-016"),
        ("014/2027", "015/2027"),
        ("ACME-2026", "ACME-2027"),
        ("Kiln", "Kiln-2"),
        ("9" * 30, ""),
    ],
)
def test_the_next_job_number(latest, proposed):
    assert next_code(latest, {latest, "2027-015"}, 2027) == proposed


def test_only_the_year_of_the_test_changes_in_a_title():
    assert title_for("2026 test, permit of 2019", 2026, 2027) == "2027 test, permit of 2019"


def test_a_short_month_takes_its_last_day():
    assert months_after(date(2026, 8, 31), 18) == date(2028, 2, 29)


def test_a_source_falls_due_from_its_latest_run_that_was_not_removed(world):
    test, manager = new_test(world), world.browser("manager")
    assert "Tests next due" not in manager.get("/programmes/").text
    submit(manager, test.source.edit_url, {"interval_months": "12"})
    # 21:00 on 15 March in Chicago.
    Run.objects.create(test=test, label="1", sheet={"start": "2020-03-16T02:00:00+00:00"})
    lately = (timezone.now() - timedelta(days=330)).isoformat()
    late = Run.objects.create(test=test, label="2", sheet={"start": lately})
    assert [each.state for each in next_tests(Source.objects.all())] == ["due soon"]
    late.archive("A mistake.")
    (due,) = next_tests(Source.objects.all())
    assert (due.due, due.state, due.planned) == (date(2021, 3, 15), "overdue", None)
    pages = ("/programmes/", world.facility.get_absolute_url(), reverse("tests-due"))
    assert all(address_for(test) in manager.get(each).text for each in pages)

    programme, _ = repeated(world, test)
    assert f"Planned in job {programme.code}" in manager.get("/programmes/").text
    for each in Programme.objects.all():
        each.archive("A trial.")
    assert [each.state for each in next_tests(Source.objects.all())] == ["not tested yet"]
    Source.objects.get().archive()
    assert "Tests next due" not in manager.get("/programmes/").text
