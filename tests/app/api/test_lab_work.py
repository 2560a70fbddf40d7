import pytest

from labweights.models import Weighing
from tests.app.api.calling import Api
from tests.app.world import member


@pytest.fixture
def weigh(world, api):
    """Sends a weighing of the filter F-1, made at a time of 16 March 2026."""
    analyst = api("analyst")
    analyst.post(
        "media-batches/", lab=world.lab.pk, kind="filter", method="epa-5", codes=["f-1 to f-3"]
    )
    session = analyst.post(
        "weighing-sessions/", lab=world.lab.pk, day="2026-03-16", conditions={"balance": "AB-1"}
    )

    def send(mass, clock="08:00", **more):
        body = {
            "session": session["id"],
            "medium_code": "F-1",
            "mass": mass,
            "at": f"2026-03-16T{clock}:00-05:00",
        }
        return analyst.send("POST", "weighings/", body | more)

    return send


@pytest.fixture
def run(world):
    return world.test("diesel-boiler").runs.first().test.runs.create(label="4")


def test_a_weighing_is_kept_as_it_was_sent(weigh):
    typed, wired = weigh("371.20 mg").json(), weigh("S S      0.37100 g", "15:00").json()
    assert (typed["mass"], typed["stage"], typed["at"]) == (
        "371.20 mg",
        "tare",
        "2026-03-16T13:00:00Z",
    )
    assert (wired["mass"], wired["line"]) == ("0.37100 g", "S S      0.37100 g")


def test_a_weighing_that_could_be_misread_is_refused(weigh):
    for mass, more, field in [
        ("371.2", {}, "mass"),
        (0.3712, {}, "mass"),
        ("0.3712 mL", {}, "mass"),
        ("S D      0.3712 g", {}, "mass"),
        ("0.3712 g", {"at": "2026-03-16T08:00:00"}, "at"),
        ("0.3712 g", {"at": "2026-03-16T02:00:00Z"}, "at"),  # still the 15th at the lab
        ("0.3712 g", {"exposure": "2"}, "exposure"),
        ("0.3712 g", {"medium_code": "F-9"}, "medium_code"),
        ("0.3712 g", {"stage": "final"}, "medium_code"),
        ("0.3712 g", {"stage": "final", "confirm_unusual": True}, "medium_code"),
    ]:
        response = weigh(mass, **more)
        assert (response.status_code, [each["field"] for each in response.json()["errors"]]) == (
            400,
            [field],
        )
    assert not Weighing.objects.exists()


def test_an_unusual_weighing_must_be_confirmed(weigh):
    weigh("0.3712 g")
    doubted = weigh("0.7312 g", "15:00")
    assert (doubted.status_code, doubted.json()["code"]) == (409, "unusual")
    assert [each["message"] for each in doubted.json()["errors"]] == [
        "This is over 50 mg from the 0.3712 g expected. Is it the right item?"
    ]
    assert Weighing.objects.count() == 1
    assert weigh("0.7312 g", "15:00", confirm_unusual=True).status_code == 201


def test_a_weighing_is_voided_once_by_its_analyst_or_a_supervisor(world, api, weigh):
    path = f"weighings/{weigh('0.3712 g').json()['id']}/"
    colleague = Api(member(world.lab, "analyst", "second@first.example"))
    assert colleague.refusal("POST", f"{path}void/", reason="Draught") == (403, "forbidden")
    assert [api("analyst").send(verb, path).status_code for verb in ("PATCH", "PUT", "DELETE")] == [
        405
    ] * 3
    assert api("supervisor").post(f"{path}void/", reason="Draught")["counts"] is False
    assert api("analyst").refusal("POST", f"{path}void/", reason="Again") == (409, "refused")


def test_a_failed_control_sets_weighings_aside(world, api, weigh):
    standard = {
        "kind": "weight",
        "purpose": "standard",
        "verified_mass": "200.000 mg",
        "codes": ["W"],
    }
    api("analyst").post("media-batches/", lab=world.lab.pk, method="epa-5", **standard)
    tare = weigh("0.3712 g").json()
    control = weigh("0.2090 g", "08:30", medium_code="W").json()
    assert (control["stage"], control["passed"]) == ("check", False)
    assert api("analyst").get(f"weighings/{tare['id']}/")["set_aside_by"] == control["id"]
    assert api("analyst").refusal("POST", f"weighings/{control['id']}/void/", reason="No") == (
        403,
        "forbidden",
    )


