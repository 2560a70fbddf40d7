"""The traverse at a constant rate: blockage, nozzles, isokinetic rates and dwell times."""

from methods.equations.comparisons import decide
from methods.equations.expression import Constant, Expr, Step, Term, mean, positive, sqrt
from methods.framework import criteria
from methods.physics import cyclone
from methods.published.cyclones.cut_sizes import gas_of
from methods.published.cyclones.inputs import CycloneWork
from methods.quantities import kinds
from methods.quantities.numbers import Number
from methods.shared.train import isokinetics
from methods.shared.train.isokinetics import Intake, area_of


def work_blockage(work: CycloneWork, usual_area: Constant) -> None:
    share = work.test.options.blocked_area.otherwise(usual_area) / work["stack_area"]
    work.worksheet.step("blockage", "Blockage", "bf", kinds.PERCENT, share, "EPA draft Eq. 25")


def adjusts_for_blockage(work: CycloneWork) -> bool:
    """A pitot tube on the head already reads the faster gas, so only a traverse is adjusted."""
    blockage = work["blockage"]
    matters = blockage.exceeds(criteria.SLIGHT_BLOCKAGE) or not blockage.known
    return work.run.dp_source == "traverse" and matters


def explain_blockage(work: CycloneWork) -> str:
    if adjusts_for_blockage(work):
        return "Δp is adjusted for it in the isokinetic rates and the nozzle's range."
    return "Δp on the head is not adjusted, so flows and mass rates are high by about this share."


def _open_share(work: CycloneWork) -> Expr:
    return positive(1 - work["blockage"], "A duct larger than the sampling head")


def _distinct_nozzles(work: CycloneWork) -> list[Term]:
    by_size: dict[Number | None, Term] = {}
    for diameter in work.run.nozzle_at_points or [work.run.nozzle_diameter]:
        first = by_size.setdefault(diameter.value, diameter)
        for other in by_size.values():
            if other is not diameter and (other is first or first is diameter):
                decide(diameter, "=", other, "The same points share a nozzle size")
    return list(by_size.values())


def _nozzle_area(work: CycloneWork) -> Expr:
    """The nozzle's area. Several are weighted by velocity, so that point and run rates agree."""
    first, *others = _distinct_nozzles(work)
    if not others:
        return area_of(first)
    fitted = zip(work.run.nozzle_at_points, work.run.points, strict=True)
    swept = [area_of(diameter) * sqrt(point.dp) for diameter, point in fitted]
    return mean(swept, "π × Dn² / 4 × √Δp") / work["mean_root_dp"]


def work_isokinetics(work: CycloneWork) -> None:
    """Works the isokinetic rate of the run, and of each point with the nozzle fitted there."""
    nozzles = work.run.nozzle_at_points

    def past_the_head(velocity: Expr) -> Expr:
        return velocity / _open_share(work) if adjusts_for_blockage(work) else velocity

    def intake_at(index: int) -> Intake:
        usual = isokinetics.work_pitot_intake(work, index)
        return Intake(usual.temperature, past_the_head(usual.velocity), area_of(nozzles[index]))

    isokinetics.work_run_rate(work, past_the_head(work["velocity"]), _nozzle_area(work))
    isokinetics.work_point_rates(work, intake_at)


def _scope(nozzle_number: int) -> str:
    return "" if nozzle_number == 1 else f"nozzle_{nozzle_number}."


def work_dp_ranges(work: CycloneWork) -> None:
    for number, diameter in enumerate(_distinct_nozzles(work), 1):
        _work_dp_range(work, diameter, number)
    if adjusts_for_blockage(work):
        for index, point in enumerate(work.run.points):
            work.worksheet.step(
                f"points.{index}.adjusted_dp",
                f"Δp with blockage at point {point.id}",
                "Δps2",
                kinds.GAUGE,
                point.dp / _open_share(work) ** 2,
                "EPA draft Eq. 26",
            )


def _work_dp_range(work: CycloneWork, diameter: Term, number: int) -> None:
    gas, flow, step = gas_of(work), work["cyclone_flow"], work.worksheet.step
    nozzle, scope = "the nozzle" if number == 1 else f"nozzle {number}", _scope(number)
    inside = step(
        f"{scope}nozzle_velocity",
        f"Velocity in {nozzle}",
        "vn",
        kinds.VELOCITY,
        flow / area_of(diameter),
        "EPA draft Eq. 13",
    )
    ends = zip(
        ("min", "max"),
        ("Lowest", "Highest"),
        cyclone.nozzle_velocity_range(gas, flow, inside),
        strict=True,
    )
    for end, word, velocity in ends:
        velocity = step(
            f"{scope}velocity_{end}",
            f"{word} gas velocity for {nozzle}",
            f"v{end}",
            kinds.VELOCITY,
            velocity,
            "EPA draft Eq. 14 to 19",
        )
        step(
            f"{scope}dp_{end}",
            f"{word} Δp for {nozzle}",
            f"Δp{end}",
            kinds.GAUGE,
            cyclone.velocity_head(gas, velocity, work.run.pitot_coefficient),
            "EPA draft Eq. 20 and 21",
        )


def dp_against_range(work: CycloneWork) -> list[tuple[Term, Step, Step]]:
    """For each row, the Δp at the head, and the lowest and highest that its nozzle allows."""
    scopes = {each.value: _scope(n) for n, each in enumerate(_distinct_nozzles(work), 1)}
    rows = []
    fitted = zip(work.run.points, work.run.nozzle_at_points, strict=True)
    for index, (point, diameter) in enumerate(fitted):
        scope = scopes[diameter.value]
        dp: Term = work.worksheet.steps.get(f"points.{index}.adjusted_dp", point.dp)
        rows.append((dp, work[f"{scope}dp_min"], work[f"{scope}dp_max"]))
    return rows


def work_dwell(work: CycloneWork) -> None:
    """The run's time, shared among its points by velocity. It stands on a point's first row."""
    run, step = work.run, work.worksheet.step
    if run.known_by_averages:
        return
    roots = {
        rows[0]: mean([sqrt(run.points[row].dp) for row in rows])
        for rows in run.readings_by_point.values()
    }
    centre = work["mean_root_dp"]
    if len(roots) < len(run.points):
        label, root = "Mean root of velocity head, by point", mean([*roots.values()], "√Δp")
        centre = step("mean_root_dp_by_point", label, "(√Δp)avg", kinds.ROOT_GAUGE, root)
    for row, root in roots.items():
        step(
            f"points.{row}.dwell_due",
            f"Time due at point {run.points[row].id}",
            "tn",
            kinds.TIME,
            root / centre * work["sampling_time"] / len(roots),
            "EPA draft Eq. 22 and 23",
        )
