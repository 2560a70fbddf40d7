"""Where values go in a drawing, and the ticks and grid lines that show it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from core.drawing.svg import FAINT, QUIET, Font, Position, strokes
from methods.planning.lookup import round_steps
from methods.quantities.numbers import trimmed

Tick = tuple[Position, str]


@dataclass(frozen=True)
class Scale:
    """Puts `low` at `start` and `high` at `end`. If they are equal, every value goes midway."""

    low: float
    high: float
    start: float
    end: float
    ticks: Sequence[tuple[float, str]] = ()

    def __call__(self, value: float) -> float:
        if self.low == self.high:
            return (self.start + self.end) / 2
        return self.start + (value - self.low) * ((self.end - self.start) / (self.high - self.low))


def round_scale(low: float, high: float, start: float, end: float, most_ticks: int) -> Scale:
    """A scale with ticks at round numbers, widened to begin and end on one."""
    steps = round_steps(low, high, most_ticks)
    scale = Scale(float(steps[0]), float(steps[-1]), start, end)
    ticks = [(scale(float(step)), trimmed(step, 6)) for step in steps]
    return Scale(scale.low, scale.high, start, end, ticks)


def evenly_spaced(count: int, start: float, end: float) -> list[float]:
    """The middle of each of `count` equal parts."""
    return [start + (end - start) / count * (n + 0.5) for n in range(count)]


def room_for_labels(positions: Iterable[float], gap: float) -> list[bool]:
    """For each of these rising positions, whether it is at least `gap` past the last label."""
    room, last = [], float("-inf")
    for at in positions:
        room.append(at - last >= gap)
        last = at if room[-1] else last
    return room


def level_lines(
    heights: Iterable[Position],
    left: float,
    right: float,
    colour: str = FAINT,
    weight: float = 1,
    *,
    dashed: bool = False,
) -> str:
    lines = ([(left, float(y)), (right, float(y))] for y in heights)
    return strokes(lines, colour, weight, dashed=dashed)


def y_labels(ticks: Iterable[Tick], right: float, font: Font) -> str:
    return "".join(font.text(right, at, words, "end", QUIET) for at, words in ticks)


def x_labels(ticks: Iterable[Tick], y: float, font: Font, colour: str = QUIET) -> str:
    return "".join(font.text(at, y, words, "middle", colour) for at, words in ticks)
