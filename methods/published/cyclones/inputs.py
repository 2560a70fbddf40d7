"""The options and field sheet of a cyclone train."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar

from methods.equations.expression import Reading
from methods.framework.declaration import WorkedRun
from methods.framework.variants import hidden
from methods.published.cyclones.roles import ARRANGEMENTS, BOTH, ROLES, Arrangement
from methods.published.epa5.inputs import Options
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.schema.errors import Problem
from methods.schema.inputs import Choice, Group, Measure, Table
from methods.schema.roles import Role
from methods.schema.section import ABSENT, EMPTY_GROUP, Section, declared
from methods.schema.testfile import Plan, TestFile
from methods.shared.pairs import PairedRun, grouping_problems
from methods.shared.train.inputs import (
    NozzlePoint,
    Point,
    TrainCalibration,
    nozzles_fitted,
    temperature,
)
from methods.shared.train.run import TrainRun

HEAD_AREA = Kind("area", "cm2", "in2")

_OPTIONS = Group("Cyclones, and what the rule or permit requires")


class CycloneOptions(Options):
    filter_set_point: Annotated[Reading, hidden(Options, "filter_set_point")] = ABSENT
    cyclones: Annotated[
        str | None,
        Choice(
            "Cyclones",
            {"pm10+pm25": "PM10 and PM2.5", "pm10": "PM10 alone", "pm25": "PM2.5 alone"},
            help="Both if left empty.",
        ),
    ] = ABSENT
    report_pm: Annotated[
        str | None,
        Choice(
            "Report PM of all sizes",
            {"yes": "Yes", "no": "No, only the size fractions"},
            help="Yes if left empty. It has stricter checks than the size fractions.",
        ),
    ] = ABSENT
    droplets: Annotated[
        str | None,
        Choice(
            "Water droplets in the gas",
            {"none": "None", "present": "Present, as after a wet scrubber"},
        ),
    ] = ABSENT
    blocked_area: Annotated[
        Reading,
        Measure(
            "Mean area blocked by the head",
            "Ah",
            HEAD_AREA,
            ("1 cm2", "1000 cm2"),
            ("3 in2", "40 in2"),
            help="The method's figure for both cyclones if left empty.",
        ),
    ] = ABSENT

    @property
    def arrangement(self) -> Arrangement:
        return ARRANGEMENTS[self.cyclones] if self.cyclones else BOTH

    @property
    def reports_pm(self) -> bool:
        return self.report_pm != "no"

    @property
    def size_classes(self) -> dict[str, tuple[Role, ...]]:
        """The rinses that each reported fraction adds to the one before it."""
        rest = {"pm": self.arrangement.oversize} if self.reports_pm else {}
        return {**self.arrangement.sized, **rest}


class Head(Section):
    start_temperature: Annotated[
        Reading, temperature("Head temperature at the start", "Th", (None, None), "2000 degC")
    ] = ABSENT
    warm_up: Annotated[
        Reading,
        Measure(
            "Warm-up in the stack",
            "θw",
            kinds.TIME,
            ("0 min", "100 h"),
            help="Leave empty if the head was heated outside the stack.",
        ),
    ] = ABSENT
    seals: Annotated[
        str | None,
        Choice(
            "Sealing rings",
            {"elastomer": "Elastomer", "ptfe": "PTFE", "steel": "Stainless steel"},
            help="Needed above 204 °C (400 °F).",
            carried=True,
        ),
    ] = ABSENT


class CyclonePoint(NozzlePoint):
    filter_temperature: Annotated[Reading, hidden(Point, "filter_temperature")] = ABSENT
    probe_temperature: Annotated[Reading, hidden(Point, "probe_temperature")] = ABSENT


class CycloneRun(TrainRun):
    roles: ClassVar[tuple[Role, ...]] = ROLES

    points: Annotated[list[CyclonePoint], Table("Point readings", spare=12)] = []  # type: ignore[assignment]
    dp_source: Annotated[
        str | None,
        Choice(
            "Δp was read",
            {"head": "On the sampling head", "traverse": "With the head out of the stack"},
            help="On the head if left empty. Give the coefficient of the pitot tube that was read.",
            carried=True,
        ),
    ] = ABSENT
    head: Annotated[Head, Group("Sampling head")] = EMPTY_GROUP

    @property
    def nozzle_at_points(self) -> list[Reading]:
        return nozzles_fitted(self.nozzle_diameter, self.points)

    @property
    def readings_by_point(self) -> dict[str, list[int]]:
        """The rows of each traverse point. A repeated id is another reading at that point."""
        rows: dict[str, list[int]] = {}
        for index, point in enumerate(self.points):
            rows.setdefault(point.id, []).append(index)
        return rows


class CyclonePlan(Plan):
    options: Annotated[CycloneOptions, _OPTIONS] = EMPTY_GROUP


class CycloneFile(TestFile[CycloneRun], CyclonePlan):
    pass


class IsoOptions(CycloneOptions):
    meter_check: Annotated[str | None, hidden(Options, "meter_check")] = ABSENT


class IsoPoint(CyclonePoint):
    probe_temperature: Annotated[Reading, declared(Point)["probe_temperature"]] = ABSENT


class IsoCalibration(TrainCalibration):
    field_check_volume: Annotated[Reading, hidden(TrainCalibration, "field_check_volume")] = ABSENT
    field_check_temperature: Annotated[
        Reading, hidden(TrainCalibration, "field_check_temperature")
    ] = ABSENT
    field_check_pressure: Annotated[Reading, hidden(TrainCalibration, "field_check_pressure")] = (
        ABSENT
    )
    nozzle_1: Annotated[Reading, hidden(TrainCalibration, "nozzle_1")] = ABSENT
    nozzle_2: Annotated[Reading, hidden(TrainCalibration, "nozzle_2")] = ABSENT
    nozzle_3: Annotated[Reading, hidden(TrainCalibration, "nozzle_3")] = ABSENT


class IsoRun(PairedRun, CycloneRun):
    points: Annotated[list[IsoPoint], Table("Point readings", spare=12)] = []  # type: ignore[assignment]
    calibration: Annotated[IsoCalibration, Group("Calibration checks")] = EMPTY_GROUP
    storage_temperature: Annotated[
        Reading,
        replace(
            temperature("Highest filter storage temperature", "Tst", (None, None)),
            help="Needed if the filter is weighed after more than 240 h.",
        ),
    ] = ABSENT


class IsoPlan(Plan):
    options: Annotated[IsoOptions, _OPTIONS] = EMPTY_GROUP


class IsoFile(TestFile[IsoRun], IsoPlan):
    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        yield from grouping_problems(self.runs)


CycloneWork = WorkedRun[CycloneFile, CycloneRun]
IsoWork = WorkedRun[IsoFile, IsoRun]
