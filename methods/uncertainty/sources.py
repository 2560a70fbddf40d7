"""Which instruments stand behind each reading, and which readings share an error."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from methods.equations.expression import Constant, Reading, fixed
from methods.framework.instruments import Balance, Instruments
from methods.output.outcome import Outcome, RunOutcome
from methods.quantities import kinds
from methods.schema.containers import Container

_LOW_SCALE = fixed("1 inH2O", kinds.GAUGE)


@dataclass(frozen=True)
class Error:
    """One unknown error. Readings with the same `instrument` and `which` have the same one."""

    instrument: str
    which: str = ""
    sign: int = 1


@dataclass(frozen=True)
class Place:
    """A reading, with its `path` inside its run, or inside the test if it belongs to no run."""

    sources: "Sources"
    reading: Reading
    path: tuple[str, ...]
    index: int | None

    @property
    def run(self) -> Any:
        assert self.index is not None
        return self.sources.outcome.runs[self.index].run

    @property
    def family(self) -> str:
        return self.sources.outcome.method.family

    @property
    def instruments(self) -> Instruments:
        return self.sources.outcome.method.instruments

    @property
    def name(self) -> str:
        return ".".join(self.path)


Rule = Callable[[Place], list[Error]]


def _exact(at: Place) -> list[Error]:
    return []


def _bias(instrument: str, which: str = "") -> Rule:
    """An error that is the same for every point and run."""
    return lambda at: [Error(instrument, which)]


def _own_bias(instrument: str) -> Rule:
    """An error that is the same in every run, but is not shared with other inputs."""
    return lambda at: [Error(instrument, at.name)]


def _item_bias(instrument: str, sort: str) -> Rule:
    return lambda at: [Error(instrument, at.sources.item(at, sort))]


def _each(instrument: str) -> Rule:
    return lambda at: [Error(instrument, at.reading.key)]


def _copied(instrument: str) -> Rule:
    """The error of a blank's reading, shared by all the runs that give the same value."""
    return lambda at: [Error(instrument, f"{at.name} {at.reading.value}")]


def _dial(at: Place) -> list[Error]:
    """The last point's reading is also the run's end, and often the next run's start."""
    return [Error("dial", f"{at.sources.item(at, 'meter_box')} {at.reading.value}")]


def _meter_temperature(at: Place) -> list[Error]:
    return [Error(at.instruments.meter_temperature, at.sources.item(at, "meter_box"))]


def _manometer(at: Place, which: str) -> Error:
    return Error("manometer_high" if abs(at.reading).exceeds(_LOW_SCALE) else "manometer", which)


def _velocity_head(at: Place) -> list[Error]:
    """Trains side by side often copy one pitot's readings."""
    pair = getattr(at.run, "pair", "")
    which = f"pair {pair} {at.name} {at.reading.value}" if pair else at.reading.key
    return [_manometer(at, "pitot"), Error("dp_reading", which)]


def _stack_temperature(at: Place) -> list[Error]:
    return [Error(at.sources.stack_sensor, "stack")]


def _gas(at: Place) -> list[Error]:
    gas = at.path[-1]
    if analyzer := at.instruments.analyzers.get(gas):
        return [Error(analyzer)]
    return [Error({"o2": "oxygen", "co2": "carbon_dioxide"}.get(gas, "minor_gas"), gas)]


def _trap(at: Place) -> list[Error]:
    if at.reading.kind is not kinds.LIQUID:
        return [Error("field_balance", at.reading.key)]
    midget = at.sources.outcome.test.choices.get("procedure") == "approximation"
    return [Error("midget_cylinder" if midget else "cylinder", at.reading.key)]


def _trap_gain(at: Place) -> list[Error]:
    """A gain that is given alone still took two readings."""
    (final,) = _trap(at)
    return [final, Error(final.instrument, f"{final.which} initial", -1)]


def _species(at: Place) -> list[Error]:
    species = at.run.species[int(at.path[1])]
    measured = {} if at.reading.less_than else {"mass": "analysis", "volume": "diluter_flow"}
    instrument = measured.get(at.path[-1], "not_detected")
    return [Error(instrument, f"species {species.name}")]


def _container(at: Place) -> tuple[Container, str]:
    """The container and a key for it. A blank copied to several runs gets one key."""
    key = at.path[1]
    held, role = at.run.containers[key], at.sources.outcome.method.role(key)
    if role.blank or (role.pooled and held.id):
        return held, f"{role.key} {held.id} {held.gain.value}"
    return held, f"run {at.index} {key}"


