from datetime import timedelta

from django.utils import timezone

from api.models import Receipt
from labweights.models import Medium, Weighing
from projects.models import Facility
from tests.app.api.calling import Api
from tests.app.world import World, at_once


def add_facility(caller, world, key="k-1", **changes):
    body = {"client": world.client.pk, "name": "Kiln", "timezone": "UTC"} | changes
    return caller.send("POST", "facilities/", body, **{"idempotency-key": key})


def kilns():
    return Facility.objects.filter(name="Kiln").count()


def test_the_same_key_and_body_replay_the_first_answer(world, api):
    first = add_facility(api("manager"), world)
    api("manager").patch(f"facilities/{first.json()['id']}/", permit="P-1")
    again = add_facility(Api(world.users["manager"]), world)
    assert (again.status_code, again.content) == (201, first.content)
    assert (first.get("Idempotent-Replayed"), again["Idempotent-Replayed"]) == (None, "true")
    assert kilns() == 1
    add_facility(api("manager"), world, key="k-2")
    add_facility(api("admin"), world)
    assert kilns() == 3


def test_a_key_serves_one_request(world, api):
    first = add_facility(api("manager"), world)
    other_body = add_facility(api("manager"), world, name="Dryer")
    other_path = api("manager").send(
        "POST", "sources/", first.wsgi_request.body, **{"idempotency-key": "k-1"}
    )
    assert [(r.status_code, r.json()["code"]) for r in (other_body, other_path)] == [
        (422, "key_reused")
    ] * 2
    assert not Facility.objects.filter(name="Dryer").exists()


def test_a_refusal_leaves_the_key_free(world, api):
    assert add_facility(api("manager"), world, timezone="Mars").status_code == 400
    assert add_facility(api("manager"), world).status_code == 201


def test_a_key_that_cannot_be_kept_is_refused_and_not_passed_over(world, api):
    for key in ("", "a b", "x" * 256, "é"):
        assert add_facility(api("manager"), world, key).status_code == 400
    assert kilns() == 0


def test_an_answer_is_not_replayed_to_one_who_has_left(world, api):
    manager = world.users["manager"]
    World("second").firm.memberships.create(user=manager, role="manager")
    add_facility(api("manager"), world)
    world.firm.memberships.get(user=manager).delete()
    assert add_facility(api("manager"), world).status_code == 403


def test_a_key_is_kept_for_thirty_days(world, api):
    add_facility(api("manager"), world)
    for days, made in ((29, 1), (31, 2)):
        Receipt.objects.update(created=timezone.now() - timedelta(days))
        add_facility(api("manager"), world)
        assert kilns() == made


def test_twins_that_arrive_together_record_one_weighing(live_world):
    analyst, lab = Api(live_world.users["analyst"]), live_world.lab
    Medium.objects.create(lab=lab, code="F-1", kind="filter", method_id="epa-5")
    session = analyst.post("weighing-sessions/", lab=lab.pk)
    body = {"session": session["id"], "medium_code": "F-1", "mass": "0.3712 g", "stage": "tare"}

    def weigh():
        return analyst.send("POST", "weighings/", body, **{"idempotency-key": "w-1"})

    answers = at_once(*[weigh] * 6)
    assert [each.status_code for each in answers] == [201] * 6
    assert {each.json()["id"] for each in answers} == {Weighing.objects.get().pk}
    assert sum(each.has_header("Idempotent-Replayed") for each in answers) == 5


def test_of_two_changes_from_one_version_one_is_refused(live_world):
    manager, path = Api(live_world.users["manager"]), f"facilities/{live_world.facility.pk}/"
    answers = at_once(
        *(lambda n=name: manager.send("PATCH", path, {"version": 1, "name": n}) for name in "AB")
    )
    won, lost = sorted(answers, key=lambda each: each.status_code)
    assert (won.status_code, lost.json()["code"]) == (200, "stale_version")
    assert Facility.objects.get().name == won.json()["name"]
