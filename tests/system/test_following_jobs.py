"""A page follows its job, and reloads when that is done."""

from django.urls import reverse
from playwright.sync_api import expect

from core import jobs
from reports import drafting
from reports.revisions import report_of
from tests.system.tablets import log_in


def test_a_finished_draft_reloads_the_page(world, quick_pdfs, live_server, visit):
    programme = world.test().programme
    drafting.request_draft(report_of(programme), {}, world.users["manager"], live_server.url)
    page = visit(live_server.url + reverse("report", args=[programme.pk]))
    log_in(page, "manager")
    draft = page.get_by_role("link", name="Read the draft PDF")
    expect(draft).to_be_hidden()
    jobs.run_queued()
    expect(draft).to_be_visible()
