"""The field sheet of a sampling train."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Annotated

from methods.equations.expression import Expr, Reading, count, mean, total
from methods.physics.constants import WATER_DENSITY, WHOLE
from methods.quantities import kinds
from methods.schema.errors import Path, Problem
from methods.schema.inputs import Bounds, Choice, Headings, Measure, Text
from methods.schema.section import ABSENT, Section

OUTCOMES = {"pass": "Passed", "fail": "Failed"}


def temperature(label: str, symbol: str, likely: Bounds, highest: str = "500 degC") -> Measure:
    return Measure(label, symbol, kinds.TEMPERATURE, ("-70 degC", highest), likely)


def dial(label: str, symbol: str, help: str = "") -> Measure:
    return Measure(label, symbol, kinds.GAS_VOLUME, ("0 m3", "10000000 m3"), help=help)


def y_factor(label: str, symbol: str, help: str = "") -> Measure:
    return Measure(
        label, symbol, kinds.NUMBER, ("0.5", "2"), ("0.9", "1.1"), help=help, carried=True
    )


def nozzle(label: str, symbol: str) -> Measure:
    return Measure(
        label, symbol, kinds.NOZZLE, ("0.5 mm", "100 mm"), ("2.5 mm", "20 mm"), carried=True
    )


def _vacuum(label: str) -> Measure:
    return Measure(label, "Pv", kinds.PRESSURE, ("0 kPa", "110 kPa"))


def _share(label: str, symbol: str, likely: Bounds, kind: kinds.Kind = kinds.PERCENT) -> Measure:
    return Measure(label, symbol, kind, ("0 %", "100 %"), likely)


def _trap(label: str, symbol: str, help: str = "") -> Measure:
    return Measure(label, symbol, kinds.WATER_MASS, other_kinds=(kinds.LIQUID,), help=help)


_METER = ("-10 degC", "55 degC")
_AT_START, _AT_END = "Meter reading at start", "Meter reading at end"
_METER_READING = replace(
    dial("Meter reading", "V", "As this row ends or begins: see “Meter is read”."),
    headings=Headings("meter_read_at", {"": _AT_END, "end": _AT_END, "start": _AT_START}),
)


class Gas(Section):
    o2: Annotated[Reading, _share("Oxygen", "O₂", ("0.5 %", "21 %"))] = ABSENT
    co2: Annotated[Reading, _share("Carbon dioxide", "CO₂", (None, "30 %"))] = ABSENT
    co: Annotated[Reading, _share("Carbon monoxide", "CO", (None, "5 %"), kinds.TRACE)] = ABSENT
    moisture: Annotated[
        Reading,
        Measure(
            "Moisture found elsewhere",
            "Bws",
            kinds.PERCENT,
            ("0 %", "99.9 %"),
            ("0.3 %", "70 %"),
            help="Used only when the impingers have no readings.",
        ),
    ] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        given = [part for part in (self.o2, self.co2, self.co) if part.known]
        if total(given).exceeds(WHOLE):
            names = " + ".join(part.symbol for part in given)
            yield Problem(("co2" if self.co2.known else "co",), f"{names} is over 100 %.")


class Point(Section):
    id: Annotated[str, Text("Point", longest=20, required=True, carried=True)] = ABSENT
    duration: Annotated[
        Reading, Measure("Time", "θ", kinds.TIME, ("1 s", "1000 h"), ("30 s", "8 h"), carried=True)
    ] = ABSENT
    meter_reading: Annotated[Reading, _METER_READING] = ABSENT
    dp: Annotated[
        Reading, Measure("Δp", "Δp", kinds.GAUGE, ("0 Pa", "25 kPa"), (None, "6 inH2O"))
    ] = ABSENT
    dh: Annotated[
        Reading, Measure("ΔH", "ΔH", kinds.GAUGE, ("0 Pa", "25 kPa"), ("0.05 inH2O", "10 inH2O"))
    ] = ABSENT
    stack_temperature: Annotated[
        Reading, temperature("Stack temperature", "Ts", ("-10 degC", "900 degC"), "2000 degC")
    ] = ABSENT
    filter_temperature: Annotated[
        Reading, temperature("Filter temperature", "Tf", (None, None))
    ] = ABSENT
    impinger_exit_temperature: Annotated[
        Reading, temperature("Impinger exit", "Ti", ("-10 degC", "45 degC"))
    ] = ABSENT
    meter_inlet_temperature: Annotated[Reading, temperature("Meter inlet", "Tin", _METER)] = ABSENT
    meter_outlet_temperature: Annotated[Reading, temperature("Meter outlet", "Tout", _METER)] = (
        ABSENT
    )
    vacuum: Annotated[Reading, _vacuum("Pump vacuum")] = ABSENT
    probe_temperature: Annotated[Reading, temperature("Probe temperature", "Tp", (None, None))] = (
        ABSENT
    )

    @property
    def meter_temperature(self) -> Expr:
        sensors = (self.meter_inlet_temperature, self.meter_outlet_temperature)
        return mean([each for each in sensors if each.known], needs="Meter temperature")

    def place(self, path: Path) -> str:
        return f"point {self.id}"


class NozzlePoint(Point):
    """A point of a method that allows the nozzle to be changed during a run."""

    nozzle_diameter: Annotated[
        Reading,
        replace(nozzle("New nozzle", "Dn"), help="Used from this row on."),
    ] = ABSENT


def nozzles_fitted(first: Reading, points: Iterable[NozzlePoint]) -> list[Reading]:
    nozzles = [first]
    for point in points:
        nozzles.append(point.nozzle_diameter if point.nozzle_diameter.known else nozzles[-1])
    return nozzles[1:]


class Trap(Section):
    """An impinger or desiccant, measured by mass or by volume: before and after, or its gain."""

    name: Annotated[str, Text("Trap", longest=60, required=True, carried=True)] = ABSENT
    initial: Annotated[Reading, _trap("Initial", "Wi")] = ABSENT
    final: Annotated[Reading, _trap("Final", "Wf")] = ABSENT
    gain: Annotated[
        Reading, _trap("Gain", "ΔW", "In place of initial and final. A loss is negative.")
    ] = ABSENT

    @property
    def by_volume(self) -> bool:
        return kinds.LIQUID in (self.initial.kind, self.final.kind, self.gain.kind)

    @property
    def by_gain(self) -> bool:
        return self.gain.known and not (self.initial.known and self.final.known)

    @property
    def water(self) -> Expr:
        """The mass that it gained."""
        gained = self.gain if self.by_gain else self.final - self.initial
        return gained * WATER_DENSITY if self.by_volume else gained

    @property
    def loaded(self) -> Expr:
        """What it held or weighed after the run."""
        return self.initial + self.gain if self.by_gain and not self.final.known else self.final

    @property
    def desiccant(self) -> bool:
        return any(word in self.name.lower() for word in ("silica", "sílica", "gel", "desiccant"))

    @property
    def condenses(self) -> bool:
        """Whether it holds condensate. So does one row for the whole train, desiccant included."""
        return not self.desiccant or any(w in self.name.lower() for w in ("impinger", "condenser"))

    def place(self, path: Path) -> str:
        return self.name

    def contradictions(self) -> Iterator[Problem]:
        for name, reading in (("initial", self.initial), ("final", self.final)):
            if reading.value is not None and reading.value < 0:
                yield Problem((name,), "This cannot be negative.")
        if self.initial.known and self.final.known and self.initial.kind != self.final.kind:
            yield Problem(("final",), "Initial and final must both be masses, or both be volumes.")
        elif self.gain.known:
            yield from self._gain_contradictions()

    def _gain_contradictions(self) -> Iterator[Problem]:
        if any(each.known and each.kind != self.gain.kind for each in (self.initial, self.final)):
            yield Problem(("gain",), "A trap's readings must all be masses, or all be volumes.")
        elif not self.by_gain and not self.gain.equals(self.final - self.initial):
            yield Problem(("gain",), "This is not final less initial. Mend one, or empty this.")
        elif count(0).exceeds(self.loaded) or self.gain.exceeds(self.final):
            yield Problem(("gain",), "This would leave the trap with less than nothing.")


class LeakCheck(Section):
    when: Annotated[
        str,
        Choice(
            "When",
            {"pre": "Pre-test", "change": "Before a change", "post": "Post-test"},
            required=True,
        ),
    ] = ABSENT
    rate: Annotated[
        Reading,
        Measure("Leak rate", "L", kinds.LEAK_RATE, ("0 L/min", "1 m3/min"), (None, "6 L/min")),
    ] = ABSENT
    vacuum: Annotated[Reading, _vacuum("Leak-check vacuum")] = ABSENT
    elapsed: Annotated[
        Reading,
        Measure(
            "Sampling time so far",
            "θc",
            kinds.TIME,
            ("1 s", "1000 h"),
            help="For a check before a change.",
        ),
    ] = ABSENT
    meter_before: Annotated[Reading, dial("Meter before", "Vb", "For a check mid-run.")] = ABSENT
    meter_after: Annotated[Reading, dial("Meter after", "Va", "For a check mid-run.")] = ABSENT

    @property
    def meter_advance(self) -> Expr:
        return self.meter_after - self.meter_before

    def place(self, path: Path) -> str:
        if self.when == "change" and self.elapsed.typed:
            return f"leak check at {self.elapsed.typed.pretty}"
        return f"{self.when}-test leak check"

    def contradictions(self) -> Iterator[Problem]:
        if self.when != "change":
            for name in ("elapsed", "meter_before", "meter_after"):
                if getattr(self, name).known:
                    yield Problem((name,), "This is only for a check before a change.")
        elif not self.elapsed.known:
            yield Problem(("elapsed",), "Say how long sampling had run before this change.")
        elif self.meter_before.known != self.meter_after.known:
            lacking = "meter_after" if self.meter_before.known else "meter_before"
            yield Problem((lacking,), "Give the meter both before and after the check, or neither.")
        elif self.meter_before.exceeds(self.meter_after):
            yield Problem(
                ("meter_after",), "The meter runs backwards: this is below “Meter before”."
            )


def _field_weight(label: str, symbol: str) -> Measure:
    return Measure(label, symbol, kinds.WATER_MASS, ("1 g", "50 kg"))


class TrainCalibration(Section):
    meter_factor_post: Annotated[
        Reading,
        replace(
            y_factor("Post-test meter factor", "Ypost"),
            help="If the meter was recalibrated. On any one run, it serves all with that meter.",
            carried=False,
        ),
    ] = ABSENT
    meter_box_leak_check: Annotated[
        str | None,
        Choice(
            "Meter box leak check",
            OUTCOMES,
            help="After each run, unless there is a post-test meter factor.",
        ),
    ] = ABSENT
    field_check_volume: Annotated[
        Reading,
        Measure(
            "Yc check volume",
            "Vc",
            kinds.GAS_VOLUME,
            ("1 L", "10 m3"),
            help="Optional: metered in 10 minutes at ΔH@.",
        ),
    ] = ABSENT
    field_check_temperature: Annotated[
        Reading, temperature("Yc check meter temperature", "Tc", _METER)
    ] = ABSENT
    field_check_pressure: Annotated[
        Reading,
        Measure(
            "Yc check barometric pressure",
            "Pc",
            kinds.PRESSURE,
            ("40 kPa", "120 kPa"),
            ("60 kPa", "107 kPa"),
            help="The run's if left empty.",
        ),
    ] = ABSENT
    nozzle_1: Annotated[Reading, nozzle("Nozzle measurement 1", "D1")] = ABSENT
    nozzle_2: Annotated[Reading, nozzle("Nozzle measurement 2", "D2")] = ABSENT
    nozzle_3: Annotated[Reading, nozzle("Nozzle measurement 3", "D3")] = ABSENT
    sensor_reading: Annotated[
        Reading, temperature("Thermocouple check, as read", "Tt", (None, None))
    ] = ABSENT
    sensor_reference: Annotated[
        Reading, temperature("Thermocouple check, reference", "Tr", (None, None))
    ] = ABSENT
    field_balance_weight: Annotated[
        Reading, replace(_field_weight("Field check weight, certified", "mc"), carried=True)
    ] = ABSENT
    field_balance_reading: Annotated[
        Reading, _field_weight("Field check weight, as read", "mr")
    ] = ABSENT
