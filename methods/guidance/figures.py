"""Which figures guide the crew under each method, and the range that each should stay in."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from methods.equations.expression import Expr, count
from methods.framework import criteria
from methods.framework.declaration import WorkedRun
from methods.framework.scheme import Band
from methods.guidance import cuts
from methods.guidance.formulas import Formulas, if_above, is_chosen, latest, mean_so_far
from methods.guidance.traverse import Traverse
from methods.physics.cyclone import PARTICLE_SIZE
from methods.quantities import kinds
from methods.quantities.kinds import Kind

_SIZES = {"pm10": "PM10", "pm25": "PM2.5"}

_BY_FLOW = ("Sample faster than the target ΔH.", "Sample slower than the target ΔH.")
_BY_NOZZLE = ("A smaller nozzle raises it.", "A larger nozzle lowers it.")
_BY_CYCLONE_FLOW = ("Lower ΔH to sample slower.", "Raise ΔH to sample faster.")


@dataclass(frozen=True)
class Figure:
    """A `running` figure is of the run so far. `remedies` are for too low, and too high."""

    key: str
    label: str
    kind: Kind
    definition: Expr
    band: Band | None = None
    remedies: tuple[str, str] = ("", "")
    running: bool = False
    # Known only once the meter has been read at the point's end.
    metered: bool = False


def figures_for(work: WorkedRun[Any, Any], formulas: Formulas) -> Iterator[Figure]:
    """`work` is an empty run, whose steps show what the method calculates."""
    sizes = [size for size in _SIZES if f"d50_{size}" in work.worksheet]
    if not sizes:
        planned = latest(formulas.reading("points.duration"))
        yield Figure("dwell", "Dwell time", kinds.TIME, planned)
    if "isokinetic" not in work.method.point_results:
        return
    traverse = Traverse(formulas, work.reference, _speed_up(work))
    by_reading = "nozzle_flow" in work.method.point_results
    scheme = work.method.scheme(work.test.choices)
    run_band, point_band = (scheme.run_band, scheme.point_band) if scheme else (None, None)
    remedies = _BY_NOZZLE if sizes else _BY_FLOW
    flow = cuts.target_flow(traverse, sizes) if sizes else traverse.isokinetic_flow
    yield Figure("target_dh", "Target ΔH", kinds.GAUGE, traverse.orifice_pressure(flow))
    if sizes:
        dwell = cuts.dwell_by_velocity if by_reading else cuts.dwell_by_root_dp
        yield Figure("dwell", "Dwell time", kinds.TIME, dwell(traverse))
        ahead = flow / traverse.isokinetic_flow
        yield Figure("expected", "Isokinetic at target", kinds.PERCENT, ahead, point_band, remedies)
    rate = traverse.point_rate()
    yield Figure(
        "isokinetic", "Point isokinetic", kinds.PERCENT, rate, point_band, remedies, metered=True
    )
    so_far = mean_so_far(rate) if by_reading else traverse.rate_from_means()
    yield Figure(
        "run_isokinetic", "Run isokinetic", kinds.PERCENT, so_far, run_band, remedies, running=True
    )
    for size in sizes:
        yield from _cut_sizes(traverse, size, by_reading)


def _cut_sizes(traverse: Traverse, size: str, by_reading: bool) -> Iterator[Figure]:
    if by_reading:
        at_point: Expr = traverse.formulas.let("eps_cut", cuts.eps_cut(traverse))
        so_far = mean_so_far(at_point)
    else:
        at_point, so_far = (
            cuts.iterated_cut(traverse, scope, size, cuts.gas_at(traverse, scope, heat), flow)
            for scope, heat, flow in (
                ("point", traverse.temperature, traverse.flow),
                ("run", traverse.mean_temperature, traverse.run_flow),
            )
        )
    name, limits = _SIZES[size], (criteria.CUT_RANGES[size], _BY_CYCLONE_FLOW)
    yield Figure(f"d50_{size}", f"Point {name} cut", PARTICLE_SIZE, at_point, *limits, metered=True)
    yield Figure(f"run_d50_{size}", f"Run {name} cut", PARTICLE_SIZE, so_far, *limits, running=True)


def _speed_up(work: WorkedRun[Any, Any]) -> Expr:
    """EPA draft Eq. 26, for a Δp that was read with the head out of the stack."""
    if "adjusted_dp" not in work.method.point_results:
        return count(1)
    blockage = work["blockage"]
    factor = if_above(blockage, criteria.SLIGHT_BLOCKAGE, 1 / (1 - blockage), 1)
    return if_above(is_chosen("dp_source", "traverse"), 0, factor, 1)
