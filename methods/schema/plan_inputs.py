"""What a plan is worked from. The keys are stored, and so are a public contract."""

from collections.abc import Iterator
from typing import Annotated

from methods.equations.expression import Reading, total
from methods.physics.constants import WHOLE
from methods.physics.cyclone import CYCLONE_FLOW
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.schema.errors import Path, Problem
from methods.schema.inputs import Bounds, Choice, Group, Measure, Table, Text
from methods.schema.section import ABSENT, EMPTY_GROUP, Section
from methods.schema.site import LOWEST_STACK_PRESSURE

POSITION = Kind("length", "cm", "in", ("mm", "m", "ft"), decimals=2)
DISTANCE = Kind("length", "m", "ft", ("cm", "in"))
DRY_RATE = Kind("flow", "L/min", "dscfm")
WET_RATE = Kind("flow", "L/min", "scfm")
DWELL = Kind("time", "min", "min", decimals=2)
CHAMBER = Kind("volume", "L", "ft3", ("m3",))
FILTER_MASS = Kind("mass", "µg", "µg", ("mg",))

_AMBIENT = ("-10 degC", "55 degC")
_HOT = ("-10 degC", "900 degC")


def _temperature(label: str, symbol: str, likely: Bounds, help: str = "") -> Measure:
    highest = "90 degC" if likely is _AMBIENT else "2000 degC"
    return Measure(label, symbol, kinds.TEMPERATURE, ("-70 degC", highest), likely, help=help)


def _share(label: str, symbol: str, likely: Bounds = (None, None)) -> Measure:
    return Measure(label, symbol, kinds.PERCENT, ("0 %", "100 %"), likely)


def _distance(label: str, symbol: str) -> Measure:
    help = "The source's figure in diameters if left empty."
    return Measure(label, symbol, DISTANCE, ("0 m", "500 m"), help=help)


def _pitot(label: str, symbol: str, help: str = "") -> Measure:
    return Measure(label, symbol, kinds.NUMBER, ("0.3", "1.5"), ("0.7", "1.01"), help=help)


def _flow(label: str, symbol: str, kind: Kind, help: str) -> Measure:
    return Measure(label, symbol, kind, ("0.1 L/min", "5000 L/min"), help=help)


def _concentration(label: str, symbol: str, help: str) -> Measure:
    return Measure(label, symbol, kinds.CONCENTRATION, ("0.0001 mg/m3", "1000 g/m3"), help=help)


class Ports(Section):
    length: Annotated[
        Reading,
        Measure(
            "Port length",
            "Lp",
            POSITION,
            ("0 m", "5 m"),
            help="From the port's outer face to the inside of the wall.",
        ),
    ] = ABSENT
    after_disturbance: Annotated[Reading, _distance("Distance after a disturbance", "LB")] = ABSENT
    before_disturbance: Annotated[Reading, _distance("Distance before the next", "LA")] = ABSENT
    number: Annotated[
        Reading,
        Measure(
            "Number of ports",
            "np",
            kinds.COUNT,
            ("1", "12"),
            help="Along the width of a rectangular duct. The method's if left empty.",
        ),
    ] = ABSENT
    points_each: Annotated[
        Reading,
        Measure(
            "Points at each port", "n", kinds.COUNT, ("1", "24"), help="The method's if left empty."
        ),
    ] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        for name in ("number", "points_each"):
            if (getattr(self, name).value or 0) % 1:
                yield Problem((name,), "This must be a whole number.")


class Composition(Section):
    basis: Annotated[
        str | None,
        Choice("Basis", {"dry": "Dry gas", "wet": "Wet gas"}, help="Dry if left empty."),
    ] = ABSENT
    moisture: Annotated[
        Reading, Measure("Moisture", "Bws", kinds.PERCENT, ("0 %", "99 %"), ("0.3 %", "70 %"))
    ] = ABSENT
    o2: Annotated[Reading, _share("Oxygen", "O₂", ("0.5 %", "21 %"))] = ABSENT
    co2: Annotated[Reading, _share("Carbon dioxide", "CO₂", (None, "30 %"))] = ABSENT
    co: Annotated[Reading, _share("Carbon monoxide", "CO")] = ABSENT
    h2: Annotated[Reading, _share("Hydrogen", "H₂")] = ABSENT
    ch4: Annotated[Reading, _share("Methane", "CH₄")] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        names = ["o2", "co2", "co", "h2", "ch4", *(["moisture"] if self.basis == "wet" else [])]
        given = {name: part for name in names if (part := getattr(self, name)).known}
        if total(list(given.values())).exceeds(WHOLE):
            symbols = " + ".join(part.symbol for part in given.values())
            yield Problem((list(given)[-1],), f"{symbols} is over 100 %.")


