"""The headings and words of weighing logs."""

from collections.abc import Iterator
from itertools import product

from core.spreadsheets.columns import Column, Vocabulary, squashed
from methods.schema.containers import STAGES, Stage

MASS_UNITS = ("g", "mg", "µg", "kg")
# A log with one row per filter may have this many weighings of a stage side by side.
REPEATS = (1, 2, 3, 4)
# MTL's report gives these in milligrams without saying so.
MTL_NAMES: dict[Stage, str] = {"tare": "corrected pretest", "final": "corrected posttest"}


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


_STAGE_NAMES: dict[Stage, tuple[str, ...]] = {
    "tare": _names("tare, pre, pretest, initial, before, presampling, preweigh, unexposed"),
    "final": _names("final, post, posttest, gross, after, postsampling, postweigh, exposed"),
}
_MASS = _names("mass, weight, wt, weighing")
_AT = _names("date, weighed at, weighed, weighed on, date time, date and time, timestamp")
_AT += _names("weigh date, weighing date, date weighed")
_CLOCK = _names("time, time of day, weigh time, weighing time")
_TEMPERATURE = _names("temp, temperature, room temp, room temperature, lab temp, ambient temp")
_HUMIDITY = _names("rh, humidity, relative humidity, rel humidity, room rh, room humidity")
_PRESSURE = _names("pressure, room pressure, barometric pressure, air pressure")
_ROOM = {
    "room_temperature": ("room temperature", _TEMPERATURE, ("degC", "degF")),
    "humidity": ("humidity", _HUMIDITY, ("%",)),
    "room_pressure": ("room pressure", _PRESSURE, ("kPa", "hPa", "mbar", "mmHg", "inHg")),
}
ROOM_KEYS = tuple(_ROOM)

STAGE_WORDS = {
    squashed(name + ending): stage
    for stage, names in _STAGE_NAMES.items()
    for name, ending in product(names, ("", *_MASS))
}


def key_of(stage: Stage, repeat: int) -> str:
    return stage if repeat == 1 else f"{stage}_{repeat}"


def _stage_columns(stage: Stage, repeat: int) -> Iterator[Column]:
    key, numbers = key_of(stage, repeat), ("", "1") if repeat == 1 else (str(repeat),)
    label = key.replace("_", " ").capitalize()

    def names(nouns: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(
            " ".join(words)
            for name, noun, number in product(_STAGE_NAMES[stage], nouns, numbers)
            for words in ((name, number, noun), (name, noun, number), (noun, name, number))
        )

    best = (MTL_NAMES[stage],) if repeat == 1 else ()
    yield Column(key, f"{label}: mass", names(("", *_MASS)), best, MASS_UNITS)
    yield Column(f"{key}_at", f"{label}: date", names(_AT), dated=True)
    yield Column(f"{key}_time", f"{label}: time of day", names(_CLOCK), dated=True)
    if repeat == 1:
        for room_key, (noun, nouns, units) in _ROOM.items():
            yield Column(f"{key}_{room_key}", f"{label}: {noun}", names(nouns), units=units)


_THINGS = _names("item, filter, media, medium, beaker, jar")
_IDS = tuple(map(" ".join, product(_THINGS, ("", "id", "no", "number", "code"))))

VOCABULARY = Vocabulary(
    [
        Column("item", "Filter or beaker ID", _names("id, sample, sample id, barcode"), _IDS),
        Column("stage", "Stage", _names("phase, weighing type, weigh type, pre post, tare final")),
        Column("mass", "Mass", (*_MASS[:3], "reading"), units=MASS_UNITS),
        Column("unit", "Unit of mass", _names("units, uom, mass unit, weight unit")),
        Column("at", "Date, or date and time", _AT, dated=True),
        Column("time", "Time of day", _CLOCK, dated=True),
        Column("balance", "Balance", _names("balance id, balance no, scale, scale id")),
        *(
            Column(key, noun.capitalize(), nouns, units=units)
            for key, (noun, nouns, units) in _ROOM.items()
        ),
        Column(
            "note", "Note", _names("notes, comment, comments, remark, remarks"), repeatable=True
        ),
        *(column for stage in STAGES for n in REPEATS for column in _stage_columns(stage, n)),
    ]
)
