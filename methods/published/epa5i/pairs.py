"""Method 5I §2.2, §8.5.2 and §12.2: two trains that must agree, and that count as one run."""

from collections.abc import Sequence

from methods.equations.branches import as_number
from methods.equations.expression import (
    Expr,
    Measured,
    NumberIn,
    Unknown,
    count,
    fixed,
    greatest,
    mean,
    needs_of,
)
from methods.framework.checks import Finding, Rule, lacking, listed, rule, within
from methods.framework.declaration import Summary
from methods.physics.gas import Conditions
from methods.published.epa5i.inputs import Method5IFile, Method5IRun, Method5IWork
from methods.quantities import kinds
from methods.shared.disposing import check_run
from methods.shared.pairs import each_pair, side_by_side

_CLAUSE = "Method 5I §12.2"
_OTHER_TRAIN = "Another run with the same pair"
_RSD_APPLIES_FROM = fixed("1 mg/m3", kinds.CONCENTRATION)
_RSD_SLIDES_UP_TO = fixed("10 mg/m3", kinds.CONCENTRATION)
# The limits are in mg/dscm, whatever conditions the test reports at.
_DSCM = Conditions(
    fixed("20 degC", kinds.TEMPERATURE, "T20", "Temperature of a dscm"),
    fixed("101.325 kPa", kinds.PRESSURE, "P760", "Pressure of a dscm"),
)


def partner_of(work: Method5IWork) -> Method5IWork | None:
    same_pair = (each for each in work.series if each.run.pair == work.run.pair)
    return next((each for each in same_pair if each is not work), None) if work.run.pair else None


def work_pair(work: Method5IWork) -> None:
    step, partner, own = work.worksheet.step, partner_of(work), work["pm_concentration"]
    other = partner["pm_concentration"] if partner else Unknown(_OTHER_TRAIN)
    level = _per_dscm(work, mean([own, other]))
    level = step(
        "pair_concentration", "Pair's mean, at 20 °C", "Cm", kinds.CONCENTRATION, level, _CLAUSE
    )
    if _RSD_APPLIES_FROM.exceeds(level):
        return
    step("pair_rsd", "Pair's RSD", "RSD", kinds.PERCENT, abs(own - other) / (own + other), _CLAUSE)
    sliding = 25 - 15 * (NumberIn(level, "mg/m3") - 1) / 9
    limit = Measured(greatest(sliding, 10), "%")
    step("pair_rsd_limit", "RSD limit", "RSDmax", kinds.PERCENT, limit, _CLAUSE)


def whole_pairs(used: Sequence[Method5IWork], name: str) -> list[Expr]:
    """The mean of each pair. A lone train beside any pair leaves the average unknown."""
    groups = side_by_side(used)
    lone = [group[0].run.id for group in groups if len(group) == 1]
    if lone and len(lone) < len(groups):
        return [Unknown(f"The other train of run {run_id}, or its exclusion") for run_id in lone]
    return each_pair(used, name)


def count_whole_pairs(used: Sequence[Method5IWork]) -> int:
    return sum(len(trains) == 2 for trains in side_by_side(used))


def _per_dscm(work: Method5IWork, concentration: Expr) -> Expr:
    stated = work.test.reference
    if not (stated.temperature.known or stated.pressure.known):
        return concentration
    # A concentration scales inversely to a volume, so it is restated the other way round.
    return _DSCM.restate(concentration, at=work.reference)


@rule(
    "Precision of the pair",
    _CLAUSE,
    "fail",
    "RSD under 10 % above 10 mg/dscm. From there the limit rises in a line to 25 % at 1 mg/dscm, "
    "and below that none applies.",
)
def pair_rsd(work: Method5IWork) -> Finding:
    level = work["pair_concentration"]
    if "pair_rsd" not in work.worksheet:
        return Finding(True, ("a mean of ", level), ("none under 1 mg/dscm",))
    return within(
        work["pair_rsd"], high=work["pair_rsd_limit"], strict=level.exceeds(_RSD_SLIDES_UP_TO)
    )


def partner_rule(rules_of_one_train: Sequence[Rule[Method5IWork]]) -> Rule[Method5IWork]:
    @rule(
        "Paired trains",
        "Method 5I §2.2",
        "fail",
        "A second train sampled with this one, and is neither excluded nor invalid.",
    )
    def paired_trains(work: Method5IWork) -> Finding:
        partner = partner_of(work)
        if partner is None:
            return lacking(_OTHER_TRAIN)
        observed = (f"with run {partner.run.id}",)
        if partner.run.excluded:
            return Finding(False, observed, detail="That run is excluded.")
        checks = check_run(rules_of_one_train, partner)
        failed = [check.rule.title for check in checks if check.voids]
        return Finding(not failed, observed).if_unmet(f"That run failed: {listed(failed)}.")

    return paired_trains


@rule(
    "Simultaneous sampling",
    "Method 5I §8.5.2.1",
    "warn",
    "Both trains start and stop together, and sample for the same time.",
)
def pair_timing(work: Method5IWork) -> Finding:
    partner = partner_of(work)
    if partner is None:
        return lacking(_OTHER_TRAIN)
    time = partner["sampling_time"]
    same_length = within(work["sampling_time"], time, time).against("the other train's")
    clocks = ((work.run.start, partner.run.start), (work.run.end, partner.run.end))
    if any(own and other and own != other for own, other in clocks):
        return Finding(False, detail="The trains did not start and stop together.")
    if same_length.met and not all(own and other for own, other in clocks):
        return lacking("Start and end of both trains")
    return same_length


@rule(
    "Filter temperatures of the pair",
    "Method 5I §8.5.2.2",
    "warn",
    "Within 14 °C (25 °F) of each other, reading by reading.",
)
def pair_filter_temperature(work: Method5IWork) -> Finding:
    partner = partner_of(work)
    if partner is None:
        return lacking(_OTHER_TRAIN)
    if len(work.run.points) != len(partner.run.points):
        return lacking("As many readings for one train as for the other")
    gaps = [
        abs(own.filter_temperature - other.filter_temperature)
        for own, other in zip(work.run.points, partner.run.points, strict=True)
    ]
    widest = greatest(0, *(gap for gap in gaps if gap.known))
    kind = kinds.TEMPERATURE_DIFFERENCE
    finding = within(as_number(widest, kind), high=fixed("14 K", kind))
    if finding.met and (len(gaps) < 2 or needs_of(gaps)):
        return lacking("Both filter temperatures at each point")
    return finding


@rule(
    "Number of runs",
    "40 CFR 60.8(f)",
    "fail",
    "Three pairs count, unless the test states another number. Fewer need approval.",
    cause="runs",
)
def run_count(summary: Summary[Method5IFile, Method5IRun]) -> Finding:
    return within(count(summary.runs_counted("pm")), low=count(summary.runs_needed)).if_unmet(
        "Too few pairs count towards the average."
    )


RULES = (pair_rsd, pair_timing, pair_filter_temperature)