class Preliminary(Section):
    barometric_pressure: Annotated[
        Reading,
        Measure(
            "Barometric pressure",
            "Pbar",
            kinds.PRESSURE,
            ("40 kPa", "120 kPa"),
            ("60 kPa", "107 kPa"),
        ),
    ] = ABSENT
    static_pressure: Annotated[
        Reading,
        Measure("Static pressure", "Pg", kinds.GAUGE, ("-80 kPa", "200 kPa"), ("-8 kPa", "8 kPa")),
    ] = ABSENT
    pitot_coefficient: Annotated[Reading, _pitot("Traverse pitot coefficient", "Cp′")] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        if LOWEST_STACK_PRESSURE.exceeds(self.barometric_pressure + self.static_pressure):
            yield Problem(("static_pressure",), "This suction leaves almost no gas in the stack.")


class TraverseRow(Section):
    id: Annotated[str, Text("Point", longest=20, required=True)] = ABSENT
    dp: Annotated[
        Reading, Measure("Δp", "Δp", kinds.GAUGE, ("0 Pa", "25 kPa"), (None, "6 inH2O"))
    ] = ABSENT
    stack_temperature: Annotated[Reading, _temperature("Stack temperature", "Ts", _HOT)] = ABSENT
    null_angle: Annotated[
        Reading, Measure("Null angle", "α", kinds.ANGLE, ("-90 deg", "90 deg"))
    ] = ABSENT

    def place(self, path: Path) -> str:
        return f"point {self.id}"


class Probe(Section):
    pitot_coefficient: Annotated[
        Reading, _pitot("Train's pitot coefficient", "Cp", "The traverse's if left empty.")
    ] = ABSENT
    nozzle_diameter: Annotated[
        Reading,
        Measure(
            "Nozzle diameter",
            "Dn",
            kinds.NOZZLE,
            ("0.5 mm", "100 mm"),
            ("2.5 mm", "20 mm"),
            help="The best of the set if left empty.",
        ),
    ] = ABSENT


class MeterBox(Section):
    dh_at: Annotated[
        Reading,
        Measure("Orifice ΔH@", "ΔH@", kinds.GAUGE, ("1 Pa", "25 kPa"), ("0.5 inH2O", "5 inH2O")),
    ] = ABSENT
    temperature: Annotated[Reading, _temperature("Meter temperature", "Tm", _AMBIENT)] = ABSENT


class Targets(Section):
    time: Annotated[
        Reading, Measure("Shortest run", "θmin", kinds.TIME, ("1 min", "100 h"), (None, "24 h"))
    ] = ABSENT
    volume: Annotated[
        Reading, Measure("Least dry sample volume", "Vmin", kinds.DRY_VOLUME, ("1 L", "1000 m3"))
    ] = ABSENT
    catch: Annotated[Reading, Measure("Least catch", "m", kinds.CATCH, ("1 µg", "100 g"))] = ABSENT
    concentration: Annotated[
        Reading,
        _concentration("Expected concentration", "c", "In dry gas, of the fraction to be caught."),
    ] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        if self.catch.known and not self.concentration.known:
            yield Problem(("concentration",), "The time for a catch depends on this.")


# Each way to settle the flow through a cyclone head, and the inputs that it takes.
_FLOW_SOURCES = {
    "direct": ("flow",),
    "meter": ("meter_volume", "meter_time", "meter_factor"),
    "orifice": ("dh",),
}


