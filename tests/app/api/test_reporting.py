import hashlib

import pyotp
import pytest

from accounts import two_factor
from core import jobs
from reports.models import Report
from tests.app.world import PASSWORD

pytestmark = pytest.mark.usefixtures("quick_pdfs")

REFUSED = (409, "refused")


@pytest.fixture
def test(world):
    return world.test("diesel-boiler")


@pytest.fixture
def report(test):
    return f"programmes/{test.programme_id}/report/"


def signature(fingerprint, **changes):
    return {
        "fingerprint": fingerprint,
        "password": PASSWORD,
        "certify": True,
        "accept_lacking": True,
    } | changes


def render(manager, report, **body):
    assert manager.post(f"{report}draft/", **body)["work"]["state"] == "queued"
    jobs.run_queued()
    return manager.send("GET", f"{report}draft/pdf/", accept="application/pdf")[
        "Fluebook-Fingerprint"
    ]


def test_each_condition_of_a_signature_is_kept(world, api, test, report):
    manager, signatory = api("manager"), api("signatory")

    def refusal(fingerprint, **changes):
        return signatory.send("POST", f"{report}sign/", signature(fingerprint, **changes)).json()[
            "detail"
        ]

    unexplained = render(manager, report)
    assert len(manager.get(report)["unreleased"]) == 6
    assert "has not released" in refusal(unexplained)
    world.release(test.programme)
    assert "need a written reason" in refusal(unexplained)
    first, *rest = (each["key"] for each in manager.get(report)["questions"])
    assert manager.refusal("POST", f"{report}draft/", reasons={"old": "X"}) == (
        *REFUSED,
        "reasons.old",
    )
    render(manager, report, reasons={first: "Not transcribed."})
    draft = render(manager, report, reasons=dict.fromkeys(rest, "As agreed."))
    assert manager.get(report)["questions"][0]["reason"] == "Not transcribed."
    assert "second person" in refusal(draft)
    assert (
        manager.refusal("POST", f"{report}reviews/", fingerprint=draft, verdict="approved")
        == REFUSED
    )
    api("admin").post(f"{report}reviews/", fingerprint=draft, verdict="approved")
    assert signatory.get(report)["signable"]
    assert "has changed since" in refusal(unexplained)
    assert "certifies" in refusal(draft, certify=False)
    assert "accept_lacking" in refusal(draft, accept_lacking=False)
    wrong = signatory.refusal("POST", f"{report}sign/", **signature(draft, password="a guess"))
    assert wrong == (403, "not_confirmed", "password")
    assert Report.objects.get().state == "draft"
    assert signatory.post(f"{report}sign/", **signature(draft))["state"] == "signing"
    assert "already been signed" in refusal(draft)
    jobs.run_queued()
    assert signatory.get(report)["state"] == "signed"


def test_signing_needs_the_second_factor_and_limits_guesses(world, api, test, report):
    world.release(test.programme)
    signatory, sign = api("signatory"), f"{report}sign/"
    body = signature(world.draft(test.programme))
    world.firm.signing_needs_two_factor = True
    world.firm.save()
    assert signatory.refusal("POST", sign, **body) == (403, "not_confirmed")
    secret = pyotp.random_base32()
    two_factor.turn_on(world.users["signatory"], secret, 0)
    assert signatory.refusal("POST", sign, **body) == (403, "not_confirmed", "code")
    assert signatory.post(sign, **body, code=pyotp.TOTP(secret).now())["state"] == "signing"
    guesses = (signatory.send("POST", sign, body | {"password": "a guess"}) for _ in range(50))
    last = next(each for each in guesses if each.status_code != 403)
    assert (last.status_code, int(last["Retry-After"]) > 0) == (429, True)


def test_a_pdf_that_is_still_to_come_is_not_said_to_be_unknown(api, report):
    manager = api("manager")
    unsigned = manager.post(f"{report}draft/")["report"]
    assert manager.refusal("GET", f"{report}draft/pdf/") == REFUSED
    assert manager.refusal("GET", f"reports/{unsigned}/pdf/") == REFUSED


