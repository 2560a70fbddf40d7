"""The rules of retrying. tests/faults shows them at work with real processes."""

import threading
from datetime import timedelta

import pytest
from celery import current_app
from django.db import OperationalError
from django.db.models import F
from django.urls import reverse
from django.utils import timezone

from core import broker, jobs
from core.models import Job
from reports import drafting
from reports.drafting import Drafting
from reports.models import Report
from reports.revisions import amend, report_of
from tests.app.test_signing import SMALL, upload_key
from tests.app.world import submit


@pytest.fixture
def job_that(db, monkeypatch):
    def queue(handler, **state):
        monkeypatch.setitem(jobs._handlers, "trial", lambda _: handler())
        return Job.objects.create(kind="trial", subject_id=1, **state)

    return queue


def meets(error):
    def handler():
        raise error

    return handler


def after_its_pause(job):
    Job.objects.update(due=None)
    jobs.run_queued()
    job.refresh_from_db()
    return job


def test_an_outage_backs_off_to_five_minutes_and_spends_no_attempt(job_that):
    job, pauses = job_that(meets(OperationalError())), []
    for _ in range(7):
        after_its_pause(job)
        pauses.append(round((job.due - job.touched).total_seconds() / 15) * 15)
    assert pauses == [15, 30, 60, 120, 240, 300, 300]
    assert job.activity.startswith("The database is not available. Nothing is lost")

    Job.objects.update(state="running", attempts=8, touched=timezone.now() - timedelta(hours=1))
    jobs.sweep()
    assert Job.objects.get().state == "queued"


@pytest.mark.parametrize("error", [ZeroDivisionError(), OSError("A parser's complaint")])
def test_a_fault_of_our_own_gets_three_attempts(job_that, error):
    job = after_its_pause(job_that(meets(error), attempts=5, postponements=5))
    assert (job.state, job.attempts) == ("failed", 8)


def test_an_outage_that_never_ends_fails_the_job_in_the_end(job_that):
    job = job_that(meets(jobs.Postponed("It is down.")), attempts=999, postponements=999)
    assert after_its_pause(job).state == "queued"
    assert (after_its_pause(job).state, job.error) == ("failed", "It is down.")


def test_a_worker_that_lost_its_claim_changes_nothing(job_that):
    def overtaken():
        Job.objects.update(attempts=F("attempts") + 1, progress="Page 1")
        jobs.progress_teller()("Page 9")
        raise jobs.JobError("Too late.")

    job = after_its_pause(job_that(overtaken))
    assert (job.state, job.progress, job.error) == ("running", "Page 1", "")


def test_nothing_waits_for_a_broker_that_hangs(monkeypatch):
    returned, answered, order = threading.Event(), threading.Event(), []

    def hang(task, *_, **__):
        if task == "trial":
            returned.wait(30)
            order.append("broker")
            answered.set()

    monkeypatch.setattr(current_app._get_current_object(), "send_task", hang)
    broker.send("trial")
    order.append("caller")
    returned.set()
    assert answered.wait(120)
    assert order == ["caller", "broker"]


def test_a_slow_rendering_does_not_replace_a_newer_draft(world, monkeypatch):
    test = world.test(SMALL)

    def overtaken(*_, **__):
        monkeypatch.setattr(drafting, "render", lambda *_, **__: b"newer")
        submit(world.browser("manager"), test.runs.get().edit_url, {"meter_factor": "1.01"})
        jobs.run_queued()
        world.draft(test.programme, approved=False)
        return b"older"

    monkeypatch.setattr(drafting, "render", overtaken)
    world.draft(test.programme, approved=False)
    state = Drafting(report_of(test.programme))
    assert (state.current, state.draft.file.read()) == (True, b"newer")
    assert len(state.draft.file.storage.listdir(f"drafts/{state.report.pk}")[1]) == 1


@pytest.mark.parametrize("revision", [1, 2])
def test_a_signature_that_cannot_be_made_is_cancelled_and_made_anew(
    world, quick_pdfs, settings, revision
):
    programme, manager = world.test(SMALL).programme, world.browser("manager")
    cancel, vault_key = reverse("report-cancel", args=[programme.pk]), settings.VAULT_KEY
    upload_key(world)
    if revision == 2:
        world.sign(programme)
        amend(programme, "A misprint.")
    settings.VAULT_KEY = "another key"
    stuck = world.sign(programme)
    assert "Cancel the signature" in manager.get(stuck.get_absolute_url()).text
    page = manager.post(cancel, follow=True)
    assert "the data is open again" in page.text
    assert (page.context["report"].signatory, page.context["programme"].frozen) == (None, False)

    settings.VAULT_KEY = vault_key
    assert world.sign(programme).number == f"J1-R{revision}"
    assert "nothing to cancel" in manager.post(cancel).text
    assert [each.state for each in Report.objects.all()] == ["signed"] * revision


def test_sending_mail_again_by_a_double_click_queues_one_message(world, quick_pdfs):
    report, manager = world.sign(world.test(SMALL).programme), world.browser("manager")
    Job.objects.filter(kind="tell client").update(state="failed", error="Refused.")
    for _ in range(2):
        manager.post(reverse("report-retry", args=[report.programme_id]))
    assert Job.objects.filter(kind="tell client", state="queued").count() == 1
