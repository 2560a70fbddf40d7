"""The write-up, branding and appended files, from their pages to a report's content."""

import base64
import hashlib
import io

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from core.history import history_of
from core.jobs import JobError
from projects.models import Frozen, Programme
from reports.gathering import files_of
from reports.writeups import appending
from reports.writeups.files import Unfit, key_of, printable_from
from reports.writeups.models import Appendix, Branding, WriteUp
from reports.writeups.passages import OUTDATED
from runs.models import SignedResult
from tests.app.world import form_of, submit
from tests.app.writeups import appended, content_of, image, items_of, pdf, texts
from tests.methods.support import changed, demo_file

OUTDATED_ITEM = ("This report", "Edited text agrees with the data")


@pytest.fixture
def test(world):
    return world.test("diesel-boiler")


def write(world, programme, **values):
    return submit(world.browser("signatory"), reverse("writeup", args=[programme.pk]), values)


def set_limit(test, value):
    test.plan["limits"][0]["value"] = value
    test.save()


def test_the_suggested_narrative_says_only_what_the_data_shows(world, test):
    content = content_of(test.programme)
    assert content["narrative"]["introduction"] == (
        "This report, by first firm for first client, covers 1 test of Boiler at Plant, by EPA "
        "Method 5."
    )
    assert "is within the limit of 30 mg/m³" in content["narrative"]["discussion"]
    assert "Every quality check passed" not in content["narrative"]["discussion"]
    assert content["tests"][0]["narrative"]["process"] == ""
    assert content["tests"][0]["narrative"]["location"] == (
        "The duct is round, with an inside diameter of 0.54 m."
    )
    set_limit(test, "5 mg/m3")
    assert "exceeds the limit of 5 mg/m³" in content_of(test.programme)["narrative"]["discussion"]


def test_a_method_that_gives_no_verdict_is_given_none(world):
    limit = {"result": "pm_rate", "value": "1000 g/h"}
    test = world.test(changed(demo_file("epa-5h"), {"limits": [limit]}))
    discussion = content_of(test.programme)["narrative"]["discussion"]
    assert "not judged against the limit of 1000 g/h" in discussion
    assert "is within" not in discussion


def test_no_finding_is_suggested_from_stale_results(world, test):
    set_limit(test, "5 mg/m3")
    page = world.browser("manager").get(reverse("writeup", args=[test.programme_id]))
    assert form_of(page)["discussion"] == ""


def test_text_left_alone_follows_data_that_changed_while_its_page_was_open(world, test):
    browser, address = world.browser("manager"), reverse("writeup", args=[test.programme_id])
    shown = form_of(browser.get(address))
    assert "is within" in shown["discussion"]
    set_limit(test, "5 mg/m3")
    content_of(test.programme)
    browser.post(address, shown | {"agency": "State"})
    content = content_of(test.programme)
    assert texts(content["facts"])["Agency"] == "State"
    assert "exceeds" in content["narrative"]["discussion"]
    assert "is within" not in content["narrative"]["discussion"]


def test_edited_text_is_marked_once_the_data_moves_on(world, test):
    programme = test.programme

    def discussion():
        return content_of(programme)["narrative"]["discussion"]

    write(world, programme, discussion="It <b>complies</b>.\r\nWell.")
    assert discussion() == "It <b>complies</b>.\nWell."
    assert OUTDATED_ITEM not in items_of(programme)
    set_limit(test, "5 mg/m3")
    assert discussion().startswith(OUTDATED)
    assert not items_of(programme)[OUTDATED_ITEM].met
    page = world.browser("manager").get(reverse("writeup", args=[programme.pk])).text
    assert "It &lt;b&gt;complies" in page
    write(world, programme, agency="Saving another box confirms nothing")
    assert discussion().startswith(OUTDATED)
    write(world, programme, discussion_checked="on")
    assert discussion() == "It <b>complies</b>.\nWell."
    write(world, programme, discussion="")
    assert "exceeds" in discussion()


