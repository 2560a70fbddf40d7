"""The marks that every drawing is made of. Each returns SVG, with its text escaped.

Marks carry their look in attributes such as `fill`. The pages' content security policy forbids
`style` attributes, and WeasyPrint does not apply the report's stylesheet inside an SVG.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from html import escape

Spot = tuple[float, float]
# A position or a line may also be given as SVG already writes it: "12.5", or "1,2 3,4".
Position = float | str
Line = Sequence[Spot] | str

INK, QUIET, FAINT, ALARM = "#1a2630", "#566572", "#dde3e7", "#a61e1e"
ACCENT, GREY, WASH, WHITE = "#165f7f", "#aab6bf", "#f3f6f8", "#fff"

_SHARE_BEFORE_ANCHOR = {"start": 0, "middle": 0.5, "end": 1}
_MIDDLE_ABOVE_BASELINE = 2.5 / 7  # in ems


class Markup(str):
    """SVG that a template prints as it is."""

    def __html__(self) -> str:
        return self


def element(tag: str, inside: str = "", **attributes: object) -> str:
    """`inside` is SVG. `stroke_width` is written `stroke-width`, and None is left out."""
    written = "".join(
        f' {name.replace("_", "-")}="{escape(str(value))}"'
        for name, value in attributes.items()
        if value is not None
    )
    return f"<{tag}{written}>{inside}</{tag}>" if inside else f"<{tag}{written}/>"


def position(value: Position) -> str:
    return f"{float(value):.1f}"


@dataclass(frozen=True)
class Font:
    """With `ems_of` to measure it, text is aligned here and not by the program that shows it."""

    size: float
    ems_of: Callable[[str], float] | None = None

    def text(
        self, x: Position, y: Position, words: str, anchor: str = "start", colour: str = INK
    ) -> str:
        """Centred vertically on `y`."""
        if self.ems_of:
            x = float(x) - self.ems_of(words) * self.size * _SHARE_BEFORE_ANCHOR[anchor]
        return words and element(
            "text",
            escape(words),
            x=position(x),
            y=position(float(y) + self.size * _MIDDLE_ABOVE_BASELINE),
            fill=colour,
            text_anchor=None if self.ems_of else anchor,
        )


PAGE_FONT = Font(12)


def _path(lines: Iterable[Line], **look: object) -> str:
    course = "".join(
        "M" + (line if isinstance(line, str) else " ".join(f"{x:.1f} {y:.1f}" for x, y in line))
        for line in lines
        if line
    )
    return course and element("path", "", d=course, **look)


def strokes(
    lines: Iterable[Line], colour: str = INK, weight: float = 0.7, *, dashed: bool = False
) -> str:
    return _path(
        (line for line in lines if len(line) > 1),
        fill="none",
        stroke=colour,
        stroke_width=weight,
        stroke_dasharray="3 2" if dashed else None,
    )


def shapes(outlines: Iterable[Line], colour: str) -> str:
    return _path(outlines, fill=colour)


def box(left: float, top: float, right: float, bottom: float) -> list[Spot]:
    return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]


def dot(
    x: Position, y: Position, title: str, radius: float = 4, fill: str = ACCENT, **look: object
) -> str:
    """A browser shows `title` when the pointer rests on the dot."""
    tip = element("title", escape(title))
    return element("circle", tip, cx=position(x), cy=position(y), r=radius, fill=fill, **look)


def result_dot(x: Position, y: Position, title: str, *, outside: bool) -> str:
    """A result outside its limits is a ring, so that colour is not the only sign."""
    return (
        dot(x, y, title, fill=WHITE, stroke=ALARM, stroke_width=3) if outside else dot(x, y, title)
    )


def duct_wall(x: Position, y: Position, width: Position, height: Position, corner: float) -> str:
    """A round duct is a square whose corners have a radius of half its side."""
    size = {"width": position(width), "height": position(height)}
    return element("rect", "", x=x, y=y, **size, fill=WASH, rx=corner, stroke=INK, stroke_width=1.2)


def for_page(marks: Iterable[str], width: int, height: int, description: str) -> Markup:
    """A whole drawing, which the page may scale. Screen readers say `description`."""
    return Markup(
        element(
            "svg",
            "".join(marks),
            viewBox=f"0 0 {width} {height}",
            font_size=PAGE_FONT.size,
            role="img",
            aria_label=description,
        )
    )
