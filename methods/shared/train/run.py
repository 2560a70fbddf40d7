"""A run of a sampling train, and what cannot be true of one."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Annotated, Any

from methods.equations.comparisons import decide
from methods.equations.expression import (
    Expr,
    Reading,
    Unknown,
    count,
    fixed,
    greatest,
    least,
    mean,
    total,
)
from methods.framework.declaration import WorkedRun
from methods.quantities import kinds
from methods.quantities.numbers import trimmed
from methods.schema.errors import Path, Problem
from methods.schema.inputs import Choice, Group, Measure, Table, Text
from methods.schema.section import ABSENT, EMPTY_GROUP
from methods.schema.site import LOWEST_STACK_PRESSURE
from methods.schema.testfile import Run, TestFile
from methods.shared.train.dials import Dials
from methods.shared.train.inputs import (
    OUTCOMES,
    Gas,
    LeakCheck,
    Point,
    TrainCalibration,
    Trap,
    dial,
    nozzle,
    y_factor,
)

_USUAL_TRAPS = tuple(
    {"name": name} for name in ("impinger 1", "impinger 2", "impinger 3", "silica gel")
)
_LIKELY_SAMPLING_RATE = (fixed("3 L/min", kinds.LEAK_RATE), fixed("150 L/min", kinds.LEAK_RATE))
_LIKELY_WATER = fixed("3 kg", kinds.WATER_MASS)
# Fluebook's own bounds on a small loss of water. 10 g/m³ is about 1.3 % of moisture.
_LOSS_BY_READING = fixed("1 g", kinds.WATER_MASS)
_MOST_LOSS = fixed("20 g", kinds.WATER_MASS)
_MOST_LOSS_BY_VOLUME = fixed("10000 mg/m3", kinds.CONCENTRATION)
_TRAPS_HELP = (
    "Give each trap's initial and final readings, or its gain alone. One row named "
    "“impingers and silica gel” can hold the gain of the whole train."
)


def water_in(traps: Iterable[Trap]) -> Expr:
    gains = [trap.water for trap in sorted(traps, key=lambda trap: trap.by_volume)]
    return total(gains, needs="Impinger and silica gel readings")


class TrainRun(Run):
    barometric_pressure: Annotated[
        Reading,
        Measure(
            "Barometric pressure",
            "Pbar",
            kinds.PRESSURE,
            ("40 kPa", "120 kPa"),
            ("60 kPa", "107 kPa"),
        ),
    ] = ABSENT
    static_pressure: Annotated[
        Reading,
        Measure("Static pressure", "Pg", kinds.GAUGE, ("-80 kPa", "200 kPa"), ("-8 kPa", "8 kPa")),
    ] = ABSENT
    pitot_coefficient: Annotated[
        Reading,
        Measure(
            "Pitot coefficient", "Cp", kinds.NUMBER, ("0.3", "1.5"), ("0.7", "1.01"), carried=True
        ),
    ] = ABSENT
    nozzle_diameter: Annotated[Reading, nozzle("Nozzle diameter", "Dn")] = ABSENT
    meter_id: Annotated[str, Text("Meter box ID", longest=60, carried=True)] = ABSENT
    meter_factor: Annotated[Reading, y_factor("Meter factor", "Y")] = ABSENT
    orifice_dh_at: Annotated[
        Reading,
        Measure(
            "Orifice ΔH@",
            "ΔH@",
            kinds.GAUGE,
            ("1 Pa", "25 kPa"),
            ("0.5 inH2O", "5 inH2O"),
            carried=True,
        ),
    ] = ABSENT
    meter_read_at: Annotated[
        str | None,
        Choice(
            "Meter is read",
            {"start": "As each point begins", "end": "As each point ends"},
            help="As each point ends, if left empty.",
            carried=True,
        ),
    ] = ABSENT
    meter_start: Annotated[
        Reading, dial("Meter at start", "Vi", "Not needed if it is the first row's reading.")
    ] = ABSENT
    meter_end: Annotated[
        Reading, dial("Meter at end", "Vf", "Not needed if it is the last row's reading.")
    ] = ABSENT
    pitot_leak_check: Annotated[str | None, Choice("Post-test pitot leak check", OUTCOMES)] = ABSENT
    gas: Annotated[Gas, Group("Stack gas, dry basis")] = EMPTY_GROUP
    points: Annotated[list[Point], Table("Point readings", spare=12)] = []
    leak_checks: Annotated[
        list[LeakCheck], Table("Leak checks", starter=({"when": "pre"}, {"when": "post"}))
    ] = []
    moisture: Annotated[
        list[Trap], Table("Impingers and silica gel", starter=_USUAL_TRAPS, help=_TRAPS_HELP)
    ] = []
    calibration: Annotated[TrainCalibration, Group("Calibration checks")] = EMPTY_GROUP

    @property
    def sampling_time(self) -> Expr:
        return total([point.duration for point in self.points], "θ")

    @property
    def dials(self) -> Dials:
        readings = [point.meter_reading for point in self.points]
        return Dials(self.meter_start, readings, self.meter_end, self.meter_read_at == "start")

    @property
    def metered_volume(self) -> Expr:
        """What passed the meter while sampling: not what passed it during mid-run leak checks."""
        dials, changes = self.dials, self.leaks("change")
        # A mid-run check that no point follows shows that the last row is not the run's end.
        goes_on = not self.meter_end.known and len(changes) > sum(map(len, self.changes_by_point()))
        volume = (self.meter_end if goes_on else dials.closing) - dials.opening
        for check in changes:
            if check.meter_advance.known:
                volume -= check.meter_advance
        return volume

    @property
    def water_collected(self) -> Expr:
        return Unknown("Impinger readings") if self.has_desiccant_only else water_in(self.moisture)

    @property
    def lost_water(self) -> bool:
        return count(0).exceeds(self.water_collected)

    @property
    def has_desiccant_only(self) -> bool:
        """Whether only the desiccant was measured, which misses the water condensed ahead of it."""
        return bool(self.moisture) and not any(trap.condenses for trap in self.moisture)

    @property
    def known_by_averages(self) -> bool:
        return len(self.points) == 1

    def leaks(self, when: str) -> list[LeakCheck]:
        checks = [check for check in self.leak_checks if check.when == when]
        checks.sort(key=lambda check: check.elapsed.value or 0)
        for earlier, later in pairwise(checks):
            decide(earlier.elapsed, ">", later.elapsed, "Leak checks keep their order")
        return checks

    def changes_by_point(self) -> list[list[LeakCheck]]:
        """For each point, the mid-run checks made between the two meter readings that bound it.

        A check between two points comes after the reading that ends the one, and before the
        reading that begins the other.
        """
        pending = self.leaks("change")
        grouped: list[list[LeakCheck]] = []
        clock: Expr = count(0)
        for point in self.points:
            clock += point.duration
            if self.meter_read_at == "start":
                made = [each for each in pending if clock.known and not each.elapsed.exceeds(clock)]
            else:
                made = [each for each in pending if clock.exceeds(each.elapsed)]
            grouped.append(made)
            pending = pending[len(grouped[-1]) :]
        return grouped

    def metered_by_point(self) -> list[Expr]:
        """Each point's share of `metered_volume`."""
        advanced = any(check.meter_advance.exceeds(0) for check in self.leaks("change"))
        volumes = []
        clock: Expr = count(0)
        for point, (before, after), changes in zip(
            self.points, pairwise(self.dials.bounds), self.changes_by_point(), strict=True
        ):
            metered = after - before
            clock += point.duration
            for check in changes:
                if check.meter_advance.known:
                    metered -= check.meter_advance
            # Without the time, a leak check's advance of the meter may belong to this point.
            volumes.append(Unknown(*clock.needs) if advanced and not clock.known else metered)
        return volumes

    def vacuums_before(self, check: LeakCheck) -> list[Reading]:
        vacuums = []
        clock: Expr = count(0)
        for point in self.points:
            if not check.elapsed.exceeds(clock):
                break
            vacuums.append(point.vacuum)
            clock += point.duration
        return vacuums

    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        yield from self._meter_contradictions()
        yield from self._leak_contradictions()
        if LOWEST_STACK_PRESSURE.exceeds(self.barometric_pressure + self.static_pressure):
            yield Problem(("static_pressure",), "This suction leaves almost no gas in the stack.")
        if (
            self.points
            and mean([point.dp for point in self.points]).value == 0
            and self.meter_end.known
        ):
            yield Problem(("points", 0, "dp"), "Every Δp is zero, so the gas has no velocity.")
        if self._lost_much_water():
            yield self._water_loss(
                "which is too much to have evaporated. Are initial and final swapped, or is a "
                "sign wrong?"
            )

    def oddities(self) -> Iterator[Problem]:
        if doubt := self.dials.doubt:
            yield Problem(("meter_read_at",), doubt)
        low, high = _LIKELY_SAMPLING_RATE
        rate = self.metered_volume / self.sampling_time
        if low.exceeds(rate) or rate.exceeds(high):
            yield Problem(
                ("meter_end",),
                "The sampling rate is outside 3 to 150 L/min (0.1 to 5 cfm), which is unusual. "
                "Check the meter readings, the times and their units.",
            )
        for index, trap in enumerate(self.moisture):
            if abs(trap.water).exceeds(_LIKELY_WATER):
                yield Problem(self._trap_box(index), "Over 3 kg of water is unusual.")
        if self.lost_water:
            yield self._water_loss("so none is counted as collected. Check their readings.")

    def _lost_much_water(self) -> bool:
        metered = self.metered_volume
        most: Expr = _MOST_LOSS
        if metered.exceeds(0):
            most = greatest(_LOSS_BY_READING, least(most, _MOST_LOSS_BY_VOLUME * metered))
        return (0 - self.water_collected).exceeds(most)

    def _water_loss(self, consequence: str) -> Problem:
        grams = kinds.WATER_MASS.unit("metric").from_si(-(self.water_collected.value or 0))
        message = f"Together the traps lost water ({trimmed(grams, 3)} g), {consequence}"
        return Problem(self._trap_box(len(self.moisture) - 1), message)

    def _trap_box(self, index: int) -> Path:
        return ("moisture", index, "gain" if self.moisture[index].by_gain else "final")

    def _meter_contradictions(self) -> Iterator[Problem]:
        dials: list[tuple[Path, Reading]] = [(("meter_start",), self.meter_start)]
        rows = {id(check): index for index, check in enumerate(self.leak_checks)}
        for index, changes in enumerate(self.changes_by_point()):
            checks: list[tuple[Path, Reading]] = [
                (("leak_checks", rows[id(check)], name), getattr(check, name))
                for check in changes
                for name in ("meter_before", "meter_after")
            ]
            own = (("points", index, "meter_reading"), self.points[index].meter_reading)
            dials += [own, *checks] if self.meter_read_at == "start" else [*checks, own]
        dials.append((("meter_end",), self.meter_end))
        backwards = [
            Problem(
                path, f"The meter runs backwards: {now.typed.pretty} after {last.typed.pretty}."
            )
            for (_, last), (path, now) in pairwise(each for each in dials if each[1].known)
            if last.typed and now.typed and last.exceeds(now)
        ]
        yield from backwards
        if not backwards and self.metered_volume.known and not self.metered_volume.exceeds(0):
            yield Problem(("meter_end",), "The meter did not advance, so no gas was sampled.")

    def _leak_contradictions(self) -> Iterator[Problem]:
        sampling_rate = self.metered_volume / self.sampling_time
        for index, check in enumerate(self.leak_checks):
            row = ("leak_checks", index)
            if check.when == "post" and check is not self.leaks("post")[0]:
                yield Problem((*row, "when"), "A run has one post-test leak check.")
            finished = self.meter_end.known and self.sampling_time.known
            if finished and check.elapsed.known and not self.sampling_time.exceeds(check.elapsed):
                yield Problem((*row, "elapsed"), "This is not within the run's sampling time.")
            comparable = check.when != "pre" and check.rate.known and sampling_rate.exceeds(0)
            if comparable and not sampling_rate.exceeds(check.rate):
                yield Problem((*row, "rate"), "The leak is as large as the whole sampling rate.")


TrainWork = WorkedRun[TestFile[Any], TrainRun]
