"""Faults in the production set-up: web, worker and beat on Postgres and Redis."""

import resource
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import pytest
from celery import Celery
from playwright.sync_api import expect
from redis import Redis

from tests import pdf
from tests.faults.job import NEW_FACTOR, VOLUME, Job
from tests.faults.stack import Stack, frozen
from tests.services import free_port, postgres_cluster, redis, wait_for
from tests.system.pages import save

SIGN = "sign report"


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    port = free_port()
    with postgres_cluster() as (url, serving):
        urls = {"DATABASE_URL": url, "REDIS_URL": f"redis://127.0.0.1:{port}/0"}
        with Stack(tmp_path_factory.mktemp("production"), **urls) as stack:
            stack.add("postgres", serving)
            stack.add("redis", partial(redis, port))
            stack.serve("--no-worker")
            stack.seed(15)
            stack.add("worker", stack.command("worker"))
            stack.add("beat", stack.command("beat"))
            yield stack


def crash_postgres(stack):
    stack.processes["postgres"].send_signal(signal.SIGQUIT)
    stack.stop("postgres")


def test_a_worker_killed_while_calculating_is_missed_and_replaced_without_beat(stack, job):
    stack.kill("beat")
    with stack.holding("runs_calculation", job.edit):
        stack.kill("worker")
    job.wait_to_read("The worker has gone silent", "test")
    assert job.get("results").status_code == 409
    wait_for(lambda: stack.health("?workers").status_code == 503)
    assert (stack.health().status_code, stack.health().json()["workers"]) == (200, "silent")

    stack.start("worker")
    job.assert_recalculated()
    wait_for(lambda: stack.health("?workers").status_code == 200)


def test_a_worker_killed_while_signing(stack, job):
    with stack.gate.holding(job.sign):
        stack.kill("worker")
    job.wait_to_read("The worker has gone silent", "report")
    job.assert_not_issued()
    stack.start("worker")
    job.assert_issued_once()


def test_a_worker_given_up_for_dead_wakes_and_issues_no_second_report(stack, job):
    with ExitStack() as later:
        with stack.gate.holding(job.sign):
            later.enter_context(frozen(stack.family("worker")))
        stack.add("spare", stack.command("worker", "--concurrency", "1"))
        job.assert_issued_once()
        files, work = job.files(), job.work(SIGN)
    stack.stop("worker")  # which waits for its job to end
    stack.remove("spare")
    assert (job.files(), job.work(SIGN)) == (files, work)
    job.assert_issued_once()


def test_redis_stopped_and_restarted_empty(stack, job):
    client = Redis.from_url(stack.env["REDIS_URL"])
    stack.kill("redis")
    job.edit()
    job.wait_to_read("No worker has been free yet. Nothing is lost", "test")
    with frozen(stack.family("worker")):
        stack.start("redis")
        wait_for(lambda: client.llen("fluebook"))  # only beat can have sent this
    job.assert_recalculated()


def test_redis_hung(stack, job):
    with frozen(stack.family("redis")):
        job.edit()
        job.wait_to_read("No worker has been free yet", "test")
    job.assert_recalculated()


def test_postgres_crashes_under_a_calculation_and_open_pages(stack, job, visit):
    other = Job(stack)
    results = visit(stack.address)
    cookie = {"name": "sessionid", "value": stack.sessions["manager"], "url": stack.address}
    results.context.add_cookies([cookie])
    form, sheet = results.context.new_page(), results.context.new_page()
    form.goto(other.pages["note"])
    sheet.goto(other.pages["sheet"])

    with stack.holding("runs_calculation", job.edit):
        results.goto(job.pages["test"])
        crash_postgres(stack)
    expect(results.get_by_role("alert")).to_contain_text("The database is not available")
    save(form, {"title": "Rain", "text": "Typed during the outage"})
    expect(form.get_by_role("alert")).to_contain_text("Nothing that you just sent was saved")
    sheet.locator("[name=meter_factor]").fill(NEW_FACTOR)
    sheet.locator("button[name=stay]").click()
    expect(sheet.locator("#sync-state")).to_contain_text("not saved yet. Kept on this tablet")
    assert stack.health().status_code == 503

    stack.start("postgres")
    job.assert_recalculated()
    expect(results.locator("#outage")).to_have_count(0)
    expect(results.get_by_text("out of date")).to_have_count(0)
    expect(sheet.locator("#sync-state")).to_have_text("All saved.")
    other.assert_recalculated()
    form.reload()
    expect(form.get_by_text("Typed during the outage").first).to_be_visible()
    assert len(stack.rows(f"SELECT 1 FROM attachments_attachment WHERE run_id = {other.run}")) == 1


def test_postgres_crashes_between_storing_the_signed_file_and_naming_it(stack, job):
    with stack.connect() as database:
        with stack.gate.holding(job.sign):
            database.execute("BEGIN; LOCK TABLE reports_report IN SHARE MODE")
        wait_for(lambda: [file for file in job.files() if file.suffix == ".pdf"])
        crash_postgres(stack)
    stack.start("postgres")
    job.assert_issued_once()