def test_a_release_is_of_the_data_that_was_read(api, weigh, run):
    weigh("0.3712 g", "01:00"), weigh("0.3710 g", "08:00")
    made = api("technician").post("containers/", run=run.pk, role="filter", medium_code="f-1")
    path, supervisor = f"containers/{made['id']}/", api("supervisor")
    assert supervisor.refusal("POST", f"{path}release/", fingerprint=made["fingerprint"]) == (
        409,
        "refused",
    )
    weigh("0.3905 g", "09:00")
    early = supervisor.get(path)
    last = weigh("0.3902 g", "16:00").json()
    assert supervisor.refusal("POST", f"{path}release/", fingerprint=early["fingerprint"]) == (
        409,
        "refused",
    )
    released = supervisor.post(f"{path}release/", fingerprint=supervisor.get(path)["fingerprint"])
    assert (early["constant_weight"], released["constant_weight"]) == (False, True)
    assert (released["state"], released["gain_mg"]) == ("released", "19.20")  # 390.2 − 371.0
    api("analyst").post(f"weighings/{last['id']}/void/", reason="Draught")
    assert supervisor.get(path)["state"] == "to_release"


def test_firm_and_lab_each_set_their_own_part_of_a_container(api, run):
    technician, analyst = api("technician"), api("analyst")
    made = technician.post("containers/", run=run.pk, role="rinse", sample={"volume": "150 mL"})
    path = f"containers/{made['id']}/"
    assert technician.refusal("PATCH", path, sample={"net": "1 mg"}) == (
        400,
        "invalid",
        "sample.net",
    )
    assert analyst.refusal("PATCH", path, label="Theirs") == (400, "invalid", "label")
    assert analyst.patch(path, sample={"net": "8.3 mg"})["sample"] == {
        "volume": "150 mL",
        "net": "8.3 mg",
    }
    assert technician.refusal("PATCH", path, sample={"net": None}) == (400, "invalid", "sample.net")
    assert technician.patch(path, sample={"volume": "155 mL"})["sample"]["net"] == "8.3 mg"
    assert technician.refusal("POST", "containers/", run=run.pk, role="cpm_filter") == (
        400,
        "invalid",
        "role",
    )


def test_only_a_blank_serves_two_runs(api, run):
    technician, other = api("technician"), run.test.runs.first()
    blank = technician.post("containers/", run=run.pk, role="acetone_blank")["id"]
    assert technician.refusal("POST", "containers/", run=run.pk, role="acetone_blank") == (
        409,
        "refused",
    )
    assert (
        technician.post(f"runs/{other.pk}/containers/", container=blank)["containers"][
            "acetone_blank"
        ]
        == blank
    )
    assert technician.refusal("POST", f"runs/{other.pk}/containers/", container=blank) == (
        409,
        "refused",
    )
    theirs = other.uses.get(key="filter").container_id
    assert technician.refusal("POST", f"runs/{run.pk}/containers/", container=theirs) == (
        400,
        "invalid",
        "container",
    )
    for each, status in ((run, 200), (other, 404)):
        technician.do("DELETE", f"runs/{each.pk}/containers/acetone_blank/")
        assert technician.send("GET", f"containers/{blank}/").status_code == status


def test_custody_is_kept_and_a_leak_reaches_the_calculation(api, run, weigh):
    technician, analyst = api("technician"), api("analyst")
    rinse = technician.post("containers/", run=run.pk, role="rinse")["id"]
    technician.post("hand-overs/", step="shipped", container=rinse, note="By van")
    assert technician.refusal("POST", "hand-overs/", step="shipped", container=rinse) == (
        409,
        "refused",
    )
    received = {"step": "received", "container": rinse}
    assert analyst.refusal("POST", "hand-overs/", **received) == (400, "invalid", "receipt")
    assert analyst.refusal("POST", "hand-overs/", **received, receipt={"seal": "intact"}) == (
        400,
        "invalid",
        "receipt.leak",
    )
    analyst.post(
        "hand-overs/", **received, receipt={"seal": "intact", "leak": "no", "level": "low"}
    )
    container = technician.get(f"containers/{rinse}/")
    assert container["sample"] == {"transport": "leaked"}
    assert [(each["step"], each["by"]) for each in container["custody"]] == [
        ("Recovered", "The technician"),
        ("Shipped", "The technician"),
        ("Received", "The analyst"),
    ]
    (medium,) = analyst.get("media/?code=f-2")["results"]
    analyst.post(
        "hand-overs/", step="issued", medium=medium["id"], programme=container["programme"]
    )
    assert technician.get("hand-overs/?step=issued")["count"] == 1


def test_a_session_takes_its_balance_s_calibration_and_keeps_its_day(api, weigh):
    analyst, session = api("analyst"), f"weighing-sessions/{weigh('0.3712 g').json()['session']}/"
    balance = analyst.get(session)["balance"]
    analyst.post(f"balances/{balance}/calibrations/", day="2026-01-12", due="2026-07-12")
    conditions = analyst.patch(session, conditions={"humidity": "41 %"})["conditions"]
    assert (conditions["balance"], conditions["balance_due"][:10]) == ("AB-1", "2026-07-12")
    assert analyst.refusal("PATCH", session, day="2026-03-17") == (400, "invalid", "day")
