"""The constants that the methods print follow from the physical ones that Fluebook uses."""

from decimal import Decimal

import psychrolib
import pytest

from methods.equations.expression import fixed, sqrt
from methods.physics import gas, sampling
from methods.physics.constants import ORIFICE, WATER_DENSITY
from methods.physics.gas import Conditions
from methods.published.epa5 import METHOD
from methods.quantities import kinds
from methods.quantities.units import si

STANDARD = METHOD.reference_for(METHOD.plan.load({}))


def one(unit):
    """With every variable at one of its printed unit, an equation gives its constant."""
    return fixed(f"1 {unit}", kinds.NUMBER)


US = Conditions(one("degR"), one("inHg"))
METRIC = Conditions(one("K"), one("mmHg"))
VAPOUR_OF_A_MILLILITRE = gas.vapour_volume(one("mL") * WATER_DENSITY, at=STANDARD)


def pitot(stack, gauge, speed):
    return gas.velocity(one(""), sqrt(one(gauge)), stack, one("g/mol")) / one(speed)


def isokinetic(stack, length):
    return 100 * sampling.isokinetic_rate(
        sample_volume=one(f"{length}3"),
        reference=STANDARD,
        stack=stack,
        velocity=one(f"{length}/s"),
        time=one("min"),
        nozzle_area=one(f"{length}2"),
        moisture=fixed("0 %", kinds.PERCENT),
    )


CONSTANTS = {
    "17.64": US.restate(one(""), at=STANDARD),
    "0.3858": METRIC.restate(one(""), at=STANDARD),
    "85.49": pitot(US, "inH2O", "ft/s"),
    "34.97": pitot(METRIC, "mmH2O", "m/s"),
    "0.04706": VAPOUR_OF_A_MILLILITRE / one("ft3"),
    "0.001333": VAPOUR_OF_A_MILLILITRE / one("m3"),
    "0.09450": isokinetic(US, "ft"),
    "4.320": isokinetic(METRIC, "m"),
    "0.0319": ORIFICE / (one("inHg") / one("degR") * one("cfm") ** 2),
    "13.6": one("inHg") / one("inH2O"),
    "0.0154": one("mg") / one("gr"),
}


@pytest.mark.parametrize("printed", CONSTANTS)
def test_ours_is_within_a_thousandth_or_rounds_to_the_printed_one(printed):
    half_a_digit = 10.0 ** Decimal(printed).as_tuple().exponent / 2
    ours = float(CONSTANTS[printed].value)
    assert ours == pytest.approx(float(printed), rel=0.001, abs=half_a_digit)


@pytest.mark.parametrize("celsius", range(5, 101, 5))
def test_saturation_pressure_agrees_with_ashrae(celsius):
    psychrolib.SetUnitSystem(psychrolib.SI)
    ours = gas.saturation_pressure(fixed(f"{celsius} degC", kinds.TEMPERATURE)).value
    assert ours / si("1 Pa") == pytest.approx(psychrolib.GetSatVapPres(celsius), rel=0.002)
