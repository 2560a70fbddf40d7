"""Method 5G §8.5 and §12: tunnel flow, proportional rate and the adjusted emission rate."""

from methods.equations.expression import Expr, Measured, NumberIn, Unknown, count, fixed
from methods.physics import gas
from methods.physics.constants import R
from methods.published.wood_heaters import catch
from methods.published.wood_heaters.inputs import BURN_RATE, STANDARD
from methods.published.wood_heaters.proportional import state_rates
from methods.published.wood_heaters.tunnel.inputs import TunnelRun, TunnelWork
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.schema.results import LIMITABLE
from methods.shared.train import composition, moisture
from methods.shared.train.flow import VELOCITY_CLAUSE, velocity_at, work_pitot_flow

TUNNEL_FLOW = Kind("flow", "m3/min", "dscfm")

_ASSUMED_MOISTURE = fixed("4 %", kinds.PERCENT)
_ASSUMED_MOLAR_MASS = fixed("29 g/mol", kinds.MOLAR_MASS)


def work_tunnel_gas(work: TunnelWork) -> None:
    run, step = work.run, work.worksheet.step
    trapped = any(each.known for trap in run.moisture for _, each in trap.readings())
    if trapped or run.gas.moisture.known:
        moisture.work_moisture(work)
    else:
        step("moisture", "Moisture", "Bws", kinds.PERCENT, _ASSUMED_MOISTURE, "Method 5G §8.9")
    if run.gas.o2.known and run.gas.co2.known:
        composition.work_composition(work)
        return
    kind = kinds.MOLAR_MASS
    dry = step(
        "dry_molar_mass", "Dry molar mass", "Md", kind, _ASSUMED_MOLAR_MASS, "Method 5G §12.1"
    )
    wet = gas.wet_molar_mass(dry, work["moisture"])
    step("wet_molar_mass", "Wet molar mass", "Ms", kind, wet, "Method 2")


def _coefficient(run: TunnelRun) -> Expr:
    """A pitot at the centroid reads high, by the same factor at every flow (§8.5.2)."""
    factor = run.centroid_factor
    return run.pitot_coefficient * factor if factor.known else run.pitot_coefficient


def work_tunnel_flow(work: TunnelWork) -> None:
    run, step, reference = work.run, work.worksheet.step, work.reference
    work_pitot_flow(work, _coefficient(run))
    flow = reference.restate(work["dry_flow"], at=STANDARD)
    step("tunnel_flow", "Dry tunnel flow at 20 °C", "Q20", TUNNEL_FLOW, flow, "Method 5G §8.5.1")
    if run.burn_rate.known:
        step("burn_rate", "Dry burn rate", "BR", BURN_RATE, run.burn_rate)
    density = reference.pressure * work["wet_molar_mass"] / (R * reference.temperature)
    ratio = work["wet_flow"] * density / run.burn_rate
    label = "Tunnel mass flow over burn rate"
    step("tunnel_to_fuel_ratio", label, "Rf", kinds.NUMBER, ratio, "Method 5G §8.5.1")


def work_proportional_rates(work: TunnelWork) -> None:
    """Eq. 5G-5, with each interval's own length for its 10 minutes."""
    time, volume, velocity = work["sampling_time"], work["meter_volume"], work["velocity"]
    meter, tunnel = work["meter_temperature"], work["stack_temperature"]
    rates = []
    for index, point in enumerate(work.run.points):
        speed = work.worksheet.step(
            f"points.{index}.velocity",
            f"Velocity, interval {point.id}",
            "vsi",
            kinds.VELOCITY,
            velocity_at(work, point, _coefficient(work.run)),
            VELOCITY_CLAUSE,
        )
        drawn = work[f"points.{index}.meter_volume"]
        rates.append(
            (time * drawn * velocity * meter * point.stack_temperature)
            / (point.duration * volume * speed * tunnel * point.meter_temperature)
        )
    state_rates(work, rates, "Method 5G Eq. 5G-5")


def work_catch(work: TunnelWork) -> None:
    catch.work_catch(work, "Method 5G Eq. 5G-2", "Method 5G Eq. 5G-3")


def work_adjusted_rate(work: TunnelWork) -> None:
    """An impinger train's rate is reported as it is (§16.1)."""
    if catch.has_impingers(work):
        return
    adjusted: Expr = Measured(1.82 * NumberIn(work["pm_rate"], "g/h") ** 0.83, "g/h")
    if count(0).exceeds(work["pm_rate"]):
        adjusted = Unknown("A catch that is not negative")
    label, kind = LIMITABLE["pm_rate_adjusted"]
    work.worksheet.step("pm_rate_adjusted", label, "Eadj", kind, adjusted, "Method 5G Eq. 5G-4")
