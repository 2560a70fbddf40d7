"""The three standards that a meter box is run against. Each yields one Y for each run."""

from collections.abc import Sequence
from typing import Annotated

from methods.calibration import critical_orifice, inputs
from methods.calibration.inputs import (
    FACTOR,
    STANDARD,
    AtPressure,
    BoxRun,
    gas_volume,
    needed,
    room_temperature,
)
from methods.calibration.procedure import Bench
from methods.calibration.reference_meter import FLOW, Curve, on_curve
from methods.equations.expression import Expr, Reading, Step, fixed
from methods.framework.checks import each_within
from methods.physics.gas import Conditions
from methods.quantities import kinds
from methods.schema.inputs import Measure, Table, Text
from methods.schema.section import ABSENT
from methods.shared.train.inputs import y_factor


class ComparedRun(BoxRun):
    standard_volume: Annotated[Reading, gas_volume("Standard's volume", "Vw")] = ABSENT
    standard_temperature: Annotated[
        Reading, needed(room_temperature("Standard's temperature", "Tw"))
    ] = ABSENT
    standard_pressure: Annotated[
        Reading,
        Measure(
            "Standard's Δp",
            "Δp",
            kinds.GAUGE,
            ("-5 kPa", "5 kPa"),
            help="Negative for suction. Zero if left empty.",
        ),
    ] = ABSENT
    vacuum: Annotated[Reading, inputs.suction("Pump vacuum", "Pv")] = ABSENT


class ByMeter(AtPressure):
    runs: Annotated[list[ComparedRun], Table("Runs", spare=5)] = []

    def settings(self) -> list[object]:
        return [run.dh.value for run in self.runs]

    def correction(self, n: int, flow: Expr, bench: Bench) -> Expr:
        raise NotImplementedError

    def meter_factors(self, bench: Bench) -> list[Step]:
        found = []
        for n, run in enumerate(self.runs, 1):
            pressure: Expr = self.barometric_pressure
            if run.standard_pressure.known:
                pressure += run.standard_pressure
            standard = Conditions(run.standard_temperature, pressure)
            flow = standard.restate(run.standard_volume, at=STANDARD) / run.time
            passed = run.standard_volume * self.correction(n, flow, bench)
            y = standard.restate(passed, at=run.conditions(self.barometric_pressure)) / run.volume
            found.append(bench.step(f"y.{n}", f"Y, run {n}", "Y", FACTOR, y, "Method 5 §10.3.1"))
        volumes = [run.standard_volume for run in self.runs]
        enough = each_within(volumes, low=fixed("0.14 m3", kinds.GAS_VOLUME))
        bench.judge("Volume of each run", "Method 5 §10.3.1", enough)
        return found


class ByWetMeter(ByMeter):
    wet_meter: Annotated[str, Text("Wet test meter ID", longest=60)] = ABSENT
    wet_meter_factor: Annotated[
        Reading, y_factor("Wet test meter's factor", "Yw", "1 if left empty.")
    ] = ABSENT

    def correction(self, n: int, flow: Expr, bench: Bench) -> Expr:
        return self.wet_meter_factor.otherwise(fixed("1", kinds.NUMBER, "Yw"))


class ByReferenceMeter(ByMeter):
    reference_meter: Annotated[
        str,
        Text(
            "Reference meter ID",
            longest=60,
            required=True,
            help="Leave the curve empty if this meter is in the register.",
        ),
    ] = ABSENT
    curve: Curve = []

    def correction(self, n: int, flow: Expr, bench: Bench) -> Expr:
        rate = bench.step(f"q.{n}", f"Flow, run {n}", "Q", FLOW, flow)
        factor = on_curve(self.curve, rate)
        return bench.step(f"yds.{n}", f"Yds, run {n}", "Yds", FACTOR, factor, "Method 5 §16.1.1.6")


class OrificeRun(critical_orifice.OrificeRun):
    orifice: Annotated[str, Text("Orifice ID", longest=60, required=True)] = ABSENT
    coefficient: Annotated[Reading, critical_orifice.COEFFICIENT] = ABSENT
    critical_vacuum: Annotated[Reading, critical_orifice.CRITICAL_VACUUM] = ABSENT


class ByOrifices(AtPressure):
    runs: Annotated[
        list[OrificeRun],
        Table(
            "Runs",
            spare=6,
            help="Leave K′ and the critical vacuum empty for an orifice in the register.",
        ),
    ] = []

    def settings(self) -> list[object]:
        return [run.orifice for run in self.runs]

    def meter_factors(self, bench: Bench) -> list[Step]:
        pressure, found, kind = self.barometric_pressure, [], kinds.GAS_VOLUME
        for n, run in enumerate(self.runs, 1):
            vm = run.conditions(pressure).restate(run.volume, at=STANDARD)
            vcr = critical_orifice.standard_volume(run.coefficient, run, pressure)
            vm = bench.step(
                f"vm.{n}", f"Metered, run {n}", "Vm(std)", kind, vm, "Method 5 Eq. 5-12"
            )
            vcr = bench.step(
                f"vcr.{n}", f"Passed, run {n}", "Vcr(std)", kind, vcr, "Method 5 Eq. 5-13"
            )
            found.append(
                bench.step(f"y.{n}", f"Y, run {n}", "Y", FACTOR, vcr / vm, "Method 5 Eq. 5-14")
            )
        critical_orifice.judge_runs([(run, run.critical_vacuum) for run in self.runs], bench)
        return found


Standard = ByMeter | ByOrifices


def by_setting(readings: Standard, values: Sequence[Step]) -> dict[object, list[Step]]:
    groups: dict[object, list[Step]] = {}
    for setting, value in zip(readings.settings(), values, strict=True):
        groups.setdefault(setting, []).append(value)
    return groups
