"""The stack gas's molar mass, excess air and fuel factor: Method 3."""

from methods.equations.expression import Expr, positive
from methods.framework.declaration import AnyWorkedRun
from methods.physics import gas
from methods.physics.constants import WHOLE
from methods.quantities import kinds
from methods.shared.f_factors import carbon_factor, dry_factor
from methods.shared.train.run import TrainWork


def work_composition(work: TrainWork) -> None:
    measured = work.run.gas
    work_analysis(work, o2=measured.o2, co2=measured.co2, co=measured.co)


def work_analysis(work: AnyWorkedRun, *, o2: Expr, co2: Expr, co: Expr) -> None:
    step, fd, fc = work.worksheet.step, dry_factor(work), carbon_factor(work)
    step("oxygen", "Oxygen, dry", "O₂", kinds.PERCENT, o2)
    step("carbon_dioxide", "Carbon dioxide, dry", "CO₂", kinds.PERCENT, co2)
    rest = WHOLE - co2 - o2
    n2 = step(
        "nitrogen", "Nitrogen, by difference", "N₂", kinds.PERCENT, rest - co if co.known else rest
    )
    dry = gas.dry_molar_mass(co2, o2, n2 + co if co.known else n2)
    dry = step("dry_molar_mass", "Dry molar mass", "Md", kinds.MOLAR_MASS, dry, "Method 3")
    wet = gas.wet_molar_mass(dry, work["moisture"])
    step("wet_molar_mass", "Wet molar mass", "Ms", kinds.MOLAR_MASS, wet, "Method 2")
    excess = gas.excess_air(o2 - co / 2 if co.known else o2, n2)
    if excess.known or not rest.known:
        step("excess_air", "Excess air", "EA", kinds.PERCENT, excess, "Method 3")
    if fd.known and fc.known:
        found = gas.oxygen_used(o2) / positive(co2, "Carbon dioxide above zero")
        found = step("fuel_factor", "Fuel factor", "Fo", kinds.NUMBER, found, "Method 3")
        expected = 0.209 * fd / fc
        step(
            "fuel_factor_ratio",
            "Fuel factor over that expected",
            "Fo/Fo,exp",
            kinds.PERCENT,
            found / expected,
        )