def test_text_written_with_its_figure_is_not_outdated_until_that_changes(world, test):
    def process(**values):
        submit(world.browser("manager"), reverse("writeup-test", args=[test.pk]), values)
        return content_of(test.programme)["tests"][0]["narrative"]["process"]

    assert process(operating_rate="8 t/h") == "During the test, Boiler ran at 8 t/h."
    assert process(operating_rate="9 t/h", process="It raised 9 t/h.") == "It raised 9 t/h."
    assert process(operating_rate="7 t/h") == f"{OUTDATED}\nIt raised 9 t/h."


def test_units_and_paper_are_the_write_ups_or_else_the_firms(world, test):
    def chosen():
        content = content_of(test.programme)
        return content["paper"], content["tests"][0]["result"]["units"]

    assert chosen() == ("letter", "metric")
    Branding.objects.create(firm=world.firm, paper="a4", units="us")
    assert chosen() == ("a4", "us")
    (chapter,) = content_of(test.programme)["tests"]
    assert "21.26 in" in chapter["narrative"]["location"]  # 0.54 m / 0.0254
    assert {"ft/s"} == {
        s["unit"] for s in chapter["example"]["steps"] if s["key"].endswith("velocity")
    }
    write(world, test.programme, paper="letter", units="metric")
    assert chosen() == ("letter", "metric")


def test_a_logo_is_redrawn_and_a_bad_one_changes_nothing(world, test):
    admin, address = world.browser("admin"), reverse("branding", args=[world.firm.pk])
    upload = image(size=(3000, 600), mode="RGBA", colour=(0, 0, 90, 0)) + b"<script>"
    values = {"colour": "#7A1F1F", "accreditation": "No. 12", "certification": "I certify."}
    submit(admin, address, values | {"file": SimpleUploadedFile("logo.png", upload)})
    content = content_of(test.programme)
    png = base64.b64decode(content["branding"]["logo"])
    logo = Image.open(io.BytesIO(png))
    assert (logo.format, logo.size, logo.getpixel((0, 0))[3]) == ("PNG", (600, 120), 0)
    assert b"<script>" not in png
    assert content["branding"]["colour"] == "#7a1f1f"
    assert content["narrative"]["certification"] == "I certify."
    for change, cause in (
        ({"file": SimpleUploadedFile("logo.svg", b"<svg/>")}, "not a whole JPEG, PNG or WebP"),
        ({"colour": "red;x:1"}, "such as #165f7f"),
        ({"colour": "#ffff00"}, "too pale"),
    ):
        assert cause in submit(admin, address, change).text
    submit(admin, address, {})
    assert content_of(test.programme)["branding"] == content["branding"]
    submit(admin, address, {"no_logo": "on"})
    assert content_of(test.programme)["branding"]["logo"] == ""
    assert admin.get(reverse("branding", args=[world.lab.pk])).status_code == 404


def test_regulatory_numbers_are_checked_for_their_form(world, test):
    manager = world.browser("manager")
    facility = reverse("facility-edit", args=[world.facility.pk])
    assert "has 12 digits" in submit(manager, facility, {"frs_number": "11000"}).text
    assert "8 or 10 digits" in submit(manager, test.source.edit_url, {"scc": "102002021"}).text
    assert submit(manager, test.source.edit_url, {"scc": "1-02-002-02, 2102004000"}).url
    late = {"outside_received": "2026-03-02", "outside_analysed": "2026-03-01"}
    assert "before the samples were received" in write(world, test.programme, **late).text


def with_a_broken_stream():
    whole = pdf()
    middle = whole.index(b"stream\n") + 60
    return whole[:middle] + bytes(20) + whole[middle + 20 :]


