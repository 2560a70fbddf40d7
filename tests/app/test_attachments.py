import io
import subprocess
from pathlib import Path

import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from core.history import Refused
from core.spreadsheets.errors import TableError
from reports import signing
from runs.attachments import process_data
from runs.attachments.models import Attachment
from runs.attachments.photographs import NotAPhotograph, picture_from
from tests import pdf
from tests.app.world import form_of, submit
from tests.methods.support import case
from tests.services import program

SECRET = "Zugzwang"
LOG = [["Time", "Load, MW"], ["08:00", "41,5"], ["08:15", "42,0"]]


@pytest.fixture
def run(world):
    return world.test(case("epa-5-saturated")).runs.first()


def image(size=(120, 80), form="PNG", mode="RGB", colour="teal", **options):
    file = io.BytesIO()
    Image.new(mode, size, colour).save(file, form, **options)
    return file.getvalue()


def attach(world, run, kind, file=None, **values):
    values |= {"file": SimpleUploadedFile("upload.png", file)} if file else {}
    address = reverse("attachment-new", args=[run.pk, kind])
    values = {"title": "Untitled", "audience": "internal"} | values
    return world.browser("technician").post(address, values)


def test_a_client_gets_what_is_for_the_report_and_nobody_outside_gets_the_rest(world, run):
    attach(world, run, "note", title=SECRET, text=f"{SECRET} again")
    attach(world, run, "process-data", table=f"Time\t{SECRET}\n08:00\t1")
    attach(world, run, "photograph", image((333, 222)), title=SECRET)
    attach(world, run, "note", text="Soot blown at <b>noon</b>", audience="report")
    attach(world, run, "process-data", table=process_data.as_text(LOG), audience="report")
    attach(world, run, "photograph", image(), title="Port A", audience="report")
    page = world.browser("signatory").get(reverse("attachments", args=[run.pk])).text
    assert all(text in page for text in (f"{SECRET} again", "&lt;b&gt;noon", "<td>41,5</td>"))

    programme = run.test.programme
    open_export = world.browser("manager").get(reverse("test-file", args=[run.test_id])).text
    report = world.sign(programme)
    path = Path(report.file.path)
    text = pdf.text_of(path)
    for printed in ("Soot blown at <b>noon</b>", "Load, MW 08:00 41,5 08:15 42,0", "Port A"):
        assert printed in text
    listed = subprocess.check_output([program("pdfimages"), "-list", path], text=True)
    assert [line.split()[3:5] for line in listed.splitlines()[2:]] == [["120", "80"]]

    pages = [("viewer", "portal", []), ("manager", "test-file", [run.test_id])]
    pages += [
        ("supervisor", "lab", []),
        ("supervisor", "container", [run.uses.first().container_id]),
    ]
    pages += [("supervisor", name, [programme.pk]) for name in ("job", "job-report", "job-custody")]
    shown = [world.browser(who).get(reverse(name, args=args)) for who, name, args in pages]
    assert {each.status_code for each in shown} == {200}
    outside = [text, pdf.attachment_of(path).read_text(), open_export, str(report.content)]
    assert [each for each in outside + [each.text for each in shown] if SECRET in each] == []


def test_another_picture_needs_a_new_draft_and_an_internal_note_does_not(world, run):
    programme, signatory = run.test.programme, world.users["signatory"]
    attach(world, run, "photograph", image(), audience="report")
    world.release(programme)
    draft = world.draft(programme)
    Attachment.objects.get().delete()
    attach(world, run, "photograph", image(colour="red"), audience="report")
    with pytest.raises(Refused, match="changed since that draft"):
        signing.sign(programme, signatory, draft)
    Attachment.objects.get().delete()
    attach(world, run, "photograph", image(), audience="report")
    attach(world, run, "note", text=SECRET)
    signing.sign(programme, signatory, draft)

    note, technician = Attachment.objects.last(), world.browser("technician")
    refused = [
        attach(world, run, "note", text="Late"),
        submit(technician, reverse("attachment-edit", args=[note.pk]), {"audience": "report"}),
        technician.post(reverse("attachment-remove", args=[note.pk])),
    ]
    assert [each.status_code for each in refused] == [409] * 3
    assert [each.audience for each in Attachment.objects.all()] == ["report", "internal"]


def test_a_new_attachment_starts_internal_and_an_edit_keeps_its_table(world, run):
    technician = world.browser("technician")
    page = technician.get(reverse("attachment-new", args=[run.pk, "note"]))
    assert form_of(page)["audience"] == "internal"
    attach(world, run, "process-data", b"Time;Load, MW\n08:00;41,5\n08:15;42,0")
    address = reverse("attachment-edit", args=[Attachment.objects.get().pk])
    submit(technician, address, {"title": "Load", "audience": "report"})
    assert list(Attachment.objects.values_list("title", "rows")) == [("Load", LOG)]


def test_a_file_that_is_no_image_is_refused_and_a_real_one_kept_whole(world, run):
    response = attach(world, run, "photograph", b"<svg onload='alert(1)'/>")
    assert list(response.context["editor"].form.errors) == ["file"]
    attach(world, run, "photograph", image())
    address = reverse("attachment-original", args=[Attachment.objects.get().pk])
    assert b"".join(world.browser("signatory").get(address)) == image()


@pytest.mark.parametrize(
    ("upload", "cause"),
    [
        (lambda: image(form="GIF"), "not a whole JPEG"),
        (lambda: image((900, 900), "JPEG")[:2000], "not a whole JPEG"),
        (lambda: image((8000, 8000), mode="1", colour=0), "at most 60 megapixels"),
        (lambda: image((1, 1)), "at least 32 pixels"),
    ],
)
def test_an_unsound_image(upload, cause):
    with pytest.raises(NotAPhotograph, match=cause):
        picture_from(upload())


def test_a_picture_is_upright_reduced_and_without_the_cameras_records():
    exif = Image.Exif()
    exif.update({0x0112: 6, 0x010E: SECRET})
    picture = picture_from(image((3200, 2400), "JPEG", exif=exif, comment=SECRET))
    assert Image.open(io.BytesIO(picture)).size == (1200, 1600)
    assert SECRET.encode() not in picture


@pytest.mark.parametrize(("mode", "colour", "grey"), [("I;16", 32896, 128), ("LA", (0, 0), 255)])
def test_deep_and_transparent_images_keep_their_look(mode, colour, grey):
    picture = picture_from(image(mode=mode, colour=colour))
    assert Image.open(io.BytesIO(picture)).getpixel((0, 0)) == (grey,) * 3


def test_process_data_from_a_workbook_and_from_tabs():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(LOG, 2):
            sheet.write_row(number, 1, row)
    assert process_data.from_file(file.getvalue()) == LOG
    assert process_data.from_file(process_data.as_text(LOG).encode("utf-16")) == LOG


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "row of headings"),
        ("Time,Load\n08:00,41,5", "split at its comma"),
        ("\t".join("abcdefghijklm") + "\n1", "12 columns"),
        ("Load" + "\n1" * 1001, "1,000 rows"),
        ("a\tb\n1\t\x07", "Row 2 has a control character"),
    ],
    ids=["empty", "ragged", "wide", "long", "bell"],
)
def test_process_data_that_cannot_be_printed(text, cause):
    with pytest.raises(TableError, match=cause):
        process_data.from_text(text)
