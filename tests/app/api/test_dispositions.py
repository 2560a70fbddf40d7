import pytest

from core import jobs
from reports import revisions
from tests.app.test_site_data import OVER, another_test_of
from tests.methods.support import REMOVE, changed, trial

pytestmark = pytest.mark.usefixtures("quick_pdfs")


def result_of(caller, test):
    jobs.run_queued()
    return caller.get(f"tests/{test.pk}/results/")["result"]


def test_a_program_sees_the_effect_decides_and_withdraws(world, api):
    test, manager = world.imported(trial("run-left-out")), api("manager")
    (limit,) = result_of(manager, test)["limits"]
    assert (limit["verdict"], limit["with_left_out"]["figure"]) == ("unknown", "0.01560")
    assert "3 runs are needed, and only 2" in limit["withheld"]

    decision = {"test": test.pk, "checks": ["isokinetic"], "runs": [test.runs.last().pk]}
    decision |= {"decision": "accept", "reason": "Just over.", "approval": "Letter 114"}
    (effect,) = manager.post("dispositions/effect/", **decision)["results"]
    assert effect["shifts"][0]["after"] == "0.01560 gr/dscf: exceeds the limit of 0.015"
    assert manager.get("dispositions/")["count"] == 0

    (made,) = manager.post("dispositions/", **decision)["results"]
    result = result_of(manager, test)
    assert (result["limits"][0]["verdict"], result["runs"][2]["status"]) == ("exceeds", "accepted")
    assert manager.get(f"programmes/{test.programme_id}/report/")["questions"] == []
    assert manager.refusal("POST", "dispositions/", **decision) == (409, "refused")

    manager.post(f"dispositions/{made['id']}/withdraw/", reason="In haste.")
    assert result_of(manager, test)["limits"][0]["verdict"] == "unknown"


def test_decisions_that_cannot_be_made_are_refused(world, api):
    test = world.imported(changed(trial("run-left-out"), {"runs.0.meter_start": REMOVE}))
    elsewhere = world.imported(OVER).runs.first().pk

    def refusal(check, decision, **more):
        body = {"test": test.pk, "checks": [check], "decision": decision, "reason": "Why"} | more
        return api("manager").send("POST", "dispositions/", body).json()["detail"]

    assert "no decision can supply" in refusal("field_data", "attest")
    assert "the choices are: accept, reject" in refusal(
        "isokinetic", "attest", runs=[test.runs.last().pk]
    )
    assert "not undecided" in refusal("cyclonic_flow", "accept")
    assert "runs of that test" in refusal("isokinetic", "accept", runs=[elsewhere])
    assert not test.dispositions.exists()


def test_tests_that_were_never_signed_take_a_change_of_their_source(world, api):
    amended, manager = world.imported(OVER), api("manager")
    never_signed, source = another_test_of(world, amended.source), f"sources/{amended.source_id}/"
    world.sign(amended.programme)
    revisions.amend(amended.programme, "A slip.")

    def diameters():
        sites = (manager.get(f"tests/{each.pk}/")["site"] for each in (amended, never_signed))
        return [site["stack"]["diameter"] for site in sites]

    manager.patch(source, site={"stack": {"diameter": "48 in"}})
    assert diameters() == ["60 in", "48 in"]
    manager.patch(source, site={"stack": {"diameter": "50 in"}}, taken_by=[amended.pk])
    assert diameters() == ["50 in", "48 in"]
    manager.patch(f"tests/{never_signed.pk}/", site={"stack": {"diameter": "49 in"}})
    assert diameters() == ["50 in", "49 in"]
    jobs.run_queued()
    changed_results = manager.get(f"programmes/{amended.programme_id}/report/")["changed_results"]
    assert [each["verdict"] for each in changed_results] == [True, False]
