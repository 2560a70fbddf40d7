from datetime import datetime, timedelta

import pytest
from django.urls import reverse

from core import jobs
from labweights import queue, releasing
from labweights.models import Container, HandOver, Weighing
from projects.models import Alert, StackTest
from runs.calculating import standing_of
from tests.app.bench import Bench, add_media, medium
from tests.app.world import form_of, submit
from tests.methods.support import case, changed

INTACT = {"seal": "intact", "leak": "no", "level": "marked"}


@pytest.fixture
def test(world):
    return world.test()


def hand_over(world, step, codes, **values):
    address = reverse("hand-over", args=[world.lab.pk, step])
    return submit(world.browser("analyst"), address, {"codes": codes, **values})


def states(programme):
    return {
        each.container.label: each.state for each in releasing.statuses(programme.containers.all())
    }


def release(world, programme, values=None):
    client = world.browser("supervisor")
    values = values or form_of(client.get(reverse("job", args=[programme.pk])))
    return client.post(reverse("job-release", args=[programme.pk]), values, follow=True).text


def test_a_filter_is_followed_from_issue_to_archive(world, test):
    technician, programme = world.browser("technician"), test.programme
    add_media(world, "T-1", lot="L42")
    Bench(world).weigh("08:00", "T-1", "0.3710")
    hand_over(world, "issued", "t-1", programme=programme.pk, at="2026-03-17 09:00")
    assert "Filter T-1" in technician.get(reverse("samples", args=[programme.pk])).text
    submit(
        technician,
        reverse("samples-blank", args=[programme.pk, "qa_trip_blank"]),
        {"label": "Trip", "medium_code": "T-1"},
    )
    trip = Container.objects.get(label="Trip")
    technician.post(
        reverse("samples-ship", args=[programme.pk]), {"containers": [trip.pk], "note": "<Van>"}
    )
    assert (
        "after that time"
        in hand_over(world, "received", "Trip", at="2026-03-20 09:00", **INTACT).text
    )
    hand_over(world, "received", "Trip", temperature="3.5", **INTACT)
    hand_over(world, "dried", "T-1")
    assert medium("T-1").due.weigh_from > HandOver.objects.last().at
    hand_over(world, "archived", "T-1")

    (status,) = releasing.statuses(Container.objects.filter(pk=trip.pk))
    assert [(link.step, link.by.name) for link in status.chain] == [
        ("Issued", "The analyst"),
        ("Recovered", "The technician"),
        ("Shipped", "The technician"),
        ("Received", "The analyst"),
        ("Put to dry", "The analyst"),
        ("Archived", "The analyst"),
    ]
    form = technician.get(reverse("samples-custody", args=[programme.pk])).text
    assert all(words in form for words in ("&lt;Van&gt;", "Seal: Intact", "3.5 °C", "Weighed"))
    assert not hasattr(medium("T-1"), "due")


def test_a_medium_issued_to_one_job_is_refused_in_another(world, test):
    other = world.test("diesel-boiler")
    add_media(world, "T-1")
    hand_over(world, "issued", "T-1", programme=other.programme_id)
    address = reverse("use-new", args=[test.runs.first().pk, "filter"])
    assert (
        "was issued to job J2"
        in submit(world.browser("technician"), address, {"medium_code": "T-1"}).text
    )


def test_a_low_level_on_arrival_fails_the_run_and_an_unknown_label_records_nothing(world, test):
    assert "is not known here" in hand_over(world, "received", "R1-A\nR9-A", **INTACT).text
    assert (
        "give its level"
        in hand_over(world, "received", "R1-F\nR1-A", **INTACT | {"level": ""}).text
    )
    assert not HandOver.objects.exists()
    hand_over(world, "received", "R1-A", **INTACT | {"level": "low"})
    jobs.run_queued()
    assert (
        standing_of(test).result()["runs"][0]["left_out"][0]["reason"]
        == "Failed: Leakage in transport"
    )


def test_the_queue_shows_what_is_due_and_what_must_wait(world, test):
    """F-0103 had its first final weighing at 08:06 on 24 March, so its second is due at 14:06."""
    add_media(world, "T-1")

    def lanes_at(moment):
        lanes = queue.lanes([world.lab.pk], datetime.fromisoformat(moment))
        return [[entry.due.medium.code for entry in lane.entries] for lane in lanes]

    assert lanes_at("2026-03-24 14:05-05:00") == [[], ["B-0203", "T-1"], ["F-0103"]]
    assert lanes_at("2026-03-24 14:06-05:00") == [[], ["B-0203", "F-0103", "T-1"], []]


def test_a_supervisor_releases_settled_weights_and_a_change_undoes_it(world, test):
    assert "Released 5." in release(world, test.programme)
    assert [states(test.programme)[label] for label in ("R1-F", "R3-F", "R3-A")] == [
        "released",
        "to release",
        "no result",
    ]
    submit(
        world.browser("analyst"), Container.objects.get(label="R1-A").edit_url, {"volume": "151"}
    )
    assert states(test.programme)["R1-A"] == "to release"