def test_a_change_after_review_calls_for_a_new_draft(world, api, test, report):
    world.release(test.programme)
    draft = world.draft(test.programme)
    api("technician").patch(f"runs/{test.runs.first().pk}/", sheet={"meter_factor": "0.990"})
    for _ in ("while stale", "once recalculated"):
        assert api("signatory").get(report)["draft"]["current"] is False
        assert api("signatory").refusal("POST", f"{report}sign/", **signature(draft)) == REFUSED
        jobs.run_queued()


def test_a_signed_programme_is_frozen(world, api, test, report):
    world.sign(test.programme)
    manager, run = api("manager"), test.runs.first()
    container = run.uses.first().container_id
    for caller, method, path, body in [
        (manager, "PATCH", f"runs/{run.pk}/", {"sheet": {"meter_factor": "0.990"}}),
        (manager, "POST", "runs/", {"test": test.pk, "label": "4"}),
        (manager, "POST", "containers/", {"run": run.pk, "role": "acetone_blank"}),
        (manager, "DELETE", f"runs/{run.pk}/containers/filter/", {}),
        (manager, "PATCH", f"tests/{test.pk}/", {"plan": {"limits": []}}),
        (manager, "PATCH", f"tests/{test.pk}/write-up/", {"incidents": "None"}),
        (manager, "PATCH", f"programmes/{test.programme_id}/", {"title": "X"}),
        (manager, "PATCH", f"programmes/{test.programme_id}/write-up/", {"crew": "X"}),
        (manager, "PATCH", report, {"due": "2027-01-01"}),
        (manager, "POST", f"{report}draft/", {}),
        (api("analyst"), "PATCH", f"containers/{container}/", {"sample": {"net": "1 mg"}}),
    ]:
        assert caller.refusal(method, path, **body) == REFUSED, path
    before = manager.get(f"tests/{test.pk}/results/")
    manager.patch(f"sources/{test.source_id}/", site={"stack": {"diameter": "1 m"}})
    jobs.run_queued()
    assert (before["signed"], manager.get(f"tests/{test.pk}/results/")) == (True, before)


def test_a_client_follows_release_amendment_and_withdrawal(world, api, test, report):
    manager, viewer = api("manager"), api("viewer")
    path = f"reports/{world.sign(test.programme, released=False).pk}/"
    assert viewer.get("reports/")["count"] == 0
    manager.post(f"{path}release/")
    assert manager.refusal("POST", f"{path}release/") == REFUSED
    content = viewer.send("GET", f"{path}pdf/").getvalue()
    assert hashlib.sha256(content).hexdigest() == viewer.get(path)["sha256"]
    assert [each["by"] for each in manager.get(f"{path}downloads/")["results"]] == ["The viewer"]

    assert manager.post(f"{report}amend/", reason="A slip")["number"] == "J1-R2"
    assert [each["standing"] for each in viewer.get("reports/")["results"]] == ["current"]
    jobs.run_queued()
    second = f"reports/{world.sign(test.programme).pk}/"
    api("signatory").post(f"{second}withdraw/", reason="Wrong stack")
    told = [
        (each["standing"], each["withdrawal_reason"]) for each in viewer.get("reports/")["results"]
    ]
    assert told == [("superseded", ""), ("withdrawn", "Wrong stack")]


def test_a_passage_written_for_other_figures_is_marked(api, test):
    manager, path = api("manager"), f"programmes/{test.programme_id}/write-up/"
    own = {"text": "It was 8.89.", "basis": manager.get(path)["passages"]["discussion"]["basis"]}
    api("technician").patch(f"runs/{test.runs.first().pk}/", sheet={"meter_factor": "0.950"})
    jobs.run_queued()
    assert manager.patch(path, passages={"discussion": own})["passages"]["discussion"]["outdated"]
    passage = manager.patch(path, crew="Two technicians")["passages"]["discussion"]
    assert (passage["text"], passage["outdated"]) == ("It was 8.89.", True)
    written = manager.patch(path, passages={"discussion": own | {"basis": passage["basis"]}})
    assert (written["crew"], written["passages"]["discussion"]["outdated"]) == (
        "Two technicians",
        False,
    )
    assert manager.refusal("PATCH", path, passages={"summary": own}) == (
        400,
        "invalid",
        "passages.summary",
    )
    assert manager.patch(f"tests/{test.pk}/write-up/", incidents="None.")["incidents"] == "None."
