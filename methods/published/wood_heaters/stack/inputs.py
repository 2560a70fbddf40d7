from collections.abc import Iterator
from typing import Annotated, ClassVar

from methods.equations.expression import Reading, mean, total
from methods.framework.declaration import WorkedRun
from methods.framework.variants import hidden
from methods.physics.constants import WHOLE
from methods.published.epa5.inputs import BLANK, RINSE
from methods.published.wood_heaters import catch
from methods.published.wood_heaters.inputs import HeaterOptions, HeaterRun, Interval, inherited
from methods.published.wood_heaters.stack.gas_systems import (
    ANALYZED,
    BY_TRACER,
    Analyzer,
    Tracer,
    TracerSystem,
)
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.schema.errors import Problem
from methods.schema.inputs import Choice, Group, Measure, Table
from methods.schema.roles import Role, whole_catch
from methods.schema.section import ABSENT, EMPTY_GROUP, Section
from methods.schema.testfile import Plan, TestFile
from methods.shared.train.inputs import Gas

HEIGHT = Kind("length", "m", "ft", ("in", "cm"))


class StackOptions(HeaterOptions):
    flow: Annotated[
        str | None,
        Choice(
            "Stack flow",
            {"carbon_balance": "By carbon balance (§8.9)", "tracer": "By tracer gas (§16.1)"},
            help="By carbon balance if left empty.",
        ),
    ] = ABSENT


class StackPlan(Plan):
    options: Annotated[StackOptions, Group("Flow and recovery")] = EMPTY_GROUP


_CARBON_DIOXIDE = inherited(Gas, "co2", likely=("0.5 %", "25 %"))
_CARBON_MONOXIDE = inherited(Gas, "co", kind=kinds.PERCENT, likely=(None, "10 %"))


class FlueGas(Gas):
    co2: Annotated[Reading, _CARBON_DIOXIDE] = ABSENT
    co: Annotated[Reading, _CARBON_MONOXIDE] = ABSENT
    hc: Annotated[
        Reading,
        Measure(
            "Hydrocarbons",
            "YHC",
            kinds.PERCENT,
            ("0 %", "20 %"),
            ("0.1 %", "3 %"),
            help="For the carbon balance, counted by atoms of carbon. There is no default.",
            carried=True,
        ),
    ] = ABSENT


class StackInterval(Interval):
    dp: Annotated[Reading, hidden(Interval, "dp")] = ABSENT
    stack_temperature: Annotated[
        Reading, inherited(Interval, "stack_temperature", label="Stack temp.")
    ] = ABSENT
    filter_temperature: Annotated[
        Reading, inherited(Interval, "filter_temperature", label="Filter temp.")
    ] = ABSENT
    tracer: Annotated[Reading, Measure("Tracer", "Si", kinds.TRACE, ("0.00001 ppm", "100 %"))] = (
        ABSENT
    )
    co2: Annotated[Reading, _CARBON_DIOXIDE] = ABSENT
    co: Annotated[Reading, _CARBON_MONOXIDE] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        if (self.co2 + self.co).exceeds(WHOLE):
            yield Problem(("co2",), "CO₂ + CO is over 100 %.")


def _height(label: str) -> Measure:
    return Measure(label, "h", HEIGHT, ("0 m", "100 m"), carried=True)


class Heights(Section):
    sampling_probe: Annotated[Reading, _height("Particulate probe")] = ABSENT
    gas_probe: Annotated[Reading, _height("CO₂ and CO probe")] = ABSENT
    tracer_injection: Annotated[Reading, _height("Tracer injection")] = ABSENT
    tracer_probe: Annotated[Reading, _height("Tracer probe")] = ABSENT


class StackRun(HeaterRun):
    roles: ClassVar[tuple[Role, ...]] = (
        catch.FRONT_FILTER,
        catch.BACKUP_FILTER,
        RINSE,
        catch.EXTRACT,
        catch.IMPINGER_WATER,
        BLANK,
        catch.DICHLOROMETHANE_BLANK,
        catch.WATER_BLANK,
    )
    wholes: ClassVar[tuple[Role, ...]] = whole_catch(*roles)

    pitot_coefficient: Annotated[Reading, hidden(HeaterRun, "pitot_coefficient")] = ABSENT
    pitot_leak_check: Annotated[str | None, hidden(HeaterRun, "pitot_leak_check")] = ABSENT
    gas: Annotated[
        FlueGas,
        Group("Stack gas, dry basis", help="CO₂ and CO only if the intervals do not give them."),
    ] = EMPTY_GROUP
    points: Annotated[list[StackInterval], Table("Interval readings", spare=12)] = []  # type: ignore[assignment]
    change_time: Annotated[
        Reading,
        Measure(
            "Time to change a component",
            "θx",
            kinds.TIME,
            ("0 min", "1000 h"),
            help="Only if one was changed.",
        ),
    ] = ABSENT
    heights: Annotated[Heights, Group("Heights above the scale")] = EMPTY_GROUP
    tracer: Annotated[Tracer, Group("Tracer injection")] = EMPTY_GROUP
    analyzers: Annotated[
        list[Analyzer],
        Table("Gas analyzers", starter=tuple({"gas": gas} for gas in ANALYZED), spare=0),
    ] = []
    tracer_system: Annotated[TracerSystem, Group("Flow by tracer", when=BY_TRACER)] = EMPTY_GROUP

    def readings_of(self, gas: str) -> list[Reading]:
        """At each interval, or else the one average that the run states."""
        readings: list[Reading] = [getattr(point, gas) for point in self.points]
        if gas == "tracer" or any(reading.known for reading in readings):
            return readings
        return [getattr(self.gas, gas)]

    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        for gas in ("co2", "co"):
            if getattr(self.gas, gas).known and any(getattr(p, gas).known for p in self.points):
                yield Problem(("gas", gas), "Give this for each interval or for the run, not both.")
        shares = [mean(self.readings_of("co2")), mean(self.readings_of("co")), self.gas.o2]
        known = [share for share in shares if share.known]
        if self.gas.hc.known and total([*known, self.gas.hc]).exceeds(WHOLE):
            yield Problem(("gas", "hc"), "With this, the gases add up to over 100 %.")
        for index, point in enumerate(self.points):
            if point.tracer.exceeds(self.tracer.concentration):
                yield Problem(("points", index, "tracer"), "This is richer than the injected gas.")
        seen: set[str] = set()
        for index, analyzer in enumerate(self.analyzers):
            if analyzer.gas in seen:
                yield Problem(("analyzers", index, "gas"), "This analyzer already has a row.")
            seen.add(analyzer.gas)


class StackFile(TestFile[StackRun], StackPlan):
    pass


StackWork = WorkedRun[StackFile, StackRun]
