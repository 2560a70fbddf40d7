"""A page follows its job, and reloads when that is done."""

from django.urls import reverse
from playwright.sync_api import expect

from fluebook.core import jobs
from fluebook.reports import drafting
from fluebook.reports.revisions import report_of
from tests.system.tablets import log_in


def test_a_finished_draft_reloads_the_page_unless_that_would_wipe_typing(
    world, quick_pdfs, live_server, visit
):
    programme = world.test().programme
    drafting.request_draft(report_of(programme), {}, world.users["manager"], live_server.url)
    typing = visit(live_server.url + reverse("report", args=[programme.pk]))
    log_in(typing, "manager")
    reading = typing.context.new_page()
    reading.goto(typing.url)
    typing.get_by_label("Number of runs").fill("The plant shut down.")
    jobs.run_queued()

    expect(reading.get_by_role("link", name="Read the draft PDF")).to_be_visible()
    expect(typing.get_by_text("Finished. Save your typing")).to_be_visible()
    expect(typing.get_by_label("Number of runs")).to_have_value("The plant shut down.")
