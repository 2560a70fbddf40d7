"""What a report holds, and where. One signed report is rendered, and read in many ways."""

import json
import re

import pytest
import segno
from pypdf import PdfReader

from config import cli
from reports.pdf.branding import colours
from reports.pdf.pades import sign_pdf
from reports.pdf.render import RenderError, as_html, render
from reports.pdf.verifying import verify
from tests import pdf
from tests.certificates import identity
from tests.methods.support import CASE_NAMES, CASES, case, changed, demo_file
from tests.reports.reading import output, pages_of, picture_of, plain, words_of
from tests.reports.samples import CHECK_URL, SIGNATURE, bare, full

MILLIMETRE = 72 / 25.4


@pytest.fixture(scope="module")
def progress():
    return []


@pytest.fixture(scope="module")
def report(tmp_path_factory, progress):
    content, files = full(demo_file("diesel-boiler"), case("epa-5h"))
    drawn = render(content | {"paper": "a4"}, SIGNATURE, files=files, progress=progress.append)
    path = tmp_path_factory.mktemp("document") / "report.pdf"
    path.write_bytes(sign_pdf(drawn, identity("Firm").pkcs12, "The signatory"))
    return path


@pytest.fixture(scope="module")
def pages(report):
    return pages_of(report)


@pytest.fixture(scope="module")
def bookmarks(report):
    reader = PdfReader(report)

    def flat(items):
        for item in items:
            if isinstance(item, list):
                yield from flat(item)
            else:
                yield item.title, reader.get_destination_page_number(item) + 1

    return list(flat(reader.outline))


def test_pdfsig_and_verify_accept_a_report_with_appended_pages_and_attachments(report):
    assert pdf.is_validly_signed(report)
    assert "Turned table" in pdf.text_of(report)
    assert verify(report.read_bytes()).verified
    assert json.loads(pdf.attachment_of(report, 2).read_bytes()) == case("epa-5h")


def test_the_parts_come_in_order(bookmarks):
    wanted = [
        *("Cover", "Certification", "Contents", "Revision 2: what changed", "Summary"),
        *("1.1 Source and process", "1.2 Sampling location", "1.3 Method", "1.4 Results by run"),
        *("1.5 Uncertainty", "1.6 Quality checks", "1.7 Deviations and reasons"),
        *("Test 2. EPA Method 5H", "Appendix A. Worked calculations"),
        *("Appendix B. Uncertainty: method and tolerances", "Appendix C. Field sheets"),
        *("C.1.3 Run 3", "Appendix D. Weighings and blanks", "D.3 Blanks"),
        *("Appendix E. Calibrations", "Appendix F. Chain of custody"),
        *("Appendix G. Process data, notes and photographs", "Appendix H. Supporting documents"),
        *("H.1 Port photograph", "H.2 Meter certificate"),
    ]
    assert [title for title, _ in bookmarks if title in wanted] == wanted


def test_bookmarks_and_contents_lead_to_their_headings_and_none_is_stranded(bookmarks, pages):
    contents = pages[1] + pages[2]
    for title, number in bookmarks[1:]:
        *body, _footer = pages[number - 1]
        assert any(title.startswith(line) and len(line) >= min(len(title), 30) for line in body)
        assert body[-1] != title or title == "H.1 Port photograph"  # which a picture follows
        if title not in ("Certification", "Contents") and not re.match(r"\w\.\d+\.\d", title):
            assert f"{title} {number}" in contents


def test_every_page_is_numbered_and_the_end_is_marked_last(pages):
    for number, lines in enumerate(pages, 1):
        assert "Report J1-R2" in lines
        assert lines[-1] == f"Example Mill Page {number} of {len(pages)}"
    assert pages[-1][-3:-1] == ["Turned table", "End of report J1-R2"]


def test_nothing_crosses_a_margin(report):
    assert "(A4)" in output("pdfinfo", report)
    words = [word for page in words_of(report) for word in page]
    assert len(words) > 5000
    left, right = 17 * MILLIMETRE - 0.5, 193 * MILLIMETRE + 0.5
    assert [word for word in words if word.left < left or word.right > right] == []


def test_it_says_what_it_was_given(report):
    text = pdf.text_of(report)
    for words in (
        "Issued 2026-03-20 14:05 CDT",
        "Reviewed by The manager, 2026-03-19 09:30 CDT.",
        "Accredited to ISO/IEC 17025",
        CHECK_URL,
        "replaces report J1-R1, signed 2026-03-16",
        "The meter factor was copied wrongly.",
        "Run 1 Meter factor 0.978 0.987",
        "10.42 30 Within the limit ±",  # as the testing firm published
        "Read its result together with section 1.7.",
        "A.2 Test 2: EPA Method 5H",
        "FRS number 110000000000",
        "SCC 1-02-002-02",
        "The runs agree with each other.",
        "The record was kept on paper.",
        "A1 6.5 4 47.2 207 14 14",
        "AC-7 0.20",
        "F-5 2026-03-11 09:00 CDT Technician Analyst",
        "Pitot coefficient ±",
    ):
        assert words in text
    assert "Draft" not in text
    assert "U+" not in text


def test_figures_stand_under_their_headings(report):
    page = next(page for page in words_of(report) if "47.2" in [word.text for word in page])
    at = next(word for word in page if word.text == "47.2")
    heading = next(word for word in page if word.text == "ΔH" and word.top < at.top)
    below = sorted((w for w in page if w.text == "41.3" and w.top > at.top), key=lambda w: w.top)
    assert [word.right for word in (at, *below[:7])] == pytest.approx([heading.right] * 8, abs=0.4)


