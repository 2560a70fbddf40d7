"""Reports with every optional part filled in. All of it is invented."""

import base64
import hashlib
import io

from PIL import Image, ImageDraw
from pypdf import PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    NumberObject,
    TextStringObject,
)

from methods.engine import calculate
from methods.output.document import describe, usual_system
from reports.pdf.content import chapter_of, lone_test, report_content, shortfalls

CHECK_URL = "https://reports.example/check/Zk3vQ8wN1xT5bR7yL2mC9a/"
SIGNATURE = {
    "name": "The signatory",
    "at": "2026-03-20 14:05 CDT",
    "subject": "CN=Example Stack Testing",
    "issuer": "CN=Example Stack Testing",
    "fingerprint": "ab" * 32,
    "self_signed": True,
    "reviewer": "The manager",
    "reviewed_at": "2026-03-19 09:30 CDT",
}


def described(test_file):
    outcome = calculate(test_file)
    return describe(outcome, usual_system(outcome))


def bare(test_file, name="sample"):
    return lone_test(test_file, described(test_file), name)


def picture(size, kind="PNG"):
    image = Image.new("RGB", size, "#dfe8dd")
    ImageDraw.Draw(image).ellipse((0, 0, *size), fill="#2f6b4f")
    image.save(saved := io.BytesIO(), kind)
    return saved.getvalue()


def pdf_object(value):
    if isinstance(value, dict):
        return DictionaryObject({NameObject(key): pdf_object(v) for key, v in value.items()})
    if isinstance(value, list):
        return ArrayObject(map(pdf_object, value))
    if isinstance(value, str):
        return NameObject(value) if value.startswith("/") else TextStringObject(value)
    if isinstance(value, int | float):
        return NumberObject(value) if isinstance(value, int) else FloatObject(value)
    return value


HELVETICA = {"/Font": {"/F": {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}}}


def stream(writer, drawing, entries=None):
    made = DecodedStreamObject()
    made.set_data(drawing.encode())
    made.update(pdf_object(entries or {}))
    return writer._add_object(made)


def add_page(writer, words, box=(0, 0, 612, 792), rotation=0):
    """An opaque page that reads upright in a viewer, with `words` in its middle."""
    left, bottom, right, top = box
    turn = {0: "1 0 0 1", 90: "0 1 -1 0", 180: "-1 0 0 -1", 270: "0 -1 1 0"}[rotation]
    page = writer.add_blank_page(100, 100)
    drawing = (
        f"1 1 0.9 rg {left} {bottom} {right - left} {top - bottom} re f 0 g BT /F "
        f"{min(right - left, top - bottom) / 30} Tf {turn} {(left + right) / 2} "
        f"{(bottom + top) / 2} Tm ({words}) Tj ET"
    )
    entries = {"/MediaBox": list(box), "/Rotate": rotation, "/Resources": HELVETICA}
    page.update(pdf_object(entries | {"/Contents": stream(writer, drawing)}))
    return page


def written(writer):
    writer.write(saved := io.BytesIO())
    return saved.getvalue()


def certificate():
    writer = PdfWriter()
    add_page(writer, "Upright certificate")
    add_page(writer, "Turned table", rotation=90)
    return written(writer)


def uploaded(*documents):
    """The appendices and the files, from (title, kind, bytes)."""
    appendices = [
        {"title": title, "kind": kind, "sha256": hashlib.sha256(data).hexdigest()}
        for title, kind, data in documents
    ]
    return appendices, {hashlib.sha256(data).hexdigest(): data for _, _, data in documents}


def _facts(given):
    return [{"label": label, "text": text} for label, text in given.items()]


def _table(title, labels, rows):
    columns = [{"label": label, "unit": unit} for label, unit in labels.items()]
    return {"title": title, "columns": columns, "rows": rows}


def _chapter(test_file):
    result = described(test_file)
    reasons = [(each, "The record was kept on paper.") for each in shortfalls(result)]
    return chapter_of(test_file, result, reasons, "A water-tube boiler raising process steam.") | {
        "source_facts": _facts({"Controls": "Fabric filter", "SCC": "1-02-002-02"}),
        "narrative": {
            "process": "The unit was held at full load for every run.",
            "location": "Two ports on the stack, reached from a fixed platform.",
            "methods": "",
        },
        "attachments": [
            {
                "run": test_file["runs"][0]["id"],
                "title": "Steam log",
                "text": "From the control room.",
                "rows": [["Time", "Steam, t/h"], ["08:00", "41.5"], ["08:15", "42.0"]],
                "jpeg": "",
            }
        ],
    }


def full(*test_files, documents=None):
    """The content, and its files."""
    appendices, files = uploaded(
        *documents
        or (
            ("Port photograph", "image", picture((1200, 800), "JPEG")),
            ("Meter certificate", "pdf", certificate()),
        )
    )
    content = report_content(
        number="J1-R2",
        title="Annual compliance test",
        purpose="To show compliance with the particulate limit of the operating permit.",
        facility={"name": "Example Mill", "address": "1 Mill Road\nExampleton", "permit": "P-17"},
        firm={"name": "Example Stack Testing", "address": "2 Works Lane", "contact": "555-0100"},
        client={"name": "Example Paper", "address": "3 High Street", "contact": ""},
        labs=["Example Laboratory"],
        tests=[_chapter(each) for each in test_files],
    )
    change = {"test": "Boiler", "where": "Run 1", "label": "Meter factor"}
    return content | {
        "branding": {
            "logo": base64.b64encode(picture((300, 120))).decode(),
            "colour": "#2f6b4f",
            "accreditation": "Accredited to ISO/IEC 17025, certificate 0000",
        },
        "check_url": CHECK_URL,
        "facts": _facts({"FRS number": "110000000000", "Responsible official": "Mill manager"}),
        "dates": _facts({"Sampling": "2026-03-10", "Analysis": "2026-03-12 to 2026-03-14"}),
        "narrative": {
            "introduction": "The client asked for three runs.\n\nThe agency did not attend.",
            "discussion": "The runs agree with each other.",
            "certification": "I certify that this report is true and complete.",
        },
        "blanks": [_table("Acetone", {"Lot": "", "Residue": "mg"}, [["AC-7", "0.20"]])],
        "calibrations": [
            {"title": "Meter box MB-1", "items": _facts({"Y": "0.987", "Due": "May"})}
        ],
        "custody": [
            _table(
                "Containers",
                {"Container": "", "When": "", "From": "", "To": ""},
                [[f"F-{n}", "2026-03-11 09:00 CDT", "Technician", "Analyst"] for n in range(6)],
            )
        ],
        "appendices": appendices,
        "revision": {
            "number": 2,
            "replaces": "J1-R1",
            "replaced_signed": "2026-03-16",
            "reason": "The meter factor was copied wrongly.",
            "changes": [change | {"before": "0.978", "after": "0.987"}],
        },
    }, files
