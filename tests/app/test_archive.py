"""Removing, archiving and restoring, and what each does to results and reports."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.urls import reverse

from browse.search.places import search
from core import jobs
from core.history import Refused
from equipment.models import Item
from labweights import bench, queue
from labweights.forms.fields import medium_called
from labweights.models import Due, Medium
from projects.models import Programme, Source, StackTest
from reports import revisions
from runs.calculating import standing_of
from runs.containers import take_out
from runs.equipment import equipped
from runs.models import Run
from runs.testfile import build_test_file, runs_of
from tests.app.api.calling import Api
from tests.app.equipment import meter
from tests.app.world import World, submit
from tests.app.writeups import content_of
from tests.methods.support import trial, with_filters
from tests.pdf import text_of

HIGH_THIRD = with_filters(24, 24, 96) | {
    "limits": [{"result": "pm_rate", "value": "5 lb/h"}],
    "permit": {"runs": 2},
    "about": {"source": "Boiler", "units": "us"},
}


def limit_of(test):
    jobs.run_queued()
    limit = standing_of(StackTest.objects.get(pk=test.pk)).result()["limits"][0]
    return limit["figure"], limit["verdict"]


def archive(world, record, reason="", role="manager"):
    return submit(world.browser(role), record.archive_url, {"reason": reason})


def restore(world, record, role="manager"):
    return world.browser(role).post(record.restore_url)


def refusal_to_archive(world, record, role="manager"):
    response = world.browser(role).post(record.archive_url, {"reason": "A mistake."})
    assert response.status_code == 409
    assert type(record).objects.filter(pk=record.pk).exists()
    return response.text


def test_a_run_with_readings_needs_a_reason_and_the_signed_report_discloses_it(world, tmp_path):
    test = world.imported(HIGH_THIRD)
    before, high = limit_of(test), test.runs.last()
    assert before[1] == "exceeds"
    assert "verdict changes" in world.browser("technician").get(high.archive_url).text
    assert "This field is required" in archive(world, high, " ").text
    with pytest.raises(Refused, match="without a reason"):
        high.archive()

    archive(world, high, "Typed into the <wrong> test.", "technician")
    # The two runs of 24 mg that are left, as in test_site_data.py.
    assert limit_of(test) == ("4.156", "within")
    report = world.sign(test.programme)
    (tmp_path / "r.pdf").write_bytes(default_storage.open(report.file.name).read())
    printed = text_of(tmp_path / "r.pdf")
    assert "was removed by The technician" in printed
    assert "Reason: Typed into the <wrong> test." in printed
    assert f"was {before[0]} lb/h: exceeds the limit of 5; it became 4.156 lb/h: within" in printed
    assert "signed report" in restore(world, high).text
    assert test.runs.count() == 2


def test_restoring_a_run_brings_back_its_result_and_containers(world):
    test = world.imported(HIGH_THIRD)
    before, run = limit_of(test), test.runs.last()
    labels = {*test.programme.containers.values_list("label", flat=True)}
    archive(world, run, "A mistake.")
    assert len(labels) > test.programme.containers.count()
    page = world.browser("manager").get(run.get_absolute_url(), follow=True)
    assert "A mistake." in page.text
    assert "verdict changes" in page.text

    restore(world, run)
    assert limit_of(test) == before
    assert {*test.programme.containers.values_list("label", flat=True)} == labels
    assert "removed_runs" not in content_of(test.programme)
    history = world.browser("manager").get(reverse("history", args=["test", test.pk])).text
    assert "A mistake." in history


def test_emptying_a_sheet_first_hides_nothing_and_a_run_only_set_up_goes_unremarked(world):
    test = world.imported(HIGH_THIRD)
    set_up = {"nozzle_diameter": "0.25 in", "points": [{"id": "A1", "duration": "5 min"}]}
    unused = Run.objects.create(test=test, label="4", sheet=set_up)
    emptied = Run.objects.create(
        test=test, label="5", sheet={"points": [{"id": "A1", "dp": "9 Pa"}]}
    )
    emptied.sheet = {}
    emptied.save()
    assert archive(world, unused).status_code == 302
    assert "This field is required" in archive(world, emptied).text
    archive(world, emptied, "Abandoned.")
    (disclosed,) = content_of(test.programme)["removed_runs"]
    assert disclosed.startswith("Run 5 of Boiler")


def test_a_removed_test_is_disclosed_with_its_verdict_and_returns_as_it_went(world):
    kept = world.imported(HIGH_THIRD)
    test = world.imported(HIGH_THIRD, kept.programme)
    archive(world, test.runs.first(), "Another day's sheet.")
    assert "This field is required" in archive(world, test).text
    archive(world, test, "Imported twice.")
    content = content_of(kept.programme)
    alone, *along = content["removed_runs"]
    assert (len(content["tests"]), len(along)) == (1, 2)
    assert "Another day's sheet." in alone
    assert all("Imported twice." in each and "exceeds the limit" in each for each in along)
    assert "Restore that first" in restore(world, Run.with_archived.filter(test=test).last()).text
    restore(world, test)
    assert [run.label for run in test.runs.all()] == ["2", "3"]


def test_a_decision_on_a_removed_run_does_not_pass_to_the_others(world):
    test = world.imported(trial("run-left-out"))
    (pk,) = world.decide(test, "isokinetic", "accept").run_pks
    run = Run.objects.get(pk=pk)
    archive(world, run, "A mistake.")
    assert "dispositions" not in build_test_file(test, runs_of(test))
    restore(world, run)
    assert build_test_file(test, runs_of(test))["dispositions"][0]["runs"] == [run.label]


def test_a_name_is_free_again_and_restoring_says_when_it_is_taken(world):
    test = world.imported(HIGH_THIRD)
    first = Run.objects.create(test=test, label="4")
    jobs.run_queued()
    first.archive()
    second = Run.objects.create(test=test, label="4")
    jobs.run_queued()
    assert standing_of(test).run_pks[-1] == second.pk
    assert "another run called 4" in restore(world, first).text

    programme, manager = test.programme, world.browser("manager")
    archive(world, programme, "The wrong facility.")
    address = reverse("programme-new", args=[world.facility.pk])
    assert submit(manager, address, {"code": programme.code, "title": "Again"}).status_code == 302
    assert "Another job has the number" in restore(world, programme).text


def test_a_removed_programme_leaves_every_list_and_the_queue(world):
    test = world.test()
    programme, container = test.programme, test.programme.containers.first()
    bench.void(container.medium.weighings.filter(stage="final").last(), "A draught.")

    def seen():
        manager, analyst = world.browser("manager"), world.browser("analyst")
        pages = ["/programmes/", reverse("waiting"), world.facility.get_absolute_url()]
        return [
            *("Annual test" in manager.get(each).text for each in pages),
            bool(search(world.users["manager"], "Annual")),
            "Job J1" in analyst.get(reverse("lab")).text,
            container.medium
            in [e.due.medium for n in queue.lanes([world.lab.pk]) for e in n.entries],
            *(
                bool(Api(world.users["manager"]).get(f"{each}/")["results"])
                for each in ("programmes", "tests", "runs", "containers")
            ),
        ]

    assert all(seen())
    run = test.runs.first()
    archive(world, programme, "A trial.")
    assert not any(seen())
    assert world.browser("technician").post(run.edit_url, {"id": "1"}).status_code == 409
    with pytest.raises(Refused):
        Run.objects.create(test=test, label="9")
    assert "A trial." in world.browser("technician").get(reverse("archived")).text
    for address in (container.edit_url, reverse("history", args=["container", container.pk])):
        told = world.browser("analyst").get(address).text
        assert "its run or job" in told
        assert "Annual test" not in told
    for outsider in (world.browser("analyst"), World("second").browser("admin")):
        assert "A trial." not in outsider.get(reverse("archived")).text
        assert outsider.get(programme.get_absolute_url()).status_code == 404
    restore(world, programme)
    assert all(seen())


def test_a_blank_stays_while_any_run_needs_it(world):
    test = world.test()
    first, *others = test.runs.all()
    blank = test.programme.containers.get(label="AB-1")
    first.archive("A mistake.")
    assert test.programme.containers.filter(pk=blank.pk).exists()
    for run in others:
        take_out(run.uses.get(container=blank))
    assert not test.programme.containers.filter(pk=blank.pk).exists()
    first.restore()
    assert test.programme.containers.filter(pk=blank.pk).exists()


def test_what_is_signed_stays_even_during_an_amendment(world, quick_pdfs):
    test = world.test()
    programme, run = test.programme, test.runs.first()
    assert "job J1" in refusal_to_archive(world, test.source)
    assert "job J1" in refusal_to_archive(world, world.client)
    medium = run.uses.first().container.medium
    assert "Take it out" in refusal_to_archive(world, medium, "analyst")
    world.sign(programme)
    assert "in a signed report" in refusal_to_archive(world, medium, "analyst")
    for amending in (False, True):
        if amending:
            revisions.amend(programme, "A slip.")
        for record in (run, test, programme):
            assert "signed report" in refusal_to_archive(world, record)
    assert archive(world, Run.objects.create(test=test, label="4")).status_code == 302
    revisions.abandon(programme)


def test_archiving_a_client_and_an_instrument_leaves_their_reports_alone(world, quick_pdfs):
    test, item = world.imported(HIGH_THIRD), meter(world.firm).item
    for run in test.runs.all():
        run.sheet = equipped(run, date(2026, 3, 16), [item])
        run.save()
    jobs.run_queued()
    report, manager = world.sign(test.programme), world.browser("manager")
    signed = content_of(test.programme)
    assert signed["calibrations"]
    archive(world, item)
    archive(world, world.client)
    manager.get("/programmes/")

    assert content_of(test.programme) == signed
    assert not Source.objects.exists()
    for page, name in (("facilities", "Plant"), ("equipment", "MB-7")):
        assert name not in manager.get(reverse(page)).text
    assert "first client" not in manager.get(world.firm.get_absolute_url()).text
    assert manager.get(test.get_absolute_url()).status_code == 200
    viewer = world.browser("viewer")
    assert viewer.get(reverse("report-download", args=[report.pk])).status_code == 200
    assert "Boiler" in viewer.get(reverse("portal-facility", args=[world.facility.pk])).text
    api = Api(world.users["manager"])
    assert api.get("facilities/")["results"] == []
    assert api.get(f"facilities/{world.facility.pk}/")["archived_at"]

    revisions.amend(test.programme, "A slip.")
    assert submit(manager, test.edit_url, {"condition": "Full load"}).status_code == 302
    assert "Restore that first" in restore(world, world.facility).text
    restore(world, world.client)
    assert Source.objects.get() == test.source


def test_an_archived_facility_with_no_reports_leaves_the_portal(world):
    assert "Plant" in world.browser("viewer").get(reverse("portal")).text
    archive(world, world.facility)
    assert "Plant" not in world.browser("viewer").get(reverse("portal")).text


def test_the_id_of_an_archived_instrument_or_filter_is_explained(world):
    item, manager = meter(world.firm).item, world.browser("manager")
    archive(world, item)
    address = reverse("equipment-new", args=[world.firm.pk])
    assert "was archived" in submit(manager, address, {"sort": "meter_box", "code": "mb-7"}).text
    submit(manager, address, {"sort": "pitot", "code": "MB-7"})
    assert Item.objects.get().sort == "pitot"
    assert "has this ID now" in restore(world, item).text

    medium = Medium.objects.create(lab=world.lab, code="F-1", kind="filter", method_id="epa-5")
    archive(world, medium, role="analyst")
    assert not Due.objects.exists()
    again = submit(
        world.browser("analyst"), reverse("media-new", args=[world.lab.pk]), {"codes": "F-1"}
    )
    assert "In the archive" in again.text
    with pytest.raises(ValidationError, match="F-1 was archived"):
        medium_called("f-1", world.lab)
    restore(world, medium, "analyst")
    assert Due.objects.get().medium == medium


def test_the_released_route_removes_only_a_test_with_no_runs(world):
    inlet, manager = world.imported(HIGH_THIRD), world.browser("manager")
    outlet = StackTest.objects.create(
        programme=inlet.programme, source=inlet.source, method_id="epa-5", inlet=inlet
    )
    assert "another&#x27;s inlet" in refusal_to_archive(world, inlet)
    assert manager.post(reverse("test-remove", args=[outlet.pk])).status_code == 302
    assert manager.post(reverse("test-remove", args=[inlet.pk])).status_code == 409
    assert list(Programme.objects.get().tests.all()) == [inlet]
    restore(world, outlet)
    assert StackTest.objects.count() == 2
