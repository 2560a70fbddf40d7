"""Units with exact factors, and quantities kept as they were typed."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from typing import Any

import pint

from methods.quantities.numbers import Number, parse_number

Dimension = frozenset[tuple[str, int]]


@dataclass(frozen=True)
class Unit:
    """SI value = number × scale + offset."""

    scale: Number
    dimension: Dimension = frozenset()
    offset: Fraction = Fraction(0)

    def to_si(self, number: Number) -> Number:
        return number * self.scale + self.offset

    def from_si(self, value: Number) -> Number:
        return (value - self.offset if self.offset else value) / self.scale


def _only(dimension: str) -> Dimension:
    return frozenset({(dimension, 1)})


# A percentage, an angle and a bare factor are all dimensionless to pint, and a temperature
# difference has the dimension of a temperature. Here none can stand in for another.
_TEMPERATURE = _only("[temperature]")
_STANDALONE = {
    spelling: unit
    for spellings, unit in {
        ("",): Unit(Fraction(1)),
        ("%", "percent", "vol%", "%vol"): Unit(Fraction(1, 100), _only("[share]")),
        ("ppm", "ppmv", "ppmvd"): Unit(Fraction(1, 10**6), _only("[share]")),
        ("deg", "°", "degree", "degrees"): Unit(Fraction(1), _only("[angle]")),
        ("k", "kelvin"): Unit(Fraction(1), _TEMPERATURE),
        ("degr", "°r", "r", "rankine"): Unit(Fraction(5, 9), _TEMPERATURE),
        ("degc", "°c", "c", "celsius"): Unit(Fraction(1), _TEMPERATURE, Fraction("273.15")),
        ("degf", "°f", "f", "fahrenheit"): Unit(
            Fraction(5, 9), _TEMPERATURE, Fraction("459.67") * 5 / 9
        ),
    }.items()
    for spelling in spellings
}

_TRADE_NAMES = {
    name: meaning
    for meaning, names in {
        "ft**3": "cf dcf acf scf dscf cuft",
        "m**3": "dcm acm scm dscm",
        "ft**3/min": "cfm acfm scfm dscfm",
        "ft**3/hour": "cfh acfh scfh dscfh",
        "liter/min": "lpm",
        "milliliter": "ml",
        "ft/s": "fps",
        "ton/year": "tpy",
        "megaBtu": "mmbtu",
        "inHg": "inhg",
        "mmHg": "mmhg",
        "inH2O": "inh2o inwc",
        "mmH2O": "mmh2o mmwc",
        "kilopascal": "kpa",
        "hectopascal": "hpa",
        "millibar": "mb",
        "minute": "min mins",
        "hour": "hr hrs",
    }.items()
    for name in names.split()
}

_AMBIGUOUS = {
    "mbtu": "can mean a thousand or a million Btu. Write kBtu or MMBtu",
    "mt": "has several meanings. Write t for the metric tonne",
    "tph": "can mean short tons or tonnes an hour. Write ton/h or t/h",
    "tpd": "can mean short tons or tonnes a day. Write ton/d or t/d",
    "nm3": "implies reference conditions. Write m3, and set them in the test's reference",
}

_FACTOR = re.compile(r"(?P<name>[^\W\d](?:[^\W\d]|2[Oo])*)(?:\^?(?P<power>[1-3]))?")
_TIDY = str.maketrans({"²": "2", "³": "3", "₂": "2", "º": "°", "·": "*", ".": "", "μ": "µ"})
_QUANTITY = re.compile(r"\s*([-+−]?[0-9.,]++(?:[eE][-+]?[0-9]+)?+)\s*([^0-9\s].*?)?\s*", re.DOTALL)
_LESS_THAN = re.compile(r"\s*(<=?|≤|＜)")
LONGEST_QUANTITY = 80


@cache
def _registry() -> Any:
    return pint.UnitRegistry(non_int_type=Fraction)


def _look_up(name: str) -> tuple[Fraction, dict[str, int]]:
    registry = _registry()
    meaning = _TRADE_NAMES.get(name.lower()) or registry.get_name(name)
    base = registry.parse_expression(meaning).to_base_units()
    dimension = {key: int(power) for key, power in base.dimensionality.items()}
    if not dimension or "[temperature]" in dimension:
        raise LookupError(name)
    return Fraction(base.magnitude), dimension


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    tidy = "".join(text.translate(_TIDY).split()).replace("**", "^")
    if tidy.lower() in _STANDALONE:
        return _STANDALONE[tidy.lower()]
    scale = Fraction(1)
    powers: dict[str, int] = {}
    parts = re.split(r"([*/])", tidy)
    for operator, factor in zip(["*", *parts[1::2]], parts[::2], strict=True):
        if factor.lower() in _AMBIGUOUS:
            raise ValueError(f"“{factor}” {_AMBIGUOUS[factor.lower()]}.")
        match = _FACTOR.fullmatch(factor)
        try:
            if match is None:
                raise LookupError(factor)
            factor_scale, dimension = _look_up(match["name"])
        except (LookupError, pint.PintError, ValueError, TypeError):
            raise ValueError(f"“{text}” is not a unit that Fluebook knows.") from None
        power = int(match["power"] or 1) * (-1 if operator == "/" else 1)
        scale *= factor_scale**power
        for key, exponent in dimension.items():
            powers[key] = powers.get(key, 0) + exponent * power
    dimension_left = frozenset(item for item in powers.items() if item[1])
    return Unit(scale, dimension_left or _only("[ratio]"))


def period_of(text: str) -> str:
    """The time that a rate is stated for, as written: the `yr` of `ton/yr`."""
    return _TRADE_NAMES.get(text.strip().lower(), text).rpartition("/")[2].strip()


@lru_cache(maxsize=1024)
def pretty_unit(text: str) -> str:
    text = re.sub(r"deg(?=[CFR]$)", "°", text).replace("H2O", "H₂O")
    return re.sub(r"(?<=[a-z])[23]", lambda power: "²³"[int(power[0]) - 2], text)


ONLY_RESULTS_ARE_BOUNDS = (
    "Only a result can begin with “<”. Enter a non-detect as its container's net mass."
)


def is_bound(text: str) -> bool:
    return bool(_LESS_THAN.match(text))


@dataclass(frozen=True)
class Quantity:
    number: Decimal
    unit_text: str
    # A laboratory's “<0.1 mg”: nothing was detected, and the number is the detection limit.
    less_than: bool = False

    @classmethod
    def parse_reported(cls, text: str, default_unit: str = "") -> "Quantity":
        """Like `parse`, but it also reads “<0.1 mg”."""
        if sign := _LESS_THAN.match(text):
            return replace(cls.parse(text[sign.end() :], default_unit), less_than=True)
        return cls.parse(text, default_unit)

    @classmethod
    @lru_cache(maxsize=4096)  # a field sheet repeats itself, and is read again at every save
    def parse(cls, text: str, default_unit: str = "") -> "Quantity":
        if len(text) > LONGEST_QUANTITY:
            raise ValueError(f"A quantity can be at most {LONGEST_QUANTITY} characters long.")
        match = _QUANTITY.fullmatch(text)
        if match is None:
            hint = f" {ONLY_RESULTS_ARE_BOUNDS}" if is_bound(text) else ""
            raise ValueError(f"“{text.strip()}” is not a number.{hint}")
        quantity = cls(parse_number(match[1]), " ".join((match[2] or default_unit).split()))
        if len(str(quantity)) > LONGEST_QUANTITY:
            raise ValueError(f"Written in full, this is over {LONGEST_QUANTITY} characters long.")
        try:
            parse_unit(quantity.unit_text)
        except ValueError as error:
            raise ValueError(f"“{text.strip()}” is not a number with a unit: {error}") from None
        return quantity

    @cached_property
    def unit(self) -> Unit:
        return parse_unit(self.unit_text)

    @cached_property
    def si(self) -> Number:
        unit = self.unit
        (top, bottom), (times, over) = self.number.as_integer_ratio(), unit.scale.as_integer_ratio()
        scaled = Fraction(top * times, bottom * over)
        return scaled + unit.offset if unit.offset else scaled

    @property
    def resolution(self) -> Number:
        """One step of the last digit typed, in SI."""
        return Fraction(10) ** int(self.number.as_tuple().exponent) * self.unit.scale

    @property
    def figure(self) -> str:
        return f"{'<' * self.less_than}{self.number:f}"

    @property
    def pretty(self) -> str:
        return f"{self.figure} {pretty_unit(self.unit_text)}".strip()

    def __str__(self) -> str:
        return f"{self.figure} {self.unit_text}".strip()


@cache
def si(text: str) -> Number:
    return Quantity.parse(text).si
