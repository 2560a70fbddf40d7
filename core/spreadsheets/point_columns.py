"""The headings of field sheets, for the point inputs that a method declares."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

from core.spreadsheets.columns import Column, Heading, Vocabulary, squashed
from methods.framework.declaration import Method
from methods.schema.inputs import Choices, Measure, Scalar
from methods.schema.section import declared, nested

PointInputs = Mapping[str, Scalar]

# These sort and name the rows, and are not inputs themselves.
PORT, RUN = "port", "run"

_OTHER_NAMES = {
    "id": "point, pt, traverse point, sample point, sampling point, port point, interval",
    "duration": "dwell, dwell time, sample time, sampling time, time at point, elapsed time",
    "meter_reading": "meter volume, gas meter, gas meter reading, dry gas meter, dgm, dgm reading, "
    "dry gas meter reading, vm",
    "dp": "delta p, velocity head, velocity pressure, pitot, pitot dp, pitot reading",
    "dh": "delta h, orifice, orifice dh, orifice pressure, orifice differential",
    "stack_temperature": "stack, ts, flue gas",
    "filter_temperature": "filter, filter box, hot box, oven",
    "probe_temperature": "probe",
    "impinger_exit_temperature": "impinger, impinger out, impinger outlet, last impinger",
    "meter_inlet_temperature": "meter in, dgm in, dgm inlet, tm in",
    "meter_outlet_temperature": "meter out, dgm out, dgm outlet, tm out",
    "vacuum": "vac, pump vac, train vacuum",
}
_UNIT_SPELLINGS = {
    spelling: unit
    for unit, spellings in {
        "min": "mins minute minutes",
        "s": "sec secs second seconds",
        "h": "hr hrs hour hours",
        "ft3": "cf acf dcf cuft cubicfeet",
        "m3": "cubicmeters cubicmetres",
        "L": "liter liters litre litres",
        "inH2O": "inwc inwg iwc inchesh2o incheswc inchesofwater inh20",
        "mmH2O": "mmwc mmwg mmh20",
        "inHg": "incheshg",
        "in": "inch inches",
    }.items()
    for spelling in spellings.split()
}
# Headings are matched by letters and digits only, so signs that matter become letters.
_SIGNS = str.maketrans({"∆": "Δ", "△": "Δ", "₂": "2", "%": " percent"})


class _PointColumn(Column):
    def unit_for(self, text: str) -> str:
        spelt = squashed(text.replace('"', "in").replace("″", "in").replace("₂", "2"))
        return super().unit_for(text) or super().unit_for(_UNIT_SPELLINGS.get(spelt, spelt or text))


class _PointVocabulary(Vocabulary):
    def recognise(self, position: int, text: str) -> Heading:
        # Matching ignores signs, but √Δp must not be read as Δp, nor ΔH@ as ΔH.
        if set(text) & set("√½@"):
            return Heading(position, text)
        return replace(super().recognise(position, text.translate(_SIGNS)), text=text)


def point_inputs(method: Method, choices: Choices | None = None) -> PointInputs:
    """Without a test's `choices`, the inputs of every option are included."""
    return {
        key: spec
        for key, spec in declared(nested(method.run, "points")).items()
        if isinstance(spec, Scalar)
        and (choices is None or spec.when is None or spec.when.holds(choices))
    }


def vocabulary_of(inputs: PointInputs) -> Vocabulary:
    return _PointVocabulary(
        [
            *(_column(key, spec) for key, spec in inputs.items()),
            Column(PORT, "Port, put before the point", ("port id", "port no")),
            Column(RUN, "Run", ("run id", "run no", "run number")),
        ]
    )


def _column(key: str, spec: Scalar) -> Column:
    names = [spec.label, key, *filter(None, _OTHER_NAMES.get(key, "").split(", "))]
    names += spec.headings.texts.values() if spec.headings else ()
    endings: tuple[str, ...] = ("",)
    if key == "id":
        endings = ("", "id", "no", "number")
    elif key.endswith("_temperature"):
        names = [squashed(name).removesuffix("temperature").removesuffix("temp") for name in names]
        endings = ("", "temp", "temperature")
    units = tuple(filter(None, spec.unit_choices("metric"))) if isinstance(spec, Measure) else ()
    return _PointColumn(key, spec.label, tuple(map(" ".join, product(names, endings))), units=units)