def test_what_changed_since_the_page_was_opened_is_not_released(world, test):
    seen = form_of(world.browser("supervisor").get(reverse("job", args=[test.programme_id])))
    Bench(world, "2026-03-25").weigh("08:00", "F-0102", "0.3990", "final")
    assert "has changed since" in release(world, test.programme, seen)
    assert "released" not in states(test.programme).values()


def test_nobody_releases_their_own_work_unless_the_lab_allows_it(world, test):
    Bench(world, "2026-03-25", "supervisor").weigh("08:00", "F-0103", "0.3934")
    assert "another supervisor must release" in release(world, test.programme)
    world.browser("supervisor").post(
        reverse("lab-policy", args=[world.lab.pk]), {"own_release": "on"}
    )
    assert "Released 6." in release(world, test.programme)


def test_nor_a_net_mass_that_they_typed(world):
    programme = world.test("diesel-boiler").programme
    submit(world.browser("supervisor"), programme.containers.first().edit_url, {"net": "4.6"})
    assert "another supervisor must release" in release(world, programme)


def test_the_analytical_report_is_preliminary_until_all_is_released(world):
    programme = world.test("diesel-boiler").programme
    address = reverse("job-report", args=[programme.pk])
    assert "Preliminary" in world.browser("analyst").get(address).text
    release(world, programme)
    report = world.browser("analyst").get(address).text
    assert "Preliminary" not in report
    assert "4.50" in report


def test_voiding_a_signed_weighing_alerts_the_firm_and_changes_no_result(
    world, quick_pdfs, test, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.EMAIL_HOST = "127.0.0.1"
    world.sign(test.programme)
    signed = standing_of(StackTest.objects.get()).calculation
    with django_capture_on_commit_callbacks(execute=True):
        world.browser("analyst").post(
            reverse("weighing-void", args=[Weighing.objects.first().pk]), {"reason": "Wrong filter"}
        )
    jobs.run_queued()
    assert standing_of(StackTest.objects.get()).calculation == signed
    (alert,) = (mail for mail in mailoutbox if "Wrong filter" in mail.body)
    assert "signatory@first.example" in alert.to
    assert "viewer@first.example" not in alert.to
    manager = world.browser("manager")
    assert "Wrong filter" in manager.get(reverse("facilities")).text
    assert "Wrong filter" not in world.browser("viewer").get(reverse("portal")).text
    submit(manager, reverse("alert", args=[Alert.objects.get().pk]), {"response": "Client told."})
    assert "Wrong filter" not in manager.get(reverse("facilities")).text


@pytest.mark.parametrize(
    ("temperature", "days", "status"), [("4", 30, "pass"), ("4.1", 10, "warn")]
)
def test_a_hold_time_counts_down_from_the_run_and_is_longer_when_kept_cold(
    world, temperature, days, status
):
    ended = datetime.fromisoformat("2026-03-01T12:00:00+00:00")
    changes = {
        "runs.0.end": ended.isoformat(),
        "runs.0.containers.filter": {"id": "C-1", "medium": "F-1"},
    }
    test = world.test(changed(case("iso-25597-dilution"), changes))
    Bench(world, "2026-02-20").weigh("08:00", "F-1", "150.000 mg", "tare")
    hand_over(world, "received", "C-1", temperature=temperature, **INTACT)

    def lane_and_hold(after):
        lanes = queue.lanes([world.lab.pk], ended + after)
        return [(lane.name, str(entry.hold)) for lane in lanes for entry in lane.entries]

    assert lane_and_hold(timedelta(days=days - 2, hours=-3)) == [("Due now", "2 d 3 h left")]
    assert lane_and_hold(timedelta(days=days, hours=1)) == [("Overdue", "1 h over")]
    Bench(world, "2026-03-20").weigh("08:00", "F-1", "150.818 mg")
    jobs.run_queued()
    checks = standing_of(test).result()["runs"][0]["checks"]
    assert [each["status"] for each in checks if each["id"] == "hold_time"] == [status]


def test_a_filter_that_is_only_tared_leaves_the_queue_and_needs_release(world):
    run = {"id": "1", "containers": {"sample_filter": {"id": "C-1", "medium": "F-1"}}}
    test = world.test(case("epa-5f-chromatography") | {"runs": [run]})
    bench = Bench(world)
    for time in ("08:00", "14:00"):
        bench.weigh(time, "F-1", "0.3710", "tare")
    assert "only tared" in bench.weigh("15:00", "F-1", "0.3710", "final")
    assert not hasattr(medium("F-1"), "due")
    assert states(test.programme)["C-1"] == "to release"


def test_a_second_scan_undoes_neither_a_leak_nor_the_drying_clock(world, test):
    hand_over(world, "received", "R1-A", **INTACT | {"leak": "yes"})
    hand_over(world, "received", "R1-A", **INTACT)
    assert Container.objects.get(label="R1-A").sample["transport"] == "leaked"
    before = medium("F-0103").drying
    hand_over(world, "dried", "F-0103")
    assert medium("F-0103").drying == before


def test_a_programme_keeps_its_lab_once_it_has_containers(world, test):
    other = world.firm.partners.create(kind="lab", name="Another lab")
    submit(
        world.browser("manager"),
        reverse("programme-edit", args=[test.programme_id]),
        {"lab": other.pk},
    )
    test.programme.refresh_from_db()
    assert test.programme.lab == world.lab
