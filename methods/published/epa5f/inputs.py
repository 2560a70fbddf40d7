from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Annotated, ClassVar

from methods.equations.expression import Reading, Term, fixed
from methods.framework.declaration import WorkedRun
from methods.published.epa5 import weighing as method5
from methods.published.epa5.inputs import FixedFilterOptions
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.schema.errors import Path, Problem
from methods.schema.inputs import Choice, Group, Measure, Moment, Table, When
from methods.schema.roles import Role
from methods.schema.section import ABSENT, EMPTY_GROUP, Section
from methods.schema.testfile import Plan, TestFile
from methods.shared.train.run import TrainRun
from methods.shared.wet_chemistry.replicates import response

CHROMATOGRAPHY = When("analysis", "ion_chromatography", None)
TITRATION = When("analysis", "titration")

MICROGRAMS = Kind("mass", "µg", "µg", ("mg",))
TITRANT = Kind("volume", "mL", "mL", decimals=2)

SAMPLE_FILTER = Role(
    "sample_filter",
    "Sample filter",
    "mf",
    "filter",
    repeatable=True,
    tare_only=True,
    weighing=method5.RULES,
)
RESIDUE = Role(
    "residue", "Sample residue", "mt", "beaker", when=CHROMATOGRAPHY, lab_inputs=("transport",)
)
INSOLUBLE = Role(
    "insoluble", "Insoluble matter", "mr", "filter", when=TITRATION, lab_inputs=("transport",)
)
DISSOLVED = Role(
    "dissolved", "Dissolved matter", "me", "beaker", when=TITRATION, lab_inputs=("volume",)
)
WATER_BLANK = Role(
    "water_blank", "Water blank", "mw", "beaker", blank=True, field_inputs=("volume",)
)

_USUAL_VOLUMES = {
    "extract_volume": "500 mL",
    "column_volume": "20 mL",
    "eluate_volume": "50 mL",
    "aliquot_volume": "20 mL",
}
_USUAL_EVAPORATED = fixed("200 mL", kinds.LIQUID, "Vd", "Usual volume evaporated")


def _response(label: str, symbol: str) -> Measure:
    return replace(response(label, symbol), when=CHROMATOGRAPHY)


def _titre(label: str, symbol: str) -> Measure:
    return Measure(label, symbol, TITRANT, ("0 mL", "1 L"), (None, "100 mL"), when=TITRATION)


def _portion(label: str, symbol: str, name: str) -> Measure:
    help = f"{_USUAL_VOLUMES[name]} if empty."
    return Measure(label, symbol, kinds.LIQUID, ("0.1 mL", "5 L"), help=help, when=TITRATION)


class SulfateOptions(FixedFilterOptions):
    analysis: Annotated[
        str | None,
        Choice(
            "Sulfate analysis",
            {"ion_chromatography": "Ion chromatography (§11)", "titration": "Titration (§16)"},
            help="Ion chromatography if left empty.",
        ),
    ] = ABSENT


class SulfateStandard(Section):
    mass: Annotated[
        Reading, Measure("Standard", "x", MICROGRAMS, ("0.01 µg", "100 mg"), required=True)
    ] = ABSENT
    response: Annotated[Reading, _response("Response before the samples", "y1")] = ABSENT
    response_2: Annotated[Reading, _response("Response after them", "y2")] = ABSENT

    def place(self, path: Path) -> str:
        return f"standard {int(path[-1]) + 1}" if path else ""


