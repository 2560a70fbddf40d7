"""Checks of EPA's draft, and those that Method 201A changed when it was promulgated."""

from dataclasses import replace

from methods.equations.expression import Term, count, fixed
from methods.framework import criteria
from methods.framework.checks import Finding, lacking, rule, within
from methods.published.cyclones import checks, schemes
from methods.published.cyclones.inputs import CycloneWork
from methods.published.cyclones.traverse import explain_blockage
from methods.quantities import kinds
from methods.schema.results import FRACTIONS, parts_of
from methods.shared.averaging import fraction_of
from methods.shared.train import site_checks

_LEAK_CEILING = fixed("0.02 cfm", kinds.LEAK_RATE)
_LEAK_LIMIT = "At most 0.02 cfm or 4 % of the sampling rate, whichever is less."
_USUAL_POINTS = count(12)
_SEAL_LIMITS = {
    "elastomer": fixed("400 degF", kinds.TEMPERATURE),
    "ptfe": fixed("600 degF", kinds.TEMPERATURE),
}


@checks.for_pm
@rule(
    "Isokinetic rate for PM",
    "EPA draft §1.8",
    "fail",
    "90 to 110 % over the run, for PM of all sizes.",
)
def isokinetic_pm(work: CycloneWork) -> Finding:
    return within(work["isokinetic"], *criteria.ISOKINETIC)


@rule("Isokinetic rate at each point", "EPA draft §8.5.4", "warn", "80 to 120 %.")
def isokinetic_points(work: CycloneWork) -> Finding:
    return checks.judge_point_rates(work, criteria.NEAR_ISOKINETIC)


def _few_points_off_isokinetic(work: CycloneWork) -> Finding:
    allowed = schemes.allowed_off_isokinetic(len(work.run.readings_by_point))
    return checks.judge_point_rates(work, criteria.NEAR_ISOKINETIC, allowed)


isokinetic_points_201a = replace(
    isokinetic_points.under(
        "Method 201A §8.3.4", "fail", "At most 2 of 12 points, or 5 of 24, are outside 80 to 120 %."
    ),
    examine=_few_points_off_isokinetic,
)


@rule(
    "Nozzle's Δp range",
    "EPA draft §8.5.5",
    "fail",
    "At most one point has a Δp outside the range of its nozzle.",
)
def dp_range(work: CycloneWork) -> Finding:
    return checks.judge_dp_range(work, allowed=schemes.DRAFT_SPARE_POINTS)


def _few_points_out_of_range(work: CycloneWork) -> Finding:
    sized, points = work.test.options.arrangement.sized, len(work.run.readings_by_point)
    return checks.judge_dp_range(work, schemes.allowed_out_of_range(points, sized))


dp_range_201a = replace(
    dp_range.under(
        "Method 201A §8.5.5",
        requirement="At most 8 % of points, or 16 % for PM2.5 alone, have a Δp outside the range "
        "of their nozzle. The count is rounded to a whole point.",
    ),
    examine=_few_points_out_of_range,
)


@rule(
    "Number of points",
    "EPA draft §8.3.1",
    "fail",
    "Twelve, or Method 1's minimum where that is fewer.",
    cause="site",
)
def point_count(work: CycloneWork) -> Finding | None:
    twelve = within(count(len(work.run.readings_by_point)), low=_USUAL_POINTS)
    if twelve.met:
        return twelve
    finding = site_checks.point_count.examine(work)
    return finding and finding.against("12, or Method 1's minimum if fewer")


point_count_pm = checks.for_pm(
    replace(
        site_checks.point_count.under(
            "EPA draft §1.8", requirement="Method 1's minimum, for PM of all sizes."
        ),
        id="point_count_pm",
        title="Number of points for PM",
    )
)


@rule(
    "Stack size",
    "EPA draft §8.7.2.3",
    "fail",
    "An equivalent diameter of at least 18 in.",
    cause="site",
)
def stack_size(work: CycloneWork) -> Finding:
    return within(work["stack_diameter"], low=schemes.SMALLEST_DUCT).if_unmet(
        "The duct is too small for the sampling head. It needs Method 1A."
    )


@rule(
    "Blockage",
    "EPA draft §8.3.2",
    "fail",
    "The head blocks at most 6 % of the duct. Over 3 % warns, unless Δp comes from a traverse "
    "without the head and is adjusted.",
    cause="site",
)
def blockage(work: CycloneWork) -> Finding:
    tolerable = within(work["blockage"], high=schemes.LARGEST_BLOCKAGE)
    if not tolerable.met:
        return tolerable.if_unmet("The duct is too small for the sampling head.")
    slight = within(work["blockage"], high=criteria.SLIGHT_BLOCKAGE).if_unmet(
        explain_blockage(work)
    )
    if work.run.dp_source == "traverse":
        return replace(tolerable, detail=slight.detail)
    return replace(slight, only_warn=True)


@rule(
    "Sealing rings",
    "EPA draft §8.6.1",
    "fail",
    "Stainless steel above 600 °F. Elastomer above 400 °F warns.",
)
def seals(work: CycloneWork) -> Finding | None:
    highest = _SEAL_LIMITS.get(work.run.head.seals or "")
    finding = checks.judge_seals(work, highest, unstated=_SEAL_LIMITS["elastomer"])
    needs_steel = checks.stack_no_hotter_than(work, _SEAL_LIMITS["ptfe"]).met is False
    return finding and replace(finding, only_warn=not needs_steel)


@rule(
    "Condensable PM",
    "EPA draft §1.3",
    "fail",
    "Total PM needs Method 202. Without it this warns, or fails if a limit includes condensables.",
    fractions=("cpm",),
)
def back_half(work: CycloneWork) -> Finding:
    if work.test.choices.get("back_half"):
        return Finding(True, ("Method 202",))
    limited = (fraction_of(limit.result, FRACTIONS) for limit in work.test.limits)
    return Finding(
        False,
        ("no back half",),
        ("Method 202",),
        "The results are filterable PM only, not total PM.",
        only_warn=not any("cpm" in parts_of(fraction) for fraction in limited),
    )


def _back_half_if_filtered_hot(work: CycloneWork) -> Finding | None:
    usual = back_half.examine(work)
    cool = checks.stack_no_hotter_than(work, fixed("85 degF", kinds.TEMPERATURE))
    return usual if (usual and usual.met) or cool.met is False else cool


back_half_201a = replace(
    back_half.under(
        "Method 201A",
        requirement="Total PM needs Method 202 when gas is filtered above 85 °F. Without it this "
        "warns, or fails if a limit includes condensables.",
    ),
    examine=_back_half_if_filtered_hot,
)


def _leak_limit(work: CycloneWork) -> Term:
    """The draft prints only the US figure, which is a little under Method 5's metric one."""
    return _LEAK_CEILING if work["leak_limit"].exceeds(_LEAK_CEILING) else work["leak_limit"]


@rule(
    "Pre-test leak check",
    "EPA draft §8.6.4.1",
    "fail",
    f"{_LEAK_LIMIT} The last one counts.",
    cause="leaks",
)
def leak_pre(work: CycloneWork) -> Finding:
    made = work.run.leaks("pre")
    return (
        within(made[-1].rate, high=_leak_limit(work)) if made else lacking("A pre-test leak check")
    )


@rule("Post-test leak check", "EPA draft §8.7.5.2", "fail", _LEAK_LIMIT, cause="leaks")
def leak_post(work: CycloneWork) -> Finding:
    made = work.run.leaks("post")
    if not made:
        return lacking("A post-test leak check")
    return within(made[0].rate, high=_leak_limit(work)).if_unmet("The run must be repeated.")
