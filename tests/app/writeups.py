"""Files to append, and a report's content and checklist as they stand."""

import io

from PIL import Image
from pypdf import PdfWriter
from pypdf.generic import DecodedStreamObject

from core import jobs
from projects.models import Programme
from reports.checklist import checklist
from reports.gathering import gather
from reports.pdf.content_types import ReportContent
from reports.readiness import Readiness
from reports.revisions import report_of
from reports.writeups.appending import append
from reports.writeups.files import printable_from
from reports.writeups.models import Appendix
from tests.declared_types import assert_has_type


def pdf(pages=1, password=None):
    writer, file = PdfWriter(), io.BytesIO()
    for number in range(pages):
        lines = DecodedStreamObject()
        lines.set_data(b"".join(b"%d %d m 300 300 l S\n" % (number, y) for y in range(100)))
        page = writer.add_blank_page(612, 792)
        page.replace_contents(lines)
        page.compress_content_streams()
    if password is not None:
        writer.encrypt(password, "owner")
    writer.write(file)
    return file.getvalue()


def image(kind="PNG", size=(80, 40), mode="RGB", colour="navy"):
    file = io.BytesIO()
    Image.new(mode, size, colour).save(file, kind)
    return file.getvalue()


def appended(programme, title="Log", content=None, **details):
    appendix = Appendix(programme=programme, title=title, **details)
    append(appendix, printable_from(content or pdf()), "log.pdf")
    return appendix


def readiness_of(programme):
    jobs.run_queued()
    return Readiness(report_of(Programme.objects.get(pk=programme.pk)))


def content_of(programme):
    content = gather(readiness_of(programme))
    assert_has_type(content, ReportContent)
    return content


def items_of(programme):
    return {(each.source, each.title): each for each in checklist(readiness_of(programme))}


def texts(facts):
    return {each["label"]: each["text"] for each in facts}
