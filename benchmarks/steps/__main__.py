"""Counts the pages, forms and fields of three jobs in Chromium: `python -m benchmarks.steps`."""

import argparse
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.steps import jobs
from benchmarks.steps.person import Person, Tally
from tests.services import FLUEBOOK, program, site

# The most pages, forms and fields allowed.
FIRST, REPEAT, CYCLONES = (85, 38, 250), (25, 12, 100), (75, 32, 250)


def walk(browser: Browser, folder: Path, pictures: Path | None, show_trail: bool) -> bool:
    tally, met = Tally(), []

    def new_person() -> Person:
        page = browser.new_context(locale="en-US", timezone_id="America/Chicago").new_page()
        page.set_default_timeout(120_000)
        page.on("dialog", lambda dialog: dialog.accept())
        return Person(page, tally)

    @contextmanager
    def counting(name: str, allowed: tuple[int, int, int]) -> Iterator[None]:
        tally.start(pictures and pictures / name)
        try:
            yield
        finally:
            if show_trail:
                print(*tally.trail, sep="\n")
        counts = (tally.pages, tally.forms, tally.fields)
        met.append(all(count <= most for count, most in zip(counts, allowed, strict=True)))
        figures = zip(counts, allowed, ("pages", "forms", "fields"), strict=True)
        said = ", ".join(f"{count} {what} of {most}" for count, most, what in figures)
        print(f"{name}: {said}{'' if met[-1] else ': TOO MANY'}", flush=True)

    with site([FLUEBOOK, "serve"], folder) as (address, console):
        (token,) = re.findall(r"^[0-9a-f]{32}$", console, re.MULTILINE)
        with counting("first", FIRST):
            firm = jobs.first(address, token, new_person)
        with counting("repeat", REPEAT):
            jobs.repeat(firm, folder)
        with counting("cyclones", CYCLONES):
            jobs.cyclones(firm)
    return all(met)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", type=Path, metavar="FOLDER", help="keep one of each page")
    parser.add_argument("--trail", action="store_true", help="list every page on the way")
    options = parser.parse_args()
    chromium = program(os.environ.get("CHROMIUM"), "google-chrome", "chromium-browser", "chromium")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        met = walk(browser, Path(folder), options.pictures, options.trail)
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
