"""What the headers and limits do in a real browser."""

from django.urls import reverse
from playwright.sync_api import expect

from accounts.membership import set_roles
from projects.models import Facility
from tests.services import wait_for
from tests.system import tablets
from tests.system.pages import click, fill, save
from tests.system.tablets import log_in
from tests.system.test_offline import open_sheet

page = tablets.page


def as_manager(page):
    click(page, "Log out")
    log_in(page, "manager")


def test_a_script_that_got_into_a_page_does_not_run_and_fails_any_test(page, visit):
    page.evaluate("""() => document.body.insertAdjacentHTML(
        "beforeend", "<button onclick='document.title = 1'>Injected</button>")""")
    click(page, "Injected")
    wait_for(lambda: page.title() and visit.errors)
    assert page.title() != "1"
    assert "Content Security Policy" in visit.errors.pop()


def test_the_draft_opens_in_the_browsers_own_viewer(world, page, tmp_path):
    programme = world.test("diesel-boiler").programme
    world.draft(programme)
    page.goto(reverse("report-draft", args=[programme.pk]))

    def pages_shown():
        page.wait_for_timeout(100)
        viewers = [each for each in page.frames if each.url.startswith("chrome-extension:")]
        return viewers and int(viewers[0].locator("#pagelength").inner_text() or 0)

    assert wait_for(pages_shown) > 1
    page.screenshot(path=tmp_path / "draft.png")


def test_the_api_documentation_needs_nothing_that_is_blocked(page):
    page.goto(reverse("api-docs"))
    page.get_by_text("/api/v1/me/").first.click()
    expect(page.get_by_text("Responses").first).to_be_visible()


def test_typing_outlives_a_refusal_but_no_page_outlives_the_log_out(world, page, settings):
    as_manager(page)
    page.goto("/facilities/new/")
    settings.REQUESTS_PER_MINUTE = 0.001
    save(page, {"name": "Kiln"})
    expect(page.get_by_role("heading", name="Too many requests")).to_be_visible()
    settings.REQUESTS_PER_MINUTE = 0
    page.reload()
    assert Facility.objects.filter(name="Kiln").count() == 1

    page.goto("/facilities/new/")
    fill(page, {"name": "Dryer"})
    click(page, "Facilities")
    page.go_back()
    expect(page.locator("[name=name]")).to_have_value("Dryer")
    click(page, "Facilities", "Log out")
    page.go_back()
    expect(page.get_by_role("heading", name="Log in")).to_be_visible()


def test_a_removed_members_tablet_drops_a_sheet_that_it_is_refused(world, page, tmp_path):
    run = world.test("diesel-boiler").runs.first()
    page.goto(run.get_absolute_url())
    click(page, "History")
    page.locator("summary").first.click()
    page.screenshot(path=tmp_path / "history.png")
    open_sheet(page, run.edit_url)
    kept = "path => caches.match(path, {ignoreVary: true}).then(Boolean)"
    assert page.evaluate(kept, run.edit_url)
    set_roles(world.firm, world.users["technician"], [])
    page.reload()
    expect(page.get_by_role("heading", name="Nothing is here")).to_be_visible()
    assert not page.evaluate(kept, run.edit_url)
