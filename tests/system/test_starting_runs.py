"""Equipment and the next run's sheet, where the page's script takes part."""

from playwright.sync_api import expect

from tests.app.test_planning import new_test
from tests.app.trains import TRAIN_FORM, add_train, links, nozzle
from tests.system import tablets
from tests.system.tablets import no_network, type_in
from tests.system.test_offline import box, open_sheet, state

page = tablets.page


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_a_train_is_added_from_the_sheet_and_even_a_refused_box_is_kept(world, page):
    test = new_test(world, inputs={})
    open_sheet(page, f"/tests/{test.pk}/runs/new/")
    type_in(page, {"points.0.dp": "0.61", "points.1.dp": "0.6O"})
    press(page, "Save and add equipment")
    for name, text in TRAIN_FORM.items():
        field = page.locator(f'[name="{name}"]')
        field.select_option(text) if name.endswith("inspection") else field.fill(text)
    press(page, "Add and go back to the sheet")
    expect(box(page, "meter_factor")).to_have_value("1.000")
    expect(box(page, "register.kit")).to_have_value("Train 1")
    expect(box(page, "points.0.dp")).to_have_value("0.61")
    expect(box(page, "points.1.dp")).to_have_value("0.6O")
    assert len(links(test.runs.get())) == 6


def test_a_run_begun_offline_follows_the_last_one_saved(world, page):
    add_train(world)
    nozzle(world.firm, "N-312", "0.312")
    test = new_test(world, inputs={})
    new = f"/tests/{test.pk}/runs/new/"
    open_sheet(page, new)
    box(page, "register.kit").select_option("Train 1")
    box(page, "register.nozzle").select_option("N-312")
    expect(box(page, "meter_factor")).to_have_value("1.000")
    expect(box(page, "nozzle_diameter")).to_have_value("0.31200")
    press(page, "Save and keep typing")
    expect(state(page)).to_have_text("All saved.")
    page.wait_for_function("() => tablet.read('next sheet') === null")

    with no_network(page.context):
        page.goto(new)
        expect(box(page, "id")).to_have_value("2")
        expect(box(page, "register.nozzle")).to_have_value("N-312")
        type_in(page, {"points.0.dp": "0.61"})
    press(page, "Save and keep typing")
    expect(state(page)).to_have_text("All saved.")
    first, second = test.runs.all()
    assert links(second) == links(first) == ["MB-1", "N-312", "P-1", "FB-1", "TC-1", "BAR-1"]
