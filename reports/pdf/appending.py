"""Puts the pages of uploaded PDFs into frames on the report's own pages.

Only what a page draws is taken, as a printer would take it. Scripts, links, fields, signatures and
embedded files stay behind; a filled field or a stamp keeps its look, as part of the drawing.
"""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from pypdf import PageObject, PdfReader, PdfWriter, Transformation
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    IndirectObject,
    NameObject,
    StreamObject,
)

from reports.pdf.errors import RenderError

# Left, bottom, right and top, in points.
Box = tuple[float, float, float, float]

_HIDDEN = 2 | 32
_NOT_DRAWN = ("/Link", "/Popup", "/FileAttachment")
# In these dictionaries the PDF's author chooses the keys, so a key like /JS is only a name.
_NAME_TABLES = (
    *("/Font", "/XObject", "/ExtGState", "/Pattern", "/Shading", "/ColorSpace"),
    *("/Properties", "/CharProcs", "/Colorants"),
)
_NOT_DRAWING = (
    *("/A", "/AA", "/JS", "/JavaScript", "/OpenAction", "/AF", "/EF", "/Annots", "/Parent"),
    *("/Metadata", "/PieceInfo", "/Ref", "/OPI", "/F", "/FFilter", "/FDecodeParms"),
)


@dataclass(frozen=True)
class ForeignPage:
    title: str
    reader: PdfReader
    page: PageObject
    remark: str


