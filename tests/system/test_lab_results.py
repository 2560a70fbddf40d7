"""Pasting a lab's results in Chromium."""

from playwright.sync_api import expect

from core import jobs
from tests.app.test_outside_lab import Job, lab_report
from tests.app.world import PASSWORD
from tests.system.pages import click, save

PASTE = """(box, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  const options = { clipboardData, bubbles: true, cancelable: true };
  box.dispatchEvent(new ClipboardEvent("paste", options));
}"""
FROM_A_PDF = """Sample  Tare (g)  Final (g)  Net (mg)
Run 1 Filter 0.3712 0.3904 19.2
Run 1 Acetone rinse 140 mL 9.0
Acetone blank 200 mL 0.4
Page 1 of 2"""


def test_results_are_pasted_from_a_pdf_and_from_a_spreadsheet(world, live_server, visit):
    job = Job(world)
    page = visit(live_server.url + job.address)
    save(page, {"username": "manager@first.example", "password": PASSWORD}, "Log in")
    page.get_by_label("The lab's report", exact=True).set_input_files(
        {"name": "lab.pdf", "mimeType": "application/pdf", "buffer": lab_report().read()}
    )

    def net(run, contents):
        return page.get_by_label(f"Net mass, Run {run}: {contents}", exact=True)

    net(1, "Filter").evaluate(PASTE, FROM_A_PDF)
    expect(page.get_by_role("status")).to_contain_text("Found 3 masses")
    expect(page.get_by_role("status")).to_contain_text("“Page 1 of 2” It names no sample")

    # The column passes over each run's whole catch.
    net(2, "Filter").evaluate(PASTE, "<0.1\n9.0\n21.0\n8.0\n")
    page.on("dialog", lambda dialog: dialog.dismiss())
    net(3, "Acetone rinse").evaluate(PASTE, "1\n2\n3\n")
    page.get_by_label("Liquid volume, Run 2: Acetone rinse").focus()
    page.keyboard.type("140\n140")
    page.get_by_label("I attest").check()
    click(page, "Save")
    expect(page.get_by_text("attested for 3 runs")).to_be_visible()
    jobs.run_queued()
    # Each loses 0.4 × 140 / 200 = 0.28 mg to the blank.
    assert [round(each, 6) for each in job.each_run("pm_mass")] == [27.92, 8.82, 28.72]
