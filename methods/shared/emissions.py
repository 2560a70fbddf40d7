"""From a fraction's mass to each way of stating an emission."""

from collections.abc import Callable

from methods.equations.branches import in_general
from methods.equations.expression import Expr, Step, positive
from methods.framework.declaration import AnyWorkedRun
from methods.physics.constants import AIR_OXYGEN, F_FACTOR_PRESSURE, F_FACTOR_TEMPERATURE
from methods.physics.gas import Conditions, oxygen_used
from methods.schema.results import LIMITABLE
from methods.shared.f_factors import carbon_factor, dry_factor, fuels_of

_F_FACTOR_CONDITIONS = Conditions(F_FACTOR_TEMPERATURE, F_FACTOR_PRESSURE)


def work_emissions(
    work: AnyWorkedRun,
    fraction: str,
    *,
    o2: Expr,
    co2: Expr,
    clause: str,
    wet: Expr | None = None,
    rate_clause: str = "",
) -> None:
    """Needs the steps `<fraction>_mass`, `sample_volume`, `moisture` and `dry_flow`.

    A method that measures a `wet` concentration passes that, and needs `moisture` and `wet_flow`.
    """
    reference, process = work.test.reference, work.run.process
    limited = {limit.result for limit in work.test.limits}

    def state(form: str, symbol: str, definition: Expr, clause: str = "") -> Step:
        name = f"{fraction}_{form}"
        label, kind = work.method.label_of(name), LIMITABLE[name][1]
        return work.worksheet.step(name, label, symbol, kind, definition, clause)

    def wanted(form: str, *inputs: Expr) -> bool:
        return f"{fraction}_{form}" in limited or any(each.known for each in inputs)

    if wet is None:
        dry = state("concentration", "Cs", work[f"{fraction}_mass"] / work["sample_volume"], clause)
        state("concentration_wet", "Cw", dry * (1 - work["moisture"]))
        carried = dry * work["dry_flow"]
    else:
        wet = state("concentration_wet", "Cw", wet, clause)
        dry = state("concentration", "Cs", wet / (1 - work["moisture"]))
        carried = wet * work["wet_flow"]
    if reference.oxygen.known:
        air = reference.air_oxygen.otherwise(AIR_OXYGEN)
        corrected = dry * (air - reference.oxygen) / oxygen_used(o2, air)
        state("concentration_at_o2", "Cs,O₂", corrected)
    if reference.carbon_dioxide.known:
        state("concentration_at_co2", "Cs,CO₂", dry * reference.carbon_dioxide / _some(co2))
    rate = state("rate", "E", carried, rate_clause)

    if (gas := gas_per_heat_input(work, o2=o2, co2=co2)) is not None:
        state("per_heat_input", "Eh", dry * gas, "Method 19")
    elif wanted("per_heat_input", process.heat_input):
        state("per_heat_input", "Eh", rate / process.heat_input)
    if wanted("per_production", process.production_rate):
        state("per_production", "Ep", rate / process.production_rate)
    if wanted("per_output", process.power_output):
        state("per_output", "Eo", rate / process.power_output)


def gas_per_heat_input(work: AnyWorkedRun, *, o2: Expr, co2: Expr) -> Expr | None:
    """Dry gas at reference conditions, by Method 19. None if the fuel has no F factor."""
    basis, dry, carbon = work.test.fuel.basis, dry_factor(work), carbon_factor(work)
    if basis == "fc" or (basis is None and carbon.known and not dry.known):
        return _at_reference(carbon, work, lambda fc: fc / _some(co2))
    if dry.known or fuels_of(work):
        return _at_reference(dry, work, lambda fd: fd * AIR_OXYGEN / oxygen_used(o2))
    return None


def _some(co2: Expr) -> Expr:
    return positive(co2, "Carbon dioxide above zero")


def _at_reference(f_factor: Expr, work: AnyWorkedRun, diluted: Callable[[Expr], Expr]) -> Expr:
    """F factors are volumes at 20 °C; used as they are at 0 °C, they overstate the rate by 7 %."""
    reference = work.reference
    restated = diluted(_F_FACTOR_CONDITIONS.restate(f_factor, at=reference))
    if (reference.temperature.value, reference.pressure.value) == (
        F_FACTOR_TEMPERATURE.value,
        F_FACTOR_PRESSURE.value,
    ):
        return in_general(diluted(f_factor), lambda: restated)
    return restated
