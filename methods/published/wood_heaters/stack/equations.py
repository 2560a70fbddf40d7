"""Method 5H §12: stack flow by carbon balance or by tracer, and proportional rate."""

from methods.equations.expression import Expr, fixed, greatest, least, mean, positive, total
from methods.physics import gas
from methods.physics.constants import WHOLE, R
from methods.published.wood_heaters import catch
from methods.published.wood_heaters.inputs import BURN_RATE, STANDARD
from methods.published.wood_heaters.proportional import state_rates
from methods.published.wood_heaters.stack.inputs import StackWork
from methods.quantities import kinds
from methods.quantities.kinds import Compound, Kind
from methods.shared.train.instruments import work_field_balance
from methods.shared.train.volume import point_volume

MOLES_PER_MASS = Kind("amount per mass", "mol/kg", "mol/lb")
_TRACER_VOLUME = Compound(
    "volume of tracer", "ppm·m3", "ppm·dscf", powers=((kinds.TRACE, 1), (kinds.DRY_VOLUME, 1))
)

CARBON_IN_WOOD = fixed("0.0425 mol/g", MOLES_PER_MASS, "Nc", "Carbon in dry wood")
CARBON_DEPARTURE = (
    "Method 5H §12.1 gives Nc as 0.0425 grams of carbon per gram of dry fuel. It is used as moles "
    "per gram, which is the 51 % carbon of §8.9.1. YHC, which is undefined, is an input."
)


def by_tracer(work: StackWork) -> bool:
    return work.test.options.flow == "tracer"


def work_composition(work: StackWork) -> None:
    """Oxygen is not measured by this method. The molar mass serves only Yqa."""
    run, step, clause = work.run, work.worksheet.step, "Method 5H §8.9.2"
    means = {name: mean(run.readings_of(name), name.upper()) for name in ("co2", "co")}
    for name, label, symbol, share in (
        ("carbon_dioxide", "Carbon dioxide, dry", "YCO₂", means["co2"]),
        ("carbon_monoxide", "Carbon monoxide, dry", "YCO", means["co"]),
    ):
        if share.known or not by_tracer(work):
            step(name, label, symbol, kinds.PERCENT, share, clause)
    co2, o2 = work.worksheet.steps.get("carbon_dioxide", means["co2"]), run.gas.o2
    dry = gas.dry_molar_mass(co2, o2, WHOLE - co2 - o2)
    step("dry_molar_mass", "Dry molar mass", "Md", kinds.MOLAR_MASS, dry, "Method 3")


def work_flow(work: StackWork) -> None:
    if work.run.burn_rate.known:
        work.worksheet.step("burn_rate", "Dry burn rate", "BR", BURN_RATE, work.run.burn_rate)
    flow, equation = (
        (_flow_by_tracer(work), "5H-10") if by_tracer(work) else (_flow_by_carbon(work), "5H-7")
    )
    clause = f"Method 5H Eq. {equation}"
    work.worksheet.step("dry_flow", "Dry standard flow", "Qsd", kinds.DRY_FLOW, flow, clause)


def _flow_by_carbon(work: StackWork) -> Expr:
    co2 = positive(work["carbon_dioxide"], "Carbon dioxide above zero")
    exhaust = work.worksheet.step(
        "exhaust_per_fuel",
        "Dry exhaust per mass of wood",
        "NT",
        MOLES_PER_MASS,
        CARBON_IN_WOOD / (co2 + work["carbon_monoxide"] + work.run.gas.hc),
        "Method 5H Eq. 5H-6",
    )
    if exhaust.known:
        work.worksheet.departs(CARBON_DEPARTURE)
    return R * work.reference.temperature / work.reference.pressure * exhaust * work.run.burn_rate


def _flow_by_tracer(work: StackWork) -> Expr:
    """Flows are averaged, not concentrations: flow goes as 1/Co, so their mean would read low."""
    tracer = work.run.tracer
    flows = [
        work.worksheet.step(
            f"points.{index}.tracer_flow",
            f"Dry flow at 20 °C, interval {point.id}",
            "Qo",
            kinds.DRY_FLOW,
            tracer.rate * tracer.concentration / point.tracer,
            "Method 5H Eq. 5H-10",
        )
        for index, point in enumerate(work.run.points)
    ]
    return STANDARD.restate(mean(flows, "Qo"), at=work.reference)


def work_proportional_rates(work: StackWork) -> None:
    """Eq. 5H-9, with each interval's own length for its 10 minutes."""
    run, step = work.run, work.worksheet.step
    drawn = []
    for index, point in enumerate(run.points):
        name, where = f"points.{index}", f"interval {point.id}"
        dry = point_volume(work, point, work[f"{name}.meter_volume"])
        label = f"Sample volume, {where}"
        volume = step(f"{name}.sample_volume", label, "Vmi(std)", kinds.DRY_VOLUME, dry)
        label, factor = f"Sampling rate factor, {where}", run.points[0].tracer / point.tracer
        step(f"{name}.rate_factor", label, "a", kinds.NUMBER, factor, "Method 5H Eq. 5H-5")
        drawn.append(point.tracer * volume)
    summed = total(drawn, "Si × Vmi(std)")
    whole = step("tracer_drawn", "Tracer drawn into the train", "ΣSV", _TRACER_VOLUME, summed)
    rates = [
        work["sampling_time"] * share / (point.duration * whole)
        for point, share in zip(run.points, drawn, strict=True)
    ]
    state_rates(work, rates, "Method 5H Eq. 5H-9")


def work_catch(work: StackWork) -> None:
    catch.work_catch(work, "Method 5H Eq. 5H-4", "Method 5H Eq. 5H-8")


def work_instrument_checks(work: StackWork) -> None:
    step, tracer = work.worksheet.step, work.run.tracer
    work_field_balance(work)
    flows, clause = (tracer.rotameter_1, tracer.rotameter_2, tracer.rotameter_3), "Method 5H §10.2"
    spread = (greatest(*flows) - least(*flows)) / mean(flows)
    step("rotameter_spread", "Spread of rotameter flows", "ΔQ", kinds.PERCENT, spread, clause)
    if by_tracer(work):
        label, ratio = "Injection rate over its calibration", tracer.rate / mean(flows)
        step("injection_ratio", label, "Qi/Qcal", kinds.PERCENT, ratio, clause)
