"""From an empty installation to a client's download, in Chromium, with the embedded worker."""

import re

import pytest
from playwright.sync_api import expect

from tests import pdf
from tests.methods.support import case
from tests.services import FLUEBOOK, site
from tests.system.pages import PASSWORD, attest_the_rest, click, download, fill, save

RUNS = case("epa-5-us-units")["runs"][:3]
# The case's catches, as filter and beaker weights in grams. All runs share a blank of 0.6 mg.
MEDIA = {
    "F-1": (0.3710, 0.3902),
    "F-2": (0.3720, 0.3957),
    "F-3": (0.3730, 0.3920),
    "B-1": (68.4220, 68.4303),
    "B-2": (68.5220, 68.5293),
    "B-3": (68.6220, 68.6271),
    "B-4": (68.7220, 68.7226),
}
# (filter + rinse − 0.6 × 150/200) mg over the case's sample volumes, in gr/dscf.
AVERAGE = (27.05 / 1.3097 + 30.55 / 1.3175 + 23.65 / 1.2218) / 3 / 2288.35
COLUMNS = [
    "id",
    "duration",
    "meter_reading",
    "dp",
    "dh",
    "stack_temperature",
    "filter_temperature",
    "impinger_exit_temperature",
    "meter_inlet_temperature",
    "meter_outlet_temperature",
    "vacuum",
]
ACCOUNT = {"Password": PASSWORD, "Password again": PASSWORD}


def number(quantity):
    return str(quantity).split()[0]


def invite(visit, admin, role):
    click(admin, "Invite someone")
    admin.get_by_label(role.capitalize()).check()
    save(admin, {"E-mail address": f"{role}@story.example"}, "Create invitation")
    page = visit(admin.get_by_label("Invitation link").input_value())
    save(page, {"Your name": f"The {role}", **ACCOUNT}, "Join")
    click(admin, "Done")
    return page


def set_up_firm(visit, address, console):
    admin = visit(address)
    token = re.search(r"^[0-9a-f]{32}$", console, re.MULTILINE)[0]
    firm = {
        "token": token,
        "firm": "Story Testing",
        "Country": "GB",
        "Time zone": "America/Chicago",
    }
    save(admin, {**firm, "name": "The admin", "email": "admin@story.example", **ACCOUNT}, "Set up")
    click(admin, "Firm")
    people = {role: invite(visit, admin, role) for role in ("manager", "technician", "signatory")}
    for button, name, role in (
        ("Add a lab", "Story Lab", "analyst"),
        ("Add a client", "Story Mills", "viewer"),
    ):
        click(admin, "Firm", button)
        save(admin, {"Name": name})
        people[role] = invite(visit, admin, role)
    click(admin, "Firm", "Story Lab")
    return people | {"supervisor": invite(visit, admin, "supervisor")}


def plan(manager):
    click(manager, "Facilities", "Add a facility")
    save(manager, {"Name": "North plant"})
    click(manager, "Add a source")
    save(manager, {"Name": "Boiler 1", "Inside diameter": "60", "stack.diameter.unit": "in"})
    click(manager, "Add a programme")
    save(manager, {"Job number": "J-1", "Title": "Annual test"})
    click(manager, "Add a test", "EPA Method 5")
    limit = {
        "limits.0.result": "pm_concentration",
        "limits.0.value": "0.02",
        "limits.0.value.unit": "gr/dscf",
    }
    save(manager, {"Units": "us", **limit})


def weigh(analyst, day, stage):
    click(analyst, "Lab", "Start weighing")
    save(analyst, {"Date": day, "Balance": "AB-1", "Room temperature": "20.5"}, "Start")
    for time, drift, verdict in (("08:00", 0.0005, "weigh again"), ("14:00", 0, "constant")):
        for code, masses in MEDIA.items():
            analyst.get_by_label("Filter or beaker ID").focus()
            mass = f"{masses[stage == 'final'] + drift:.4f}"
            analyst.keyboard.type(f"{code}\n{mass}")
            analyst.keyboard.press("Tab")
            analyst.keyboard.type(f"{time}\n")
            expect(analyst.get_by_role("status")).to_contain_text(f"{code}, {mass} g: {verdict}.")
            analyst.wait_for_load_state()


def enter_run(technician, run):
    header = {name: number(value) for name, value in run.items() if isinstance(value, str | float)}
    fill(
        technician,
        header | {"gas.o2": number(run["gas"]["o2"]), "gas.co2": number(run["gas"]["co2"])},
    )
    rows = [[number(point[name]) for name in COLUMNS] for point in run["points"]]
    first = technician.get_by_label("Point, row 1", exact=True)
    if run["id"] == "1":
        first.focus()
        technician.keyboard.type("".join("\n".join(row) + "\n\n" for row in rows))
    else:
        first.evaluate(
            """(box, text) => {
                const clipboardData = new DataTransfer();
                clipboardData.setData("text/plain", text);
                box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
            }""",
            "\r\n".join("\t".join(row) for row in rows) + "\r\n",
        )
    for row, trap in zip((0, 3), run["moisture"], strict=True):
        fill(
            technician,
            {f"moisture.{row}.{name}": number(trap[name]) for name in ("initial", "final")},
        )
    for row, check in enumerate(run["leak_checks"]):
        fill(
            technician,
            {f"leak_checks.{row}.{name}": number(check[name]) for name in ("rate", "vacuum")},
        )
    click(technician, "Save and see results")
    expect(technician.locator("[data-result=velocity] a")).to_be_visible()


