"""Sample containers and their weighings, as the test file holds them."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import Annotated, Literal

from methods.equations.expression import Expr, Reading, Unknown, fixed, greatest
from methods.quantities import kinds
from methods.schema.errors import Path, Problem
from methods.schema.inputs import Choice, Group, Measure, Moment, Table, Text
from methods.schema.section import ABSENT, EMPTY_GROUP, Section

Stage = Literal["tare", "final"]
STAGES: tuple[Stage, ...] = ("tare", "final")
MediumKind = Literal["filter", "beaker", "jar"]

_LIKELY_GAIN = (fixed("-10 mg", kinds.CATCH), fixed("2000 mg", kinds.CATCH))
_BELOW_ANY_BALANCE = fixed("0.05 mg", kinds.CATCH)


def doubt_of_gain(gain: Expr) -> str:
    low, high = _LIKELY_GAIN
    if gain.exceeds(high) or low.exceeds(gain):
        return "A gain outside −10 mg to 2 g is unusual. Check the masses and their units."
    return ""


class BenchConditions(Section):
    """What holds for every weighing of one sitting at a balance."""

    balance: Annotated[str, Text("Balance", carried=True)] = ABSENT
    room_temperature: Annotated[
        Reading,
        Measure(
            "Room temperature",
            "t",
            kinds.TEMPERATURE,
            ("-20 degC", "80 degC"),
            ("10 degC", "35 degC"),
        ),
    ] = ABSENT
    humidity: Annotated[
        Reading, Measure("Relative humidity", "RH", kinds.PERCENT, ("0 %", "100 %"), ("2 %", None))
    ] = ABSENT
    check_weight: Annotated[
        Reading,
        Measure("Check weight, certified", "mc", kinds.WEIGHT, ("1 mg", "1 kg"), carried=True),
    ] = ABSENT
    check_reading: Annotated[
        Reading, Measure("Check weight, as read", "mr", kinds.WEIGHT, ("0 g", "1 kg"))
    ] = ABSENT
    balance_calibrated: Annotated[
        datetime | None, Moment("Last multipoint calibration", carried=True)
    ] = ABSENT
    balance_due: Annotated[datetime | None, Moment("Calibration good until", carried=True)] = ABSENT
    reference_id: Annotated[
        str, Text("Reference jar", carried=True, help="Only for buoyancy correction.")
    ] = ABSENT
    reference_mass: Annotated[
        Reading, Measure("Reference jar, as read", "mj", kinds.WEIGHT, ("1 g", "5 kg"))
    ] = ABSENT
    room_pressure: Annotated[
        Reading, Measure("Room pressure", "P", kinds.PRESSURE, ("40 kPa", "120 kPa"))
    ] = ABSENT


class Weighing(BenchConditions):
    mass: Annotated[
        Reading,
        Measure("Mass", "m", kinds.WEIGHT, ("0.001 mg", "5 kg"), ("20 mg", "300 g"), required=True),
    ] = ABSENT
    at: Annotated[datetime | None, Moment("Weighed at")] = ABSENT
    exposure: Annotated[
        Reading, Measure("Time out of the desiccator", "θx", kinds.TIME, ("0 s", "100 h"))
    ] = ABSENT

    def place(self, path: Path) -> str:
        if len(path) < 3:
            return ""
        return f"{str(path[-3]).replace('_', ' ')}, {path[-2]} weighing {int(path[-1]) + 1}"


class Drying(Section):
    desiccated_from: Annotated[datetime | None, Moment("In the desiccator from")] = ABSENT
    oven_temperature: Annotated[
        Reading,
        Measure(
            "Oven temperature",
            "to",
            kinds.TEMPERATURE,
            ("20 degC", "1000 degC"),
            help="Only if it was oven dried first.",
        ),
    ] = ABSENT
    oven_time: Annotated[
        Reading, Measure("Time in the oven", "θo", kinds.HOURS, ("0 h", "1000 h"))
    ] = ABSENT


class Sample(Section):
    """What is noted of a container's contents, apart from weighings."""

    volume: Annotated[
        Reading, Measure("Liquid volume", "V", kinds.LIQUID, ("0.1 mL", "50 L"), ("10 mL", "1.5 L"))
    ] = ABSENT
    density: Annotated[
        Reading,
        Measure(
            "Solvent density",
            "ρa",
            kinds.DENSITY,
            ("0.5 g/mL", "2 g/mL"),
            help="From the bottle's label.",
        ),
    ] = ABSENT
    transport: Annotated[
        str | None, Choice("Level on arrival", {"intact": "No leakage", "leaked": "Leaked"})
    ] = ABSENT
    net: Annotated[
        Reading,
        Measure(
            "Net mass",
            "m",
            kinds.CATCH,
            ("-10 g", "1 kg"),
            help="Only when it was weighed elsewhere, and the weighings are not entered here. "
            "Type a non-detect as the lab gives it, such as <0.1.",
            reported=True,
        ),
    ] = ABSENT
    transit_temperature: Annotated[
        Reading,
        Measure("Highest temperature in transit", "t", kinds.TEMPERATURE, ("-80 degC", "100 degC")),
    ] = ABSENT
    detection_limit: Annotated[
        Reading,
        Measure(
            "Detection limit",
            "DL",
            kinds.CATCH,
            ("0 mg", "1 g"),
            help="If given, a smaller gain is counted at this limit and marked.",
        ),
    ] = ABSENT
    titrant_volume: Annotated[
        Reading, Measure("Titrant volume", "Vt", kinds.LIQUID, ("0 mL", "1 L"), (None, "100 mL"))
    ] = ABSENT
    titrant_normality: Annotated[
        Reading, Measure("Titrant normality", "N", kinds.NUMBER, ("0.0001", "20"), (None, "1"))
    ] = ABSENT

    @property
    def gain(self) -> Expr:
        return self.net

    @property
    def least_detectable(self) -> Expr:
        """The detection limit, whether it has a box of its own or is the net's “<0.1 mg”."""
        if not self.net.less_than:
            return self.detection_limit
        return greatest(self.net, self.detection_limit) if self.detection_limit.known else self.net

    def oddities(self) -> Iterator[Problem]:
        if doubt := doubt_of_gain(self.gain):
            yield Problem(("net" if self.net.known else "final",), doubt)
        typed = None if self.net.less_than else self.net.typed
        in_milligrams = typed and typed.unit == kinds.CATCH.unit("metric")
        if in_milligrams and abs(self.net).exceeds(0) and _BELOW_ANY_BALANCE.exceeds(abs(self.net)):
            yield Problem(("net",), "Under 0.05 mg is unusual. Were grams typed as milligrams?")


