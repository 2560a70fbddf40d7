"""Deciding on unmet checks, through the pages."""

import json

import pytest
from django.urls import reverse

from core import jobs
from reports.pdf.verifying import verify
from reports.readiness import Readiness
from reports.revisions import report_of
from runs.calculating import standing_of
from runs.models import Disposition
from tests import pdf
from tests.app.world import confirm, form_of, submit
from tests.methods.support import REMOVE, changed, decided, trial, with_filters

ACCEPT = {"decision": "accept", "reason": "0.6 points over.", "approval": "Letter <114>"}
US = {"about": {"units": "us"}}
UNATTESTED = changed(trial("outside-lab"), {"dispositions": REMOVE})


def at(test, cause):
    return reverse("decide", args=[test.pk, cause])


def decide(world, test, cause, choices, role="manager"):
    assert confirm(world.browser(role), at(test, cause), choices).status_code == 302
    jobs.run_queued()


def page_of(world, test, role="manager"):
    return world.browser(role).get(test.get_absolute_url())


def causes_of(world, test):
    forms = page_of(world, test).context["decision_forms"]
    return {form.cause.key: form.cause.standing for form in forms}


def outcome(test):
    test.refresh_from_db()
    result = standing_of(test).result()
    return [run["status"] for run in result["runs"]], result["limits"][0]["verdict"]


def signed_text(world, test):
    report = world.sign(test.programme, reasons=False)
    assert verify(report.file.read()).problems == []
    return pdf.text_of(report.file.path)


def test_the_effect_is_shown_before_a_run_is_accepted_and_the_report_prints_it(world):
    test, manager = world.imported(trial("run-left-out") | US), world.browser("manager")
    page = page_of(world, test).text
    assert "verdict unknown" in page
    assert "With run 3, the average is 0.01560 gr/dscf." in page

    shown = submit(manager, at(test, "fail-isokinetic"), ACCEPT)
    assert "0.01560 gr/dscf: exceeds the limit of 0.015" in shown.text
    assert not Disposition.objects.exists()
    assert not standing_of(test).stale
    rejected = manager.post(at(test, "fail-isokinetic"), form_of(shown) | {"decision": "reject"})
    assert "Rejected: Isokinetic rate" in rejected.text
    assert not Disposition.objects.exists()

    decide(world, test, "fail-isokinetic", ACCEPT, "signatory")
    assert outcome(test) == (["valid", "valid", "accepted"], "exceeds")
    text = signed_text(world, test)
    for words in ("Exceeds the limit", "Accepted by The signatory", "Letter <114>", "0.6 points"):
        assert words in text
    assert (
        "part of a signed report"
        in submit(
            manager,
            reverse("decision-withdraw", args=[Disposition.objects.get().pk]),
            {"reason": "No"},
        ).text
    )


def test_a_report_with_no_verdict_is_issued_and_the_client_is_told_why(world):
    test = world.imported(trial("one-run-verdict") | US)
    assert causes_of(world, test) == {
        "fail-filter_temperature": "to decide",
        "fail-run_count": "to decide",
    }
    for cause in causes_of(world, test):
        decide(world, test, cause, {"decision": "explain", "reason": "Put to the agency."})
    assert set(causes_of(world, test).values()) == {"left undecided"}
    text = signed_text(world, test)
    for words in ("No verdict", "Counting runs 2, 3 as well gr/dscf 0.02630", "Put to the agency."):
        assert words in text
    assert "Within" not in text
    portal = world.browser("viewer").get(reverse("portal-facility", args=[world.facility.pk])).text
    for words in ("No verdict", "3 runs are needed, and only 1", "0.02630 counting every run"):
        assert words in portal
    assert "badge good" not in portal


