"""The condensable mass, its train blank, and its sum with each filterable fraction."""

from typing import Any

from methods.equations.expression import Expr, Measured, NumberIn, fixed, greatest, least
from methods.framework.declaration import WorkedRun
from methods.published.epa202.inputs import (
    CHOSEN,
    INORGANIC,
    INORGANIC_BLANK,
    ORGANIC,
    ORGANIC_BLANK,
)
from methods.quantities import kinds
from methods.schema.results import FRACTIONS
from methods.schema.roles import Role
from methods.shared.catch import (
    as_counted,
    blank_found,
    is_undetected,
    sparing,
    undetected_in,
    work_gain,
)
from methods.shared.emissions import work_emissions

# The file and run are subclasses made for each method, so they have no static type.
BackHalfWork = WorkedRun[Any, Any]

NOTHING = fixed("0 mg", kinds.CATCH)
BLANK_CAP = fixed("2.0 mg", kinds.CATCH, "mfb,max", "Largest train blank that may be subtracted")
_AMMONIUM = fixed("17.03", kinds.NUMBER, "Ka", "Usual ammonium correction, mg per milliequivalent")


def work_condensables(work: BackHalfWork) -> None:
    if not CHOSEN.holds(work.test.choices):
        return
    caught = _less_ammonium(work, INORGANIC) + work_gain(work, ORGANIC)
    _work_fraction(work, "cpm", "mcpm", as_counted(work, _less_train_blank(work, caught)))
    for filterable in ("pm", "pm10", "pm25"):
        if f"{filterable}_mass" in work.worksheet:
            both = work[f"{filterable}_mass"] + work["cpm_mass"]
            _work_fraction(work, f"total_{filterable}", "mt", both)


def _work_fraction(work: BackHalfWork, fraction: str, symbol: str, mass: Expr) -> None:
    label = f"{FRACTIONS[fraction]} mass"
    work.worksheet.step(f"{fraction}_mass", label, symbol, kinds.CATCH, mass, "Method 202")
    work_emissions(work, fraction, o2=work.run.gas.o2, co2=work.run.gas.co2, clause="Method 202")


def _less_ammonium(work: BackHalfWork, role: Role) -> Expr:
    residue, sample = work_gain(work, role), work.run.containers.get(role.key)
    if role.blank and is_undetected(work, role):
        return NOTHING
    if sample is None or not (sample.titrant_volume.known or sample.titrant_normality.known):
        return residue
    if sample.titrant_volume.equals(0):
        return residue
    factor = work.test.options.ammonium_factor.otherwise(_AMMONIUM)
    added = factor * NumberIn(sample.titrant_volume, "mL") * sample.titrant_normality
    return residue - work.worksheet.step(
        f"{role.key}_ammonium",
        f"{role.label}, ammonium correction",
        "mc",
        kinds.CATCH,
        Measured(added, "mg"),
        "Method 202 §11.2.2",
    )


def _less_train_blank(work: BackHalfWork, caught: Expr) -> Expr:
    step, clause = work.worksheet.step, "Method 202 §9.10"
    blank = _less_ammonium(work, INORGANIC_BLANK) + blank_found(work, ORGANIC_BLANK)
    blank = step("cpm_train_blank", "Field train blank", "mfb", kinds.CATCH, blank, clause)
    if not blank.known:
        return caught
    allowed = least(greatest(blank, NOTHING), BLANK_CAP)
    allowed = sparing(undetected_in(work, INORGANIC, ORGANIC), caught, allowed)
    return caught - step(
        "cpm_blank_correction", "Train blank correction", "Wfb", kinds.CATCH, allowed, clause
    )
