import re
from functools import cache

from scripts.pictures import PICTURES
from tests.services import ROOT

DOCS = ROOT / "docs"
PAGES = {ROOT / "README.md", *DOCS.rglob("*.md")}


@cache
def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def links_of(page):
    """Each relative link or picture, as its file and its anchor."""
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub("`[^`]*`", "", prose_of(page))):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def test_every_link_anchor_and_picture_resolves():
    broken = [
        f"{page.relative_to(ROOT)} links to {file}#{anchor}"
        for page in PAGES
        for file, anchor in links_of(page)
        if not file.exists() or (anchor and anchor not in anchors_of(file))
    ]
    assert broken == []


def test_the_index_links_to_every_page():
    index = DOCS / "README.md"
    assert PAGES - {file for file, _ in links_of(index)} == {index, ROOT / "README.md"}


def test_every_screenshot_is_shown_and_can_be_retaken():
    stored = set(DOCS.rglob("*.png"))
    assert stored == {DOCS / "pictures" / f"{each.file}.png" for each in PICTURES}
    assert stored <= {file for page in PAGES for file, _ in links_of(page)}
