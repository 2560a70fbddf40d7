"""With each variable at one of its printed unit, our equations give the printed constants."""

import math

import pytest

from methods.equations.expression import fixed, sqrt
from methods.physics import gas
from methods.physics.constants import WATER_MOLAR_MASS
from methods.physics.gas import Conditions
from methods.published.eps55 import METHOD_G
from methods.quantities import kinds
from tests.methods.eps55_support import METHOD_I
from tests.methods.support import values_of

REFERENCE = METHOD_G.reference_for(METHOD_G.plan.load({}))


def one(unit):
    return fixed(f"1 {unit}", kinds.NUMBER)


def pitot(degree, pressure, gauge, speed):
    stack = Conditions(one(degree), one(pressure))
    return gas.velocity(one(""), sqrt(one(gauge)), stack, one("g/mol")) / one(speed)


@pytest.mark.parametrize(
    ("printed", "ours"),
    [
        (128.95, pitot("K", "kPa", "kPa", "m/s")),
        (85.52, pitot("degR", "inHg", "inH2O", "ft/s")),
        (0.048, gas.vapour_volume(one("g"), at=REFERENCE) / one("ft3")),
        (298, REFERENCE.temperature / one("K")),
        (537, REFERENCE.temperature / one("degR")),
        (29.92, REFERENCE.pressure / one("inHg")),
        (13.6, one("inHg") / one("inH2O")),
        (18, WATER_MOLAR_MASS / one("g/mol")),
    ],
)
def test_printed_constant_follows_from_ours(printed, ours):
    assert float(ours.value) == pytest.approx(printed, rel=0.001)


def test_the_vapour_of_a_gram_rounds_to_its_three_printed_figures():
    assert round(float(gas.vapour_volume(one("g"), at=REFERENCE).value), 5) == 0.00136


def test_isokinetic_rate_is_equation_g_16():
    found = values_of(METHOD_I)
    drawn = 0.040 / 4 / (1 - found["moisture"] / 100) * (101.225 + 0.1) * 423.15
    swept = 6e-5 * math.pi / 4 * 4.572**2 * 298.15 * 101.225 * found["velocity"]
    assert found["isokinetic"] == pytest.approx(100 * drawn / swept)
