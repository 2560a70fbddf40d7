"""An upload is only ever shown or printed as a JPEG that we drew from its pixels."""

import io
import warnings

from PIL import Image, ImageFile, ImageOps

FORMATS = ("JPEG", "PNG", "WEBP")
MOST_PIXELS = 60_000_000
SHORTEST_SIDE = 32

# About 230 dots an inch across a page.
_PRINTED = (1600, 1600)
_TOO_LARGE = f"A photograph can have at most {MOST_PIXELS // 10**6} megapixels."


class NotAPhotograph(Exception):
    pass


def picture_from(upload: bytes) -> bytes:
    """Upright, reduced, and without the camera's records, which may say where it was taken."""
    ImageFile.LOAD_TRUNCATED_IMAGES = False  # importing WeasyPrint turns this on
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            image = Image.open(io.BytesIO(upload), formats=FORMATS)
        if image.width * image.height > MOST_PIXELS:
            raise NotAPhotograph(_TOO_LARGE)
        if min(image.size) < SHORTEST_SIDE:
            raise NotAPhotograph(f"A photograph needs at least {SHORTEST_SIDE} pixels each way.")
        return _redrawn(image)
    except Image.DecompressionBombError:
        raise NotAPhotograph(_TOO_LARGE) from None
    except (OSError, ValueError, SyntaxError):
        raise NotAPhotograph("This is not a whole JPEG, PNG or WebP image.") from None


def _redrawn(image: Image.Image) -> bytes:
    if image.mode.startswith("I"):  # 16-bit grey, which a plain conversion would clip to white
        image = image.point(lambda level: level / 257).convert("L")
    image.thumbnail(_PRINTED)
    upright = ImageOps.exif_transpose(image).convert("RGBA")
    paper = Image.new("RGB", upright.size, "white")
    paper.paste(upright, mask=upright)
    jpeg = io.BytesIO()
    paper.save(jpeg, "JPEG", quality=85)
    return jpeg.getvalue()
