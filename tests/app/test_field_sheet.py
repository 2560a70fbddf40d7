import re
from html import unescape

import pytest
from django.urls import reverse

from core import jobs
from core.history import Conflict, history_of
from runs.calculating import standing_of
from runs.models import Run
from tests.app.world import at_once, form_of, submit


@pytest.fixture
def run(world):
    return world.test().runs.first()


def note_beside(response, name):
    return unescape(re.search(rf'id="{re.escape(name)}\.note">(.*?)</div>', response.text)[1])


def stored(run):
    return Run.objects.get(pk=run.pk).sheet


def test_bad_input_is_named_beside_its_box_and_the_typing_is_kept(world, run):
    technician = world.browser("technician")
    for name, typed, cause in [
        ("meter_end", "100", "runs backwards"),
        ("points.4.meter_reading", "280", "runs backwards"),
        ("gas.co2", "95", "over 100 %"),
        ("points.2.dp", "-0.5", "cannot be negative"),
        ("points.2.dp", "0.8O", "not a number"),
        ("points.2.dp", "NaN", "not a number"),
        ("points.2.dh", "1,234", "could mean 1234 or 1.234"),
        ("points.2.id", "", "required"),
        ("id", "2", "already has a run"),
        ("notes", "a\0b", "control character"),
        ("start", "18/13/2026", "not a time"),
        ("start", "04/03/2026 0805", "could be 4 March 2026 or 3 April 2026"),
        ("start", "2026-03-08 02:30", "clocks went forward"),
        ("start", "2025-11-02 01:30", "happened twice"),
    ]:
        response = submit(technician, run.edit_url, {name: typed, "meter_id": "kept"})
        assert cause in note_beside(response, name)
        assert {name: typed, "meter_id": "kept"}.items() <= form_of(response).items()
        assert stored(run) == run.sheet


def test_an_error_below_an_empty_row_is_beside_its_own_box(world, run):
    changes = {"points.13.id": "C1", "points.13.duration": "5", "points.13.meter_reading": "1"}
    response = submit(world.browser("technician"), run.edit_url, changes)
    assert "runs backwards" in note_beside(response, "points.13.meter_reading")


def test_readings_are_stored_as_typed(world, run):
    changes = {
        "points.0.dp": "0,50",
        "points.1.dp": "220 Pa",
        "nozzle_diameter": "6.35",
        "nozzle_diameter.unit": "mm",
    }
    technician = world.browser("technician")
    submit(technician, run.edit_url, changes)
    sheet = stored(run)
    assert [point["dp"] for point in sheet["points"][:2]] == ["0.50 inH2O", "220 Pa"]
    assert sheet["nozzle_diameter"] == "6.35 mm"
    submit(technician, run.edit_url, {})
    assert stored(run) == sheet


def test_an_unlikely_value_is_saved_with_a_warning(world, run):
    technician = world.browser("technician")
    response = submit(technician, run.edit_url, {"nozzle_diameter": "2.5"})
    assert stored(run)["nozzle_diameter"] == "2.5 in"
    assert "is unusual" in note_beside(technician.get(response["Location"]), "nozzle_diameter")


def test_times_are_stored_in_utc_and_a_run_may_cross_midnight(world, run):
    technician = world.browser("technician")
    submit(technician, run.edit_url, {"start": "2026-03-18 23:30", "end": "0:40"})
    assert (stored(run)["start"], stored(run)["end"]) == (
        "2026-03-19T04:30:00+00:00",
        "2026-03-19T05:40:00+00:00",
    )
    jobs.run_queued()
    assert "2026-03-18 23:30 to 2026-03-19 00:40 CDT" in technician.get(run.get_absolute_url()).text


def test_a_new_run_takes_the_equipment_but_no_readings_and_saves_unfinished(world, run):
    technician, address = world.browser("technician"), reverse("run-new", args=[run.test_id])
    form = form_of(technician.get(address))
    assert [form[name] for name in ("id", "nozzle_diameter", "points.11.id")] == ["4", "0.25", "B6"]
    assert [form[name] for name in ("barometric_pressure", "points.0.dp", "meter_end")] == [""] * 3
    assert technician.post(address, form).status_code == 302
    jobs.run_queued()
    assert standing_of(run.test).result()["runs"][3]["status"] == "incomplete"


def test_when_the_meter_is_read_heads_its_column_and_is_carried_to_the_next_run(world, run):
    technician, address = world.browser("technician"), reverse("run-new", args=[run.test_id])
    assert ">Meter reading at end</th>" in technician.get(address).text
    submit(technician, address, {"meter_read_at": "start"})
    page = technician.get(address)
    assert (form_of(page)["id"], form_of(page)["meter_read_at"]) == ("5", "start")
    assert ">Meter reading at start</th>" in page.text
    blank = technician.get(reverse("plan-sheets", args=[run.test_id]))
    assert ">Meter reading at start<small>" in blank.text


def test_a_trap_takes_its_gain_alone_and_a_small_loss_is_saved_with_a_warning(world, run):
    technician, address = world.browser("technician"), reverse("run-new", args=[run.test_id])
    saved = submit(technician, address, {"moisture.0.gain": "-9", "moisture.1.gain": "6.5"})
    new = run.test.runs.get(label="4")
    assert saved.status_code == 302
    assert new.sheet["moisture"] == [
        {"name": "impingers", "gain": "-9 g"},
        {"name": "silica gel", "gain": "6.5 g"},
    ]
    assert "lost water (2.5 g)" in note_beside(technician.get(new.edit_url), "moisture.1.gain")


def test_a_stale_form_is_refused_with_both_changes_shown(world, run):
    technician = world.browser("technician")
    submit(technician, run.edit_url, {})
    mine = form_of(technician.get(run.edit_url)) | {"points.0.dp": "0.81"}
    submit(world.browser("manager"), run.edit_url, {"points.0.dp": "0.79"})
    response = technician.post(run.edit_url, mine)
    assert response.status_code == 409
    assert "0.79 inH2O" in response.text
    assert stored(run)["points"][0]["dp"] == "0.79 inH2O"
    technician.post(run.edit_url, form_of(response))
    change = history_of(run).first()
    assert (change.user, change.differences) == (
        world.users["technician"],
        [["sheet.points[0].dp", "0.79 inH2O", "0.81 inH2O"]],
    )


def test_of_two_saves_at_once_one_is_refused(live_world):
    pk = live_world.test("diesel-boiler").runs.first().pk
    copies = [Run.objects.get(pk=pk) for _ in range(2)]
    for number, copy in enumerate(copies):
        copy.sheet["notes"] = f"note {number}"
    outcomes = at_once(*(copy.save for copy in copies))
    assert sorted(isinstance(each, Conflict) for each in outcomes) == [False, True]


def test_users_text_stays_text(world, run):
    technician = world.browser("technician")
    submit(technician, run.edit_url, {"notes": "</textarea><script>x</script>", "id": '"><b>1'})
    jobs.run_queued()
    for address in (run.edit_url, run.get_absolute_url(), run.test.get_absolute_url()):
        page = technician.get(address).text
        assert "&lt;b&gt;1" in page
        assert "<script>x" not in page
        assert '"><b>1' not in page