@contextmanager
def _reading(title: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # pypdf raises every kind of error on a damaged file
        raise RenderError(
            f"“{title}” cannot be read as a PDF ({error}). Print it to a new PDF, and upload that."
        ) from error


def foreign_pages(data: bytes, title: str) -> list[ForeignPage]:
    with _reading(title):
        reader = PdfReader(io.BytesIO(data))
        if not reader.pages:
            raise ValueError("it has no pages")
        return [ForeignPage(title, reader, page, _undrawn_values(page)) for page in reader.pages]


def _entry(holder: Any, key: str, otherwise: Any = None) -> Any:
    found = holder[key] if isinstance(holder, dict) and key in holder else None
    return found if isinstance(found, dict | list | str | int | float) else otherwise


def _shown(page: PageObject) -> Iterator[Any]:
    for each in _entry(page, "/Annots", []):
        annotation = each.get_object()
        hidden = int(_entry(annotation, "/F", 0)) & _HIDDEN
        if not hidden and _entry(annotation, "/Subtype") not in (None, *_NOT_DRAWN):
            yield annotation


def _look_of(annotation: Any) -> Any:
    look = _entry(_entry(annotation, "/AP"), "/N")
    if not isinstance(look, StreamObject):
        look = _entry(look, _entry(annotation, "/AS", ""))
    return look if isinstance(look, StreamObject) and "/BBox" in look else None


def _undrawn_values(page: PageObject) -> str:
    """Some programs store a field's value, or a typed remark, and leave its look to the viewer."""
    values = []
    for annotation in _shown(page):
        field = annotation if "/T" in annotation else _entry(annotation, "/Parent")
        typed = _entry(annotation, "/Contents") if annotation["/Subtype"] == "/FreeText" else None
        value = _entry(field, "/V", typed)
        if _look_of(annotation) is None and isinstance(value, str) and value not in ("", "/Off"):
            values.append(f"{_entry(field, '/T', 'remark')}: {value}")
    return f"Entered on it, and not drawn: {'; '.join(values)}." if values else ""


def append(report: bytes, placed: Sequence[tuple[int, Box, ForeignPage]]) -> bytes:
    """Each page goes beneath the report's page of that index, so that a draft's mark covers it."""
    writer = PdfWriter(clone_from=io.BytesIO(report))
    writer.pdf_header = "%PDF-1.7"
    for index, frame, foreign in placed:
        with _reading(foreign.title):
            _place(writer, writer.pages[index], frame, foreign.page)
    _keep_layers_hidden(writer, list({id(each.reader): each for _, _, each in placed}.values()))
    written = io.BytesIO()
    writer.write(written)
    return written.getvalue()


def _bounds(corners: Sequence[Any], moved: Transformation | None = None) -> Box:
    x0, y0, x1, y1 = (float(each.get_object()) for each in ArrayObject(corners))
    spots = [(moved or Transformation()).apply_on((x, y)) for x in (x0, x1) for y in (y0, y1)]
    xs, ys = zip(*spots, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _numbers(values: Sequence[float]) -> ArrayObject:
    return ArrayObject(map(FloatObject, values))


def _drawn(name: str, moved: Transformation) -> str:
    return f"q {' '.join(f'{each:.6f}' for each in moved.ctm)} cm {name} Do Q\n"


def _stream(writer: PdfWriter, data: bytes, **entries: Any) -> IndirectObject:
    stream = DecodedStreamObject()
    stream.set_data(data)
    stream.update({NameObject(f"/{key}"): value for key, value in entries.items()})
    return writer._add_object(stream.flate_encode())


def _form(writer: PdfWriter, data: bytes, box: Box, resources: Any) -> IndirectObject:
    kind = {"Type": NameObject("/XObject"), "Subtype": NameObject("/Form")}
    return _stream(writer, data, BBox=_numbers(box), Resources=resources, **kind)


def _copied(writer: PdfWriter, source: Any) -> Any:
    _prune(source, set())
    copy = source.clone(writer)
    return getattr(copy, "indirect_reference", None) or copy


def _prune(holder: Any, seen: set[int], *, names: bool = False) -> None:
    holder = holder.get_object()
    if id(holder) in seen or not isinstance(holder, dict | list):
        return
    seen.add(id(holder))
    if isinstance(holder, list):
        for each in holder:
            _prune(each, seen)
        return
    for key in list(holder):
        if key in _NOT_DRAWING and not names:
            del holder[key]
        else:
            _prune(holder[key], seen, names=key in _NAME_TABLES and not names)


def _flattened(writer: PdfWriter, page: PageObject, box: Box) -> IndirectObject:
    contents = page.get_contents()
    resources = _copied(writer, _entry(page, "/Resources", DictionaryObject()))
    data = b"" if contents is None else contents.get_data()
    forms = DictionaryObject({NameObject("/Page"): _form(writer, data, box, resources)})
    drawing = "/Page Do\n"
    for n, annotation in enumerate(_shown(page)):
        if (look := _look_of(annotation)) is None or "/Rect" not in annotation:
            continue
        matrix: Any = tuple(map(float, _entry(look, "/Matrix", (1, 0, 0, 1, 0, 0))))
        x0, y0, x1, y1 = _bounds(look["/BBox"], Transformation(matrix))
        left, bottom, right, top = _bounds(annotation["/Rect"])
        if x1 > x0 and y1 > y0:
            look[NameObject("/Subtype")] = NameObject("/Form")
            forms[NameObject(f"/Look{n}")] = _copied(writer, look)
            moved = Transformation().translate(-x0, -y0)
            moved = moved.scale((right - left) / (x1 - x0), (top - bottom) / (y1 - y0))
            drawing += _drawn(f"/Look{n}", moved.translate(left, bottom))
    return _form(writer, drawing.encode(), box, DictionaryObject({NameObject("/XObject"): forms}))


def _place(writer: PdfWriter, host: Any, frame: Box, page: PageObject) -> None:
    """Draws the page upright at the top of the frame. It is shrunk to fit, but never enlarged."""
    media, crop = _bounds(page.mediabox), _bounds(page.cropbox)
    box = (*map(max, media[:2], crop[:2]), *map(min, media[2:], crop[2:]))
    assert len(box) == 4
    if box[2] <= box[0] or box[3] <= box[1]:
        raise ValueError("a page has no size")
    upright = Transformation().rotate(-page.rotation).scale(float(page.user_unit))
    x0, y0, x1, y1 = _bounds(_numbers(box), upright)
    left, bottom, right, top = frame
    scale = min((right - left) / (x1 - x0), (top - bottom) / (y1 - y0), 1)
    across, down = scale * (x1 - x0), scale * (y1 - y0)
    x, y = (left + right - across) / 2, top - down
    moved = upright.translate(-x0, -y0).scale(scale).translate(x, y)
    edge = f"q 0.75 G 0.4 w {x:.2f} {y:.2f} {across:.2f} {down:.2f} re S Q\n"
    # The report's pages share one table of resources.
    resources = DictionaryObject(host["/Resources"])
    forms = DictionaryObject(_entry(resources, "/XObject", {}))
    forms[NameObject("/Supplied")] = _flattened(writer, page, box)
    resources[NameObject("/XObject")] = forms
    host[NameObject("/Resources")] = resources
    beneath = _stream(writer, (_drawn("/Supplied", moved) + edge).encode())
    host[NameObject("/Contents")] = ArrayObject([beneath, host.raw_get("/Contents")])


def _keep_layers_hidden(writer: PdfWriter, documents: Sequence[ForeignPage]) -> None:
    layers, hidden = ArrayObject(), ArrayObject()
    for document in documents:
        with _reading(document.title):
            properties = _entry(document.reader.root_object, "/OCProperties")
            usual, own = _entry(properties, "/D"), _entry(properties, "/OCGs", [])
            off = _entry(usual, "/OFF", [])
            if _entry(usual, "/BaseState") == "/OFF":
                off = [each for each in own if each not in _entry(usual, "/ON", [])]
            layers += [_copied(writer, each) for each in own]
            hidden += [_copied(writer, each) for each in off]
    if layers:
        usual = DictionaryObject({NameObject("/OFF"): hidden})
        writer.root_object[NameObject("/OCProperties")] = DictionaryObject(
            {NameObject("/OCGs"): layers, NameObject("/D"): usual}
        )