def without_its_contents():
    whole = pdf()
    start = whole.index(b"/Contents ") + len(b"/Contents ")
    return whole[:start] + b"9" + whole[start + 1 :]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: pdf(password="secret"), "encrypted"),
        (lambda: pdf(password=""), "encrypted"),
        (lambda: pdf(3)[:900], "damaged: its end is missing"),
        (lambda: b"%PDF-1.7\nnothing\n%%EOF", "damaged: its structure"),
        (with_a_broken_stream, "damaged: part of a page"),
        (without_its_contents, "damaged: the contents of page 1"),
        (lambda: pdf(2).replace(b"/Count 2", b"/Count 3"), "some of its pages are missing"),
        (lambda: pdf(0), "no pages"),
        (lambda: pdf(201), "201 pages, and at most 200"),
        (lambda: image()[:80], "not a PDF, nor a whole JPEG"),
        (lambda: b"PK a spreadsheet", "not a PDF, nor a whole JPEG"),
    ],
)
def test_a_file_that_cannot_be_appended_is_refused_with_the_cause(make, cause):
    with pytest.raises(Unfit, match=cause):
        printable_from(make())


def test_appendices_are_added_ordered_and_removed_and_their_bytes_stay(world, test):
    browser, programme = world.browser("manager"), test.programme

    def upload(title, content):
        values = {"title": title, "file": SimpleUploadedFile("scan.bin", content)}
        return submit(browser, reverse("appendix-new", args=[programme.pk]), values)

    def listed():
        return [(a["title"], a["kind"], a["pages"]) for a in content_of(programme)["appendices"]]

    refused = upload("Kept typing", pdf(password="x")).text
    assert "This PDF is encrypted" in refused
    assert "Kept typing" in refused
    log = pdf(3)
    upload("Log", log)
    upload("Chart", image("WEBP"))
    assert listed() == [("Log", "pdf", 3), ("Chart", "image", 1)]
    first, second = Appendix.objects.all()
    for _ in range(2):
        browser.post(reverse("appendix-move", args=[second.pk]), {"towards": "front"})
    submit(browser, reverse("appendix-edit", args=[first.pk]), {"source": test.source_id})
    assert listed() == [("Chart", "image", 1), ("Log (Boiler)", "pdf", 3)]
    assert browser.get(reverse("appendix-file", args=[first.pk])).getvalue() == log

    issued = content_of(programme)
    browser.post(reverse("appendix-remove", args=[first.pk]))
    assert listed() == [("Chart", "image", 1)]
    assert history_of(programme).first().action == "deleted"
    found = files_of(issued)
    assert found[hashlib.sha256(log).hexdigest()] == log
    assert Image.open(io.BytesIO(found[second.sha256])).format == "JPEG"


def test_a_lost_or_altered_file_is_named_and_a_new_upload_mends_it(world, test):
    log = pdf(5)
    key = key_of(appended(test.programme, "Load log", log).sha256)
    content = content_of(test.programme)
    default_storage.delete(key)
    with pytest.raises(JobError, match="“Load log” is missing"):
        files_of(content)
    default_storage.save(key, ContentFile(pdf(4)))
    with pytest.raises(JobError, match="“Load log” has been altered"):
        files_of(content)
    appended(test.programme, "Again", log)
    assert list(files_of(content).values()) == [log]


def test_it_is_all_frozen_with_the_programme(world, test):
    programme, browser = test.programme, world.browser("manager")
    appendix = appended(programme)
    Programme.objects.filter(pk=programme.pk).update(frozen=True)
    SignedResult.objects.create(test=test, calculation=test.calculations.get())
    for address, values in (
        (reverse("writeup", args=[programme.pk]), {"agency": "Late"}),
        (reverse("writeup-test", args=[test.pk]), {"incidents": "Late"}),
        (reverse("appendix-edit", args=[appendix.pk]), {"title": "Late"}),
    ):
        assert "part of a signed report" in submit(browser, address, values).text
    for change in (
        appendix.delete,
        lambda: appending.move(appendix, 1),
        lambda: appended(programme),
    ):
        with pytest.raises(Frozen):
            change()
    assert not WriteUp.objects.exists()
