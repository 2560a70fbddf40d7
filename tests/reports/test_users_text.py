"""Whatever a user types is printed as text, within the page, and is never fetched."""

import logging
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import weasyprint
from pypdf import PdfReader

from reports.pdf import fonts, tables
from reports.pdf.render import _fetcher_of, render
from tests import pdf
from tests.methods.support import case, changed
from tests.reports.reading import output, pages_of, plain, words_of
from tests.reports.samples import SIGNATURE, bare, certificate, full, picture

LONG_WORD = "W" * 300
NO_FONT_HAS = "\U000323af"  # the last of the rare ideographs


@pytest.fixture(scope="module")
def server():
    asked = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Recorder) as listening:
        threading.Thread(target=listening.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{listening.server_port}/", asked
        listening.shutdown()


@pytest.fixture(scope="module")
def private(tmp_path_factory):
    path = tmp_path_factory.mktemp("private") / "own.png"
    path.write_bytes(picture((77, 33)))
    return path.as_uri()


def with_text(data, text):
    if isinstance(data, dict):
        return {key: each if key == "jpeg" else with_text(each, text) for key, each in data.items()}
    if isinstance(data, list):
        return [with_text(each, text) for each in data]
    return text if isinstance(data, str) else data


def everywhere(text, short):
    """A report with `text` in every place where a user can type."""
    about = dict.fromkeys(("title", "facility", "source", "condition"), short)
    changes = {"about": about, "runs.0.id": short[:20], "runs.0.points.0.id": short[:20]}
    limits = [{"result": "pm_concentration", "value": "1 gr/dscf", "citation": short}]
    test_file = changed(case("epa-17"), changes) | {"limits": limits}
    content, files = full(test_file, documents=[(short, "pdf", certificate())])
    typed = ("purpose", "narrative", "facts", "blanks", "custody", "revision", "check_url")
    named = ("number", "title", "firm", "client", "facility", "labs", "dates", "calibrations")
    content |= {key: with_text(content[key], text) for key in typed}
    content |= {key: with_text(content[key], short) for key in named}
    content["branding"] |= {"colour": text, "accreditation": text}
    chapter = content["tests"][0]
    for key in ("description", "narrative", "source_facts", "attachments"):
        chapter[key] = with_text(chapter[key], text)
    chapter["shortfalls"] = [each | {"reason": text} for each in chapter["shortfalls"]]
    return content, with_text(SIGNATURE, short), files


def test_markup_is_printed_and_nothing_is_fetched(server, private, tmp_path):
    address, asked = server
    short = f'"</text><b>&amp;)\\ <img src="{address}">'
    text = (
        f'{short}</style></title><img src="{private}"><link rel="attachment" href="{private}">'
        f'<image href="{address}"/>"; }} body {{ background: url({address}) }} {{{{ number }}}}'
    )
    content, signature, files = everywhere(text, short)
    (path := tmp_path / "report.pdf").write_bytes(render(content, signature, files=files))
    assert asked == []
    logo_only = [line.split()[3:5] for line in output("pdfimages", "-list", path).splitlines()[2:]]
    assert logo_only == [["300", "120"]]
    assert output("pdfdetach", "-list", path).startswith("3 embedded files")
    printed = pdf.text_of(path)
    assert printed.count(short) > 50
    assert 'Run "</text><b>&amp;)' in printed  # in a plot's legend too
    assert "{{ number }}" in printed
    reader = PdfReader(path)
    assert (reader.metadata.title, reader.metadata.author) == (f"{short}: {short}", short)
    titles = [item.title for item in reader.outline if not isinstance(item, list)]
    assert f"Test 1. {short}, {short}, EPA Method 17" in titles


def test_the_fetcher_refuses_even_if_markup_got_through(server, private):
    address, asked = server
    for url in (address, private):
        page = weasyprint.HTML(string=f'<img src="{url}">', url_fetcher=_fetcher_of({}))
        with pytest.raises(weasyprint.urls.FatalURLFetchingError):
            page.render()
    assert asked == []
    weasyprint.HTML(string=f'<img src="{address}">').render()
    assert asked.pop() == "/"  # so the server would have noticed


def test_long_words_wrap_and_no_character_becomes_an_empty_box(tmp_path, caplog):
    text = f"Łódź Ψ Ж {NO_FONT_HAS}\u202e\x07 {LONG_WORD}"
    content, signature, files = everywhere(text, f"Łódź {NO_FONT_HAS} {LONG_WORD}"[:120])
    content["facts"] += [{"label": "Hebrew", "text": f"שלום {LONG_WORD}"}]
    with caplog.at_level(logging.WARNING, "weasyprint"):
        (path := tmp_path / "report.pdf").write_bytes(render(content, signature, files=files))
    assert caplog.messages == []  # WeasyPrint warns of each glyph that it lacks
    printed = pdf.text_of(path)
    assert "Łódź Ψ Ж [U+323AF][U+202E][U+0007]" in printed
    assert "is printed as its Unicode number" in printed
    *_, first, second = pages_of(path)
    assert any(line.startswith("H.1") for line in first)
    assert "Upright certificate" in first
    assert "Turned table" in second
    words = [word for page in words_of(path) for word in page]
    assert [word for word in words if word.left < 47.6 or word.right > 564.4] == []


def test_right_to_left_text_cannot_swap_the_figures_beside_it(tmp_path):
    content = bare(case("epa-4-wet-bulb"))
    columns = [{"label": label, "unit": ""} for label in ("Who", "First", "Second")]
    content["custody"] = [{"title": "", "columns": columns, "rows": [["שלום", "1111", "2222"]]}]
    (path := tmp_path / "report.pdf").write_bytes(render(content))
    right = {word.text: word.right for word in words_of(path)[-1]}
    assert [right["1111"], right["2222"]] == pytest.approx([right["First"], right["Second"]], abs=1)


def test_a_table_too_wide_for_the_page_continues_with_its_first_column():
    figures = [f"{n}.123456" for n in range(100, 130)]
    drawn = tables.table(["Time", *map(str, range(30))], [["08:00", *figures]], "lr")
    words = plain(f"<body>{drawn}").split()
    assert [word for word in words if "." in word] == figures
    assert words.count("08:00") == words.count("Time") > 1


def test_without_the_reports_font_tables_have_real_cells(monkeypatch):
    caches = (fonts._face, fonts._is_measurable, fonts.width)
    monkeypatch.setenv("PATH", "")
    try:
        for each in caches:
            each.cache_clear()
        assert '<td class="right">1.5</td>' in tables.table(["A", "B"], [["x", "1.5"]], "lr")
    finally:
        for each in caches:
            each.cache_clear()
