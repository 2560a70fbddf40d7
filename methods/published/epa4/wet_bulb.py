"""Wet and dry bulb. Method 4 §2.2.1 allows it and gives no equation, so this is ASHRAE's."""

from methods.equations.expression import Expr, NumberIn, positive
from methods.physics import gas
from methods.published.epa4.inputs import Method4Work
from methods.quantities import kinds

_WATER_OVER_AIR = 0.621945
_SOURCE = "ASHRAE wet-bulb equation"


def measure(work: Method4Work) -> tuple[Expr, str]:
    step, bulb = work.worksheet.step, work.run.wet_bulb_temperature
    label, vapour = "Saturation pressure at the wet bulb", gas.saturation_pressure(bulb)
    vapour = step("wet_bulb_pressure", label, "Pwb", kinds.PRESSURE, vapour)
    dry_gas = positive(work["stack_pressure"] - vapour, "A wet bulb below the boiling point")
    label, at_bulb = "Humidity ratio at the wet bulb", _WATER_OVER_AIR * vapour / dry_gas
    at_bulb = step("wet_bulb_humidity_ratio", label, "Wwb", kinds.NUMBER, at_bulb, _SOURCE)

    dry, wet = NumberIn(work["stack_temperature"], "degC"), NumberIn(bulb, "degC")
    heat = (2501 - 2.326 * wet) * at_bulb - 1.006 * (dry - wet)
    ratio = positive(heat, "A wet bulb warmer than dry gas would give") / (
        2501 + 1.86 * dry - 4.186 * wet
    )
    ratio = step("humidity_ratio", "Humidity ratio", "W", kinds.NUMBER, ratio, _SOURCE)
    return ratio / (_WATER_OVER_AIR + ratio), "Method 4 §2.2.1"
