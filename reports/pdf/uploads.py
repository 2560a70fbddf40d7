"""The pictures and PDFs of one report. WeasyPrint can load nothing else."""

import hashlib
import io
from collections.abc import Mapping

from PIL import Image

from reports.pdf.appending import ForeignPage, foreign_pages
from reports.pdf.content_types import AppendedFile
from reports.pdf.errors import RenderError
from reports.pdf.fonts import Speller

_END_OF_JPEG = b"\xff\xd9"


class Uploads:
    def __init__(self, files: Mapping[str, bytes], spell: Speller) -> None:
        self._files, self._spell = files, spell
        self.pictures: dict[str, bytes] = {}
        self.foreign: dict[str, ForeignPage] = {}

    def bytes_of(self, appendix: AppendedFile) -> bytes:
        data = self._files.get(appendix["sha256"])
        if data is None or hashlib.sha256(data).hexdigest() != appendix["sha256"]:
            raise RenderError(f"The file of “{appendix['title']}” is lost or has been altered.")
        return data

    def picture(self, data: bytes, title: str) -> str:
        """The picture's URL. It is checked here, as WeasyPrint would silently skip a bad one."""
        try:
            with Image.open(io.BytesIO(data), formats=("JPEG", "PNG")) as image:
                # WeasyPrint sets Pillow to accept truncated pictures, so the end is checked here.
                if image.format == "JPEG" and not data.endswith(_END_OF_JPEG):
                    raise ValueError
                image.verify()
        except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
            raise RenderError(f"“{title}” is not a JPEG or PNG that can be read.") from None
        address = f"picture:{hashlib.sha256(data).hexdigest()}"
        self.pictures[address] = data
        return address

    def pages(self, appendix: AppendedFile) -> list[tuple[str, str]]:
        """For each page, the id that its frame must have, and any remark to print above it."""
        frames = []
        for page in foreign_pages(self.bytes_of(appendix), appendix["title"]):
            anchor = f"frame-{len(self.foreign)}"
            self.foreign[anchor] = page
            frames.append((anchor, self._spell(page.remark)))
        return frames
