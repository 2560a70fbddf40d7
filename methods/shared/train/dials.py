"""The meter's readings through a run, whether it is read as each point begins or as it ends."""

from collections.abc import Sequence
from dataclasses import dataclass

from methods.equations.expression import Reading
from methods.framework.corrections import METER_READ_ONCE

_TAKEN_AT_START = (
    "so the readings seem to be taken as each point begins. If they are, choose that under "
    "“Meter is read”."
)
_TAKEN_AT_END = (
    "so the readings seem to be taken as each point ends. If they are, choose that under "
    "“Meter is read”."
)


@dataclass(frozen=True)
class Dials:
    """`start` and `end` are the run's own boxes, and `readings` has one for each point."""

    start: Reading
    readings: Sequence[Reading]
    end: Reading
    read_at_start: bool

    @property
    def doubt(self) -> str:
        """Why the readings seem to be taken the other way. Empty if they do not."""
        if not self.readings or not METER_READ_ONCE.made:
            return ""
        first, last = self.readings[0], self.readings[-1]
        if self.read_at_start:
            if last.equals(self.end):
                return f"The last point's reading equals the meter at the end, {_TAKEN_AT_END}"
            if first.exceeds(self.start) and not self.end.exceeds(last):
                return f"The first point's reading is past the meter at the start, {_TAKEN_AT_END}"
        elif first.equals(self.start):
            return f"The first point's reading equals the meter at the start, {_TAKEN_AT_START}"
        elif not self.start.known and self.end.exceeds(last):
            return f"The last point's reading is short of the meter at the end, {_TAKEN_AT_START}"
        return ""

    @property
    def opening(self) -> Reading:
        """The meter when sampling began."""
        if self.read_at_start and self.readings:
            return self._either(self.start, self.readings[0])
        return self.start

    @property
    def closing(self) -> Reading:
        """The meter when sampling ended."""
        if not self.read_at_start and self.readings:
            return self._either(self.end, self.readings[-1])
        return self.end

    @property
    def of_points(self) -> list[Reading]:
        """Each point's reading, of which the first or last may be in the run's own box."""
        readings = list(self.readings)
        if any(each.known for each in readings):
            at, same = (0, self.start) if self.read_at_start else (-1, self.end)
            readings[at] = self._either(readings[at], same)
        return readings

    @property
    def bounds(self) -> list[Reading]:
        """The meter before the first point, between each two points, and after the last."""
        readings = self.of_points
        return [*readings, self.end] if self.read_at_start else [self.start, *readings]

    def _either(self, own: Reading, same: Reading) -> Reading:
        """Two boxes hold one reading, unless the convention is in doubt: a point could be lost."""
        stands_in = not own.known and same.known and METER_READ_ONCE.made and not self.doubt
        return same if stands_in else own
