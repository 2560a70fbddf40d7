"""What was drawn at each reading: isokinetic rate, cut size and dwell time."""

from collections.abc import Iterator
from itertools import pairwise

from methods.equations.expression import Expr, Term, Unknown, mean, positive, total
from methods.physics.constants import PI
from methods.physics.gas import Conditions
from methods.published.eps55 import cyclone
from methods.published.eps55.inputs import EpsRun, EpsWork
from methods.published.eps55.readings import Place, each_reading, places
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.shared.train.averages import meter_conditions
from methods.shared.train.inputs import nozzles_fitted

NOZZLE_FLOW = Kind("flow", "L/min", "acfm")

FROM_TOTALS = (
    "EPS 1/RM/55 averages the isokinetic rate and any cut size over the readings. Where a run "
    "lacks a meter reading for each, they are calculated from its totals instead."
)


def work_isokinetics(work: EpsWork) -> None:
    run, whole = work.run, Place(work.worksheet)
    nozzles = nozzles_fitted(run.nozzle_diameter, run.points)
    for point, place, metered, fitted in zip(
        run.points, places(work), _metered(run), nozzles, strict=True
    ):
        meter = Conditions(point.meter_temperature, run.barometric_pressure + point.dh)
        _work_nozzle_flow(work, place, metered / point.duration, meter, point.stack_temperature)
        _work_isokinetic(place, fitted)

    if _metered_at_each_reading(run):
        _work_mean(work, "nozzle_flow", "Nozzle flow")
        _work_mean(work, "isokinetic", "Isokinetic rate")
        return
    rate = work["meter_volume"] / work["sampling_time"]
    _work_nozzle_flow(work, whole, rate, meter_conditions(work), work["stack_temperature"])
    nozzle: Expr = run.nozzle_diameter
    if any(point.nozzle_diameter.known for point in run.points):
        nozzle = Unknown("Each reading's meter reading, since the nozzle was changed")
    _work_isokinetic(whole, nozzle)
    if work["nozzle_flow"].known and not run.known_by_averages:
        work.worksheet.departs(FROM_TOTALS)


def work_cut_size(work: EpsWork) -> None:
    for point, place in zip(work.run.points, places(work), strict=True):
        _work_cyclone(work, place, point.stack_temperature)
    if _metered_at_each_reading(work.run):
        _work_mean(work, "viscosity", "Gas viscosity")
        _work_mean(work, "reynolds", "Reynolds number")
        _work_mean(work, "d50_pm25", "Cut size")
    else:
        _work_cyclone(work, Place(work.worksheet), work["stack_temperature"])
    work.worksheet.step(
        "cyclone_flow", "Cyclone flow, actual", "Qc", NOZZLE_FLOW, work["nozzle_flow"]
    )


def work_dwell(work: EpsWork) -> None:
    """Works the dwell due at each point. The run's means stand in for the anchor values."""
    clause, dwells = "Method G §5.1", [point.duration for point in work.run.points]
    average = work.worksheet.step(
        "mean_dwell", "Mean dwell time", "θavg", kinds.TIME, mean(dwells, "θ"), clause
    )
    for place in places(work):
        target = average * place["velocity"] / work["velocity"]
        place.step("dwell_target", "Proportional dwell", "θp", kinds.TIME, target, clause)


def _metered_at_each_reading(run: EpsRun) -> bool:
    return bool(run.points) and all(dial.known for dial in run.dials.of_points)


def _metered(run: EpsRun) -> Iterator[Expr]:
    """The volume of each reading, without what passed the meter during leak checks."""
    dials = run.dials.bounds
    advanced = any(check.meter_advance.exceeds(0) for check in run.leaks("change"))
    # Only the times tell which reading such a check belongs to.
    untimed = run.sampling_time.needs if advanced else ()
    for (before, after), checks in zip(pairwise(dials), run.changes_by_point(), strict=True):
        advances = [check.meter_advance for check in checks if check.meter_advance.known]
        volume = after - before - total(advances) if advances else after - before
        yield Unknown(*untimed) if untimed else volume


def _work_nozzle_flow(
    work: EpsWork, place: Place, metered_rate: Expr, meter: Conditions, stack_temperature: Expr
) -> None:
    stack = Conditions(stack_temperature, work["stack_pressure"])
    wet = meter.restate(work.run.meter_factor * metered_rate, at=stack) / (1 - work["moisture"])
    place.step("nozzle_flow", "Nozzle flow", "Qn", NOZZLE_FLOW, wet, "EPS Eq. G-16")


def _work_isokinetic(place: Place, nozzle: Expr) -> None:
    speed = positive(place["velocity"], "A velocity head above zero")
    rate = place["nozzle_flow"] / (PI / 4 * nozzle**2 * speed)
    place.step("isokinetic", "Isokinetic rate", "I", kinds.PERCENT, rate, "EPS Eq. G-16")


def _work_cyclone(work: EpsWork, place: Place, temperature: Term) -> None:
    flow, step = place["nozzle_flow"], place.step
    viscosity = cyclone.viscosity(temperature, work["oxygen"], work["moisture"])
    viscosity = step(
        "viscosity", "Gas viscosity", "µs", cyclone.VISCOSITY, viscosity, "EPS Eq. G-1"
    )
    gas = cyclone.CycloneGas(temperature, work["stack_pressure"], work["wet_molar_mass"], viscosity)
    slip = step("slip", "Slip correction", "C", kinds.NUMBER, gas.slip_correction(), "EPS Eq. G-2")
    reynolds = step(
        "reynolds", "Reynolds number", "Re", cyclone.REYNOLDS, gas.reynolds(flow), "EPS Eq. G-3"
    )
    clause = "EPS Eq. G-4" if cyclone.below_transition(reynolds) else "EPS Eq. G-5"
    cut = gas.cut_size(flow, slip, reynolds)
    step("d50_pm25", "Cut size", "D50", cyclone.CUT_SIZE, cut, clause)


def _work_mean(work: EpsWork, name: str, label: str) -> None:
    steps = each_reading(work, name)
    symbol, kind = steps[0].symbol, steps[0].kind
    work.worksheet.step(name, label, symbol, kind, mean(steps, symbol), "Method G §6")
