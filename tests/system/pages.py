"""What a person does on a page."""

import re

PASSWORD = "a long test password"


def click(page, *names):
    for name in names:
        link, button = (
            page.get_by_role(role, name=name, exact=True) for role in ("link", "button")
        )
        link.or_(button).first.click()
        page.wait_for_load_state()


def fill(page, values):
    """By label, or by the name of the box where a label is not enough."""
    for name, value in values.items():
        box = page.get_by_label(name, exact=True).or_(page.locator(f'[name="{name}"]')).first
        if box.evaluate("box => box.tagName") == "SELECT":
            box.select_option(value)
        else:
            box.fill(str(value))


def save(page, values, button="Save"):
    fill(page, values)
    click(page, button)


def download(page, name, path):
    with page.expect_download() as started:
        page.get_by_role("link", name=name).first.click()
    started.value.save_as(path)
    return path


def demo_login(visit, address, console, role, **options):
    email, password = re.search(rf"({role}@\S+) +(\S+)", console).groups()
    page = visit(address, **options)
    save(page, {"username": email, "password": password}, "Log in")
    return page


def decide(page, cause, choice, reason, **more):
    """From a test's page, through the effect, and back."""
    box = page.locator(f'[data-cause="{cause}"]')
    box.locator("summary").click()
    box.get_by_label(choice).check()
    fill(box, {"Reason": reason, **more})
    click_within(box, "Show the effect")
    click(page, "Save")
    page.locator(".stale").wait_for(state="detached")


def click_within(box, name):
    box.get_by_role("button", name=name).click()
    box.page.wait_for_load_state()


def attest_the_rest(page, reason):
    page.locator("#decisions").wait_for()
    waiting = page.locator("[data-cause]").filter(has_text="to decide")
    while waiting.count():
        decide(page, waiting.first.get_attribute("data-cause"), "Attest", reason)
