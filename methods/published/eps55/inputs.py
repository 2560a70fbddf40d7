"""The field sheets: G adds a cyclone to the common train, H a back half, and I both."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Annotated, ClassVar

from methods.equations.expression import Reading
from methods.framework.declaration import WorkedRun
from methods.published.epa5.inputs import Options as Method5Options
from methods.published.eps55.roles import INORGANIC, OF_G, OF_H, OF_I
from methods.quantities import kinds
from methods.schema.errors import Problem
from methods.schema.inputs import Choice, Group, Measure, Moment, Table
from methods.schema.roles import Role
from methods.schema.section import ABSENT, EMPTY_GROUP, Section, declared
from methods.schema.testfile import Plan, TestFile
from methods.shared.train.inputs import LeakCheck, NozzlePoint, TrainCalibration, Trap, temperature
from methods.shared.train.run import TrainRun

_OPTIONS, _CALIBRATION, _TRAIN = map(declared, (Method5Options, TrainCalibration, TrainRun))


class Options(Section):
    minimum_time: Annotated[Reading, _OPTIONS["minimum_time"]] = ABSENT
    minimum_volume: Annotated[Reading, _OPTIONS["minimum_volume"]] = ABSENT
    filter_set_point: Annotated[Reading, _OPTIONS["filter_set_point"]] = ABSENT


class EpsPlan(Plan):
    options: Annotated[Options, Group("What the rule or permit requires")] = EMPTY_GROUP


class SensorCheck(Section):
    sensor_reading: Annotated[Reading, _CALIBRATION["sensor_reading"]] = ABSENT
    sensor_reference: Annotated[Reading, _CALIBRATION["sensor_reference"]] = ABSENT


class EpsLeakCheck(LeakCheck):
    rate_after: Annotated[
        Reading,
        replace(
            declared(LeakCheck)["rate"],
            label="Leak rate after the change",
            help="With the train put together again.",
        ),
    ] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        if self.when != "change" and self.rate_after.known:
            yield Problem(("rate_after",), "This is only for a change during the run.")


class CondensablePoint(NozzlePoint):
    cpm_filter_temperature: Annotated[
        Reading, temperature("Mist filter temperature", "Tcpm", ("-10 degC", "60 degC"))
    ] = ABSENT


# A frozen section's rows may be of a narrower type, which mypy cannot tell of a list.
class EpsRun(TrainRun):
    points: Annotated[list[NozzlePoint], _TRAIN["points"]] = []  # type: ignore[assignment]
    leak_checks: Annotated[list[EpsLeakCheck], _TRAIN["leak_checks"]] = []  # type: ignore[assignment]
    calibration: Annotated[SensorCheck, _TRAIN["calibration"]] = EMPTY_GROUP  # type: ignore[assignment]


class CycloneRun(EpsRun):
    roles: ClassVar[tuple[Role, ...]] = OF_G

    cyclone_warm_up: Annotated[
        Reading,
        Measure(
            "Cyclone warm-up",
            "θw",
            kinds.TIME,
            ("0 min", "24 h"),
            help="Time in the stack before sampling.",
        ),
    ] = ABSENT
    cyclone_seals: Annotated[
        str | None,
        Choice(
            "Cyclone seals",
            {"fluoropolymer": "Fluoropolymer", "steel": "Stainless steel"},
            help="Needed above 205 °C.",
            carried=True,
        ),
    ] = ABSENT


_CONDENSING_TRAPS = ("condenser", "condensate trap", "impinger 1", "impinger 2", "silica gel")


class CondensableRun(EpsRun):
    roles: ClassVar[tuple[Role, ...]] = OF_H

    points: Annotated[list[CondensablePoint], _TRAIN["points"]] = []  # type: ignore[assignment]
    moisture: Annotated[
        list[Trap],
        Table(
            "Condenser, impingers and silica gel",
            starter=tuple({"name": name} for name in _CONDENSING_TRAPS),
            help="Give each trap's initial and final readings, or its gain alone.",
        ),
    ] = []
    condensate_ph: Annotated[Reading, Measure("Condensate pH", "pH", kinds.NUMBER, ("0", "14"))] = (
        ABSENT
    )
    shipping_temperature: Annotated[
        Reading, temperature("Highest temperature in shipping", "Tship", ("-30 degC", "60 degC"))
    ] = ABSENT
    analysis_completed: Annotated[
        datetime | None,
        Moment("Analysis completed", help="Only when net masses come from elsewhere."),
    ] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        sampled = self.end or self.start
        if sampled and self.analysis_completed and self.analysis_completed < sampled:
            yield Problem(("analysis_completed",), "The analysis cannot come before the run.")
        for key, container in self.containers.items():
            if container.titrant_volume.known and not INORGANIC.matches(key):
                path = ("containers", key, "titrant_volume")
                yield Problem(path, "Only the inorganic CPM residue is titrated.")


class CombinedRun(CondensableRun, CycloneRun):
    roles: ClassVar[tuple[Role, ...]] = OF_I


class MethodGFile(TestFile[CycloneRun], EpsPlan):
    pass


class MethodHFile(TestFile[CondensableRun], EpsPlan):
    pass


class MethodIFile(TestFile[CombinedRun], EpsPlan):
    pass


EpsFile = MethodGFile | MethodHFile | MethodIFile
EpsWork = WorkedRun[EpsFile, EpsRun]
CycloneWork = WorkedRun[EpsFile, CycloneRun]
CondensableWork = WorkedRun[EpsFile, CondensableRun]