def _of_container(instrument: str) -> Rule:
    return lambda at: [Error(instrument, _container(at)[1])]


def _weighing(at: Place, stage: str, from_last: int = 0, sign: int = 1) -> list[Error]:
    """The balance's repeatability, and how far the thing weighed was from settled."""
    is_filter = at.sources.outcome.method.role(at.path[1]).medium == "filter"
    balance = at.instruments.filter_balance(at.run) if is_filter else Balance()
    which = f"{_container(at)[1]} {stage}"
    return [
        Error(balance.weighing, f"{which} {from_last}", sign),
        Error(balance.settling, which, sign),
    ]


def _mass(at: Place) -> list[Error]:
    """A balance's calibration is common to tare and final, so it acts on the gain alone."""
    stage, position = at.path[2], int(at.path[3])
    from_last = len(getattr(_container(at)[0], stage)) - 1 - position
    return [*_weighing(at, stage, from_last), Error("balance_span")]


def _net(at: Place) -> list[Error]:
    """A net mass weighed elsewhere still took a tare and a final weighing."""
    if at.reading.less_than:
        return _of_container("not_detected")(at)
    errors = [*_weighing(at, "final"), *_weighing(at, "tare", sign=-1), Error("balance_span")]
    holds_the_filter = at.path[1] in ("residue", "insoluble")
    return errors + _weighing(at, "filter tare", sign=-1) if holds_the_filter else errors


def _filter_tare(at: Place) -> list[Error]:
    key = at.reading.key
    return [Error("balance", key), Error("constant_weight", key), Error("balance_span")]


def _reference_jar(at: Place) -> list[Error]:
    """The reference jar is read once at a sitting, so that sitting's jars share its error."""
    weighing = getattr(_container(at)[0], at.path[2])[int(at.path[3])]
    day = weighing.at.date() if weighing.at else ""
    which = f"reference {weighing.reference_id} {at.path[2]} {day} {at.reading.value}"
    return [Error("balance", which), Error("balance_span")]


# A reading's path, with its list indices left out. The first that matches applies.
_RULES: tuple[tuple[str, Rule], ...] = (
    (
        r"(reference|permit)\.\w+|process\.soot_blowing|options\.(site_count|ammonium_factor)",
        _exact,
    ),
    (r"containers\.\w+\.(tare|final)\.mass", _mass),
    (r"containers\.\w+\.(tare|final)\.reference_mass", _reference_jar),
    (r"containers\.\w+\.net", _net),
    (r"containers\.\w+\.volume", _of_container("cylinder")),
    (r"containers\.\w+\.titrant_volume", _of_container("burette")),
    (r"containers\.\w+\.detection_limit", _of_container("not_detected")),
    (r"containers\.\w+\.density", _own_bias("density")),
    (r".*\.titrant_normality", _bias("standard", "titrant")),
    (r"filter_tare", _filter_tare),
    (r"moisture\.(initial|final)", _trap),
    (r"moisture\.gain", _trap_gain),
    (r"precollector_water|toc\.volume", _each("cylinder")),
    (r"meter_factor|calibration\.meter_factor_post", _item_bias("meter", "meter_box")),
    (r"meter_(start|end)|points\.meter_reading|leak_checks\.meter_(before|after)", _dial),
    (r"points\.meter_(inlet|outlet)_temperature", _meter_temperature),
    (r"barometric_pressure", _item_bias("barometer", "barometer")),
    (r"points\.duration|leak_checks\.elapsed", _each("timer")),
    (r"leak_checks\.rate", _each("leak_rate")),
    (r"pitot_coefficient", _item_bias("pitot", "pitot")),
    (r"points\.dp|(traverse|sampling_point)\.dp_(before|after)", _velocity_head),
    (r"points\.dh", lambda at: [_manometer(at, f"orifice {at.sources.item(at, 'meter_box')}")]),
    (r"static_pressure", lambda at: [_manometer(at, "pitot")]),
    (r"(points\.)?stack_temperature", _stack_temperature),
    (r"baghouse_inlet\.gas_temperature", _own_bias("stack_temperature")),
    (r"wet_bulb_temperature|\w+\.ambient_temperature", _own_bias("thermometer")),
    (r"stack\.(diameter|width|depth)", _own_bias("duct")),
    (r"stack\.area", _bias("duct_area")),
    (r"stack\.blockage_factor|centroid_factor", _own_bias("flow_factor")),
    (r"baghouse_inlet\.(dilution_)?flow", _own_bias("stated_flow")),
    (r"(gas|points)\.(o2|co2|co|hc)", _gas),
    (r"gas\.moisture|combustion\.free_water", _own_bias("stated_moisture")),
    (r"combustion\.ambient_humidity", _bias("humidity")),
    # Fd and Fw are worked from one analysis of the fuel, and mostly rise and fall together.
    (r"(fuel|fuel\.mix|fuels|combustion)\.f[dc]", _bias("f_factor")),
    (r"(fuel\.mix|fuels)\.share", _exact),
    (r"combustion\.fw", lambda at: [Error("f_factor"), Error("f_factor_ratio")]),
    (r"process\.\w+|burn_rate", _own_bias("process")),
    (r"dilution\.sample\.flow", _bias("sample_flow")),
    (r"dilution\.\w+\.(flow|volume)", _own_bias("diluter_flow")),
    (r"dilution\.\w+\.pressure", _own_bias("diluter_pressure")),
    (r"dilution\.\w+\.temperature", _own_bias("fine_temperature")),
    (r"dilution\.tracer\.\w+|tracer\.concentration", _own_bias("tracer")),
    (r"points\.tracer", _bias("tracer", "analyzer")),
    (r"tracer\.rate", _bias("rotameter")),
    (r"species\.(mass|volume|detection_limit)", _species),
    (r".*\.peak_[123]", _each("carbon_peak")),
    (r"\w+_standards\.(concentration|mass)", lambda at: [Error("standard", at.path[0])]),
    (r"toc\.\w+\.concentration", _own_bias("analysis")),
    (r"sulfate\.blank_response(_2)?", _copied("chromatograph")),
    (r"sulfate(_standards)?\.response(_2)?", _each("chromatograph")),
    (r"sulfate\.blank_titrant_volume", _copied("burette")),
    (r"sulfate\.(duplicate_)?titrant_volume(_2)?", _each("burette")),
    (r"sulfate\.\w+_volume|.*\.dilution_factor", _own_bias("glassware")),
)

