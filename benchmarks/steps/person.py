"""A person at a browser, who gets about by visible links alone, and whose every step is counted."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from playwright.sync_api import Locator, Page, Request


@dataclass
class Tally:
    pages: int = 0
    forms: int = 0
    fields: int = 0
    # One line for each page and form, in order.
    trail: list[str] = field(default_factory=list)
    pictures: Path | None = None

    def start(self, pictures: Path | None) -> None:
        self.pages = self.forms = self.fields = 0
        self.trail, self.pictures = [], pictures


class Person:
    """A page is a page that the person asked for. One that refreshes itself is not counted."""

    def __init__(self, page: Page, tally: Tally) -> None:
        self.page, self.tally = page, tally
        self._requests: list[Request] = []
        self._counts_forms = self._counts_the_rest = True
        page.on("request", lambda request: self._requests.append(request))

    @contextmanager
    def uncounted(self, *, forms_alone: bool = False) -> Iterator[None]:
        """For what the count leaves out: field-sheet saves, point readings and weighings."""
        self._counts_forms, self._counts_the_rest = False, forms_alone
        try:
            yield
        finally:
            self._counts_forms = self._counts_the_rest = True

    def arrive(self, address: str) -> None:
        """By an address that was handed over: the console's, or an invitation's."""
        self.page.goto(address)
        self._count_page("arrive")

    def refresh(self) -> None:
        self.page.reload()
        self._count_page("refresh")

    def click(self, *names: str | re.Pattern[str], within: str = "body") -> None:
        for name in names:
            self.settle()
            scope = self.page.locator(within)
            link, button = (
                scope.get_by_role(role, name=name, exact=True) for role in ("link", "button")
            )
            target = link.or_(button).first
            if target.get_attribute("popovertarget"):
                target.click()
                continue
            self._requests.clear()
            with self.page.expect_navigation():
                target.click()
            moves = (each for each in self._requests if each.is_navigation_request())
            self.tally.forms += self._counts_forms and any(each.method == "POST" for each in moves)
            self._count_page(name if isinstance(name, str) else name.pattern.lstrip("^"))

    def next_step(self, label: str) -> None:
        """Takes the step that the page offers, which must be the one expected."""
        self.click(re.compile(f"^{label}"), within=".next-step")

    def settle(self) -> None:
        self.page.locator("main .stale").first.wait_for(state="detached")

    def box(self, name: str) -> Locator:
        by_label = self.page.get_by_label(name, exact=True)
        return self.page.locator(f'[name="{name}"]').or_(by_label).first

    def fill(self, values: Mapping[str, str | bool | Path]) -> None:
        for name, value in values.items():
            box = self.box(name)
            self.tally.fields += self._counts_the_rest
            if isinstance(value, bool):
                box.set_checked(value)
            elif isinstance(value, Path):
                box.set_input_files(value)
            elif box.evaluate("box => box.tagName") == "SELECT":
                box.select_option(value)
            else:
                box.fill(value)

    def send(self, values: Mapping[str, str | bool | Path], button: str = "Save") -> None:
        self.fill(values)
        self.click(button)
        if refusals := self.page.locator("form .error, .notice.error").all_inner_texts():
            raise AssertionError(f"“{button}” was refused at {self.page.url}: {refusals}")

    def _count_page(self, how: str) -> None:
        if not self._counts_the_rest:
            return
        tally = self.tally
        tally.pages += 1
        counts = f"{tally.pages:3} {tally.forms:3} {tally.fields:4}"
        tally.trail.append(f"{counts}  {how} → {self.page.title()}")
        if tally.pictures:
            self.settle()
            self.page.screenshot(path=tally.pictures / f"{tally.pages:03}.png", full_page=True)