def test_two_attestations_cover_an_outside_lab_and_the_calibration_sheets(world, quick_pdfs):
    test = world.imported(UNATTESTED)
    assert causes_of(world, test) == {
        "missing-weighing": "to decide",
        "missing-calibration": "to decide",
    }
    for cause in causes_of(world, test):
        decide(world, test, cause, {"decision": "attest", "reason": f"Appended: {cause}"})
    assert outcome(test) == (["valid"] * 3, "within")
    assert len(page_of(world, test).context["decided"]) == 2
    assert world.sign(test.programme, reasons=False).state == "signed"


def test_one_approval_of_a_site_serves_a_later_run_but_not_another_site(world):
    close = changed(
        with_filters(24, 24, 24),
        {"stack.diameters_after_disturbance": 1.5, "stack.mean_null_angle": "25 deg"},
    )
    test = world.imported(close)
    assert list(causes_of(world, test)) == ["fail-site", "fail-run_count"]
    decide(world, test, "fail-site", ACCEPT)
    assert outcome(test) == (["accepted"] * 3, "within")
    test.runs.create(label="4", sheet=test.runs.first().sheet)
    jobs.run_queued()
    assert outcome(test)[0] == ["accepted"] * 4

    confirm(
        world.browser("manager"),
        reverse("test-site", args=[test.pk]),
        {"stack.mean_null_angle": "30"},
    )
    jobs.run_queued()
    assert outcome(test) == (["invalid"] * 4, "unknown")


def test_a_decision_follows_its_run_lapses_visibly_and_has_a_history(world):
    test, manager = world.imported(trial("run-left-out")), world.browser("manager")
    decide(world, test, "fail-isokinetic", ACCEPT)
    run = test.runs.last()
    submit(manager, run.edit_url, {"id": "3b", "notes": "Renamed."})
    jobs.run_queued()
    assert outcome(test)[1] == "exceeds"

    submit(manager, run.edit_url, {"pitot_coefficient": "0.82"})
    jobs.run_queued()
    page = page_of(world, test).text
    assert outcome(test)[1] == "unknown"
    for words in (">lapsed<", "Decided on: Found 110.58 %", "The finding has changed since."):
        assert words in page
    assert Readiness(report_of(test.programme)).unanswered

    decide(world, test, "fail-isokinetic", {"decision": "reject", "reason": "Too far out."})
    assert ">lapsed<" not in page_of(world, test).text
    withdraw = reverse("decision-withdraw", args=[Disposition.objects.last().pk])
    assert confirm(manager, withdraw, {"reason": "Decided in haste."}).status_code == 302
    history = manager.get(reverse("history", args=["test", test.pk])).text
    for words in ("0.6 points over.", "Too far out.", "Decided in haste."):
        assert words in history


def test_a_reading_changed_after_the_effect_was_shown_is_shown_again(world):
    test, manager = world.imported(trial("run-left-out")), world.browser("manager")
    shown = submit(manager, at(test, "fail-isokinetic"), ACCEPT)
    submit(manager, test.runs.last().edit_url, {"pitot_coefficient": "0.7"})
    again = manager.post(at(test, "fail-isokinetic"), form_of(shown))
    assert ("Not saved yet" in again.text, "0.6 points over." in again.text) == (True, True)
    assert not Disposition.objects.exists()


def test_a_decision_can_be_for_some_of_the_runs(world):
    test = world.imported(trial("one-run-verdict"))
    decide(world, test, "fail-filter_temperature", ACCEPT | {"runs": "run 3"})
    assert outcome(test) == (["valid", "invalid", "accepted"], "unknown")


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"reason": " "}, "required"),
        ({"reason": "A\x0bB"}, "control character"),
        ({"decision": "attest"}, "not one of the available choices"),
        ({"checks": []}, "Tick the checks"),
    ],
)
def test_a_faulty_decision_is_refused_and_its_typing_kept(world, choices, words):
    test = world.imported(trial("run-left-out"))
    response = submit(world.browser("manager"), at(test, "fail-isokinetic"), ACCEPT | choices)
    assert (words in response.text, form_of(response)["approval"]) == (True, "Letter <114>")


