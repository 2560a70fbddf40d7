"""The marks that plots and drawings are made of. Lengths are in points."""

from collections.abc import Iterable, Sequence
from html import escape

from reports.pdf import fonts

Spot = tuple[float, float]

WIDTH = 490
INK, QUIET, FAINT, ALARM = "#1a2630", "#566572", "#dde3e7", "#a61e1e"
_FONT = 7


def shortened(words: str, room: float) -> str:
    return fonts.shortened(fonts.Speller()(words), room / _FONT)


def length_of(words: str) -> float:
    return fonts.width(words) * _FONT


def text(x: float, y: float, words: str, anchor: str = "start", colour: str = INK) -> str:
    """Centred on `y`."""
    x -= length_of(words) * {"start": 0, "middle": 0.5, "end": 1}[anchor]
    return f'<text x="{x:.1f}" y="{y + 2.5:.1f}" fill="{colour}">{escape(words)}</text>'


def _course(lines: Iterable[Sequence[Spot]]) -> str:
    return "".join("M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in line) for line in lines if line)


def strokes(
    lines: Iterable[Sequence[Spot]], colour: str = INK, weight: float = 0.7, *, dashed: bool = False
) -> str:
    dashes = ' stroke-dasharray="3 2"' if dashed else ""
    course = _course(line for line in lines if len(line) > 1)
    look = f'fill="none" stroke="{colour}" stroke-width="{weight}"{dashes}'
    return f'<path d="{course}" {look}/>' if course else ""


def shapes(outlines: Iterable[Sequence[Spot]], colour: str) -> str:
    course = _course(outlines)
    return f'<path d="{course}" fill="{colour}"/>' if course else ""


def box(left: float, top: float, right: float, bottom: float) -> list[Spot]:
    return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]


def figure(marks: Iterable[str], height: float, caption: str) -> str:
    return (
        f'<figure><svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}pt" '
        f'height="{height:.0f}pt" viewBox="0 0 {WIDTH} {height:.0f}" font-family="DejaVu Sans" '
        f'font-size="{_FONT}">{"".join(marks)}</svg>'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )
