"""Finds at upload whatever would stop a PDF from being appended whole."""

import io
import zlib
from collections.abc import Iterator

from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.errors import LimitReachedError
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    IndirectObject,
    NullObject,
    PdfObject,
    StreamObject,
)

MOST_PAGES = 200
MOST_UNPACKED = 1_000_000_000
# Appending holds every page's drawing instructions in memory. Pictures stay packed.
MOST_DRAWING_MB = 70
_CHUNK = 1 << 20
_DAMAGED = "This PDF is damaged: {}. Save or scan it again."
_TOO_MUCH_DRAWING = (
    f"This PDF's text and drawings unpack to over {MOST_DRAWING_MB} MB. Split it, or scan it."
)


class UnfitPdf(Exception):
    pass


def count_pages(upload: bytes) -> int:
    if b"%%EOF" not in upload[-2048:]:
        raise UnfitPdf(_DAMAGED.format("its end is missing"))
    try:
        return _rehearse(PdfReader(io.BytesIO(upload)))
    except UnfitPdf:
        raise
    except zlib.error:
        raise UnfitPdf(_DAMAGED.format("part of a page cannot be unpacked")) from None
    except Exception:  # on a broken file, pypdf raises built-in errors as well as its own
        raise UnfitPdf(_DAMAGED.format("its structure cannot be read")) from None


def _rehearse(reader: PdfReader) -> int:
    if reader.is_encrypted:
        raise UnfitPdf("This PDF is encrypted. Save a copy with no password or restrictions.")
    try:
        pages = len(reader.pages)
    except LimitReachedError:
        raise UnfitPdf(
            f"This PDF lists too many pages: at most {MOST_PAGES} can be appended."
        ) from None
    if not pages:
        raise UnfitPdf("This PDF has no pages.")
    if pages > MOST_PAGES:
        raise UnfitPdf(f"This PDF has {pages} pages, and at most {MOST_PAGES} can be appended.")
    if reader.root_object["/Pages"]["/Count"] > pages:  # type: ignore[index]
        raise UnfitPdf(_DAMAGED.format("some of its pages are missing"))
    writer, unpacked, drawing = PdfWriter(), 0, 0
    seen: set[int] = set()
    for number, page in enumerate(reader.pages, 1):
        if not page.mediabox.width or not page.mediabox.height:
            raise UnfitPdf(_DAMAGED.format(f"page {number} has no size"))
        if _lacks_contents(page):
            raise UnfitPdf(_DAMAGED.format(f"the contents of page {number} are missing"))
        for stream in _streams(page, seen):
            for size in _unpack(stream):
                unpacked += size
                if unpacked > MOST_UNPACKED:
                    raise UnfitPdf("This PDF unpacks to over 1 GB. Scan it at a lower resolution.")
        drawing += _drawing_size(page)
        if drawing > MOST_DRAWING_MB * 1_000_000:
            raise UnfitPdf(_TOO_MUCH_DRAWING)
        writer.add_page(page)
    writer.write(io.BytesIO())
    return pages


def _drawing_size(page: PageObject) -> int:
    try:
        contents = page.get_contents()
        return 0 if contents is None else len(contents.get_data())
    except LimitReachedError:
        raise UnfitPdf(_TOO_MUCH_DRAWING) from None


def _lacks_contents(page: PageObject) -> bool:
    named = page.get("/Contents", NullObject())
    if isinstance(named, NullObject):
        return False
    contents = named.get_object()
    parts = [each.get_object() for each in contents] if isinstance(contents, list) else [contents]
    return not all(isinstance(part, StreamObject) for part in parts)


def _streams(page: PageObject, seen: set[int]) -> Iterator[StreamObject]:
    waiting: list[PdfObject | None] = [page.get("/Contents"), page.get("/Resources")]
    while waiting:
        found = waiting.pop()
        if isinstance(found, IndirectObject) and found.idnum not in seen:
            seen.add(found.idnum)
            waiting.append(found.get_object())
        elif isinstance(found, DictionaryObject):
            waiting += found.values()
            if isinstance(found, StreamObject):
                yield found
        elif isinstance(found, ArrayObject):
            waiting += found


def _unpack(stream: StreamObject) -> Iterator[int]:
    """pypdf would pass over a broken stream, and the page would be appended blank."""
    filters = stream.get("/Filter", NullObject()).get_object()
    if (filters[:1] if isinstance(filters, list) else [filters]) != ["/FlateDecode"]:
        return
    inflater, packed = zlib.decompressobj(), StreamObject.get_data(stream)
    while packed and not inflater.eof:
        yield len(inflater.decompress(packed, _CHUNK))
        packed = inflater.unconsumed_tail
