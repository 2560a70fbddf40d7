"""Files that reports append. Each is kept under its SHA-256, and never removed."""

import hashlib
import io
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from reports.writeups.models import CertificateCopy
from reports.writeups.pdfs import UnfitPdf, count_pages
from runs.attachments.photographs import NotAPhotograph, jpeg_of, pixels_of

# A scanned page stays at 200 dots an inch or more.
_PAGE = (2400, 2400)
_LOGO = (600, 240)


class Unfit(Exception):
    """The message is for the user."""


@dataclass(frozen=True)
class Printable:
    kind: str
    pages: int
    content: bytes

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def printable_from(upload: bytes) -> Printable:
    try:
        if b"%PDF-" in upload[:1024]:
            return Printable("pdf", count_pages(upload), upload)
        return Printable("image", 1, jpeg_of(pixels_of(upload, _PAGE, "An image")))
    except UnfitPdf as error:
        raise Unfit(str(error)) from None
    except NotAPhotograph as error:
        raise Unfit(str(error).replace("not a whole", "not a PDF, nor a whole")) from None


def logo_from(upload: bytes) -> bytes:
    try:
        pixels = pixels_of(upload, _LOGO, "A logo")
    except NotAPhotograph as error:
        raise Unfit(str(error)) from None
    pixels.info.clear()
    png = io.BytesIO()
    pixels.save(png, "PNG", optimize=True)
    return png.getvalue()


def key_of(sha256: str) -> str:
    return f"appendices/{sha256}"


def read(sha256: str) -> bytes:
    try:
        with default_storage.open(key_of(sha256)) as file:
            content = bytes(file.read())
    except FileNotFoundError:
        raise Unfit("is missing from storage") from None
    if hashlib.sha256(content).hexdigest() != sha256:
        raise Unfit("has been altered in storage")
    return content


def keep(printable: Printable) -> None:
    """Stores the file. If the stored copy was lost or altered, it is replaced."""
    key = key_of(printable.sha256)
    if default_storage.exists(key):
        with suppress(Unfit):
            read(printable.sha256)
            return
        default_storage.delete(key)
    if (name := default_storage.save(key, ContentFile(printable.content))) != key:
        default_storage.delete(name)  # someone else has just stored the same bytes


def copies_of(keys: Collection[str]) -> dict[str, CertificateCopy]:
    known = {each.key: each for each in CertificateCopy.objects.filter(key__in=keys)}
    return {key: known.get(key) or _copy(key) for key in keys}


def _copy(key: str) -> CertificateCopy:
    try:
        with default_storage.open(key) as file:
            printable = printable_from(file.read())
    except FileNotFoundError:
        return CertificateCopy(key=key, problem="The file is missing from storage.")
    except Unfit as error:
        found: dict[str, object] = {"problem": str(error)}
    else:
        keep(printable)
        found = {"kind": printable.kind, "sha256": printable.sha256, "pages": printable.pages}
    return CertificateCopy.objects.get_or_create(key=key, defaults=found)[0]
