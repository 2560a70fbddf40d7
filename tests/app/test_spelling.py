"""The product's words follow the firm's country. Users' words, keys and addresses do not."""

import re
from html.parser import HTMLParser

import pytest
from django.template import Context, Template
from django.urls import reverse

from core.countries import Conventions, following
from core.spelling import respelled, spelled
from core.template_loader import with_spelling
from reports.drafting import Drafting
from reports.pdf.attached import attachments_of
from reports.pdf.render import as_html
from reports.revisions import report_of
from tests.app.test_access import routes
from tests.app.test_dates import move
from tests.app.test_every_page import pages_for, with_every_role
from tests.methods.support import demo_file

NOT_AMERICAN = re.compile(
    r".{0,30}(?:programme|vapour|colour|centre|fibre|analyse[dr]|isation|ised\b(?<!revised)"
    r"(?<!raised)|labelled|cancelled|sulph|metre|litre|licence).{0,30}",
    re.IGNORECASE,
)
OWN_WORDS = "Fibre Centre programme"


class Words(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.text = ""
        self.feed(re.sub(r"(?s)<(script|style|code)\b.*?</\1>", "", page))

    def handle_starttag(self, tag, attributes):
        read = ("title", "alt", "placeholder", "aria-label", "data-confirm")
        self.text += "".join(f"\n{value}\n" for name, value in attributes if name in read)

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize(
    ("spelling", "expected"),
    [
        ("british", "Programmes, programmed analyses, an analyser, SULPHATE, fibreglass licence"),
        ("american", "Programs, programmed analyses, an analyzer, SULFATE, fiberglass license"),
        ("canadian", "Programs, programmed analyses, an analyzer, SULPHATE, fibreglass licence"),
        ("australian", "Programs, programmed analyses, an analyser, SULPHATE, fibreglass licence"),
    ],
)
def test_each_country_has_its_spelling(spelling, expected):
    written = "Programmes, programmed analyses, an analyser, SULPHATE, fibreglass licence"
    assert spelled(written, spelling) == expected


def test_only_a_templates_prose_is_respelled():
    source = (
        '<a class="programme" {% if n > 1 %}id="colour" {% endif %}href="/programmes/" '
        'title="A programme {{ programme|default:"colour" }}">Programme {{ programme }}</a>'
        "<code>programme</code>"
    )
    with following(Conventions(spelling="american")):
        page = Template(with_spelling(source)).render(Context({"programme": "Fibre", "n": 2}))
    assert page == (
        '<a class="programme" id="colour" href="/programmes/" title="A program Fibre">'
        "Program Fibre</a><code>programme</code>"
    )


def test_results_keep_their_keys_and_what_the_user_typed():
    results = {"key": "water_vapour", "rows": ["Vapour volume", "Sulphate in the vapour"]}
    assert respelled(results, {"species": [{"name": "sulphate"}]}, "american") == {
        "key": "water_vapour",
        "rows": ["Vapor volume", "Sulphate in the vapor"],
    }


def test_no_page_of_a_us_firm_is_british(world, quick_pdfs):
    move(world.firm, "US")
    world.facility.name = OWN_WORDS
    world.facility.save()
    table, found, kept = routes(world), {}, set()
    for name, _, _, page in pages_for(with_every_role(world.users["analyst"], world), table):
        if page.get("Content-Type", "").startswith("text/html"):
            words = Words(page.text).text
            kept |= {name} if OWN_WORDS in words else set()
            if british := NOT_AMERICAN.findall(words.replace(OWN_WORDS, "")):
                found[name] = british
    assert found == {}
    assert {"facility", "programme", "test"} <= kept
    assert "/programmes/" in reverse("programme", args=[1])


def test_a_us_report_is_respelled_but_carries_the_same_files(world):
    test_file = demo_file("diesel-boiler")
    test_file["about"] = test_file.get("about", {}) | {"condition": OWN_WORDS}
    test = world.test(test_file)

    def content():
        test.programme.refresh_from_db()
        return Drafting(report_of(test.programme)).content

    before = content()
    move(world.firm, "US")
    after = content()
    assert "spelling" not in before
    assert attachments_of(after) == attachments_of(before)
    assert NOT_AMERICAN.findall(Words(as_html(before)).text.replace(OWN_WORDS, ""))
    words = Words(as_html(after)).text
    assert OWN_WORDS in words
    assert NOT_AMERICAN.findall(words.replace(OWN_WORDS, "")) == []
