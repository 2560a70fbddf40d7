"""The font, width and frame of the report's drawings. Lengths are in points."""

from collections.abc import Iterable
from html import escape

from core.drawing.svg import Font, element
from reports.pdf import fonts

WIDTH = 490
FONT = Font(7, fonts.width)
text = FONT.text


def shortened(words: str, room: float) -> str:
    return fonts.shortened(fonts.Speller()(words), room / FONT.size)


def length_of(words: str) -> float:
    return fonts.width(words) * FONT.size


def figure(marks: Iterable[str], height: float, caption: str) -> str:
    drawing = element(
        "svg",
        "".join(marks),
        xmlns="http://www.w3.org/2000/svg",
        width=f"{WIDTH}pt",
        height=f"{height:.0f}pt",
        viewBox=f"0 0 {WIDTH} {height:.0f}",
        font_family="DejaVu Sans",
        font_size=FONT.size,
    )
    return f"<figure>{drawing}<figcaption>{escape(caption)}</figcaption></figure>"
