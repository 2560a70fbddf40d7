"""Branding and write-ups for the demonstration firm. Whatever is invented says so."""

import base64
import io

from PIL import Image, ImageDraw, ImageFont

from accounts.models import Organisation
from projects.models import Programme
from reports.writeups.appending import append
from reports.writeups.files import logo_from, printable_from
from reports.writeups.models import Appendix, Branding, TestWriteUp, WriteUp

_COLOUR = "#1d5c63"
_INVENTED = "Invented for the demonstration. It is the record of no real plant."
_LOAD_LOG = (
    ("Minutes into the test", "Load, % of full", "Collector drop, kPa"),
    ("0", "94", "1.2"),
    ("60", "95", "1.2"),
    ("120", "96", "1.3"),
    ("180", "95", "1.3"),
    ("240", "95", "1.2"),
)


def brand_the_firm(firm: Organisation) -> None:
    firm.address, firm.contact = "1 Example Road, Demo City (invented)", "office@demo.example"
    firm.save()
    for partner in firm.partners.all():
        partner.address = f"{partner.get_kind_display()} Street, Demo City (invented)"
        partner.save()
    branding = Branding.of(firm)
    branding.logo, branding.logo_name = base64.b64encode(logo_from(_logo())).decode(), "logo.png"
    branding.colour = _COLOUR
    branding.accreditation = "A demonstration firm. It holds no accreditation."
    branding.save()


def write_up(programme: Programme, *, invented: bool) -> None:
    """Gives a real test only the suggested narrative, so its checklist shows what is unknown."""
    writeup = WriteUp.of(programme)
    if not invented:
        writeup.paper = "a4"
        writeup.save()
        return
    writeup.regulation, writeup.agency = "Permit condition 4.2 (invented)", "Demo Air Agency"
    writeup.crew, writeup.observers = "Demo technician", "The agency's inspector (invented)"
    writeup.contact, writeup.contact_email = "Demo manager", "manager@demo.example"
    writeup.contact_telephone = "555-0100"
    if any(each.weighed_elsewhere for each in programme.containers.all()):
        writeup.outside_lab = "Demo Contract Lab (invented)"
    writeup.save()
    _describe_the_plant(programme)
    for title, subject, name, content in (
        ("Load log", Appendix.Subject.PROCESS_DATA, "load-log.pdf", _load_log()),
        ("Process flowchart", Appendix.Subject.FLOWCHART, "flowchart.png", _flowchart()),
    ):
        appendix = Appendix(programme=programme, title=f"{title} (invented)", subject=subject)
        append(appendix, printable_from(content), name)


def _describe_the_plant(programme: Programme) -> None:
    """An FRS number or an SCC cannot be marked as invented, so there is none."""
    facility = programme.facility
    facility.address = "2 Example Road, Demo City (invented)"
    facility.mailing_address = "PO Box 2, Demo City (invented)"
    facility.official, facility.official_email = "The plant manager", "plant@demo.example"
    facility.save()
    for test in programme.tests.all():
        source = test.source
        source.unit_id = f"EU-{source.pk} (invented)"
        source.description = "An invented unit, whose gas passes a dust collector and a fan."
        source.controls, source.permitted_rate = "Dust collector (invented)", "Full load (invented)"
        source.save()
        TestWriteUp(
            test=test,
            operating_rate="95 % of full load (invented)",
            operation="The load stayed between 94 and 96 % (invented).",
            modifications="None (invented).",
            incidents="None (invented).",
        ).save()


def _write(
    pen: ImageDraw.ImageDraw,
    at: tuple[int, int],
    text: str,
    size: int,
    anchor: str = "lm",
    fill: str = "black",
) -> None:
    pen.text(at, text, fill, ImageFont.load_default(size), anchor)


def _saved(picture: Image.Image, kind: str) -> bytes:
    file = io.BytesIO()
    picture.save(file, kind, resolution=150)
    return file.getvalue()


def _logo() -> bytes:
    logo = Image.new("RGBA", (1200, 400))
    pen = ImageDraw.Draw(logo)
    pen.rounded_rectangle((10, 10, 390, 390), 60, _COLOUR)
    pen.polygon([(105, 340), (130, 170), (190, 170), (215, 340)], "white")
    for x, y, radius in ((175, 125, 22), (235, 100, 30), (312, 88, 38)):
        pen.circle((x, y), radius, "white")
    _write(pen, (440, 130), "DEMO", 190, fill=_COLOUR)
    _write(pen, (448, 295), "Stack Testing", 115, fill=_COLOUR)
    return _saved(logo, "PNG")


def _flowchart() -> bytes:
    chart = Image.new("RGB", (1600, 460), "white")
    pen = ImageDraw.Draw(chart)
    for index, name in enumerate(("Process", "Dust collector", "Fan", "Stack, with ports")):
        left = 30 + 400 * index
        pen.rounded_rectangle((left, 90, left + 330, 270), 16, outline=_COLOUR, width=5)
        _write(pen, (left + 165, 180), name, 38, "mm")
        if index:
            pen.line((left - 70, 180, left - 20, 180), _COLOUR, 5)
            pen.polygon([(left, 180), (left - 26, 166), (left - 26, 194)], _COLOUR)
    _write(pen, (800, 380), _INVENTED, 34, "mm")
    return _saved(chart, "PNG")


def _load_log() -> bytes:
    page = Image.new("L", (1275, 1650), "white")
    pen = ImageDraw.Draw(page)
    _write(pen, (150, 190), "Load log", 48)
    _write(pen, (150, 260), _INVENTED, 26)
    for row, cells in enumerate(_LOAD_LOG):
        top = 360 + 56 * row
        pen.line((150, top + 28, 1125, top + 28), "grey")
        for column, text in enumerate(cells):
            _write(pen, (150 + 340 * column, top), text, 26)
    return _saved(page, "PDF")
