"""The preliminary traverse: swirl, composition, velocities, and the Δp to expect on the train."""

from methods.equations.expression import (
    Expr,
    Term,
    fixed,
    greatest,
    least,
    mean,
    positive,
    sqrt,
    total,
)
from methods.framework import criteria
from methods.framework.checks import listed
from methods.physics import gas
from methods.physics.constants import WHOLE
from methods.planning.worked_plan import Obstacle, WorkedPlan, require
from methods.quantities import kinds

_NITROGEN = fixed("28 g/mol", kinds.MOLAR_MASS)
# Carbon monoxide weighs what nitrogen does, so these are the gases that Method 3 would misjudge.
_LIGHT_GASES = {
    "h2": fixed("2.016 g/mol", kinds.MOLAR_MASS),
    "ch4": fixed("16.04 g/mol", kinds.MOLAR_MASS),
}


def match_traverse(plan: WorkedPlan) -> None:
    """Refuses a traverse made at other points than those laid out."""
    if not any(reading.known for row in plan.inputs.traverse for _, reading in row.readings()):
        raise Obstacle("Needs: The preliminary traverse.")
    lacking = [point for point in plan.point_ids if point not in plan.rows]
    extra = [point for point in plan.rows if point not in plan.point_ids]
    if lacking or extra:
        faults = (("It lacks", lacking), ("The layout has no", extra))
        raise Obstacle(
            "The preliminary traverse was not made at the points laid out. "
            + "".join(f"{fault} {listed(points)}. " for fault, points in faults if points)
            + "Traverse again, or set the ports and points to those that were used."
        )


def work_null_angle(plan: WorkedPlan) -> None:
    step, angles = plan.worksheet.step, [abs(row.null_angle) for row in plan.inputs.traverse]
    step("null_angle", "Mean null angle", "α", kinds.ANGLE, mean(angles, "|α|"), "Method 1 §11.4.2")
    step("largest_angle", "Largest null angle", "αmax", kinds.ANGLE, greatest(*angles))


def work_gas(plan: WorkedPlan) -> None:
    step, given, before = plan.worksheet.step, plan.inputs.gas, plan.inputs.preliminary
    heat = mean([row.stack_temperature for row in plan.inputs.traverse], "Ts")
    heat = step("stack_temperature", "Mean stack temperature", "Ts", kinds.TEMPERATURE, heat)
    pressure = before.barometric_pressure + before.static_pressure
    pressure = step("stack_pressure", "Absolute stack pressure", "Ps", kinds.PRESSURE, pressure)
    moisture: Expr = given.moisture
    if not heat.exceeds(criteria.TOO_HOT_TO_SATURATE):
        ceiling = gas.saturation_pressure(heat) / pressure
        ceiling = step("saturated", "Moisture at saturation", "Bws,sat", kinds.PERCENT, ceiling)
        moisture = least(moisture, ceiling)
    moisture = step("moisture", "Moisture", "Bws", kinds.PERCENT, moisture)

    dry: dict[str, Term] = {}
    for name in ("o2", "co2", "co", "h2", "ch4"):
        part = getattr(given, name)
        if part.known or name in ("o2", "co2"):
            share = part / (1 - given.moisture) if given.basis == "wet" else part
            dry[name] = step(name, f"{part.label}, dry", part.symbol, kinds.PERCENT, share)
    n2 = step("n2", "Nitrogen, dry", "N₂", kinds.PERCENT, WHOLE - total([*dry.values()]))
    mass = gas.dry_molar_mass(dry["co2"], dry["o2"], n2 + dry["co"] if "co" in dry else n2)
    light = {name: of_gas for name, of_gas in _LIGHT_GASES.items() if name in dry}
    for name, of_gas in light.items():
        mass += of_gas * dry[name]
    mass = step("dry_molar_mass", "Dry molar mass", "Md", kinds.MOLAR_MASS, mass, "Method 3")
    wet = gas.wet_molar_mass(mass, moisture)
    wet = step("wet_molar_mass", "Wet molar mass", "Ms", kinds.MOLAR_MASS, wet, "Method 2")
    if light:
        excess = total([(_NITROGEN - of_gas) * dry[name] for name, of_gas in light.items()])
        error = 1 - sqrt(wet / (wet + excess * (1 - moisture)))
        label = "Velocity lost by counting H₂ and CH₄ as N₂"
        step("light_gas_error", label, "δv", kinds.PERCENT, error)


