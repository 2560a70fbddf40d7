import pytest
from django.urls import reverse

from core import jobs
from core.history import Refused
from labweights.models import Medium, Weighing
from labweights.records import progress_of
from runs.calculating import standing_of
from tests.app.world import form_of, submit


@pytest.fixture
def analyst(world):
    client = world.browser("analyst")
    submit(client, reverse("media-new", args=[world.lab.pk]), {"kind": "beaker", "codes": "b-0077"})
    return client


def weigh(world, analyst, stage, when, mass, **more):
    day, time = when.split()
    session = submit(analyst, reverse("session-new", args=[world.lab.pk]), {"day": day})["Location"]
    values = {"item": "B-0077", "stage": stage, "mass": mass, "time": time}
    return analyst.post(session, values | more, follow=True)


def test_the_bench_says_when_constant_weight_is_reached(world, analyst):
    for stage, when, mass, verdict in [
        ("tare", "2026-03-16 08:09", "68.4215", "weigh again"),
        ("tare", "2026-03-16 15:14", "68.4220", "g: constant"),
        ("final", "2026-03-24 08:34", "68.4301", "weigh again"),
        ("final", "2026-03-24 14:49", "68.4293", "not constant"),
        ("final", "2026-03-25 08:20", "68429.1 mg", "g: constant"),
    ]:
        assert verdict in weigh(world, analyst, stage, when, mass).text
    assert progress_of(Medium.objects.get()).gain == "7.10"


def test_grams_typed_as_milligrams_need_confirming(world, analyst):
    response = weigh(world, analyst, "tare", "2026-03-16 08:09", "0.3712 mg")
    assert "is unusual" in response.text
    address, again = response.request["PATH_INFO"], form_of(response)
    assert "is unusual" in analyst.post(address, again | {"mass": "0.3713 mg"}).text
    assert not Weighing.objects.exists()
    analyst.post(address, again)
    assert Weighing.objects.get().mass == "0.3712 mg"


def test_impossible_weighings_are_refused(world, analyst):
    assert "no tare yet" in weigh(world, analyst, "final", "2026-03-16 08:00", "68.4301").text
    weigh(world, analyst, "tare", "2026-03-16 08:09", "68.4215")
    for stage, when, mass, more, cause in [
        ("final", "2026-03-15 08:00", "68.4301", {}, "must come before"),
        ("tare", "2026-03-16 15:00", "-1", {}, "cannot be below"),
        ("tare", "2026-03-16 15:00", "68,421", {}, "could mean"),
        ("tare", "2026-03-16 15:00", "68.4215", {"time": ""}, "Give the time"),
        ("tare", "2026-03-16 15:00", "68.4215", {"item": "B-1"}, "no filter or beaker"),
    ]:
        assert cause in weigh(world, analyst, stage, when, mass, **more).text
    assert Weighing.objects.count() == 1


def test_a_batch_with_a_known_id_adds_nothing(world, analyst):
    response = submit(analyst, reverse("media-new", args=[world.lab.pk]), {"codes": "F-1\nB-0077"})
    assert "Already in the book: B-0077" in response.text
    assert Medium.objects.count() == 1


def test_a_weighing_is_never_edited_or_deleted(world):
    world.test()
    weighing = Weighing.objects.first()
    weighing.mass = "1.0000 g"
    for action in (weighing.save, weighing.delete):
        with pytest.raises(Refused, match="never"):
            action()


def test_voiding_a_blanks_weighing_recalculates_each_run_that_shares_it(world):
    test = world.test()

    def corrections():
        runs = standing_of(test).result()["runs"][:2]
        return [run["results"]["blank_correction"]["value"] for run in runs]

    assert corrections() == pytest.approx([0.6 * 150 / 200] * 2)
    last = Weighing.objects.filter(medium__code="B-0204").last()
    address = reverse("weighing-void", args=[last.pk])
    assert "required" in world.browser("supervisor").post(address, {"reason": " "}).text
    world.browser("supervisor").post(address, {"reason": "Draught"})
    jobs.run_queued()
    assert corrections() == pytest.approx([0.9 * 150 / 200] * 2)


def test_a_second_filter_adds_to_the_catch_and_a_medium_serves_once(world):
    test = world.test()
    first, second = test.runs.all()[:2]
    technician, address = world.browser("technician"), reverse("use-new", args=[first.pk, "filter"])
    assert "already used" in submit(technician, address, {"medium_code": "F-0102"}).text
    technician.post(reverse("use-remove", args=[second.uses.get(key="filter").pk]))
    assert "is a beaker" in submit(technician, address, {"medium_code": "B-0201"}).text
    submit(technician, address, {"medium_code": "f-0102"})
    jobs.run_queued()
    results = standing_of(test).result()["runs"][0]["results"]
    assert results["filter_gain"]["value"] == pytest.approx(19.2 + 23.7)
