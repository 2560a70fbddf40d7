"""Method 5G §16.2: two trains at once. Each is entered as a run, and the pair is one result."""

from collections.abc import Sequence

from methods.equations.expression import Expr, Unknown, fixed, greatest, mean, needs_of
from methods.framework.checks import Finding, lacking, listed, rule, within
from methods.framework.declaration import each_run
from methods.physics.constants import PI
from methods.physics.gas import Conditions
from methods.published.wood_heaters.proportional import interval_steps
from methods.published.wood_heaters.train_checks import always_at_most
from methods.published.wood_heaters.tunnel.inputs import TunnelWork
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.shared.disposing import check_run
from methods.shared.train.volume import calibrated

FACE_VELOCITY = Kind("velocity", "mm/s", "ft/min")

_PARTNER = "A second train with the same pair"
_CLAUSE = "Method 5G §16.2.5"


def is_dual(work: TunnelWork) -> bool:
    return work.test.options.train == "dual"


def _partner(work: TunnelWork) -> TunnelWork | None:
    others = (each for each in work.series if each is not work and each.run.pair)
    return next((each for each in others if each.run.pair == work.run.pair), None)


def work_face_velocities(work: TunnelWork) -> None:
    """Of the wet gas, at the filter's temperature and the tunnel's pressure."""
    if not is_dual(work):
        return
    run, step = work.run, work.worksheet.step
    area = step("filter_area", "Filter area", "Af", kinds.AREA, PI * run.filter_diameter**2 / 4)
    for index, point in enumerate(run.points):
        meter = Conditions(point.meter_temperature, run.barometric_pressure + point.dh)
        at_filter = Conditions(point.filter_temperature, work["stack_pressure"])
        metered = calibrated(work, work[f"points.{index}.meter_volume"])
        speed = meter.restate(metered, at=at_filter) / (
            (1 - work["moisture"]) * point.duration * area
        )
        name, label = f"points.{index}.face_velocity", f"Face velocity, interval {point.id}"
        step(name, label, "vf", FACE_VELOCITY, speed, "Method 5G §16.2.1")


def work_pair(work: TunnelWork) -> None:
    if not is_dual(work):
        return
    step, kind, partner = work.worksheet.step, kinds.MASS_RATE, _partner(work)
    own = work["pm_rate_adjusted"]
    both = mean([own, partner["pm_rate_adjusted"] if partner else Unknown(_PARTNER)], "Eadj")
    average = step("pair_rate_adjusted", "Adjusted rate of the pair", "Epair", kind, both, _CLAUSE)
    step("pair_deviation", "Train from the pair's mean", "δE", kind, abs(own - average), _CLAUSE)
    limit = work.test.options.weighted_average_limit
    allowed = 0.075 * (greatest(average, limit) if limit.known else average)
    step("pair_tolerance", "Allowed from the pair's mean", "δEmax", kind, allowed, _CLAUSE)


def each_pair(used: Sequence[TunnelWork], name: str) -> list[Expr]:
    """The mean of each pair of trains. One train of a pair is never a run's result."""
    if not any(map(is_dual, used)):
        return each_run(used, name)
    pairs: dict[str, list[TunnelWork]] = {}
    for work in used:
        pairs.setdefault(work.run.pair, []).append(work)
    return [
        mean(each_run(trains, name))
        if pair and len(trains) == 2
        else Unknown(f"A result from the train paired with run {trains[0].run.id}")
        for pair, trains in pairs.items()
    ]


@rule(
    "Agreement of dual trains",
    _CLAUSE,
    "fail",
    "Each adjusted rate is within 7.5 % of the pair's mean, or within 7.5 % of the subpart's "
    "weighted average limit if that is more.",
)
def dual_train_agreement(work: TunnelWork) -> Finding:
    finding = within(work["pair_deviation"], high=work["pair_tolerance"])
    if work.test.options.weighted_average_limit.known:
        return finding
    return finding.if_unmet("The subpart's limit is not given, and may allow more.")


@rule(
    "Dual trains run together",
    "Method 5G §16.2.3",
    "fail",
    "Both trains have the same sampling time, the same clock times where both give them, and the "
    "same pitot and tunnel readings.",
)
def dual_train_operation(work: TunnelWork) -> Finding:
    if (partner := _partner(work)) is None:
        return lacking(_PARTNER)
    ours, theirs = _shared_readings(work), _shared_readings(partner)
    differing = [name for name in ours if abs(ours[name] - theirs[name]).exceeds(0)]
    for name in ("start", "end"):
        if len({getattr(each.run, name) for each in (work, partner)} - {None}) > 1:
            differing.append(name)
    if differing:
        return Finding(False, detail=f"Unlike run {partner.run.id}: {listed(differing)}.")
    needs = needs_of([*ours.values(), *theirs.values()])
    return lacking(*needs) if needs else Finding(True, ("the same",))


def _shared_readings(work: TunnelWork) -> dict[str, Expr]:
    run = work.run
    return {
        "sampling time": work["sampling_time"],
        "Δp": work["mean_dp"],
        "tunnel temperature": work["stack_temperature"],
        "tunnel pressure": work["stack_pressure"],
        "pitot coefficient": run.pitot_coefficient,
        "centroid factor": run.centroid_factor.otherwise(fixed("1", kinds.NUMBER)),
    }


@rule(
    "The other train",
    "Method 5G §16.2.1",
    "fail",
    "A run needs both trains, so the other is not excluded and passes its own checks.",
)
def dual_train_partner(work: TunnelWork) -> Finding:
    if (partner := _partner(work)) is None:
        return lacking(_PARTNER)
    name = f"Run {partner.run.id}"
    if partner.run.excluded:
        return Finding(False, detail=f"{name} is excluded.")
    own_rules = (each for each in work.method.rules if not each.id.startswith("dual_train_"))
    checks = check_run(own_rules, partner)
    if failed := [check.rule.title for check in checks if check.voids]:
        return Finding(False, detail=f"{name} failed: {listed(failed)}.")
    if any(check.leaves_incomplete for check in checks):
        return Finding(None, detail=f"{name} is incomplete.")
    return Finding(True, ("valid",))


@rule(
    "Filter face velocity",
    "Method 5G §16.2.1",
    "fail",
    "At most 150 mm/s (30 ft/min) in each interval, for dual trains.",
)
def face_velocity(work: TunnelWork) -> Finding:
    speeds = interval_steps(work, "face_velocity")
    return always_at_most(work, speeds, fixed("30 ft/min", FACE_VELOCITY))


RULES = (dual_train_agreement, dual_train_operation, dual_train_partner, face_velocity)
