"""Kinds of quantity: the units in which each is typed, shown and exported."""

import math
from dataclasses import dataclass
from typing import Literal

from methods.quantities.units import Unit, parse_unit, pretty_unit

System = Literal["us", "metric"]
SYSTEMS: dict[System, str] = {"us": "US", "metric": "Metric"}


@dataclass(frozen=True)
class Kind:
    name: str
    metric: str
    us: str
    also: tuple[str, ...] = ()
    decimals: int | None = None
    exported_as: str = ""

    def unit_text(self, system: System) -> str:
        return self.us if system == "us" else self.metric

    def unit(self, system: System) -> Unit:
        return parse_unit(self.unit_text(system))

    def label(self, system: System) -> str:
        return pretty_unit(self.unit_text(system))

    def choices(self, system: System) -> list[str]:
        return list(dict.fromkeys([self.unit_text(system), self.metric, self.us, *self.also]))

    def accepts(self, unit: Unit) -> bool:
        return unit.dimension == self.unit("metric").dimension

    @property
    def in_equations(self) -> "Kind":
        return ABSOLUTE_TEMPERATURE if self is TEMPERATURE else self


@dataclass(frozen=True)
class Compound(Kind):
    """A kind that is shown but never typed. Its unit is a product of powers of other kinds'."""

    powers: tuple[tuple[Kind, float], ...] = ()

    def unit(self, system: System) -> Unit:
        return Unit(math.prod(kind.unit(system).scale ** power for kind, power in self.powers))


NUMBER = Kind("plain number", "", "", exported_as="1")
COUNT = Kind("count", "", "", decimals=0, exported_as="1")
PERCENT = Kind("percentage", "%", "%", ("ppm",), decimals=2)
TRACE = Kind("share", "ppm", "ppm", ("%",))
ANGLE = Kind("angle", "deg", "deg", decimals=1)
TIME = Kind("time", "min", "min", ("s", "h"), decimals=1)
HOURS = Kind("time", "h", "h", ("min",), decimals=1)

TEMPERATURE = Kind("temperature", "degC", "degF", ("K",), decimals=1)
ABSOLUTE_TEMPERATURE = Kind("temperature", "K", "degR")
TEMPERATURE_DIFFERENCE = Compound(
    "temperature difference", "degC", "degF", decimals=1, powers=((ABSOLUTE_TEMPERATURE, 1),)
)
PRESSURE = Kind("pressure", "mmHg", "inHg", ("kPa", "hPa"))
GAUGE = Kind("pressure", "mmH2O", "inH2O", ("Pa", "kPa"))
ROOT_GAUGE = Compound("root of a pressure", "√mmH2O", "√inH2O", powers=((GAUGE, 0.5),))

NOZZLE = Kind("length", "mm", "in", ("cm",))
DUCT = Kind("length", "m", "in", ("cm", "mm", "ft"))
AREA = Kind("area", "m2", "ft2", ("in2",))
GAS_VOLUME = Kind("volume", "m3", "ft3", ("L",))
DRY_VOLUME = Kind("volume", "m3", "dscf", ("L",))
VAPOUR_VOLUME = Kind("volume", "m3", "scf")
LIQUID = Kind("volume", "mL", "mL", decimals=1)
DENSITY = Kind("density", "g/mL", "g/mL")
WATER_MASS = Kind("mass", "g", "g", decimals=1)
WEIGHT = Kind("mass", "g", "g", ("mg",), decimals=4)
CATCH = Kind("mass", "mg", "mg", ("g",), decimals=2)
RESIDUE = Kind("mass ratio", "mg/kg", "mg/kg")
MOLAR_MASS = Kind("molar mass", "g/mol", "g/mol", decimals=2)

VELOCITY = Kind("velocity", "m/s", "ft/s")
LEAK_RATE = Kind("flow", "L/min", "ft3/min", ("m3/min",))
ACTUAL_FLOW = Kind("flow", "m3/h", "acfm")
WET_FLOW = Kind("flow", "m3/h", "scfm")
DRY_FLOW = Kind("flow", "m3/h", "dscfm")

CONCENTRATION = Kind("concentration", "mg/m3", "gr/dscf", ("g/m3", "lb/dscf"))
WET_CONCENTRATION = Kind("concentration", "mg/m3", "gr/scf")
MASS_RATE = Kind("mass rate", "kg/h", "lb/h", ("g/h", "g/s", "lb/d", "kg/d", "tpy", "t/yr"))
PER_HEAT_INPUT = Kind("mass per energy", "ng/J", "lb/MMBtu", ("g/GJ",))
PER_PRODUCTION = Kind("mass ratio", "kg/t", "lb/ton", ("g/kg",))
PER_OUTPUT = Kind("mass per energy", "kg/MWh", "lb/MWh", ("g/kWh",))
PRODUCTION = Kind("mass rate", "t/h", "ton/h", ("kg/h", "lb/h"))
HEAT_INPUT = Kind("power", "MW", "MMBtu/h", ("GJ/h", "kW"))
POWER = Kind("power", "MW", "MW", ("kW",))
F_FACTOR = Kind("volume per energy", "m3/GJ", "dscf/MMBtu", ("m3/J",))

_MOLE = Kind("amount", "mol", "mol")
GAS_CONSTANT = Compound(
    "gas constant",
    "mmHg·m3/(K·mol)",
    "inHg·ft3/(°R·mol)",
    powers=((PRESSURE, 1), (GAS_VOLUME, 1), (ABSOLUTE_TEMPERATURE, -1), (_MOLE, -1)),
)
PITOT_CONSTANT = Compound(
    "pitot constant",
    "m/s·√(g/mol·mmHg/(K·mmH2O))",
    "ft/s·√(g/mol·inHg/(°R·inH2O))",
    powers=(
        (VELOCITY, 1),
        (MOLAR_MASS, 0.5),
        (PRESSURE, 0.5),
        (ABSOLUTE_TEMPERATURE, -0.5),
        (GAUGE, -0.5),
    ),
)
ORIFICE_CONSTANT = Compound(
    "orifice constant",
    "mmHg/K·(m3/min)²",
    "inHg/°R·(ft3/min)²",
    powers=((PRESSURE, 1), (ABSOLUTE_TEMPERATURE, -1), (GAS_VOLUME, 2), (TIME, -2)),
)
