from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Annotated

from methods.equations.expression import Expr, Reading, Term, fixed, mean
from methods.framework.declaration import WorkedRun
from methods.framework.variants import hidden, offered
from methods.quantities import kinds
from methods.schema.errors import Problem
from methods.schema.inputs import Choice, Group, Measure, Moment, When
from methods.schema.section import ABSENT, EMPTY_GROUP, Section, declared
from methods.schema.site import Fuel
from methods.schema.testfile import Plan, TestFile
from methods.shared.train.inputs import Gas, LeakCheck, Point, TrainCalibration, Trap, temperature
from methods.shared.train.run import TrainRun

PROCEDURES = {
    "reference": "Reference method (§8.1)",
    "f_factor": "F factors of a fuel sample (§16.4)",
    "approximation": "Estimate: midget impingers (§8.2)",
    "f_factor_estimate": "Estimate: usual F factors (§12.2.5)",
    "saturation": "Estimate: saturated gas (§4.1)",
    "wet_bulb": "Estimate: wet and dry bulb (§2.2.1)",
}
ESTIMATES = ("approximation", "f_factor_estimate", "saturation", "wet_bulb")
BY_F_FACTORS = ("f_factor", "f_factor_estimate")

_REFERENCE = When("procedure", "reference", None)
_METERED = When("procedure", "reference", "approximation", None)
_SLOWEST_USUAL_TRAIN = fixed("3 L/min", kinds.LEAK_RATE)
_FW_TOO_LOW = "Fw includes the water from burning, so it cannot be less than Fd."


class Options(Section):
    procedure: Annotated[
        str | None, Choice("Procedure", PROCEDURES, help="The reference method if left empty.")
    ] = ABSENT
    sampling_rate: Annotated[
        str | None,
        Choice(
            "Sampling rate",
            {"constant": "Constant", "isokinetic": "Isokinetic, with another method"},
            help="For the reference method. Constant if left empty.",
        ),
    ] = ABSENT
    scrubber: Annotated[
        str | None,
        Choice("Scrubber", {"none": "None", "in_use": "In use"}, help="For F factors."),
    ] = ABSENT


class Method4Gas(Gas):
    moisture: Annotated[
        Reading,
        replace(
            declared(Gas)["moisture"],
            label="Moisture by the reference method",
            help="Only to compare with an estimate.",
            when=When("procedure", *ESTIMATES),
        ),
    ] = ABSENT


class Method4Point(Point):
    duration: Annotated[Reading, offered(Point, "duration", _METERED)] = ABSENT
    meter_reading: Annotated[Reading, offered(Point, "meter_reading", _METERED)] = ABSENT
    dp: Annotated[Reading, hidden(Point, "dp")] = ABSENT
    dh: Annotated[Reading, offered(Point, "dh", _REFERENCE)] = ABSENT
    filter_temperature: Annotated[Reading, offered(Point, "filter_temperature", _REFERENCE)] = (
        ABSENT
    )
    impinger_exit_temperature: Annotated[
        Reading, offered(Point, "impinger_exit_temperature", _REFERENCE)
    ] = ABSENT
    meter_inlet_temperature: Annotated[
        Reading, offered(Point, "meter_inlet_temperature", _METERED)
    ] = ABSENT
    meter_outlet_temperature: Annotated[
        Reading, offered(Point, "meter_outlet_temperature", _METERED)
    ] = ABSENT
    vacuum: Annotated[Reading, offered(Point, "vacuum", _REFERENCE)] = ABSENT
    probe_temperature: Annotated[Reading, offered(Point, "probe_temperature", _REFERENCE)] = ABSENT


class Method4Calibration(TrainCalibration):
    nozzle_1: Annotated[Reading, hidden(TrainCalibration, "nozzle_1")] = ABSENT
    nozzle_2: Annotated[Reading, hidden(TrainCalibration, "nozzle_2")] = ABSENT
    nozzle_3: Annotated[Reading, hidden(TrainCalibration, "nozzle_3")] = ABSENT


class EmissionRun(Section):
    start: Annotated[datetime | None, Moment("Start of the emission run")] = ABSENT
    sampling_time: Annotated[
        Reading, Measure("Sampling time of the emission run", "θe", kinds.TIME, ("1 s", "1000 h"))
    ] = ABSENT


_FD = declared(Fuel)["fd"]
assert isinstance(_FD, Measure)


