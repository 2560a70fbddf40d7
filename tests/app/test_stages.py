"""A programme's page: where the job stands, what comes next, and what signing will ask for."""

import pytest
from django.urls import reverse

from accounts.models import Membership
from core import jobs
from reports import delivery, drafting, signing
from reports.forewarnings import unreachable
from reports.models import Review
from runs.models import Run
from tests.app.test_planning import new_test
from tests.methods.support import REMOVE, changed, trial


def page_of(world, programme, role="manager"):
    return world.browser(role).get(programme.get_absolute_url())


def next_in(world, programme):
    context = page_of(world, programme).context
    ahead = [stage.name for stage in context["stages"] if stage.state == "next"]
    return (*ahead, context["step"].label) if context["step"] else ()


def test_an_empty_programme_asks_for_a_source_a_test_and_each_run(world):
    assert next_in(world, world.programme()) == ("Tests", "Add a source")
    test = new_test(world)
    assert next_in(world, world.programme()) == ("Tests", "Add a test")
    assert next_in(world, test.programme) == ("Field work", "Start run 1")
    Run(test=test, label="1").save()
    jobs.run_queued()
    assert next_in(world, test.programme) == ("Field work", "Finish run 1")
    assert "needs the role of admin" in page_of(world, test.programme, "signatory").text


def test_an_excluded_run_calls_for_another(world):
    test = world.imported(changed(trial("outside-lab"), {"runs.1.excluded": "The probe broke."}))
    assert next_in(world, test.programme) == ("Field work", "Start run 4")


def test_a_run_without_its_leak_check_is_unfinished(world):
    test = world.imported(changed(trial("outside-lab"), {"runs.1.leak_checks": REMOVE}))
    assert next_in(world, test.programme) == ("Field work", "Finish run 2")


def test_the_steps_lead_from_the_draft_to_the_release(world, quick_pdfs):
    programme, manager = world.imported(trial("outside-lab")).programme, world.browser("manager")
    world.release(programme)
    assert next_in(world, programme) == ("Draft", "Render the draft")
    manager.post(reverse("report", args=[programme.pk]), {"version": 0})
    assert next_in(world, programme) == ("Draft", "The draft is being rendered")
    jobs.run_queued()
    assert next_in(world, programme)[0] == "Review"
    draft = programme.reports.get().draft.fingerprint
    drafting.review(
        programme, world.users["admin"], draft, Review.Verdict.CHANGES, "Name the crew."
    )
    assert next_in(world, programme) == ("Review", "Answer the review")
    drafting.review(programme, world.users["admin"], draft, "approved", "")
    assert next_in(world, programme) == ("Signature", "Sign the report")
    signing_page = world.browser("signatory").get(reverse("report-sign", args=[programme.pk]))
    assert "QR code points to http://testserver" in signing_page.text
    report = signing.sign(programme, world.users["signatory"], draft)
    jobs.run_queued()
    assert next_in(world, programme)[0] == "Release"
    delivery.release(report, world.users["manager"])
    assert next_in(world, programme) == ()


def test_what_signing_will_ask_for_shows_before_any_run(world, settings):
    programme = new_test(world).programme
    Membership.objects.filter(organisation=world.firm, role__in=("signatory", "admin")).delete()
    page = page_of(world, programme).text
    for words in ("Nobody in the firm is a signatory", "has nobody else", "QR code", "FRS number"):
        assert words in page
    settings.PUBLIC_URL = "https://fluebook.example"
    assert "QR code" not in page_of(world, programme).text


@pytest.mark.parametrize(
    ("site", "reach"),
    [
        ("http://127.0.0.1:8000", "on the computer"),
        ("http://localhost:8000", "on the computer"),
        ("http://[::1]:8000", "on the computer"),
        ("http://192.168.1.20:8000", "own network"),
        ("http://office-pc:8000", "own network"),
        ("https://fluebook.example", ""),
        ("", ""),
    ],
)
def test_an_address_that_readers_cannot_open_is_named(site, reach):
    assert reach in unreachable(site)
    assert bool(unreachable(site)) == bool(reach)