# Constants that stand in for a reading left empty, by their labels.
_STAND_INS: tuple[tuple[str, Callable[[str], Error]], ...] = (
    (r"Usual F[dc] of .*", lambda label: Error("f_factor")),
    (r"Usual density of .*", lambda label: Error("density", label)),
    (r"Normality of the method's titrant", lambda label: Error("standard", "titrant")),
    (
        r"Usual .*(volume|eluate|filtrate).*|Aliquot taken .*",
        lambda label: Error("glassware", label),
    ),
)


@cache
def _rule_for(name: str) -> Rule | None:
    return next((rule for pattern, rule in _RULES if re.fullmatch(pattern, name)), None)


def _saturated(run: RunOutcome) -> bool:
    limit = run.worksheet.steps.get("moisture_saturated")
    return limit is not None and limit.known and limit.value == run.worksheet["moisture"].value


class Sources:
    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome
        # Method 5 §12.5 asks for a finer sensor in saturated gas.
        saturated = any(map(_saturated, outcome.runs))
        usual = outcome.method.instruments.stack_temperature
        self.stack_sensor = "fine_temperature" if saturated else usual
        self.fine_sensor = self.stack_sensor == "fine_temperature"
        self._items: dict[str, list[str]] = {}

    def item(self, at: Place, sort: str) -> str:
        """Runs are taken to share an item of equipment, unless each of them names its own."""
        if sort not in self._items:
            names = [_named(each.run, sort) for each in self.outcome.runs]
            self._items[sort] = names if all(names) else [""] * len(names)
        return self._items[sort][at.index or 0]

    def errors_of(self, leaf: Reading | Constant) -> list[Error] | None:
        """Empty for what is exact, and None for a reading that has no instrument."""
        if isinstance(leaf, Constant):
            label = leaf.label
            return [
                of(label) for pattern, of in _STAND_INS if label and re.fullmatch(pattern, label)
            ]
        path, index = tuple(leaf.key.split(".")), None
        if path[0] == "runs":
            path, index = path[2:], int(path[1])
        name = ".".join(part for part in path if not part.isdecimal())
        own = self.outcome.method.instruments.own.get(name)
        rule = _bias(own.key) if own else _rule_for(name)
        return None if rule is None else rule(Place(self, leaf, path, index))


def _named(run: Any, sort: str) -> str:
    typed = getattr(run, "meter_id", "") if sort == "meter_box" else ""
    name: str = typed or next((item.id for item in run.equipment if item.type == sort), "")
    return "".join(name.casefold().split())
