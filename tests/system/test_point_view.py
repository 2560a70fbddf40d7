"""The table of points on a tablet, and one point at a time on a phone."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.methods.support import case, changed
from tests.system import tablets
from tests.system.tablets import no_network, type_in
from tests.system.test_accessibility import RULES

page = tablets.page

PHONE = {"width": 390, "height": 844}


def box(page, name):
    return page.locator(f'[id="{name}"]')


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def accessibility_faults(page):
    found = Axe().run(page, options={"runOnly": RULES}).response["violations"]
    return [
        f"{node['target']}: {node['failureSummary']}" for each in found for node in each["nodes"]
    ]


def is_on_top(locator):
    return locator.evaluate(
        """element => {
          const { x, y, width, height } = element.getBoundingClientRect();
          return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
        }"""
    )


def test_headings_and_the_points_name_stay_in_sight(world, page):
    test_file = case("eps-55-i")
    points = [{"id": f"A{n}", "duration": "5 min"} for n in range(60)]
    run = world.test(changed(test_file, {"runs.0.points": points})).runs.first()
    page.set_viewport_size({"width": 820, "height": 1100})
    page.goto(run.edit_url)
    last_column = page.locator("[data-grid=points] th").last
    page.locator("[data-grid=points] tbody tr").nth(50).locator("input").last.focus()
    page.wait_for_function("() => parseFloat(document.querySelector('.grid thead').style.top) > 0")
    assert page.locator("[data-grid=points] .scroll").evaluate("each => each.scrollLeft") > 0
    assert is_on_top(last_column)
    assert is_on_top(box(page, "points.50.id"))
    for _ in range(30):
        page.keyboard.press("ArrowUp")
    page.evaluate("() => new Promise(requestAnimationFrame)")
    assert is_on_top(page.locator(":focus"))


def test_a_run_is_typed_one_point_at_a_time_on_a_phone_with_no_network(world, page):
    test = world.test()
    page.goto(f"/tests/{test.pk}/runs/new/")
    expect(box(page, "points.1.dp")).to_be_visible()
    press(page, "One point at a time")
    page.set_viewport_size(PHONE)
    expect(page.locator("#offline-state")).to_contain_text("ready to work offline")
    box(page, "meter_read_at").select_option("start")
    header = {"barometric_pressure": "29.5", "static_pressure": "0"}
    type_in(page, header | {"assumed.moisture": "8", "assumed.o2": "7", "assumed.co2": "12"})
    readings = {"dp": "0.8", "dh": "1.9", "stack_temperature": "300", "meter_reading": "100"}

    with no_network(page.context):
        type_in(page, {f"points.0.{name}": text for name, text in readings.items()})
        type_in(page, {"points.0.meter_inlet_temperature": "5"})
        press(page, "Change the number's sign")
        expect(page.locator("[data-figure=target_dh]")).not_to_have_text("—")
        press(page, "Next point")
        expect(page.locator("#guided-point")).to_have_text("A2")
        expect(box(page, "points.0.dp")).to_be_hidden()
        type_in(page, {"points.1.meter_reading": "103.5"})
        expect(page.locator("#guidance")).to_contain_text("Point isokinetic, A1")
        expect(page.locator("[data-figure=isokinetic]")).not_to_have_text("—")
        page.reload()
        expect(page.locator("#point-place")).to_have_text("A2 · 2 of 12")

    expect(page.locator("#sync-state")).to_have_text("All saved.")
    sheet = test.runs.get(label="4").sheet
    assert sheet["meter_read_at"] == "start"
    assert sheet["points"][0]["meter_inlet_temperature"] == "-5 degF"
    assert sheet["points"][1]["meter_reading"] == "103.5 ft3"

    meter = box(page, "points.1.meter_reading")
    expect(meter).to_have_attribute("inputmode", "decimal")
    assert meter.bounding_box()["height"] >= 56
    shown = meter.evaluate("box => ({ ...box.parentElement.dataset })")
    assert shown == {"label": "Meter reading at start", "unit": "ft³"}
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    assert accessibility_faults(page) == []


def test_a_fault_at_a_point_out_of_sight_is_shown_and_a_warning_stops_one_save(world, page):
    run = world.test().runs.first()
    page.set_viewport_size(PHONE)
    page.goto(run.edit_url)
    expect(page.locator("#point-place")).to_have_text("B6 · 12 of 12")
    type_in(page, {"points.11.dp": "0.8O"})
    press(page, "Previous")
    press(page, "Save and see results")
    expect(box(page, "points.11.dp")).to_be_focused()
    expect(box(page, "points.11.dp.note")).to_be_visible()
    press(page, "Previous")
    expect(box(page, "points.11.dp.note")).to_be_hidden()
    assert accessibility_faults(page) == []
    press(page, "B6")
    type_in(page, {"points.11.dp": "18"})
    press(page, "Save and see results")
    expect(box(page, "points.11.dp.note")).to_contain_text("unusual")
    expect(page.locator("#sync-state")).to_have_text("All saved.")
    press(page, "Save and see results")
    page.wait_for_url(f"**{run.get_absolute_url()}")