class Combustion(Section):
    fd: Annotated[
        Reading, replace(_FD, help="Of this run's fuel sample. An estimate may use the source's.")
    ] = ABSENT
    fw: Annotated[
        Reading, replace(_FD, label="Wet F factor", symbol="Fw", help="From the same source as Fd.")
    ] = ABSENT
    free_water: Annotated[
        Reading,
        Measure(
            "Free water in the fuel",
            "W",
            kinds.PERCENT,
            ("0 %", "100 %"),
            (None, "70 %"),
            help="By weight. Not needed for natural gas or propane; 0 for distillate oil.",
        ),
    ] = ABSENT
    ambient_temperature: Annotated[
        Reading, temperature("Ambient temperature", "T", ("-35 degC", "50 degC"), "70 degC")
    ] = ABSENT
    ambient_humidity: Annotated[
        Reading, Measure("Relative humidity", "RH", kinds.PERCENT, ("0 %", "100 %"), ("2 %", None))
    ] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        if self.fd.exceeds(self.fw):
            yield Problem(("fw",), _FW_TOO_LOW)


class Method4Plan(Plan):
    options: Annotated[Options, Group("How moisture is found")] = EMPTY_GROUP

    @property
    def procedure(self) -> str:
        return self.options.procedure or "reference"

    def contradictions(self) -> Iterator[Problem]:
        if self.limits:
            yield Problem(("limits",), "Method 4 measures no emission, so it takes no limits.")


class Method4Run(TrainRun):
    pitot_coefficient: Annotated[Reading, hidden(TrainRun, "pitot_coefficient")] = ABSENT
    nozzle_diameter: Annotated[Reading, hidden(TrainRun, "nozzle_diameter")] = ABSENT
    pitot_leak_check: Annotated[str | None, hidden(TrainRun, "pitot_leak_check")] = ABSENT
    meter_id: Annotated[str, offered(TrainRun, "meter_id", _METERED)] = ABSENT
    meter_factor: Annotated[Reading, offered(TrainRun, "meter_factor", _METERED)] = ABSENT
    orifice_dh_at: Annotated[Reading, offered(TrainRun, "orifice_dh_at", _REFERENCE)] = ABSENT
    meter_read_at: Annotated[str | None, offered(TrainRun, "meter_read_at", _METERED)] = ABSENT
    meter_start: Annotated[Reading, offered(TrainRun, "meter_start", _METERED)] = ABSENT
    meter_end: Annotated[Reading, offered(TrainRun, "meter_end", _METERED)] = ABSENT
    gas: Annotated[Method4Gas, declared(TrainRun)["gas"]] = EMPTY_GROUP
    points: Annotated[list[Method4Point], declared(TrainRun)["points"]] = []  # type: ignore[assignment]
    leak_checks: Annotated[list[LeakCheck], offered(TrainRun, "leak_checks", _METERED)] = []
    moisture: Annotated[list[Trap], offered(TrainRun, "moisture", _METERED)] = []
    calibration: Annotated[Method4Calibration, offered(TrainRun, "calibration", _REFERENCE)] = (
        EMPTY_GROUP
    )
    emission_run: Annotated[
        EmissionRun,
        Group("Emission run", help="Only if this moisture serves one.", when=_REFERENCE),
    ] = EMPTY_GROUP
    combustion: Annotated[
        Combustion, Group("Fuel and air", when=When("procedure", *BY_F_FACTORS))
    ] = EMPTY_GROUP
    wet_bulb_temperature: Annotated[
        Reading,
        Measure(
            "Wet-bulb temperature",
            "Twb",
            kinds.TEMPERATURE,
            ("0 degC", "100 degC"),
            help="The points' stack temperature is the dry bulb.",
            when=When("procedure", "wet_bulb"),
        ),
    ] = ABSENT

    @property
    def stack_temperature(self) -> Expr:
        return mean([point.stack_temperature for point in self.points], "Ts")

    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        if self.wet_bulb_temperature.exceeds(self.stack_temperature):
            yield Problem(("wet_bulb_temperature",), "A wet bulb cannot be hotter than the gas.")

    def oddities(self) -> Iterator[Problem]:
        # Midget impingers run at 2 L/min, and each procedure has its own checks of rate and volume.
        slow = _SLOWEST_USUAL_TRAIN.exceeds(self.metered_volume / self.sampling_time)
        return (each for each in super().oddities() if not (slow and each.path == ("meter_end",)))


class Method4File(TestFile[Method4Run], Method4Plan):
    def dry_factor_of(self, run: Method4Run) -> Term:
        """§16.4 takes Fd from the run's own fuel sample alone."""
        own = run.combustion.fd
        return own.otherwise(self.fuel.dry_factor) if self.procedure in ESTIMATES else own

    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        for index, run in enumerate(self.runs):
            if not run.combustion.fd.known and self.dry_factor_of(run).exceeds(run.combustion.fw):
                yield Problem(("runs", index, "combustion", "fw"), _FW_TOO_LOW)


Method4Work = WorkedRun[Method4File, Method4Run]
