import io
import json
import zlib

import pytest
from asn1crypto import pkcs12 as asn1_pkcs12
from cryptography.hazmat.primitives.serialization import PrivateFormat, pkcs12
from PIL import Image
from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, NumberObject, StreamObject

from reports import key_files, keys
from reports.pdf.appending import append, foreign_pages
from reports.pdf.attached import MANIFEST, MANIFEST_FORMAT
from reports.pdf.verifying import verify
from reports.writeups.files import Unfit, logo_from, printable_from
from runs.attachments.photographs import NotAPhotograph, picture_from
from tests.certificates import identity
from tests.limits.capped import capped, refusal


def written(writer):
    writer.write(file := io.BytesIO())
    return file.getvalue()


def blank(pages):
    writer = PdfWriter()
    for _ in range(pages):
        writer.add_blank_page(100, 100)
    return writer


def spaces(writer, megabytes):
    packer = zlib.compressobj(1)
    packed = [packer.compress(b" " * 1_000_000) for _ in range(megabytes)]
    stream = StreamObject()
    stream.set_data(b"".join(packed) + packer.flush())
    stream[NameObject("/Filter")] = NameObject("/FlateDecode")
    return writer._add_object(stream)


def drawing(pages, megabytes, times=1):
    writer = blank(pages)
    stream = spaces(writer, megabytes)
    for page in writer.pages:
        page[NameObject("/Contents")] = ArrayObject([stream] * times)
    return written(writer)


def with_pictures(count, megabytes):
    writer = blank(1)
    one = spaces(writer, megabytes).get_object()
    copies = {}
    for n in range(count):
        copy = StreamObject()
        copy.set_data(one.get_data())
        copy.update(one)
        copies[NameObject(f"/P{n}")] = writer._add_object(copy)
    resources = DictionaryObject({NameObject("/XObject"): DictionaryObject(copies)})
    writer.pages[0][NameObject("/Resources")] = resources
    return written(writer)


def a_billion_pages():
    writer = blank(1)
    node = writer.pages[0].indirect_reference
    for _ in range(30):
        branch = {"/Type": NameObject("/Pages"), "/Kids": ArrayObject([node, node])}
        branch["/Count"] = NumberObject(1)
        node = writer._add_object(DictionaryObject({NameObject(k): v for k, v in branch.items()}))
    writer.root_object[NameObject("/Pages")] = node
    return written(writer)


PDFS = {
    "pages": (lambda: written(blank(201)), "at most 200"),
    "a tree of pages": (a_billion_pages, "at most 200"),
    "unpacked": (lambda: with_pictures(101, 10), "over 1 GB"),
    "one page's drawing": (lambda: drawing(1, 80), "over 70 MB"),
    "one drawing many times on a page": (lambda: drawing(1, 10, times=5000), "over 70 MB"),
    "one drawing on every page": (lambda: drawing(200, 10), "over 70 MB"),
}


@pytest.mark.parametrize("name", PDFS)
def test_a_pdf_beyond_a_limit_is_refused_at_upload(name):
    make, cause = PDFS[name]
    assert cause in refusal(Unfit, printable_from, make(), seconds=15)


@pytest.mark.parametrize(("pages", "megabytes"), [(200, 0), (1, 69)])
def test_the_largest_pdf_is_appended(pages, megabytes):
    def appended(upload):
        host = blank(printable_from(upload).pages)
        for page in host.pages:
            page[NameObject("/Contents")] = spaces(host, 0)
        placed = [(n, (0, 0, 90, 90), each) for n, each in enumerate(foreign_pages(upload, "A"))]
        report = PdfReader(io.BytesIO(append(written(host), placed)))
        return sum("/Supplied" in page["/Resources"]["/XObject"] for page in report.pages)

    assert capped(appended, drawing(pages, megabytes), seconds=30) == pages


def listing(tests):
    entries = [{"file": f"t{n}", "results": f"r{n}"} for n in range(tests)]
    manifest = {"format": MANIFEST_FORMAT, "number": "1", "engine": "1", "tests": entries}
    return json.dumps(manifest).encode()


def carrying(manifest, tests=0, megabytes=0):
    writer = blank(1)
    writer.add_attachment(MANIFEST, manifest)
    stream = spaces(writer, megabytes)
    for n in range(tests):
        writer.add_attachment(f"t{n}", b"").pdf_object["/EF"][NameObject("/F")] = stream
    return written(writer)


REPORTS = {
    "tests": (lambda: carrying(listing(100_000)), "more than 400 tests"),
    "nesting": (lambda: carrying(b"[" * 100_000), "32 levels"),
    "values": (lambda: carrying(b"[" + b"[]," * 9_000_000 + b"1]"), "1,000,000 values"),
    "a test file": (lambda: carrying(listing(1), 1, 11), "limit of 10 MB"),
    "one attachment": (lambda: carrying(listing(1), 1, 100), "larger than 32 MB"),
    "attachments": (lambda: carrying(listing(100), 100, 30), "200 MB in all"),
    "attachments each too large": (lambda: carrying(listing(100), 100, 80), "200 MB in all"),
}


@pytest.mark.parametrize("name", REPORTS)
def test_a_report_beyond_a_limit_is_not_verified(name):
    make, cause = REPORTS[name]
    assert cause in capped(lambda pdf: " ".join(verify(pdf).problems), make(), seconds=15)


def picture(mode, size, kind, **options):
    Image.new(mode, size).save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def with_scans(count):
    jpeg = picture("L", (4000, 4000), "JPEG", progressive=True)
    return jpeg[:-2] + jpeg[jpeg.rindex(b"\xff\xda") : -2] * count + jpeg[-2:]


@pytest.mark.parametrize(
    ("take", "kind"), [(picture_from, NotAPhotograph), (logo_from, Unfit), (printable_from, Unfit)]
)
def test_a_picture_beyond_a_limit_is_refused(take, kind):
    for size in ((10_000, 6001), (20_000, 10_000)):
        assert "60 megapixels" in refusal(kind, take, picture("1", size, "PNG"), megabytes=50)
    assert "1,000 scans" in refusal(kind, take, with_scans(50_000))


@pytest.mark.parametrize(("mode", "kind"), [("RGB", "JPEG"), ("RGBA", "PNG")])
def test_the_largest_picture_is_reduced(mode, kind):
    upload = picture(mode, (10_000, 6000), kind, compress_level=1)
    reduced = capped(picture_from, upload, megabytes=700, seconds=30)
    assert Image.open(io.BytesIO(reduced)).size == (1600, 960)


def key_file(rounds):
    firm = identity("Firm")
    encryption = PrivateFormat.PKCS12.encryption_builder().kdf_rounds(rounds).build(b"secret")
    return pkcs12.serialize_key_and_certificates(None, firm.key, firm.certificate, [], encryption)


def test_the_rounds_of_a_key_file_are_counted():
    """The key and the certificate are each encrypted, and the whole has a checksum."""
    archive = key_file(600_000)
    checksum = asn1_pkcs12.Pfx.load(archive)["mac_data"]["iterations"].native
    assert key_files.rounds_in(archive) == 2 * 600_000 + checksum
    assert key_files.rounds_in(b"not a key file") == 0


def test_a_key_file_that_would_take_minutes_to_open_is_refused():
    pfx = asn1_pkcs12.Pfx.load(key_file(2048))
    pfx["mac_data"]["iterations"] = 2_000_000_000
    message = refusal(keys.UnusableKey, keys.from_pkcs12, None, pfx.dump(force=True), "secret")
    assert "10,000,000 rounds" in message
