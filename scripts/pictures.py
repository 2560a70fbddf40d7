"""Retakes the manual's screenshots from a fresh demo on loopback: `make pictures`."""

import io
import os
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

from PIL import Image
from playwright.sync_api import Browser, Page, sync_playwright

from tests import services

FOLDER = services.ROOT / "docs" / "pictures"
WIDTH, COLOURS = 1200, 256


class Picture(NamedTuple):
    """`steps` lead from the role's first page, and are separated by " > ".

    A step clicks the first link or button that starts with its text, types (`LABEL=TEXT`), clicks a
    CSS selector (`css:SELECTOR`), or waits for some text (`wait:TEXT`).
    """

    file: str
    role: str
    steps: str
    height: int = 640
    width: int = WIDTH


_JOB = "Coal boiler test (invented"
_TEST = f"{_JOB} > Coal boiler (invented)"
_WORKING = "css:a.number > css:dialog summary > css:dialog details .equation"
_SHEET = "Run 2 > Edit field sheet"
_ONE_POINT = "Assumed moisture=10 > One point at a time > Previous"
_RESULTS = "Enter an outside lab's results"
_WEIGH = "Balance=AB-1 > Start > Filter or beaker ID=F-0104 > Mass (g)=0.3712 > Record"
_DRAFT = "css:main .actions a:text-is('Report') > Render the draft > wait:Read the draft PDF"
_FAIL_AND_ACCEPT = (
    "Nozzle diameter=0.23 > Save > Coal boiler (invented) > css:summary:has-text('Isokinetic')"
    " > css:details[open] [value=accept] > Reason=The agency accepts this run. > Show the effect"
)
_REPEAT = "Coal boiler test of 2025 > Repeat this programme"

# They are taken in order, so a picture shows what the steps of earlier ones saved.
PICTURES = (
    Picture("admin-firm", "admin", "Firm", 620),
    Picture("admin-settings", "admin", "Firm > Settings", 760),
    Picture("test-page", "manager", f"Coal boiler test of 2025 > Coal boiler > {_WORKING}"),
    Picture("manager-programme", "manager", _JOB),
    Picture("manager-due", "manager", "Reports due", 450),
    Picture("manager-lab-results", "manager", f"Paired trains > Samples > {_RESULTS}", 700),
    Picture("technician-sheet", "technician", f"{_TEST} > {_SHEET} > Assumed moisture=10", 800),
    Picture("one-point", "technician", f"{_TEST} > {_SHEET} > {_ONE_POINT}", 800, 390),
    Picture("technician-samples", "technician", f"{_JOB} > Samples", 580),
    Picture("analyst-queue", "analyst", "Lab"),
    Picture("analyst-bench", "analyst", f"Lab > Start weighing > {_WEIGH}"),
    Picture("supervisor-release", "supervisor", "Lab > Job DEMO-2"),
    Picture("supervisor-charts", "supervisor", "Lab > Balances, solvents and charts", 500),
    Picture("signatory-report", "signatory", f"{_JOB} > {_DRAFT}"),
    Picture("viewer-reports", "viewer", "Reports", 360),
    Picture("viewer-facility", "viewer", "Reports > Plant B", 680),
    Picture("remove-run", "manager", f"{_TEST} > Run 2 > Remove this run", 720),
    Picture("manager-repeat", "manager", _REPEAT, 720),
    Picture("deciding", "manager", f"{_TEST} > {_SHEET} > {_FAIL_AND_ACCEPT}", 800),
)


def _starting(text: str) -> re.Pattern[str]:
    return re.compile(rf"^\s*{re.escape(text)}")


def _do(page: Page, step: str) -> None:
    if step.startswith("css:"):
        page.locator(step.removeprefix("css:")).first.click()
    elif step.startswith("wait:"):
        page.get_by_text(step.removeprefix("wait:")).first.wait_for()
    elif "=" in step:
        label, _, text = step.partition("=")
        page.get_by_label(_starting(label)).filter(visible=True).first.fill(text)
    else:
        name = _starting(step)
        link, button = page.get_by_role("link", name=name), page.get_by_role("button", name=name)
        link.or_(button).first.click()
    page.wait_for_load_state()


def _take(picture: Picture, browser: Browser, address: str, printed: str) -> None:
    (login,) = re.findall(rf"^ +{picture.role} +(\S+) +(\S+)$", printed, re.MULTILINE)
    with browser.new_context(
        viewport={"width": picture.width, "height": picture.height}
    ) as context:
        page = context.new_page()
        page.goto(address)
        entering = [f"E-mail address={login[0]}", f"Password={login[1]}", "css:main button"]
        for step in (*entering, *picture.steps.split(" > ")):
            _do(page, step)
        page.wait_for_load_state("networkidle")
        page.mouse.move(0, 0)
        shot = Image.open(io.BytesIO(page.screenshot(animations="disabled"))).convert("RGB")
    small = shot.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    small.save(FOLDER / f"{picture.file}.png", optimize=True)


def main() -> None:
    chromium = services.program(
        os.environ.get("CHROMIUM"), "google-chrome", "chromium-browser", "chromium"
    )
    with (
        tempfile.TemporaryDirectory() as folder,
        services.site([services.FLUEBOOK, "demo"], Path(folder)) as (address, printed),
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-lcd-text"])
        for picture in PICTURES:
            print(picture.file, flush=True)
            _take(picture, browser, address, printed)


if __name__ == "__main__":
    main()
