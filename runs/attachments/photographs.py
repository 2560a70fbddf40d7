"""An upload is only ever shown or printed as a JPEG that we drew from its pixels."""

import io
import warnings

from PIL import Image, ImageFile, ImageOps

FORMATS = ("JPEG", "PNG", "WEBP")
MOST_PIXELS = 60_000_000
SHORTEST_SIDE = 32
# A progressive JPEG has about ten, and each is a pass over all of its pixels.
MOST_SCANS = 1000

# About 230 dots an inch across a page.
_PRINTED = (1600, 1600)


class NotAPhotograph(Exception):
    pass


def picture_from(upload: bytes) -> bytes:
    """A JPEG of the upload: upright, reduced, and without metadata, which may give its location."""
    return jpeg_of(pixels_of(upload, _PRINTED, "A photograph"))


def pixels_of(upload: bytes, box: tuple[int, int], called: str) -> Image.Image:
    """Decodes a picture upright, in RGBA, reduced to fit `box`. `called` names it in an error."""
    ImageFile.LOAD_TRUNCATED_IMAGES = False  # importing WeasyPrint turns this on
    too_large = f"{called} can have at most {MOST_PIXELS // 10**6} megapixels."
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            image = Image.open(io.BytesIO(upload), formats=FORMATS)
        if image.width * image.height > MOST_PIXELS:
            raise NotAPhotograph(too_large)
        if min(image.size) < SHORTEST_SIDE:
            raise NotAPhotograph(f"{called} needs at least {SHORTEST_SIDE} pixels each way.")
        if upload.startswith(b"\xff\xd8") and upload.count(b"\xff\xda") > MOST_SCANS:
            raise NotAPhotograph(f"{called} can have at most {MOST_SCANS:,} scans. Save it again.")
        return _upright(image, box)
    except Image.DecompressionBombError:
        raise NotAPhotograph(too_large) from None
    except (OSError, ValueError, SyntaxError):
        raise NotAPhotograph("This is not a whole JPEG, PNG or WebP image.") from None


def _upright(image: Image.Image, box: tuple[int, int]) -> Image.Image:
    if image.mode.startswith("I"):  # 16-bit grey, which a plain conversion would clip to white
        image = image.point(lambda level: level / 257).convert("L")
    image.thumbnail(box)
    return ImageOps.exif_transpose(image).convert("RGBA")


def jpeg_of(pixels: Image.Image) -> bytes:
    paper = Image.new("RGB", pixels.size, "white")
    paper.paste(pixels, mask=pixels)
    jpeg = io.BytesIO()
    paper.save(jpeg, "JPEG", quality=85)
    return jpeg.getvalue()
