from config.method_docs import pages
from tests.services import ROOT


def test_generated_pages_match_the_declarations():
    stale = [path.name for path, text in pages(ROOT / "docs") if path.read_text("utf-8") != text]
    assert stale == [], "Run `make docs`."
