from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar

from methods.equations.expression import Expr, Reading
from methods.framework.declaration import WorkedRun
from methods.published.epa5.inputs import BLANK, FILTER, RINSE, Method5Plan
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.schema.errors import Path, Problem
from methods.schema.inputs import Choice, Group, Measure, Table
from methods.schema.roles import Role, whole_catch
from methods.schema.section import ABSENT, EMPTY_GROUP, Section
from methods.schema.testfile import TestFile
from methods.shared.train.inputs import temperature
from methods.shared.train.run import TrainRun
from methods.shared.wet_chemistry.replicates import mean_of_those_made, response

IN_SOLUTION = Kind("concentration", "mg/L", "mg/L")

WATER_RINSE = replace(RINSE, key="water_rinse", label="Water rinse", symbol="mwr")
WATER_BLANK = replace(BLANK, key="water_blank", label="Water blank", symbol="mwb")


class Injections(Section):
    peak_1: Annotated[Reading, response("Peak 1", "A1")] = ABSENT
    peak_2: Annotated[Reading, response("Peak 2", "A2")] = ABSENT
    peak_3: Annotated[Reading, response("Peak 3", "A3")] = ABSENT

    @property
    def peaks(self) -> tuple[Reading, ...]:
        return self.peak_1, self.peak_2, self.peak_3

    @property
    def mean_peak(self) -> Expr:
        return mean_of_those_made(self.peaks)

    def place(self, path: Path) -> str:
        parts = (str(part + 1) if isinstance(part, int) else part for part in path[-2:])
        return " ".join(parts).replace("_", " ").replace("toc", "sample").replace("naoh", "NaOH")


class StandardAmount(Section):
    concentration: Annotated[
        Reading, Measure("Standard", "x", IN_SOLUTION, ("0.01 mg/L", "10 g/L"), required=True)
    ] = ABSENT


# Pydantic lists the last base's fields first, which puts the concentration in the first column.
class CarbonStandard(Injections, StandardAmount):
    pass


class CarbonAnalysis(Injections):
    dilution_factor: Annotated[
        Reading, Measure("Dilution factor", "F", kinds.NUMBER, ("1", "10000"), help="1 if empty.")
    ] = ABSENT
    concentration: Annotated[
        Reading,
        Measure(
            "Concentration as reported",
            "C",
            IN_SOLUTION,
            ("0 mg/L", "100 g/L"),
            help="Only without peaks. Of the undiluted sample, less the blank.",
        ),
    ] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        if self.concentration.known and (self.mean_peak.known or self.dilution_factor.known):
            yield Problem(
                ("concentration",), "Give a concentration, or peaks and their dilution, not both."
            )


class ImpingerSample(Section):
    volume: Annotated[
        Reading,
        Measure(
            "Liquid volume",
            "Vs",
            kinds.LIQUID,
            ("1 mL", "50 L"),
            ("200 mL", "3 L"),
            help="The impingers' contents with their rinses.",
        ),
    ] = ABSENT
    ph: Annotated[Reading, Measure("pH once acidified", "pH", kinds.NUMBER, ("-1", "14"))] = ABSENT
    total_carbon: Annotated[CarbonAnalysis, Group("Total carbon")] = EMPTY_GROUP
    inorganic_carbon: Annotated[CarbonAnalysis, Group("Inorganic carbon")] = EMPTY_GROUP


class HydroxideBlank(Section):
    total_carbon: Annotated[Injections, Group("NaOH blank, total carbon")] = EMPTY_GROUP
    inorganic_carbon: Annotated[Injections, Group("NaOH blank, inorganic carbon")] = EMPTY_GROUP


class Analyser(Section):
    injections: Annotated[
        str | None,
        Choice(
            "Injections",
            {"triple": "Three of each solution", "single": "One of each (§16.1)"},
            help="Three if left empty.",
        ),
    ] = ABSENT


class Method5EPlan(Method5Plan):
    toc_analyser: Annotated[Analyser, Group("Carbon analyser")] = EMPTY_GROUP
    total_carbon_standards: Annotated[
        list[CarbonStandard], Table("Organic standards, in the total carbon port", spare=8)
    ] = []
    inorganic_carbon_standards: Annotated[
        list[CarbonStandard], Table("Inorganic carbon standards", spare=8)
    ] = []
    naoh_blank: Annotated[HydroxideBlank, Group("NaOH blank")] = EMPTY_GROUP


class Method5ERun(TrainRun):
    roles: ClassVar[tuple[Role, ...]] = (FILTER, WATER_RINSE, RINSE, WATER_BLANK, BLANK)
    wholes: ClassVar[tuple[Role, ...]] = whole_catch(*roles)

    drying_temperature: Annotated[
        Reading, temperature("Filter and rinses dried at", "Td", (None, None))
    ] = ABSENT
    toc: Annotated[ImpingerSample, Group("Impinger sample")] = EMPTY_GROUP


class Method5EFile(TestFile[Method5ERun], Method5EPlan):
    pass


Method5EWork = WorkedRun[Method5EFile, Method5ERun]
