from dataclasses import replace
from typing import Annotated, ClassVar

from methods.equations.expression import Expr, Reading, fixed
from methods.framework.declaration import WorkedRun
from methods.physics.constants import WATER_DENSITY
from methods.published.epa5 import inputs as method5
from methods.published.epa5.inputs import FixedFilterOptions
from methods.published.epa5a.weighing import WATER_PHASE_RULES
from methods.quantities import kinds
from methods.schema.inputs import Choice, Group, Measure
from methods.schema.roles import Role, whole_catch
from methods.schema.section import ABSENT, EMPTY_GROUP, declared
from methods.schema.testfile import Plan, TestFile
from methods.shared.train.inputs import Point, temperature
from methods.shared.train.run import TrainRun

RINSE = replace(method5.RINSE, label="TCE rinse")
WATER_PHASE = Role(
    "rinse_water", "Water phase", "mwp", "beaker", optional=True, weighing=WATER_PHASE_RULES
)
BLANK = replace(method5.BLANK, key="tce_blank", label="TCE blank", symbol="mt")

_MOST_WATER_LEFT_IN_RINSE = fixed("5 mL", kinds.LIQUID)


class Method5APoint(Point):
    precollector_temperature: Annotated[
        Reading, temperature("Precollector temperature", "Tpc", (None, None))
    ] = ABSENT


class Method5APlan(Plan):
    options: Annotated[FixedFilterOptions, Group("What the rule or permit requires")] = EMPTY_GROUP


class Method5ARun(TrainRun):
    roles: ClassVar[tuple[Role, ...]] = (method5.FILTER, RINSE, WATER_PHASE, BLANK)
    wholes: ClassVar[tuple[Role, ...]] = whole_catch(*roles)

    points: Annotated[list[Method5APoint], declared(TrainRun)["points"]] = []  # type: ignore[assignment]
    precollector: Annotated[
        str | None,
        Choice("Precollector cyclone", {"used": "Used", "not_used": "Not used"}, carried=True),
    ] = ABSENT
    precollector_water: Annotated[
        Reading,
        Measure(
            "Precollector water",
            "Vpc",
            kinds.LIQUID,
            ("0 mL", "50 L"),
            (None, "1 L"),
            help="The water phase of the rinse. With a precollector, enter 0 if there was none.",
        ),
    ] = ABSENT

    @property
    def has_water_phase(self) -> bool:
        """§11.1.2.2 has more than 5 mL of water separated from the rinse and weighed apart."""
        return WATER_PHASE.key in self.containers or self.precollector_water.exceeds(
            _MOST_WATER_LEFT_IN_RINSE
        )

    @property
    def water_collected(self) -> Expr:
        in_traps = super().water_collected
        if self.precollector == "used" or self.has_water_phase or self.precollector_water.known:
            return in_traps + self.precollector_water * WATER_DENSITY
        return in_traps


class Method5AFile(TestFile[Method5ARun], Method5APlan):
    pass


Method5AWork = WorkedRun[Method5AFile, Method5ARun]
