from collections.abc import Iterator
from typing import Annotated, ClassVar

from methods.equations.expression import Reading
from methods.framework.declaration import WorkedRun
from methods.framework.variants import hidden
from methods.quantities import kinds
from methods.schema.errors import Problem
from methods.schema.inputs import Choice, Group, Measure
from methods.schema.roles import Role, whole_catch
from methods.schema.section import ABSENT, EMPTY_GROUP, Section
from methods.schema.testfile import Plan, TestFile
from methods.shared.train.run import TrainRun

FILTER = Role("filter", "Filter", "mf", "filter", repeatable=True)
RINSE = Role(
    "rinse",
    "Acetone rinse",
    "mr",
    "beaker",
    repeatable=True,
    field_inputs=("volume",),
    lab_inputs=("transport",),
)
BLANK = Role(
    "acetone_blank", "Acetone blank", "ma", "beaker", blank=True, field_inputs=("volume", "density")
)


class Options(Section):
    minimum_time: Annotated[
        Reading, Measure("Minimum sampling time", "θmin", kinds.TIME, ("0 min", "1000 h"))
    ] = ABSENT
    minimum_volume: Annotated[
        Reading, Measure("Minimum sample volume", "Vmin", kinds.DRY_VOLUME, ("0 m3", "10000 m3"))
    ] = ABSENT
    filter_set_point: Annotated[
        Reading,
        Measure(
            "Filter set point",
            "Tf",
            kinds.TEMPERATURE,
            ("20 degC", "400 degC"),
            help="120 °C (248 °F) if left empty.",
        ),
    ] = ABSENT
    meter_check: Annotated[
        str | None,
        Choice(
            "Post-test meter check",
            {"yqa": "By Yqa (§16.3)", "recalibration": "By recalibration (§10.3.2)"},
            help="A Yqa outside 5 % fails the runs only when Yqa is the check chosen.",
        ),
    ] = ABSENT


class FixedFilterOptions(Options):
    filter_set_point: Annotated[Reading, hidden(Options, "filter_set_point")] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        if self.filter_set_point.known:
            yield Problem(("filter_set_point",), "This method sets its own filter temperature.")


class Method5Plan(Plan):
    options: Annotated[Options, Group("What the rule or permit requires")] = EMPTY_GROUP


class Method5Run(TrainRun):
    roles: ClassVar[tuple[Role, ...]] = (FILTER, RINSE, BLANK)
    wholes: ClassVar[tuple[Role, ...]] = whole_catch(*roles)


class Method5File(TestFile[Method5Run], Method5Plan):
    pass


Method5Work = WorkedRun[Method5File, Method5Run]
