from django.urls import reverse

from core import jobs
from core.models import Job
from reports import drafting
from reports.models import Draft, Report
from reports.revisions import report_of
from tests import pdf
from tests.app.test_signing import SMALL, sign
from tests.app.world import PASSWORD, submit
from tests.timestamps import timestamp_authority


def review(world, role, programme, verdict, text=""):
    address = reverse("report-review", args=[programme.pk])
    return submit(world.browser(role), address, {"verdict": verdict, "text": text})


def test_a_second_person_approves_the_very_draft_that_is_signed(world, quick_pdfs):
    test = world.test(SMALL)
    programme = test.programme
    world.release(programme)
    draft = world.draft(programme, approved=False)
    assert "second person must approve" in sign(world, programme, draft).text
    for role in ("manager", "technician"):
        assert review(world, role, programme, "approved").status_code == 200
    assert review(world, "technician", programme, "comment", "Port B was wet.").status_code == 302
    assert "Write what you have" in review(world, "admin", programme, "changes asked").text
    review(world, "admin", programme, "changes asked", "Y is <b>1.01</b>.")
    assert "The admin has asked for changes" in sign(world, programme, draft).text
    page = world.browser("manager").get(reverse("report", args=[programme.pk])).text
    assert "Y is &lt;b&gt;1.01" in page

    review(world, "admin", programme, "approved")
    submit(world.browser("manager"), test.runs.get().edit_url, {"meter_factor": "1.01"})
    jobs.run_queued()
    assert "changed since that draft" in review(world, "admin", programme, "approved").text
    draft = world.draft(programme, approved=False)
    assert "second person must approve" in sign(world, programme, draft).text
    review(world, "admin", programme, "approved")
    assert sign(world, programme, draft).status_code == 302
    assert Report.objects.get().approval.fingerprint == draft


def test_another_rendering_the_same_draft_does_not_let_its_author_approve(world, quick_pdfs):
    programme = world.test(SMALL).programme
    world.draft(programme, approved=False)
    submit(world.browser("admin"), reverse("report", args=[programme.pk]), {})
    jobs.run_queued()
    assert Draft.objects.get().author == world.users["manager"]


def test_a_firm_can_opt_out_of_review(world, quick_pdfs):
    programme = world.test(SMALL).programme
    world.release(programme)
    address = reverse("report-policy", args=[world.firm.pk])
    world.browser("admin").post(address, {"days_allowed": 45, "version": 0})
    draft = world.draft(programme, approved=False)
    unacknowledged = world.browser("signatory").post(
        reverse("report-sign", args=[programme.pk]),
        {"draft": draft, "read": "on", "password": PASSWORD},
    )
    assert list(unacknowledged.context["editor"].form.errors) == ["lacking"]
    assert sign(world, programme, draft).status_code == 302


def test_the_page_follows_a_rendering(world, monkeypatch):
    programme, seen = world.test(SMALL).programme, []
    address, manager = reverse("report-progress", args=[programme.pk]), world.browser("manager")

    def render(content, signature, files, progress):
        progress("Laying out page 3")
        seen.append(manager.get(address).text)
        return b"%PDF"

    monkeypatch.setattr(drafting, "render", render)
    drafting.request_draft(report_of(programme), {}, world.users["manager"], "")
    seen.append(manager.get(address).text)
    Job.objects.update(created="2020-01-01T00:00Z")
    seen.append(manager.get(address).text[:22])
    jobs.run_queued()
    assert seen == ["Waiting for the worker…", "No worker has been fre", "Laying out page 3…"]
    assert manager.get(address)["HX-Refresh"] == "true"


def test_signing_waits_for_the_time_stamp_authority(world, settings):
    programme = world.test(SMALL).programme
    with timestamp_authority() as stopped:
        settings.TIMESTAMP_URL = stopped
    assert world.sign(programme).state == "signing"
    manager = world.browser("manager")
    assert "time" in manager.get(reverse("report", args=[programme.pk])).context["job"].error
    with timestamp_authority() as settings.TIMESTAMP_URL:
        manager.post(reverse("report-retry", args=[programme.pk]))
        jobs.run_queued()
    path = Report.objects.get().file.path
    assert pdf.is_validly_signed(path)
    assert "The admin" in pdf.text_of(path)