class Head(Section):
    temperature: Annotated[
        Reading, _temperature("Cyclone temperature", "Tc", _HOT, "The stack's if left empty.")
    ] = ABSENT
    flow_from: Annotated[
        str | None,
        Choice(
            "Flow from",
            {
                "direct": "The flow typed here",
                "isokinetic": "The nozzle, at the mean velocity",
                "meter": "A metered volume",
                "orifice": "An orifice reading",
            },
            help="The cut sizes if left empty. Choose another to try a flow.",
        ),
    ] = ABSENT
    flow: Annotated[
        Reading, _flow("Flow at the nozzle", "Qs", CYCLONE_FLOW, "Actual, at stack conditions.")
    ] = ABSENT
    dh: Annotated[Reading, Measure("Orifice ΔH", "ΔH", kinds.GAUGE, ("1 Pa", "25 kPa"))] = ABSENT
    meter_volume: Annotated[
        Reading, Measure("Metered volume", "Vm", kinds.GAS_VOLUME, ("1 L", "1000 m3"))
    ] = ABSENT
    meter_time: Annotated[Reading, Measure("Metered in", "θm", kinds.TIME, ("1 s", "100 h"))] = (
        ABSENT
    )
    meter_factor: Annotated[
        Reading, Measure("Meter factor", "Y", kinds.NUMBER, ("0.5", "2"), ("0.9", "1.1"))
    ] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        needed = _FLOW_SOURCES.get(self.flow_from or "", ())
        for name in needed:
            if not getattr(self, name).known:
                yield Problem((name,), "The flow is to come from this.")

    def oddities(self) -> Iterator[Problem]:
        for source, names in _FLOW_SOURCES.items():
            if source != self.flow_from and getattr(self, names[0]).known:
                yield Problem((names[0],), "This is not used until “Flow from” chooses it.")


class Diluter(Section):
    cyclones: Annotated[
        str | None,
        Choice(
            "Cyclones in the stack",
            {"pm25": "PM2.5 alone", "pm10+pm25": "PM10 and PM2.5"},
            help="PM2.5 alone if left empty.",
        ),
    ] = ABSENT
    flow: Annotated[
        Reading,
        _flow("Flow at the nozzle", "Qs", CYCLONE_FLOW, "Actual. For the cut sizes if left empty."),
    ] = ABSENT
    ratio: Annotated[
        Reading,
        Measure(
            "Dilution ratio",
            "DR",
            kinds.NUMBER,
            ("1", "1000"),
            help="Air to sample. The lowest that will do if left empty.",
        ),
    ] = ABSENT
    air_temperature: Annotated[Reading, _temperature("Air temperature", "Ta", _AMBIENT)] = ABSENT
    air_humidity: Annotated[Reading, _share("Air humidity", "RHa")] = ABSENT
    aging_volume: Annotated[
        Reading, Measure("Volume after mixing", "Va", CHAMBER, ("0.1 L", "100 m3"))
    ] = ABSENT
    filter_flow: Annotated[
        Reading, _flow("Flow through the filter", "qf", WET_RATE, "At reference conditions.")
    ] = ABSENT
    detectable_mass: Annotated[
        Reading,
        Measure(
            "Least detectable mass",
            "md",
            FILTER_MASS,
            ("0.001 µg", "1 g"),
            help="On the filter: the greater of the weighing's limit and the system blank.",
        ),
    ] = ABSENT
    detection_limit: Annotated[
        Reading, _concentration("Detection limit wanted", "cd", "In dry stack gas.")
    ] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        if self.detection_limit.known and not self.detectable_mass.known:
            yield Problem(("detectable_mass",), "The time for a detection limit depends on this.")


class Inputs(Section):
    """What every plan starts from."""

    ports: Annotated[Ports, Group("Ports")] = EMPTY_GROUP
    preliminary: Annotated[Preliminary, Group("Preliminary readings")] = EMPTY_GROUP
    gas: Annotated[
        Composition, Group("Stack gas, by volume", help="Nitrogen is taken by difference.")
    ] = EMPTY_GROUP
    traverse: Annotated[list[TraverseRow], Table("Preliminary traverse", spare=12)] = []
    probe: Annotated[Probe, Group("Probe")] = EMPTY_GROUP
    targets: Annotated[
        Targets, Group("Targets", help="The test's own minimums apply as well.", last=True)
    ] = EMPTY_GROUP

    def contradictions(self) -> Iterator[Problem]:
        seen: set[str] = set()
        for index, row in enumerate(self.traverse):
            if row.id in seen:
                yield Problem(("traverse", index, "id"), f"“{row.id}” is listed twice.")
            seen.add(row.id)


class MeteredInputs(Inputs):
    meter: Annotated[MeterBox, Group("Meter box")] = EMPTY_GROUP


class IsokineticInputs(MeteredInputs):
    rate: Annotated[
        Reading,
        _flow("Sampling rate wanted", "Qw", DRY_RATE, "Dry standard. 0.75 ft³/min if left empty."),
    ] = ABSENT


class CycloneInputs(MeteredInputs):
    head: Annotated[Head, Group("Cyclones")] = EMPTY_GROUP


class DilutionInputs(Inputs):
    dilution: Annotated[Diluter, Group("Dilution")] = EMPTY_GROUP
