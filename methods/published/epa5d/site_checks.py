"""Where to sample, and at how many sites and points: Method 5D §8.1 and §8.2."""

import math
from collections.abc import Iterable, Sequence

from methods.equations.branches import as_number
from methods.equations.expression import Constant, count, fixed
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.framework.variants import RunRule, only_when
from methods.published.epa5d.inputs import Method5DPoint, Method5DSummary, Method5DWork
from methods.quantities import kinds
from methods.shared.train import site_checks as method1

_POINTS_IN_A_RUN = count(24)
_POINTS_AT_A_SITE = count(8)
_POINTS_IN_A_TEST = count(72)
_SITES_FOR_FEWER_POINTS = count(4)
_SITES_ALL_SAMPLED = 12
_SITE_NAMES = "The site of each point"


def _distinct(points: Iterable[Method5DPoint]) -> Constant:
    return count(len({point.id for point in points}))


def _sites_of(works: Iterable[Method5DWork]) -> Constant:
    return count(len({site for work in works for site in work.run.points_by_site}))


def _on_its_own(work: Method5DWork, points: Sequence[Method5DPoint]) -> Finding:
    """§8.2.1 and §8.2.2, for one site."""
    if len(points) > 1 and not work.test.options.meets_method_1:
        return within(_distinct(points), low=_POINTS_IN_A_RUN)
    return method1.judge_point_count(work.test.stack, points)


def _combined(work: Method5DWork) -> Finding:
    """§8.2.3.3 and §8.2.3.4, for a run over two or more sites."""
    sites = work.run.points_by_site
    in_all = within(_distinct(work.run.points), low=_POINTS_IN_A_RUN)
    findings = [
        (f"Site {site}", within(_distinct(points), low=_POINTS_AT_A_SITE))
        for site, points in sites.items()
    ]
    if not in_all.met and len(sites) == 2 and work.test.options.meets_method_1:
        findings += [(f"Site {site}", _on_its_own(work, points)) for site, points in sites.items()]
    else:
        findings.append(("The run", in_all))
    return all_of(findings)


@rule(
    "Number of points",
    "Method 5D §8.2",
    "fail",
    "One site: Method 1's minimum in a stack that meets it, else 24. Sites combined: 24 in all and "
    "8 at each, or Method 1's minimum in each of two such stacks. A run at one of over three "
    "sites: 8.",
    cause="site",
)
def point_count(work: Method5DWork) -> Finding:
    run, options = work.run, work.test.options
    if not options.several_sites or len(run.points) < 2:
        return _on_its_own(work, run.points)
    if not run.sites_named:
        return lacking(_SITE_NAMES)
    if len(run.points_by_site) > 1:
        return _combined(work)
    finding = _on_its_own(work, run.points)
    if finding.met or _SITES_FOR_FEWER_POINTS.exceeds(options.site_count):
        return finding
    return within(_distinct(run.points), low=_POINTS_AT_A_SITE)


@rule(
    "Straightening vanes",
    "Method 5D §8.1.2",
    "warn",
    "The ports are at least two vane openings after the vanes, and half a stack diameter before "
    "the outlet.",
    required=True,
    cause="site",
)
def straightening_vanes(work: Method5DWork) -> Finding | None:
    options = work.test.options
    if options.site_type != "vanes":
        return None
    openings = options.vane_distance / options.vane_opening
    after = (
        lacking(*openings.needs)
        if openings.value is None
        else within(as_number(openings, kinds.NUMBER), low=count(2))
    )
    before = within(work.test.stack.diameters_before_disturbance, low=fixed("0.5", kinds.NUMBER))
    return all_of([("Openings after the vanes", after), ("Diameters before the outlet", before)])


def _unnamed(summary: Method5DSummary) -> bool:
    return not summary.used["pm"] or not all(work.run.sites_named for work in summary.used["pm"])


@rule(
    "Sites sampled",
    "Method 5D §8.2.3.1",
    "fail",
    "The runs that count cover every site up to 12; of more, 12 or half, whichever is greater.",
)
def sites_sampled(summary: Method5DSummary) -> Finding | None:
    sites = summary.test.options.site_count
    if sites.value is None:
        return lacking(*sites.needs)
    if sites.value == 1:
        return None
    if _unnamed(summary):
        return lacking(_SITE_NAMES)
    needed = min(int(sites.value), max(_SITES_ALL_SAMPLED, math.ceil(sites.value / 2)))
    return within(_sites_of(summary.used["pm"]), low=count(needed))


@rule("Sites in each run", "Method 5D §8.2.3.2", "fail", "Each run samples as many as the others.")
def sites_per_run(summary: Method5DSummary) -> Finding | None:
    if not summary.test.options.several_sites:
        return None
    if _unnamed(summary):
        return lacking(_SITE_NAMES)
    counts = sorted({len(work.run.points_by_site) for work in summary.used["pm"]})
    return Finding(len(counts) == 1, (", ".join(map(str, counts)),), ("all the same",))


@rule(
    "Points in the test",
    "Method 5D §8.2.3.5",
    "fail",
    "Runs at single sites may have as few as 8 points if the test covers over three sites and 72 "
    "points.",
)
def total_points(summary: Method5DSummary) -> Finding | None:
    used = summary.used["pm"]
    if not summary.test.options.several_sites:
        return None
    if _unnamed(summary):
        return lacking(_SITE_NAMES)
    single = (work for work in used if len(work.run.points_by_site) == 1)
    in_full = all_of([(work.run.id, _on_its_own(work, work.run.points)) for work in single])
    if in_full.met:
        return None
    points = count(sum(len({point.id for point in work.run.points}) for work in used))
    reduced = all_of(
        [
            ("Points", within(points, low=_POINTS_IN_A_TEST)),
            ("Sites", within(_sites_of(used), low=_SITES_FOR_FEWER_POINTS)),
        ]
    )
    return in_full if in_full.met is None and not reduced.met else reduced


RULES: tuple[RunRule, ...] = (
    *only_when(
        lambda work: work.test.options.meets_method_1,
        method1.stack_size,
        method1.sampling_site,
        method1.cyclonic_flow,
    ),
    point_count,
    straightening_vanes,
)
SUMMARY_RULES = (sites_sampled, sites_per_run, total_points)
