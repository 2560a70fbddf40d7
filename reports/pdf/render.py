"""Lays a report out as pages, and writes the PDF."""

import contextlib
import gc
import io
import logging
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from reports.pdf import appending
from reports.pdf.attached import attachments_of, readings_first
from reports.pdf.composing import compose
from reports.pdf.content_types import PrintedSignature, ReportContent
from reports.pdf.errors import MissingLibraries, RenderError

__all__ = ["MissingLibraries", "RenderError", "as_html", "render"]

_POINTS_A_PIXEL = 0.75
_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000


def _quietly(text: str) -> None:
    pass


def as_html(
    content: ReportContent,
    signature: PrintedSignature | None = None,
    *,
    files: Mapping[str, bytes] | None = None,
) -> str:
    return compose(content, signature, files or {}, _quietly)[0]


def render(
    content: ReportContent,
    signature: PrintedSignature | None = None,
    *,
    files: Mapping[str, bytes] | None = None,
    progress: Callable[[str], None] | None = None,
) -> bytes:
    """A draft, unless there is a `signature` to print. `files` has the uploads, by SHA-256."""
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints advice of its own on failure
            import weasyprint
    except OSError:
        raise MissingLibraries from None
    progress = progress or _quietly
    with _collecting_rarely():
        html, uploads = compose(content, signature, files or {}, progress)
        source = weasyprint.HTML(string=html, url_fetcher=_fetcher_of(uploads.pictures))
        with _reporting_pages(progress):
            document = source.render()
        progress(f"Writing {len(document.pages)} pages")
        attachments = [
            weasyprint.Attachment(string=data, name=name, description=description)
            for name, description, data in attachments_of(content)
        ]
        pdf = bytes(document.write_pdf(attachments=attachments, finisher=readings_first))
        placed = [
            (index, _frame(page, anchor), uploads.foreign[anchor])
            for index, page in enumerate(document.pages)
            for anchor in page.anchors
            if anchor in uploads.foreign
        ]
        if placed:
            progress("Appending the uploaded documents")
            pdf = appending.append(pdf, placed)
    return pdf


def _frame(page: Any, anchor: str) -> appending.Box:
    left, top, right, bottom = (_POINTS_A_PIXEL * each for each in page.anchors[anchor])
    height = _POINTS_A_PIXEL * page.height
    return left, height - bottom, right, height - top


def _fetcher_of(pictures: Mapping[str, bytes]) -> Any:
    """A URL fetcher that serves only these pictures, and cannot reach a file or the network."""
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnPictures(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> Any:
            return URLFetcherResponse(url, pictures[url])

    return OwnPictures(allowed_protocols=(), fail_on_errors=True)


@contextlib.contextmanager
def _collecting_rarely() -> Iterator[None]:
    """Runs the garbage collector less often. Layout keeps its objects, so searching is wasted."""
    usual = gc.get_threshold()
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@contextlib.contextmanager
def _reporting_pages(progress: Callable[[str], None]) -> Iterator[None]:
    """WeasyPrint tells of its progress only in its log."""
    thread, reached = threading.get_ident(), 0

    def report(record: logging.LogRecord) -> bool:
        nonlocal reached
        if record.thread == thread and str(record.msg).endswith("Page %d"):
            page = int(record.getMessage().split()[-1])
            if page > reached:
                reached = page
                progress(f"Laying out page {page}")
        return False

    log = logging.getLogger("weasyprint.progress")
    level = log.level
    log.setLevel(logging.INFO)
    log.addFilter(report)
    try:
        yield
    finally:
        log.removeFilter(report)
        log.setLevel(level)
