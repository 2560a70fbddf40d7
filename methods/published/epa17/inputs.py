from typing import Annotated

from methods.equations.expression import Reading
from methods.framework.declaration import WorkedRun
from methods.framework.variants import hidden
from methods.published.epa5.inputs import FixedFilterOptions, Method5Run
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.schema.inputs import Group, Measure, Table
from methods.schema.section import ABSENT, EMPTY_GROUP
from methods.schema.testfile import Plan, TestFile
from methods.shared.train.inputs import Point

_SMALL_AREA = Kind("area", "cm2", "in2", (kinds.AREA.metric, kinds.AREA.us))


class InStackOptions(FixedFilterOptions):
    blocked_area: Annotated[
        Reading,
        Measure(
            "Area blocked by the probe",
            "Ab",
            _SMALL_AREA,
            ("1 cm2", "10 m2"),
            ("20 cm2", "0.5 m2"),
            help="The filter holder and probe extension, as the flow sees them.",
        ),
    ] = ABSENT


class InStackPoint(Point):
    filter_temperature: Annotated[Reading, hidden(Point, "filter_temperature")] = ABSENT
    probe_temperature: Annotated[Reading, hidden(Point, "probe_temperature")] = ABSENT


class Method17Plan(Plan):
    options: Annotated[InStackOptions, Group("Requirements and equipment")] = EMPTY_GROUP


class Method17Run(Method5Run):
    points: Annotated[list[InStackPoint], Table("Point readings", spare=12)] = []  # type: ignore[assignment]


class Method17File(TestFile[Method17Run], Method17Plan):
    pass


Method17Work = WorkedRun[Method17File, Method17Run]