def test_the_printed_qr_code_is_that_of_the_address(report):
    cover = picture_of(report, 1, 144).convert("L")
    beside = next(word for word in words_of(report)[0] if word.text == "Check")
    matrix = segno.make_qr(CHECK_URL, error="m").matrix
    left, top, pitch = 17 * MILLIMETRE, beside.top - 0.9, 28 * MILLIMETRE / len(matrix)

    def is_dark(column, row):
        x, y = left + pitch * (column + 0.5), top + pitch * (row + 0.5)
        return cover.getpixel((int(2 * x), int(2 * y))) < 128

    seen = [[is_dark(column, row) for column in range(len(matrix))] for row in range(len(matrix))]
    assert seen == [list(map(bool, row)) for row in matrix]


def test_progress_counts_the_pages(report, pages, progress):
    laid_out = [int(text.split()[-1]) for text in progress if text.startswith("Laying out page")]
    assert laid_out == list(range(1, len(pages) + 1))
    assert progress[-1] == "Appending the uploaded documents"


@pytest.mark.parametrize("name", CASE_NAMES)
def test_every_case_shows_each_result_and_check_and_has_no_empty_section(name):
    content = bare(case(name))
    markup, result = as_html(content), content["tests"][0]["result"]
    text = plain(markup)
    for row in (row for group in result["table"] for row in group["rows"]):
        shown = (
            " ".join(["*"] * cell["left_out"] + [cell["mark"], cell["figure"]])
            if cell["figure"]
            else "–"
            for cell in (*row["runs"], row["average"])
        )
        assert " ".join(f"{row['unit']} {' '.join(shown)}".split()) in text
    words = set(text.split())
    for check in (check for scope in (result, *result["runs"]) for check in scope["checks"]):
        assert set(f"{check['title']} {check['clause']} {check['observed']}".split()) <= words
    assert "U+" not in text
    assert "does not get these results" not in text
    assert 'class="cells"' not in markup
    assert all(a < b for a, b in re.findall(r"</h([1-4])><h([1-4])", markup))
    for absent in ("Calibrations", "Chain of custody", "Supporting documents", "Revision"):
        assert f". {absent}" not in text


@pytest.mark.parametrize("name", ["epa-17", "epa-5i", "epa-5h", "eps-55-i", "dilution-protocol"])
def test_a_run_with_no_readings_is_reported_as_having_no_result(name):
    limits = [{"result": "pm_rate", "value": "1 kg/h"}]
    text = plain(as_html(bare(case(name) | {"runs": [{"id": "1"}], "limits": limits})))
    assert re.search("kg/h none 1 No verdict", text)
    assert "the limit" not in text.partition("Runs and checks")[0].partition("Decision rule")[0]


def test_many_runs_continue_in_further_tables():
    test_file = demo_file("diesel-boiler")
    test_file["runs"] = [test_file["runs"][n % 3] | {"id": str(n + 1)} for n in range(9)]
    text = plain(as_html(bare(test_file))).partition("Reference conditions:")[2]
    rows = re.findall(r"at reference O₂ mg/m³ ((?:10\.\d\d ?)+)", text)
    assert [len(row.split()) for row in rows[:3]] == [4, 4, 2]
    assert rows[2].split() == ["10.70", "10.42"]


def test_the_summary_gives_uncertainty_as_a_share_since_a_limit_has_its_own_unit():
    limits = [{"result": "pm_concentration", "value": "0.001 gr/dscf"}]
    text = plain(as_html(bare(case("epa-5-diesel-boiler") | {"limits": limits})))
    # 8.893 mg/m³ is 0.003886 gr/dscf, at 2288.35 mg/m³ to one.
    share = re.search(r"gr/dscf 0\.003886 0\.001 Exceeds the limit ± ([\d.]+) %", text)[1]
    assert re.search(rf"8\.893 (± [\d.]+ ){{3}}± [\d.]+ \({share} %\)", text)


def test_the_firms_tolerances_are_used_and_stated():
    tolerances = {"pitot": {"tolerance": "9 %", "basis": "Wind tunnel report 7"}}
    text = plain(as_html(bare(case("epa-5-diesel-boiler")) | {"tolerances": tolerances}))
    assert re.search(r"Pitot coefficient ± 9 %[ a-z]* Wind tunnel report 7", text)
    assert re.search(r"Filterable PM mass rate Pitot coefficient \d\d\.\d %;", text)


def test_results_that_this_engine_does_not_get_have_no_uncertainty_beside_them():
    content = bare(case("epa-5-diesel-boiler"))
    other = changed(case("epa-5-diesel-boiler"), {"runs.0.meter_factor": 1.02})
    content["tests"][0]["file"] = json.dumps(other)
    text = plain(as_html(content))
    assert "8.789" in text
    assert "No uncertainty is stated" in text
    assert "±" not in text.partition("Quality checks Counted")[0]


def test_a_pale_brand_colour_is_darkened_for_text():
    band, text = colours("#ffff00")
    assert band == "#ffff00"
    assert max(bytes.fromhex(text[1:])) <= 0x7A  # #7a7a00 has a contrast of 4.5 with white
    assert colours("#123456") == ("#123456", "#123456")


def test_the_command_takes_the_paper(tmp_path):
    source, path = str(CASES / "epa-4-wet-bulb.json"), tmp_path / "out.pdf"
    for paper, units, size in (("letter", "metric", "(letter)"), ("a4", "us", "(A4)")):
        cli.main(["report", source, "-o", str(path), "--paper", paper, "--units", units])
        assert size in output("pdfinfo", path)
    with pytest.raises(RenderError, match="letter or a4"):
        as_html(bare(case("epa-4-wet-bulb")) | {"paper": "a4; background: red"})
