"""Seeded properties of the EPS cyclone fits and masses."""

import random

import pytest

from methods.equations.expression import Constant, fixed
from methods.physics import cyclone as us
from methods.published.eps55 import cyclone as eps
from methods.quantities import kinds
from tests.methods.eps55_support import FILES
from tests.methods.support import values_of, with_changes


def test_the_eps_and_us_forms_of_the_fits_agree():
    """Each form works from its own viscosity and slip. The constants have four or five figures."""
    chance, regimes = random.Random(55), set()

    def between(low, high, unit):
        return fixed(f"{chance.uniform(low, high):.3f} {unit}", kinds.NUMBER)

    for _ in range(500):
        temperature, flow = between(0, 260, "degC"), between(8, 30, "L/min")
        state = (temperature, between(70, 110, "kPa"), between(24, 32, "g/mol"))
        makeup = (temperature, between(0, 21, "%"), between(0, 40, "%"))
        ours = eps.CycloneGas(*state, Constant(eps.viscosity(*makeup).value, eps.VISCOSITY))
        theirs = us.CycloneGas(*state, Constant(us.viscosity(*makeup).value, us.VISCOSITY))
        slip, us_slip = ours.slip_correction(), us.slip_correction(theirs, us.NOMINAL_PM25)
        reynolds, us_reynolds = ours.reynolds(flow), us.reynolds(theirs, flow)
        pairs = [
            (ours.viscosity, theirs.viscosity),
            (slip, us_slip),
            (reynolds, us_reynolds),
            (ours.cut_size(flow, slip, reynolds), us.pm25_cut(theirs, flow, us_slip, us_reynolds)),
        ]
        assert [a.value / b.value for a, b in pairs] == pytest.approx([1] * 4, rel=5e-4)
        regimes.add(eps.below_transition(reynolds))
    assert regimes == {True, False}


@pytest.mark.parametrize(("method", "prefixes"), [("g", [""]), ("i", ["", "total_"])])
def test_pm25_is_at_most_pm_when_no_catch_is_negative(method, prefixes):
    chance, two_readings = random.Random(method), FILES[method]["runs"][0]["points"][:2]
    short = with_changes(FILES[method], {"points": two_readings, "meter_end": "80 L"})
    short = with_changes(short, {"moisture": [], "gas.moisture": "10 %"})
    for _ in range(100):
        # In tenths of a milligram. Blanks are negative, usable or too heavy, and catches often nil.
        tenths = {key: chance.randint(-10, 30) for key in short["runs"][0]["containers"]}
        floors = {
            "pm25_rinse": tenths["rinse_blank"],
            "cpm_inorganic": tenths.get("water_blank", 0),
            "cpm_organic": tenths.get("solvent_blank", 0),
        }
        for key in [key for key in tenths if not key.endswith("_blank")]:
            tenths[key] = max(floors.get(key, 0), 0) + chance.choice([0, chance.randint(1, 500)])
        containers = {key: {"net": f"{each / 10} mg"} for key, each in tenths.items()}
        found = values_of(with_changes(short, {"containers": containers}))
        for prefix in prefixes:
            for form in ("mass", "concentration", "rate"):
                assert 0 <= found[f"{prefix}pm25_{form}"] <= found[f"{prefix}pm_{form}"], containers
