"""A plan typed in a real browser, opened down to its working, and turned into a run."""

from django.urls import reverse
from playwright.sync_api import expect

from tests.app.test_planning import new_test
from tests.app.world import PASSWORD


def test_from_a_traverse_to_a_run(world, live_server, visit):
    test = new_test(world, "otm-27", {"traverse.0.dp": None})
    page = visit(live_server.url + reverse("plan", args=[test.pk]))
    page.get_by_label("E-mail address").fill("technician@first.example")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_text("The plan is not finished. Needs: Δp.")).to_be_visible()
    page.get_by_role("link", name="Edit plan").click()
    page.locator("[name='traverse.0.dp']").fill("0.64")
    page.get_by_role("button", name="Save and see the plan").click()

    page.locator("#train a.number").first.click()
    expect(page.get_by_role("dialog")).to_contain_text("EPA draft Eq. 12")
    page.keyboard.press("Escape")
    page.on("dialog", lambda question: question.accept())
    page.get_by_role("button", name="Start a run").click()
    # 0.54 acfm at 53.8 ft/s wants 0.175 in, and the nearest usual size is 0.180.
    expect(page.locator("[name='nozzle_diameter']")).to_have_value("0.180")
