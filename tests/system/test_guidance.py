"""The page's guidance against the server's calculation of the same readings."""

import math

import pytest
from playwright.sync_api import expect

from methods.engine import calculate
from tests.methods.support import REMOVE, case, changed, demo_file
from tests.methods.test_meter_reading import read_at_start, with_leak_check
from tests.system import tablets
from tests.system.tablets import type_in

page = tablets.page


def figures_at(page, row):
    page.locator(f'[id="points.{row}.dp"]').focus()
    shown = page.locator("[data-figure]").evaluate_all(
        "outputs => outputs.map(({ dataset }) => [dataset.figure, dataset.si])"
    )
    return {key: float(value) if value else None for key, value in shown}


def open_run(world, page, test_file, system):
    """With the moisture that the impingers will give as the assumption."""
    test_file = test_file | {"runs": test_file["runs"][:1]}
    sheet = calculate(test_file).runs[0].sheet
    page.goto(f"{world.test(test_file).runs.get().edit_url}?units={system}")
    type_in(page, {"assumed.moisture": repr(100 * float(sheet["moisture_measured"].value))})
    return sheet


def test_it_agrees_with_the_server(world, page):
    mid_run_check = {
        "when": "change",
        "rate": "0 cfm",
        "elapsed": "10 min",
        "meter_before": demo_file("coal-boiler")["runs"][0]["points"][1]["meter_reading"],
    }
    mid_run_check["meter_after"] = f"{float(mid_run_check['meter_before'].split()[0]) + 0.3} ft3"
    files = [
        (changed(demo_file("coal-boiler"), {"runs.0.leak_checks": [mid_run_check]}), "us"),
        (read_at_start(with_leak_check(case("epa-5-saturated"))), "us"),
        (read_at_start(case("eps-55-i")), "metric"),
        (changed(case("epa-5-saturated"), {"runs.0.points.-1.meter_reading": REMOVE}), "metric"),
        (case("epa-201a-with-202"), "us"),
        (changed(case("epa-201a-pm25-small-duct"), {"runs.0.dp_source": "traverse"}), "us"),
        (case("otm-27-nozzle-change"), "metric"),
        (case("iso-25597-cyclones"), "metric"),
        (case("eps-55-g-imperial"), "us"),
        (case("eps-55-h"), "metric"),
        (case("eps-55-i"), "metric"),
    ]
    for test_file, system in files:
        sheet = open_run(world, page, test_file, system)
        for row in (0, 2, len(test_file["runs"][0]["points"]) - 1):
            shown = figures_at(page, row)
            for name in ("isokinetic", "d50_pm10", "d50_pm25"):
                for key, step in ((name, f"points.{row}.{name}"), (f"run_{name}", name)):
                    if step in sheet:
                        wanted = pytest.approx(float(sheet[step].value), rel=1e-9)
                        assert shown[key] == wanted, (test_file["method"], row, key)


def test_target_dh_is_that_of_the_field_formula(world, page):
    """ΔH = 846.72 Dn⁴ ΔH@ Cp² (1 − Bws)² (Md/Ms) (Tm/Ts) (Ps/Pm) Δp, in inches and °R."""
    page.goto(f"/tests/{world.test().pk}/runs/new/")
    expect(page.locator("#guidance-needs")).to_contain_text("Assumed moisture")
    assumed = {"assumed.moisture": "10", "assumed.o2": "8", "assumed.co2": "12"}
    header = {"barometric_pressure": "29.5", "static_pressure": "0", "orifice_dh_at": "1.8"}
    point = {"dp": "0,8", "stack_temperature": "300", "meter_inlet_temperature": "70"}
    type_in(page, assumed | header | {"nozzle_diameter": "0.25", "pitot_coefficient": "0.84"})
    type_in(page, {f"points.0.{name}": text for name, text in point.items()})
    inches = figures_at(page, 0)["target_dh"] / 249.089
    gas = 0.9**2 * 30.24 / 29.016 * 530 / 760 * 29.5 / (29.5 + inches / 13.6)
    # The formula's constant is rounded from 528 °R, 29.92 inHg and 85.49.
    assert inches == pytest.approx(846.72 * 0.25**4 * 1.8 * 0.84**2 * gas * 0.8, rel=0.005)

    type_in(page, {"meter_start": "100", "points.0.dh": "1.9", "points.0.meter_reading": "103"})
    expect(page.locator("#guidance-warnings")).to_contain_text(
        "Run isokinetic is below 90 % after A1, with 11 more to sample. Sample faster"
    )
    type_in(page, {"points.0.dp": "1,234"})
    expect(page.locator("[data-figure=target_dh]")).to_have_text("—")
    expect(page.locator("#guidance-needs")).to_contain_text("cannot use “1,234”")


def test_a_cyclone_sampled_at_its_target_cuts_at_its_size_and_is_timed(world, page):
    page.clock.install()
    sheet = open_run(world, page, case("epa-201a-pm25-small-duct"), "us")
    run = calculate(case("epa-201a-pm25-small-duct")).runs[0].run
    mean_dwell = float(sheet["sampling_time"].value) / len(run.points)
    mean_dp = float(sheet["mean_root_dp"].value) ** 2
    type_in(page, {"assumed.dwell": f"{mean_dwell} s", "assumed.dp": f"{mean_dp} Pa"})
    type_in(page, {"orifice_dh_at": "1.8 inH2O"})
    shown, point = figures_at(page, 0), run.points[0]
    assert shown["dwell"] == pytest.approx(float(sheet["points.0.dwell_due"].value))

    # Method 5 Eq. 5-15, in its printed units, gives the volume that this ΔH passes.
    dh, md = shown["target_dh"] / 249.089, 1000 * float(sheet["dry_molar_mass"].value)
    pressure = float(run.barometric_pressure.value) / 3386.39 + dh / 13.6
    cfm = math.sqrt(0.0319 * 1.8 * point.meter_temperature.value * 29 * dh / (1.8 * pressure * md))
    metered = cfm * 0.0283168 / 60 * point.duration.value / run.meter_factor.value
    reading = f"{run.meter_start.value + metered} m3"
    type_in(page, {"points.0.dh": f"{dh} inH2O", "points.0.meter_reading": reading})
    assert figures_at(page, 0)["d50_pm25"] == pytest.approx(2.5e-6, rel=0.002)

    page.get_by_role("button", name="Start").click()
    page.reload()
    expect(page.locator("#timer-label")).to_contain_text(f"Timing {point.id}")
    page.clock.fast_forward(round(shown["dwell"] + 8) * 1000)
    expect(page.locator("#timer-label")).to_have_text(f"Time is up at {point.id}")
