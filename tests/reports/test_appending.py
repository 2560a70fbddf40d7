"""Uploaded PDFs and pictures in a report."""

import io

import pytest
from pypdf import PdfReader, PdfWriter

from reports.pdf.pades import sign_pdf
from reports.pdf.render import RenderError, as_html, render
from tests import pdf
from tests.certificates import identity
from tests.methods.support import case
from tests.reports.reading import output, pages_of, picture_of, words_of
from tests.reports.samples import (
    HELVETICA,
    add_page,
    bare,
    certificate,
    pdf_object,
    picture,
    stream,
    uploaded,
    written,
)

SHAPES = {
    "Quarter": {"rotation": 90},
    "Half": {"rotation": 180},
    "Threequarter": {"rotation": 270, "box": (-200, 300, 395, 1142)},
    "Poster": {"box": (0, 0, 4000, 2500)},
    "Label": {"box": (0, 0, 200, 150)},
}


def odd_pages():
    writer = PdfWriter()
    for words, shape in SHAPES.items():
        add_page(writer, words, **shape)
    return written(writer)


def busy_form():
    """Signed, with a script, a link, an embedded file, fields and a hidden layer."""
    writer = PdfWriter()
    page = add_page(writer, "Form")
    script = {"/S": "/JavaScript", "/JS": "app.alert('LEFT-BEHIND')"}
    layer = writer._add_object(pdf_object({"/Type": "/OCG", "/Name": "Old values"}))

    def look(words, more=None):
        entries = {"/Subtype": "/Form", "/BBox": [0, 0, 200, 20], "/Resources": HELVETICA}
        return stream(writer, f"BT /F 12 Tf 2 5 Td ({words}) Tj ET", entries | (more or {}))

    def annotation(kind, top, entries):
        box = {"/Subtype": kind, "/Rect": [100, top - 20, 300, top]}
        return writer._add_object(pdf_object(box | entries))

    drawn = {"/FT": "/Tx", "/T": "Y", "/V": "0.987", "/AP": {"/N": look("0.987", {"/AA": script})}}
    fields = [
        annotation("/Widget", 700, drawn | {"/AA": {"/K": script}}),
        annotation("/Widget", 650, {"/FT": "/Tx", "/T": "Cp", "/V": "0.84"}),
    ]
    others = [
        annotation("/Link", 600, {"/A": {"/S": "/URI", "/URI": "https://LEFT-BEHIND.example/"}}),
        annotation("/Stamp", 550, {"/F": 2, "/AP": {"/N": look("Hidden")}}),
        annotation("/Stamp", 500, {"/AP": {"/N": look("Layered", {"/OC": layer})}}),
    ]
    page.update(pdf_object({"/Annots": fields + others, "/AA": {"/O": script}}))
    layers = {"/OCGs": [layer], "/D": {"/OFF": [layer]}}
    writer.root_object.update(pdf_object({"/AcroForm": {"/Fields": fields}}))
    writer.root_object.update(pdf_object({"/OCProperties": layers, "/OpenAction": script}))
    writer.add_attachment("test-1.json", b"LEFT-BEHIND")
    return sign_pdf(written(writer), identity("Calibration laboratory").pkcs12, "Their signatory")


def with_uploads(*documents):
    appendices, files = uploaded(*documents)
    return bare(case("epa-4-wet-bulb")) | {"appendices": appendices}, files


@pytest.fixture(scope="module")
def draft(tmp_path_factory):
    content, files = with_uploads(("Shapes", "pdf", odd_pages()), ("Busy", "pdf", busy_form()))
    path = tmp_path_factory.mktemp("appending") / "draft.pdf"
    path.write_bytes(render(content, files=files))
    return path


def test_turned_and_odd_pages_stand_upright_on_pages_of_the_report(draft):
    assert len({tuple(page.mediabox) for page in PdfReader(draft).pages}) == 1
    pages, width = pages_of(draft), float(PdfReader(draft).pages[0].mediabox.width)
    for n, (name, words) in enumerate(zip(SHAPES, words_of(draft)[-6:-1], strict=True)):
        (word,) = (word for word in words if word.text == name)
        assert word.right - word.left > word.bottom - word.top
        assert word.left == pytest.approx(width / 2, abs=1)  # and so it runs to the right
        lines = pages[n - 6]
        assert lines[0].endswith("sample Draft, not signed")
        assert lines[-1].endswith(f"Page {len(pages) - 5 + n} of {len(pages)}")
    assert pages[-1][-2] == "End of report sample"


def test_the_draft_mark_lies_over_an_opaque_page(draft):
    middle = picture_of(draft, len(pages_of(draft)) - 4).crop((200, 250, 400, 550))
    (_, paper), (covered, mark) = sorted(middle.getcolors(10_000), reverse=True)[:2]
    assert paper == pytest.approx((255, 255, 230), abs=1)
    assert covered > 2000
    assert mark[0] > mark[1] > mark[2]


def test_only_what_a_page_draws_is_taken(draft):
    assert "does not contain any signatures" in pdf.signature_of(draft)
    assert output("pdfinfo", "-js", draft) == ""
    assert output("pdfdetach", "-list", draft).startswith("3 embedded files")
    reader = PdfReader(draft)
    assert "/AcroForm" not in reader.root_object
    assert not reader.pages[-1].get("/Annots")
    objects = [reader.get_object(n) for n in range(1, reader.trailer["/Size"])]
    kept = [f"{each!r} {getattr(each, 'get_data', str)()!r}" for each in objects]
    assert any("0.987" in each for each in kept)
    assert [each for each in kept if "LEFT-BEHIND" in each or "/ByteRange" in each] == []


def test_what_was_filled_in_stays_and_what_was_hidden_stays_hidden(draft):
    text = " ".join(pages_of(draft)[-1])
    assert "0.987" in text
    assert "Entered on it, and not drawn: Cp: 0.84." in text
    assert "Hidden" not in text
    assert "Layered" not in text


def locked():
    writer = PdfWriter(clone_from=io.BytesIO(certificate()))
    writer.encrypt("password")
    return written(writer)


@pytest.mark.parametrize(
    ("kind", "data", "cause"),
    [
        ("pdf", certificate()[:400], "“Upload” cannot be read as a PDF"),
        ("pdf", locked(), "“Upload” cannot be read as a PDF"),
        ("pdf", written(PdfWriter()), "it has no pages"),
        ("image", picture((400, 400))[:300], "“Upload” is not a JPEG or PNG"),
        ("image", picture((400, 400), "JPEG")[:900], "“Upload” is not a JPEG or PNG"),
        ("image", b"<svg xmlns='http://www.w3.org/2000/svg'/>", "“Upload” is not a JPEG or PNG"),
    ],
    ids=["cut short", "locked", "empty", "cut PNG", "cut JPEG", "drawing"],
)
def test_an_upload_that_cannot_be_drawn_is_named_and_not_left_out(kind, data, cause):
    content, files = with_uploads(("Upload", kind, data))
    with pytest.raises(RenderError, match=cause):
        as_html(content, files=files)


def test_a_lost_or_altered_upload_is_refused():
    content, files = with_uploads(("Upload", "pdf", certificate()))
    for given in ({}, dict.fromkeys(files, odd_pages())):
        with pytest.raises(RenderError, match="“Upload” is lost or has been altered"):
            as_html(content, files=given)
