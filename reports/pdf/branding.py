"""The firm's colour, and the QR code of the cover."""

import re

import segno

_USUAL_COLOUR = "#165f7f"
_LIGHTEST_TEXT = 0.18  # a contrast of 4.5 with white paper


def colours(chosen: object) -> tuple[str, str]:
    """The firm's colour, and the same made dark enough for text. Only #rrggbb reaches the CSS."""
    if not (isinstance(chosen, str) and re.fullmatch(r"#[0-9a-fA-F]{6}", chosen)):
        chosen = _USUAL_COLOUR
    red, green, blue = bytes.fromhex(chosen[1:])
    while _luminance(red, green, blue) > _LIGHTEST_TEXT:
        red, green, blue = (int(each * 0.95) for each in (red, green, blue))
    return chosen, f"#{red:02x}{green:02x}{blue:02x}"


def _luminance(*channels: int) -> float:
    linear = [float(((each / 255 + 0.055) / 1.055) ** 2.4) for each in channels]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


def qr_code(address: str) -> str:
    return str(segno.make_qr(address, error="m").svg_inline(omitsize=True, border=0, light=None))
