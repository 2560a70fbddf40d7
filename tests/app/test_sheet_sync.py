import json
import re
from uuid import uuid4

import pytest
from django.urls import reverse

from core.history import history_of
from runs.models import Run
from tests.app.world import at_once, form_of, submit


class Tablet:
    """A sheet as it was when it was opened."""

    def __init__(self, world, address):
        self.user, self.client = world.users["technician"], world.browser("technician")
        page = self.client.get(address)
        self.boxes = form_of(page)
        self.page = json.loads(re.search(r'id="tablet"[^>]*>(.*?)</script>', page.text)[1])

    def request(self, typed):
        sheet = {name: self.page[name] for name in ("run", "system", "base")}
        return sheet | {"key": str(uuid4()), "user": self.user.pk, "boxes": self.boxes | typed}

    def post(self, request, client=None):
        return (client or self.client).post(self.page["sync_url"], request, "application/json")

    def sync(self, typed):
        answer = self.post(self.request(typed)).json()
        self.boxes |= typed | answer["incoming"]
        self.page |= {"run": answer["run"], "base": answer["base"]}
        return answer


@pytest.fixture
def run(world):
    return world.test().runs.first()


@pytest.fixture
def tablet(world, run):
    return Tablet(world, run.edit_url)


def points(run, column):
    return {row["id"]: row.get(column) for row in Run.objects.get(pk=run.pk).sheet["points"]}


def rewrite_points(run, change):
    run.sheet["points"] = change(run.sheet["points"])
    run.save()


def test_an_untouched_sheet_changes_nothing(run, tablet):
    answer = tablet.sync({})
    assert (answer["version"], answer["incoming"], answer["conflicts"]) == (run.version, {}, {})


def test_changes_to_different_cells_are_both_kept(world, run, tablet):
    submit(world.browser("manager"), run.edit_url, {"points.1.dp": "220 Pa"})
    answer = tablet.sync({"points.0.dp": "0,81"})
    assert list(points(run, "dp").values())[:2] == ["0.81 inH2O", "220 Pa"]
    assert answer["incoming"] == {"points.1.dp": "220 Pa"}
    assert history_of(run).first().user == tablet.user


def test_a_conflict_stands_until_it_is_settled(world, run, tablet):
    submit(world.browser("manager"), run.edit_url, {"points.0.dp": "0.79"})
    for _ in range(2):
        answer = tablet.sync({"points.0.dp": "0.81", "points.1.dp": "0.7"})
        assert answer["conflicts"] == {"points.0.dp": {"value": "0.79 inH2O", "text": "0.79"}}
        assert list(points(run, "dp").values())[:2] == ["0.79 inH2O", "0.7 inH2O"]
    tablet.page["base"]["points.0.dp"] = "0.79 inH2O"
    tablet.sync({})
    assert points(run, "dp")["A1"] == "0.81 inH2O"


def test_a_reading_stays_with_its_point_when_a_row_above_is_removed(run, tablet):
    before = points(run, "dp")
    rewrite_points(run, lambda rows: rows[1:])
    tablet.sync({"points.2.dp": "0.33"})
    del before["A1"]
    assert points(run, "dp") == before | {"A3": "0.33 inH2O"}


def test_a_row_that_someone_inserted_keeps_its_place(run, tablet):
    rewrite_points(run, lambda rows: [rows[0], {"id": "A1b"}, *rows[1:]])
    tablet.sync({"points.1.dp": "0.33"})
    assert list(points(run, "dp").items())[1:3] == [("A1b", None), ("A2", "0.33 inH2O")]


def test_a_reading_for_a_removed_point_is_a_conflict(run, tablet):
    rewrite_points(run, lambda rows: rows[1:])
    assert {"points.0.id", "points.0.dp"} <= set(tablet.sync({"points.0.dp": "0.33"})["conflicts"])
    assert "A1" not in points(run, "dp")


def test_a_row_below_an_empty_one_is_stored_once(run, tablet):
    tablet.sync({"points.13.id": "C1"})
    assert tablet.sync({"points.13.dp": "0.4"})["incoming"] == {}
    stored = Run.objects.get(pk=run.pk).sheet["points"]
    assert stored[12:] == [{"id": "C1", "dp": "0.4 inH2O"}]


def test_a_row_that_is_new_to_the_tablet_comes_with_its_unit(run, tablet):
    tablet.boxes = {name: text for name, text in tablet.boxes.items() if name[:9] != "moisture."}
    tablet.page["base"] = {n: v for n, v in tablet.page["base"].items() if n[:9] != "moisture."}
    incoming = tablet.sync({})["incoming"]
    text, unit = incoming["moisture.0.final"], incoming["moisture.0.final.unit"]
    assert run.sheet["moisture"][0]["final"] in (text, f"{text} {unit}")


def test_refused_values_are_named_and_the_rest_is_saved(run, tablet):
    before = points(run, "dp")
    typed = {"points.0.dp": "0.8O", "points.1.dp": "0.7", "meter_end": "100", "points.12.dp": "1"}
    answer = tablet.sync(typed)
    assert answer["unsaved"] == ["meter_end", "points.0.dp", "points.12.dp"]
    assert "not a number" in answer["errors"]["points.0.dp"]
    assert "runs backwards" in answer["errors"]["meter_end"]
    assert "required" in answer["errors"]["points.12.id"]
    assert points(run, "dp") == before | {"A2": "0.7 inH2O"}


def test_a_new_run_with_a_taken_name_is_not_merged_into_that_run(world, run):
    tablet = Tablet(world, reverse("run-new", args=[run.test_id]))
    answer = tablet.sync({"id": "1", "points.0.dp": "0.1"})
    assert (answer["run"], run.test.runs.count()) == (None, 3)
    assert "already has a run" in answer["errors"]["id"]


def test_a_repeat_is_answered_but_not_applied(world, run, tablet):
    request = tablet.request({"points.0.dp": "0.81"})
    first = tablet.post(request).json()
    submit(world.browser("manager"), run.edit_url, {"points.0.dp": tablet.boxes["points.0.dp"]})
    assert tablet.post(request).json() == first
    assert points(run, "dp")["A1"] == run.sheet["points"][0]["dp"]


def test_a_new_run_sent_twice_at_once_is_made_once(live_world):
    test = live_world.test("diesel-boiler")
    tablet, count = Tablet(live_world, reverse("run-new", args=[test.pk])), test.runs.count()
    request, second = tablet.request({}), live_world.browser("technician")
    answers = at_once(lambda: tablet.post(request), lambda: tablet.post(request, second))
    assert [answer.json()["run"] for answer in answers] == [test.runs.last().pk] * 2
    assert test.runs.count() == count + 1


def test_refusals_save_nothing(world, quick_pdfs, run, tablet):
    request = tablet.request({"points.0.dp": "0.81"})
    assert "someone else" in tablet.post(request, world.browser("manager")).json()["refusal"]
    assert "boxes" in tablet.post(request | {"boxes": []}).json()["refusal"]
    elsewhere = world.test("diesel-boiler").runs.first()
    assert "no longer part" in tablet.post(request | {"run": elsewhere.pk}).json()["refusal"]
    world.sign(run.test.programme)
    assert "signed report" in tablet.post(request).json()["refusal"]
    assert Run.objects.get(pk=run.pk).sheet == run.sheet