def work_velocities(plan: WorkedPlan) -> None:
    step, pitot = plan.worksheet.step, plan.inputs.preliminary.pitot_coefficient
    for point, row in plan.rows.items():
        speed = gas.velocity(pitot, sqrt(row.dp), plan.conditions_at(point), plan["wet_molar_mass"])
        plan.at(point).step("velocity", "Velocity", "vs", kinds.VELOCITY, speed, "Method 2 Eq. 2-7")
    root = mean([sqrt(row.dp) for row in plan.inputs.traverse], "√Δp")
    root = step("mean_root_dp", "Mean root of velocity head", "(√Δp)avg", kinds.ROOT_GAUGE, root)
    speed = gas.velocity(pitot, root, plan.conditions, plan["wet_molar_mass"])
    speed = step("velocity", "Stack gas velocity", "vs", kinds.VELOCITY, speed, "Method 2 Eq. 2-7")
    flow = step("actual_flow", "Actual flow", "Qa", kinds.ACTUAL_FLOW, speed * plan["stack_area"])
    step("dry_flow", "Dry standard flow", "Qsd", kinds.DRY_FLOW, dry_standard(plan, flow))
    require(speed)
    if not speed.exceeds(0):
        raise Obstacle("Every Δp is zero, so the gas has no velocity.")


def dry_standard(plan: WorkedPlan, flow: Expr, point: str = "") -> Expr:
    actual = plan.conditions_at(point) if point else plan.conditions
    return actual.restate(flow * (1 - plan["moisture"]), at=plan.reference)


def _open_share(plan: WorkedPlan) -> Expr | None:
    """What the head leaves of the duct, where that is little enough to speed the gas."""
    if plan.scheme.by_reading:
        return plan.stack.blockage_factor if plan.stack.blockage_factor.known else None
    if plan.scheme.blocked_area is None:
        return None
    share = (plan.option("blocked_area") or plan.scheme.blocked_area) / plan["stack_area"]
    share = plan.worksheet.step(
        "blockage", "Blockage", "bf", kinds.PERCENT, share, "EPA draft Eq. 25"
    )
    require(share)
    if not share.exceeds(criteria.SLIGHT_BLOCKAGE):
        return None
    return positive(1 - share, "A duct larger than the sampling head")


def work_train_readings(plan: WorkedPlan) -> None:
    """Both pitots see one velocity, so Eq. 24's ratio is turned over from how it is printed."""
    open_share = _open_share(plan)
    ratio = plan.inputs.preliminary.pitot_coefficient / plan.train_pitot

    def quickened(expression: Expr) -> Expr:
        return expression if open_share is None else expression / open_share

    for point, row in plan.rows.items():
        place, dp = plan.at(point), row.dp * quickened(ratio) ** 2
        place.step("train_dp", "Δp on the train", "Δps", kinds.GAUGE, dp, "EPA draft Eq. 24 and 26")
        place.step(
            "approach", "Velocity at the nozzle", "v", kinds.VELOCITY, quickened(place["velocity"])
        )
    step = plan.worksheet.step
    dp = (plan["mean_root_dp"] * quickened(ratio)) ** 2
    step("train_dp", "Effective mean Δp on the train", "Δps", kinds.GAUGE, dp)
    require(
        step(
            "approach",
            "Mean velocity at the nozzle",
            "v",
            kinds.VELOCITY,
            quickened(plan["velocity"]),
        )
    )
