"""What a Method 5H run records of its tracer injection and its gas analyzers."""

from typing import Annotated

from methods.equations.expression import Reading
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.schema.errors import Path
from methods.schema.inputs import Choice, Measure, When
from methods.schema.section import ABSENT, Section
from methods.shared.train.inputs import OUTCOMES

INJECTION_RATE = Kind("flow", "L/min", "ft3/min", ("mL/min", "ft3/h"))
SECONDS = Kind("time", "s", "s", ("min",))
ANALYZED = {"co2": "CO₂", "co": "CO", "tracer": "Tracer"}
BY_TRACER = When("flow", "tracer")


def _flow(label: str, symbol: str, help: str = "") -> Measure:
    possible = ("0.001 mL/min", "1 m3/min")
    return Measure(label, symbol, INJECTION_RATE, possible, help=help, carried=True)


def _error(label: str, carried: bool = False) -> Measure:
    return Measure(label, "e", kinds.PERCENT, ("-100 %", "100 %"), carried=carried)


def _diameters(label: str) -> Measure:
    return Measure(label, "n", kinds.NUMBER, ("0", "10000"), carried=True)


class Tracer(Section):
    gas: Annotated[
        str | None,
        Choice(
            "Tracer gas",
            {"so2": "SO₂", "sf6": "SF₆", "other": "Helium or another"},
            help="SO₂ if left empty.",
            carried=True,
        ),
    ] = ABSENT
    concentration: Annotated[
        Reading,
        Measure("Injected concentration", "Ci", kinds.PERCENT, ("0.01 ppm", "100 %"), carried=True),
    ] = ABSENT
    rate: Annotated[
        Reading, _flow("Injection rate", "Qi", "At 20 °C and 101.325 kPa. For flow by tracer.")
    ] = ABSENT
    delay: Annotated[
        Reading, Measure("From door shut to injection", "θd", SECONDS, ("0 s", "100 h"))
    ] = ABSENT
    rotameter_1: Annotated[Reading, _flow("Rotameter calibration 1", "Q1")] = ABSENT
    rotameter_2: Annotated[Reading, _flow("Rotameter calibration 2", "Q2")] = ABSENT
    rotameter_3: Annotated[Reading, _flow("Rotameter calibration 3", "Q3")] = ABSENT

    @property
    def sulfur_dioxide(self) -> bool:
        return self.gas in (None, "so2")


class Analyzer(Section):
    gas: Annotated[str, Choice("Analyzer", ANALYZED, required=True, carried=True)] = ABSENT
    span: Annotated[
        Reading, Measure("Span", "S", kinds.PERCENT, ("0.001 ppm", "100 %"), carried=True)
    ] = ABSENT
    calibration_error: Annotated[Reading, _error("Calibration error, of span")] = ABSENT
    bias: Annotated[Reading, _error("System bias, of span")] = ABSENT
    drift: Annotated[Reading, _error("Larger drift, of span")] = ABSENT

    def place(self, path: Path) -> str:
        return f"{ANALYZED[self.gas]} analyzer"


class TracerSystem(Section):
    diameters_before_injection: Annotated[
        Reading, _diameters("Diameters from a disturbance to the injection")
    ] = ABSENT
    diameters_to_probe: Annotated[
        Reading, _diameters("Diameters from the injection to the probe")
    ] = ABSENT
    diameters_to_exit: Annotated[Reading, _diameters("Diameters from the probe to the exit")] = (
        ABSENT
    )
    stratification_check: Annotated[str | None, Choice("Stratification check", OUTCOMES)] = ABSENT
    linearity: Annotated[Reading, _error("Linearity, of full scale", carried=True)] = ABSENT
    daily_drift: Annotated[Reading, _error("Larger 24 h drift, of full scale", carried=True)] = (
        ABSENT
    )
    resolution: Annotated[Reading, _error("Resolution, of span", carried=True)] = ABSENT
    interference: Annotated[Reading, _error("Interference", carried=True)] = ABSENT
    response_time: Annotated[
        Reading, Measure("Response time", "θr", SECONDS, ("0 s", "1 h"), carried=True)
    ] = ABSENT