def test_a_missing_mass_can_only_be_explained(world):
    test = world.imported(changed(UNATTESTED, {"runs.0.containers.filter": REMOVE}))
    awaited = next(
        each
        for each in page_of(world, test).context["decision_forms"]
        if each.cause.awaits_readings
    )
    assert (awaited.cause.runs, awaited.cause.open_to) == (["1"], ["explain"])
    assert "Show the effect" not in page_of(world, test, "technician").text


def test_no_reason_is_needed_for_an_excluded_run_or_a_check_that_is_not_required(world):
    test_file = changed(
        with_filters(24, 24, 24, 24), {"runs.3.excluded": "Tripped", "runs.3.leak_checks": REMOVE}
    )
    test_file["dispositions"] = [
        each for each in test_file["dispositions"] if each["check"] != "desiccation"
    ]
    test = world.imported(test_file)
    readiness = Readiness(report_of(test.programme))
    assert {"desiccation", "leak_post"} <= {each.shortfall.check for each in readiness.questions}
    assert readiness.unanswered == []


def test_a_files_dispositions_are_imported_exported_and_held_to_their_findings(world):
    given = decided(
        "isokinetic", "accept", "3", approval="Letter 114", at="2026-06-01T12:00:00+00:00"
    )
    test = world.imported(trial("run-left-out") | {"dispositions": [given]})
    exported = json.loads(world.browser("manager").get(reverse("test-file", args=[test.pk])).text)
    assert exported["dispositions"][0].items() >= given.items()
    assert outcome(world.imported(exported))[1] == "exceeds"
    submit(world.browser("manager"), test.runs.last().edit_url, {"pitot_coefficient": "0.82"})
    jobs.run_queued()
    assert outcome(test)[1] == "unknown"


def test_a_less_than_is_typed_released_charted_and_reported(world, quick_pdfs):
    test = world.imported(trial("outside-lab"))
    for role, net in (("filter", "<0.1"), ("acetone_blank", "< 0.5")):
        container = test.programme.containers.filter(role_key=role).first()
        assert submit(world.browser("analyst"), container.edit_url, {"net": net}).status_code == 302
    assert form_of(world.browser("analyst").get(container.edit_url))["net"] == "<0.5"
    jobs.run_queued()
    run = standing_of(test).result()["runs"][0]
    assert (run["results"]["pm_mass"]["value"], run["detection"]) == (
        pytest.approx(9.1),
        {"pm": "DLL"},
    )
    assert "&lt;0.1 mg" in world.browser("manager").get(test.runs.first().get_absolute_url()).text
    assert world.browser("analyst").get(reverse("quality", args=[world.lab.pk])).status_code == 200
    assert "<0.50" in json.dumps(world.sign(test.programme).content["blanks"])


def test_a_total_of_two_stacks_follows_the_other_test(world):
    limits = [{"result": "pm_rate", "value": "9 lb/h", "stacks": 2}]
    test = world.imported(with_filters(24, 24, 24) | {"limits": limits})
    other = world.imported(trial("run-left-out"), test.programme)
    manager = world.browser("manager")
    assert outcome(test)[1] == "unknown"
    assert submit(manager, test.edit_url, {"other_stacks": other.pk}).status_code == 302
    shown = submit(manager, at(other, "fail-isokinetic"), ACCEPT).text
    assert "total of 2 stacks, against its limit" in shown
    decide(world, other, "fail-isokinetic", ACCEPT)
    assert outcome(test)[1] == "exceeds"
    exported = json.loads(manager.get(reverse("test-file", args=[test.pk])).text)
    assert outcome(world.imported(exported))[1] == "exceeds"
    unused = submit(manager, other.edit_url, {"other_stacks": test.pk})
    assert (unused.status_code, "no limit is on a total" in unused.text) == (409, True)