class Container(Sample):
    id: Annotated[str, Text("Label")] = ABSENT
    medium: Annotated[str, Text("Filter or beaker ID")] = ABSENT
    tare: Annotated[list[Weighing], Table("Tare weighings")] = []
    final: Annotated[list[Weighing], Table("Final weighings")] = []
    tare_drying: Annotated[Drying, Group("Drying before the tare")] = EMPTY_GROUP
    final_drying: Annotated[Drying, Group("Drying before the final weighing")] = EMPTY_GROUP

    def series(self, stage: Stage) -> list[Weighing]:
        return self.tare if stage == "tare" else self.final

    def drying(self, stage: Stage) -> Drying:
        return self.tare_drying if stage == "tare" else self.final_drying

    def weight(self, stage: Stage) -> Expr:
        series = self.series(stage)
        return series[-1].mass if series else Unknown(f"A {stage} weighing")

    @property
    def gain(self) -> Expr:
        return self.net if self.net.known else self.weight("final") - self.weight("tare")

    def place(self, path: Path) -> str:
        return str(path[-1]).replace("_", " ") if path else ""

    def contradictions(self) -> Iterator[Problem]:
        if self.net.known and self.final:
            yield Problem(("net",), "Give a net mass or final weighings, not both.")
        timed = [
            ((stage, index, "at"), weighing.at)
            for stage in STAGES
            for index, weighing in enumerate(self.series(stage))
            if weighing.at
        ]
        for (_, earlier), (path, later) in pairwise(timed):
            if later < earlier:
                yield Problem(path, "Weighings go in order of time, with the tares first.")