def add_containers(technician, run_id):
    click(technician, "Add the filter")
    save(technician, {"Filter ID": f"F-{run_id}"})
    click(technician, "Add the acetone rinse")
    save(technician, {"Beaker ID": f"B-{run_id}", "Liquid volume": "150"})
    if run_id == "1":
        click(technician, "Add the acetone blank")
        save(
            technician,
            {
                "Label": "Blank",
                "Beaker ID": "B-4",
                "Liquid volume": "200",
                "Solvent density": "0.79",
            },
        )
    expect(technician.locator("[data-check=acetone_blank_volume]")).to_be_visible()


def test_from_an_empty_installation_to_the_clients_download(visit, tmp_path):
    with site([FLUEBOOK, "serve"], tmp_path) as (address, console):
        people = set_up_firm(visit, address, console)
        manager, technician, signatory, analyst, viewer, supervisor = people.values()
        plan(manager)
        test_page = manager.url

        for kind in ("filter", "beaker"):
            click(analyst, "Lab", "Add filters or beakers")
            codes = "\n".join(code for code in MEDIA if code[0] == kind[0].upper())
            save(analyst, {"Kind": kind, "IDs": codes}, "Add")
        weigh(analyst, "2026-03-16", "tare")

        for run in RUNS:
            technician.goto(test_page)
            click(technician, "Add a run")
            enter_run(technician, run)
            add_containers(technician, run["id"])
        weigh(analyst, "2026-03-24", "final")

        technician.reload()
        mass = technician.locator(".columns:not(.stale) [data-result=pm_mass] a")
        expect(mass).to_have_text("23.65")
        expect(technician.locator("[data-check=isokinetic]")).to_contain_text("Method 5 §12.11.3")
        mass.click()
        working = technician.get_by_role("dialog")
        expect(working).to_contain_text("= 19 + 5.1 − 0.45")
        working.get_by_text("Filter gain").click()
        expect(working).to_contain_text("(0.3920 − 0.3730) × 1000")
        click(technician, "Close")

        for dp, status in (("9", "fail"), (number(RUNS[2]["points"][0]["dp"]), "pass")):
            click(technician, "Edit field sheet")
            save(technician, {"points.0.dp": dp}, "Save and keep typing")
            click(technician, "Run 3")
            expect(
                technician.locator(".columns:not(.stale) [data-check=isokinetic] .badge")
            ).to_have_text(status)

        manager.reload()
        verdict = manager.locator(".verdict")
        expect(verdict).to_contain_text("Within the limit")
        average = verdict.locator("a").inner_text()
        assert float(average) == pytest.approx(AVERAGE, rel=0.002)

        click(supervisor, "Lab", "Job J-1", "Release those ticked")
        expect(supervisor.get_by_role("status")).to_have_text("Released 7.")

        signatory.reload()
        click(signatory, "Annual test", "Report")
        signatory.get_by_text("need a decision or a reason").get_by_role("link").click()
        attest_the_rest(signatory, "Kept on paper at the office.")
        click(signatory, "J-1 Annual test", "Report", "Render the draft")
        expect(signatory.get_by_text("A second person must approve")).to_be_visible()
        manager.goto(signatory.url)
        click(manager, "Review…")
        manager.get_by_label("Approve this draft").check()
        save(manager, {"Comments": "Checked against the field sheets."}, "Send")
        signatory.reload()
        click(signatory, "Sign…")
        draft = signatory.get_by_role("link", name="Read the draft PDF").get_attribute("href")
        (tmp_path / "draft.pdf").write_bytes(signatory.request.get(address + draft).body())
        assert "Draft, not signed" in pdf.text_of(tmp_path / "draft.pdf")
        signatory.get_by_label("I have read this draft").check()
        signatory.get_by_label("I sign it without").check()
        save(signatory, {"Your password": PASSWORD}, "Sign")
        click(signatory, "Release to the client")

        click(viewer, "Log out")
        save(viewer, {"username": "viewer@story.example", "password": PASSWORD}, "Log in")
        report = download(viewer, "Download PDF", tmp_path / "report.pdf")
        assert viewer.goto(test_page).status == 404

    assert pdf.is_validly_signed(report)
    for words in (f"{average} 0.02 Within the limit", "Kept on paper", "signed by The signatory"):
        assert words in pdf.text_of(report)
    (kept,) = (tmp_path / "home" / "files" / "reports").rglob("*.pdf")
    assert kept.read_bytes() == report.read_bytes()