def test_each_task_delivered_twice(stack, job):
    def deliver_again(kind):
        with Celery(broker=stack.env["REDIS_URL"], set_as_current=False) as app:
            sent = app.send_task("fluebook.run_job", [job.work(kind).id], queue="fluebook-slow")
        client = Redis.from_url(stack.env["REDIS_URL"])
        for unread in (
            partial(client.lrange, "fluebook-slow", 0, -1),
            partial(client.hvals, "unacked"),
        ):
            wait_for(lambda unread=unread: sent.id not in str(unread()))

    with stack.gate.holding(job.sign):
        deliver_again(SIGN)
    job.assert_issued_once()
    deliver_again(SIGN)
    job.press("release")
    job.wait_until("tell client")
    deliver_again("tell client")
    job.open_form("withdraw", "signatory")({"reason": "Wrong stack."})
    job.wait_until("tell client")
    assert [subject.split()[-1] for subject in stack.mail] == ["released", "withdrawn"]
    work = job.work(SIGN)
    assert work.attempts - work.postponements == 1


def test_two_sign_at_once_while_a_third_edits(stack, job):
    first, second = job.ready_pen(), job.ready_pen("second signatory")
    edit = partial(job.open_form("sheet", "technician"), {"meter_factor": NEW_FACTOR})
    sent = []
    with ThreadPoolExecutor() as pool:
        # The first signature has passed every check, and has yet to freeze the programme.
        with stack.holding("runs_signedresult", lambda: sent.append(pool.submit(first))):
            sent += [pool.submit(second), pool.submit(edit)]
            wait_for(lambda: len(stack.rows("SELECT 1 FROM pg_locks WHERE NOT granted")) >= 3)
        signed, too_late, edited = (each.result() for each in sent)
    assert [each.status_code for each in (signed, too_late, edited)] == [302, 409, 409]
    assert "already been signed" in too_late.text
    assert "part of a signed report" in edited.text
    assert f'value="{NEW_FACTOR}"' in edited.text
    job.assert_issued_once()
    job.assert_volume(VOLUME)


def test_an_edit_that_gets_in_just_before_the_signature_stops_it(stack, job):
    sign, sent = job.ready_pen(), []
    with ThreadPoolExecutor() as pool:
        with stack.holding("runs_run", lambda: sent.append(pool.submit(job.edit))):
            sent.append(pool.submit(sign))
            wait_for(lambda: len(stack.rows("SELECT 1 FROM pg_locks WHERE NOT granted")) >= 2)
        _, signature = (each.result() for each in sent)
    assert signature.status_code == 409
    job.assert_recalculated()
    job.assert_not_issued()


def test_a_signature_cancelled_under_the_worker_issues_nothing(stack, job):
    with stack.gate.holding(job.sign):
        refused = job.open_form("sheet", "technician")({"meter_factor": NEW_FACTOR})
        assert "part of a signed report" in refused.text
        assert job.press("report-cancel").status_code == 302
        job.edit()
    job.wait_until(SIGN)
    job.assert_not_issued()
    assert job.files() == []
    job.assert_recalculated()


def test_the_store_fails_under_an_upload_and_a_draft(stack, job):
    upload, render = job.ready_photograph(), job.open_form("report", "manager")
    attachments = f"SELECT title FROM attachments_attachment WHERE run_id = {job.run}"
    with stack.without_store():
        refused = upload()
        assert refused.status_code == 503
        assert "or is full. Nothing that you just sent was saved" in refused.text
        assert stack.rows(attachments) == []
        assert render({}).status_code == 302
        job.wait_to_read("The file store is not available", "report")
        assert stack.health().json()["jobs_retrying"] == 1
    assert upload().status_code == 302
    assert stack.rows(attachments) == [("Port A",)]
    job.wait_until("render draft")
    (draft,) = job.files("drafts")
    assert job.get("report-draft").content == draft.read_bytes()
    assert "24.56" in pdf.text_of(draft)


def test_the_authority_fails_and_then_the_disk_fills_halfway_through_the_signed_file(stack, job):
    def limit_files(size):
        for pid in stack.family("worker"):
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    stack.gate.broken = True
    job.sign()
    job.wait_to_read("The time-stamp authority sent an answer that is not", "report")
    job.assert_not_issued()
    with stack.gate.holding(lambda: None):
        stack.gate.broken = False
        limit_files(20_000)
    try:
        wait_for(lambda: "file store" in job.work(SIGN).error)
    finally:
        limit_files(resource.RLIM_INFINITY)
    job.assert_issued_once()


def test_a_job_that_never_ends_is_ended_and_in_the_end_given_up(stack, job):
    def on_its_last_attempt():
        job.edit()
        queued = job.work("calculate").id
        stack.rows(f"UPDATE core_job SET attempts = 2 WHERE id = {queued} RETURNING id")
        stack.start("worker", stack.command("worker", FLUEBOOK_JOB_SECONDS="2"))

    stack.stop("worker")
    with stack.holding("runs_calculation", on_its_last_attempt):
        job.wait_until("calculate", "failed")
    assert "The worker stopped each time" in job.get("test").text
    stack.stop("worker")
