"""Limits that more than one of a run's checks, its plan and the tablet's guidance rest on.

A limit that belongs to one method stays with that method, which hands it on in its `Scheme`.
"""

from methods.equations.expression import Term, fixed
from methods.physics.cyclone import PARTICLE_SIZE
from methods.quantities import kinds

SECONDS = kinds.Kind("time", "s", "s", decimals=1)


def _percent(low: int, high: int) -> tuple[Term, Term]:
    return fixed(f"{low} %", kinds.PERCENT), fixed(f"{high} %", kinds.PERCENT)


# The isokinetic rate: for PM of all sizes, through a cyclone, and for ISO 25597's PM10.
ISOKINETIC = _percent(90, 110)
NEAR_ISOKINETIC = _percent(80, 120)
ISO_PM10_ISOKINETIC = _percent(90, 115)

# A cyclone's cut size.
CUT_LIMITS = {"pm10": ("9 µm", "11 µm"), "pm25": ("2.25 µm", "2.75 µm")}
CUT_RANGES: dict[str, tuple[Term, Term]] = {
    size: (fixed(low, PARTICLE_SIZE), fixed(high, PARTICLE_SIZE))
    for size, (low, high) in CUT_LIMITS.items()
}
# Iteration stops once a cut size changes by no more than this (EPA draft Eq. 38).
CUT_SETTLED = fixed("0.01", kinds.NUMBER)
# Up to this share of the duct, a sampling head does not speed the gas (EPA draft §8.3.2).
SLIGHT_BLOCKAGE = fixed("3 %", kinds.PERCENT)
HEAD_TEMPERATURE_TOLERANCE = fixed("10 K", kinds.TEMPERATURE_DIFFERENCE)
HOTTEST_CYCLONE = fixed("260 degC", kinds.TEMPERATURE)
HOTTEST_PROBE = fixed("315 degC", kinds.TEMPERATURE)

# Method 2 §6.2 asks for a finer gauge below this.
LOWEST_DP = fixed("0.05 inH2O", kinds.GAUGE)
# Water boils at 136 °C under the highest stack pressure accepted, so hotter gas cannot saturate.
TOO_HOT_TO_SATURATE = fixed("140 degC", kinds.TEMPERATURE)
SHORTEST_READING = fixed("2 min", kinds.TIME, "tmin", "Shortest time at a point")

# Judged on a field sheet, and in the equipment register (Method 5 §10.1 and §10.7).
NOZZLE_ROUNDNESS = fixed("0.004 in", kinds.NOZZLE)
FIELD_BALANCE_ERROR = fixed("0.5 g", kinds.WATER_MASS)

# A dilution train (ISO 25597 §6.2).
LOWEST_RATIO = 20
DAMPEST = fixed("70 %", kinds.PERCENT)
RESIDENCE = fixed("10 s", SECONDS)