class Sulfate(Section):
    extract_volume: Annotated[
        Reading,
        Measure("Extract volume", "Vf", kinds.LIQUID, ("10 mL", "5 L"), help="500 mL if empty."),
    ] = ABSENT
    reflux_time: Annotated[
        Reading, Measure("Reflux time", "θr", kinds.HOURS, ("0 h", "1000 h"))
    ] = ABSENT

    response: Annotated[Reading, _response("Sample response", "Hs1")] = ABSENT
    response_2: Annotated[Reading, _response("Sample response, repeated", "Hs2")] = ABSENT
    blank_response: Annotated[Reading, _response("Filter blank response", "Hb1")] = ABSENT
    blank_response_2: Annotated[Reading, _response("Filter blank response, repeated", "Hb2")] = (
        ABSENT
    )
    dilution_factor: Annotated[
        Reading,
        Measure(
            "Dilution factor",
            "F",
            kinds.NUMBER,
            ("1", "10000"),
            help="Beyond the usual 5 mL to 50 mL. 1 if empty.",
            when=CHROMATOGRAPHY,
        ),
    ] = ABSENT
    first_injection: Annotated[datetime | None, Moment("First injection", when=CHROMATOGRAPHY)] = (
        ABSENT
    )
    last_injection: Annotated[datetime | None, Moment("Last injection", when=CHROMATOGRAPHY)] = (
        ABSENT
    )

    titrant_volume: Annotated[Reading, _titre("Titrant volume", "Vt1")] = ABSENT
    titrant_volume_2: Annotated[Reading, _titre("Titrant volume, repeated", "Vt2")] = ABSENT
    duplicate_titrant_volume: Annotated[Reading, _titre("Second portion's titrant", "Vt3")] = ABSENT
    duplicate_titrant_volume_2: Annotated[
        Reading, _titre("Second portion's titrant, repeated", "Vt4")
    ] = ABSENT
    blank_titrant_volume: Annotated[Reading, _titre("Blank's titrant volume", "Vc")] = ABSENT
    titrant_normality: Annotated[
        Reading,
        Measure(
            "Titrant normality",
            "N",
            kinds.NUMBER,
            ("0.0001", "1"),
            ("0.008", "0.012"),
            when=TITRATION,
        ),
    ] = ABSENT
    column_volume: Annotated[
        Reading, _portion("Filtrate put on the column", "Vi", "column_volume")
    ] = ABSENT
    eluate_volume: Annotated[Reading, _portion("Eluate collected", "Ve", "eluate_volume")] = ABSENT
    aliquot_volume: Annotated[Reading, _portion("Eluate titrated", "Va", "aliquot_volume")] = ABSENT
    resin_aliquots: Annotated[
        Reading,
        Measure(
            "Aliquots through the resin",
            "n",
            kinds.COUNT,
            ("1", "10000"),
            help="Since it was renewed, this sample's included.",
            when=TITRATION,
        ),
    ] = ABSENT

    def volume(self, name: str) -> Term:
        """As given, or else as the method prescribes."""
        given: Reading = getattr(self, name)
        label = f"Usual {given.label.lower()}"
        return given.otherwise(fixed(_USUAL_VOLUMES[name], kinds.LIQUID, given.symbol, label))

    def contradictions(self) -> Iterator[Problem]:
        for part, whole in (
            ("column_volume", "extract_volume"),
            ("aliquot_volume", "eluate_volume"),
        ):
            if self.volume(part).exceeds(self.volume(whole)):
                at_fault = part if getattr(self, part).known else whole
                yield Problem((at_fault,), "A portion cannot be larger than what it is taken from.")
        first, last = self.first_injection, self.last_injection
        if first and last and last < first:
            yield Problem(("last_injection",), "This is before the first injection.")


class Method5FPlan(Plan):
    options: Annotated[SulfateOptions, Group("Requirements and analysis")] = EMPTY_GROUP
    sulfate_standards: Annotated[
        list[SulfateStandard], Table("Chromatograph standards", spare=5, when=CHROMATOGRAPHY)
    ] = []


class Method5FRun(TrainRun):
    roles: ClassVar[tuple[Role, ...]] = (SAMPLE_FILTER, RESIDUE, INSOLUBLE, DISSOLVED, WATER_BLANK)

    filter_tare: Annotated[
        Reading,
        Measure(
            "Sample filter's tare",
            "mf",
            kinds.WEIGHT,
            ("1 mg", "100 g"),
            ("50 mg", "5 g"),
            help="Only if it was tared elsewhere. Leave empty if the residue has a net mass.",
        ),
    ] = ABSENT
    sulfate: Annotated[Sulfate, Group("Sulfate analysis")] = EMPTY_GROUP

    @property
    def evaporated_volume(self) -> Term:
        dissolved = self.containers.get(DISSOLVED.key)
        return dissolved.volume.otherwise(_USUAL_EVAPORATED) if dissolved else _USUAL_EVAPORATED

    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        with_filter = (*self.holding(RESIDUE).values(), *self.holding(INSOLUBLE).values())
        if self.filter_tare.known and any(each.net.known for each in with_filter):
            yield Problem(
                ("filter_tare",),
                "A net mass is already less the sample filter. Give one or the other.",
            )
        for key, sample_filter in self.holding(SAMPLE_FILTER).items():
            if sample_filter.final or sample_filter.net.known:
                yield Problem(
                    ("containers", key), "This filter has a tare only: it ends in the residue."
                )
            if sample_filter.tare and self.filter_tare.known:
                yield Problem(
                    ("filter_tare",), "The sample filter has weighings. Give one or the other."
                )
        extract = self.sulfate.volume("extract_volume")
        if DISSOLVED.key in self.containers and self.evaporated_volume.exceeds(extract):
            yield Problem(
                ("containers", DISSOLVED.key, "volume"), "This is more than the whole extract."
            )


class Method5FFile(TestFile[Method5FRun], Method5FPlan):
    pass


Method5FWork = WorkedRun[Method5FFile, Method5FRun]
