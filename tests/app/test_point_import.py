from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from core import jobs
from runs.calculating import standing_of
from tests.app.world import form_of, submit
from tests.methods.support import REMOVE, case, changed, expected
from tests.methods.test_cases import assert_answers

SAMPLE = (Path(__file__).parent.parent / "files" / "field-sheet.csv").read_text()
CASE = case("epa-5-us-units")
POINTS = CASE["runs"][0]["points"]
IMPORT = {"action": "import"}


@pytest.fixture
def technician(world):
    return world.browser("technician")


def run_with(world, points=REMOVE):
    return world.test(changed(CASE, {"runs.0.points": points})).runs.first()


def upload(client, run, text):
    file = SimpleUploadedFile("sheet.csv", text.encode())
    return client.post(reverse("points-import", args=[run.pk]), {"file": file})["Location"]


def points_of(run):
    run.refresh_from_db()
    return run.sheet.get("points")


def test_the_sample_is_previewed_and_then_gives_the_worked_answers(world, technician):
    run = run_with(world)
    preview = upload(technician, run, SAMPLE)
    assert "325.717" in technician.get(preview).text
    assert points_of(run) is None
    form = form_of(technician.get(preview)) | IMPORT
    for _ in range(2):
        assert technician.post(preview, form)["Location"] == run.get_absolute_url()
    jobs.run_queued()
    assert points_of(run) == POINTS
    assert_answers(standing_of(run.test).result(), expected("epa-5-us-units"))


def test_a_column_is_mapped_and_given_its_unit(world, technician):
    run = run_with(world)
    preview = upload(technician, run, SAMPLE.replace("Delta P (in H2O)", "Manometer"))
    assert "Columns not read: “Manometer”" in technician.get(preview).text
    submit(technician, preview, {"answer-column:4": "dp"} | IMPORT)
    submit(technician, preview, {"answer-unit:dp": "inH2O"} | IMPORT)
    assert points_of(run) is None
    submit(technician, preview, IMPORT)
    assert points_of(run) == POINTS


@pytest.mark.parametrize(
    ("answer", "wanted"),
    [
        ("replace", [{"id": "A1", "dp": "0.8 inH2O"}]),
        ("fill", [{"id": "A1", "dp": "0.8 inH2O", "duration": "60 min"}]),
        ("append", [{"id": "A1", "duration": "60 min"}, {"id": "A1", "dp": "0.8 inH2O"}]),
    ],
)
def test_points_on_the_sheet_change_only_as_asked(world, technician, answer, wanted):
    run = run_with(world, [{"id": "A1", "duration": "60 min"}])
    preview = upload(technician, run, "Point,dp (inH2O)\nA1,0.8")
    submit(technician, preview, IMPORT)
    assert points_of(run) == [{"id": "A1", "duration": "60 min"}]
    submit(technician, preview, {"answer-present": answer})
    submit(technician, preview, IMPORT | {"checked": "on"})
    assert points_of(run) == wanted


def test_a_sheet_saved_since_the_preview_is_not_overwritten(world, technician):
    run = run_with(world, POINTS)
    preview = upload(technician, run, SAMPLE)
    submit(technician, preview, {"answer-present": "replace"})
    form = form_of(technician.get(preview)) | IMPORT
    run.sheet["points"] = POINTS[:6]
    run.save()
    assert "Not imported yet" in technician.post(preview, form, follow=True).text
    assert points_of(run) == POINTS[:6]


def test_readings_that_contradict_each_other_name_their_row(world, technician):
    run = run_with(world)
    preview = upload(technician, run, SAMPLE.replace("290.133", "280.133"))
    assert technician.get(preview).context["preview"].problems[0].startswith("Row 4: ")
    submit(technician, preview, IMPORT)
    assert points_of(run) is None


def test_an_unusual_reading_must_be_confirmed(world, technician):
    run = run_with(world)
    preview = upload(technician, run, SAMPLE.replace("282.349,0.8,", "282.349,18,"))
    assert "Row 2: Δp of 18 inH₂O is unusual" in technician.get(preview).text
    submit(technician, preview, IMPORT)
    assert points_of(run) is None
    submit(technician, preview, IMPORT | {"checked": "on"})
    assert points_of(run)[0]["dp"] == "18 inH2O"


def test_readings_taken_as_points_began_are_queried_and_then_imported_so(world, technician):
    run = run_with(world)
    start, end = (CASE["runs"][0][name].split()[0] for name in ("meter_start", "meter_end"))
    text = f"Point,Time (min),Meter reading (ft3)\nA1,30,{start}\nA2,30,300\nFinal,,{end}"
    preview = upload(technician, run, text)
    assert "seem to be taken as each point begins" in technician.get(preview).text
    submit(technician, preview, {"answer-meter_read_at": "start"} | IMPORT)
    assert points_of(run) is None
    page = technician.get(preview).text
    assert "seem to be taken" not in page
    assert "Meter reading at start" in page
    submit(technician, preview, IMPORT)
    assert [point["id"] for point in points_of(run)] == ["A1", "A2"]
    assert run.sheet["meter_read_at"] == "start"


def test_one_run_cannot_mix_readings_at_the_start_and_the_end(world, technician):
    run = run_with(world, POINTS[:2])
    preview = upload(technician, run, "Point,Meter reading (ft3)\nB1,300")
    submit(technician, preview, {"answer-present": "append", "answer-meter_read_at": "start"})
    assert "taken the other way" in technician.get(preview).text
    submit(technician, preview, IMPORT)
    assert points_of(run) == POINTS[:2]
