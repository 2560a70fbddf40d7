"""The limits that only a request can reach. `tests/limits` tries the readers under a cap."""

import pytest
from django.urls import reverse

from core.history import Refused
from core.section_form import Grid
from methods.published.registry import METHODS
from runs.models import Run
from runs.sheets import sheet_form
from tests.app.test_sheet_sync import Tablet
from tests.app.world import form_of
from tests.app.writeups import appended, pdf


@pytest.fixture
def run(world):
    return world.test("diesel-boiler").runs.first()


def test_an_oversized_post_is_refused_by_its_limit(world, run):
    browser = world.browser("technician")
    for typed, limit in (
        ({"notes": "x" * 2_700_000}, "2.6 MB of text"),
        (dict.fromkeys(map(str, range(20_001)), ""), "20,000 boxes"),
    ):
        response = browser.post(run.edit_url, typed)
        assert (response.status_code, limit in response.text) == (413, True)
    too_long = form_of(browser.get(run.edit_url)) | {"points.1000.id": "Z"}
    assert "at most 1000 rows" in browser.post(run.edit_url, too_long).text
    assert Run.objects.get(pk=run.pk).version == run.version


def test_a_sync_beyond_a_limit_is_refused(world, run):
    tablet = Tablet(world, run.edit_url)
    for body, cause in (
        (tablet.request({"notes": "x" * 2_700_000}), "2.6 MB of text"),
        (tablet.request({"notes": "\x00"}), "control character"),
        (tablet.request({"points.999.id": "Z"}), "too many rows"),
        ("[" * 100_000, "32 levels"),
        ('{"user": 1, "user": 2}', "given twice"),
    ):
        assert cause in tablet.post(body).json()["refusal"]
    assert Run.objects.get(pk=run.pk).version == run.version


def test_the_longest_sheet_of_every_method_can_be_posted(world, run, settings):
    for key in METHODS:
        run.test.method_id, run.test.plan = key, {}
        sheet = sheet_form(Run(test=run.test), None, "us")
        assert sheet.section is METHODS[key].run
        grids = [each for each in sheet.blocks if isinstance(each, Grid) and each.name == "points"]
        boxes = 1000 * len(grids[0].columns) + 2 * len(list(sheet.cells()))
        assert boxes <= settings.DATA_UPLOAD_MAX_NUMBER_FIELDS, key


def test_a_run_beyond_the_hundredth_is_refused(world, run):
    for number in range(run.test.runs.count(), 99):
        Run.objects.create(test=run.test, label=f"extra {number}")
    browser, address = world.browser("technician"), reverse("run-new", args=[run.test_id])
    assert browser.post(address, {"id": "100"}).status_code == 302
    assert "at most 100 runs" in browser.post(address, {"id": "101"}).text
    assert run.test.runs.count() == 100


def test_appendices_have_a_limit_in_all(run):
    programme, two_hundred = run.test.programme, pdf(200)
    for _ in range(5):
        appended(programme, content=two_hundred)
    with pytest.raises(Refused, match="1,000 pages in all"):
        appended(programme, content=pdf(1))
