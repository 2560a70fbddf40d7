from django.urls import reverse

from tests.system.tablets import log_in


def test_each_decision_has_its_button_beside_it(world, quick_pdfs, live_server, visit):
    programme = world.test("diesel-boiler").programme
    world.draft(programme, approved=False)
    page = visit(live_server.url + reverse("report-review", args=[programme.pk]))
    log_in(page, "admin")
    for decision in ("Only comment", "Ask for changes", "Approve this draft"):
        button, label = page.get_by_label(decision), page.get_by_text(decision)
        assert label.bounding_box()["height"] < 2 * button.bounding_box()["height"]
        assert button.bounding_box()["width"] < 30
