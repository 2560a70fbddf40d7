"""How the source ran while it was sampled: its load, and its soot blowing."""

from collections.abc import Sequence

from methods.equations.expression import Expr, Unknown, total
from methods.framework.checks import Finding, rule, within
from methods.framework.declaration import AnyWorkedRun, each_run
from methods.quantities import kinds
from methods.schema.permit import Permit

SOOT_BLOWING_CLAUSE = "15A NCAC 02D .2609(c)"
RESULTS = {"Operation": ["load"]}


def work_load(work: AnyWorkedRun) -> None:
    permit = work.test.permit
    if permit.load_basis:
        share = getattr(work.run.process, permit.load_basis) / permit.permitted_rate
        work.worksheet.step("load", "Load, of the permitted rate", "L", kinds.PERCENT, share)


@rule(
    "Load",
    "The permit",
    "fail",
    "The source runs at no less than the least load, if the test states one.",
)
def load(work: AnyWorkedRun) -> Finding | None:
    least = work.test.permit.least_load
    return within(work["load"], low=least) if least.known else None


def blew_soot(work: AnyWorkedRun) -> bool:
    return work.run.process.soot_blowing.exceeds(0)


def soot_blowing_weight(permit: Permit, blowing: Sequence[AnyWorkedRun]) -> Expr:
    """The weight of the soot-blowing runs' mean, S(A + B)/(AR). The other runs have the rest."""
    pairs = zip(blowing, each_run(blowing, "sampling_time"), strict=True)
    if any(work.run.process.soot_blowing.exceeds(time) for work, time in pairs):
        return Unknown("A time of soot blowing that is within its run")
    needs = "A soot-blowing run that counts"
    blown = total([work.run.process.soot_blowing for work in blowing], "A", needs)
    sampled = total(each_run(blowing, "sampling_time"), "θ", needs)
    weight = permit.soot_blowing / permit.daily_hours * sampled / blown
    # Above 1 the other runs would weigh less than nothing, and lower the average.
    if weight.exceeds(1):
        return Unknown("Runs that blow soot for at least the share of the time that the plant does")
    return weight


@rule(
    "Soot blowing",
    "The permit",
    "warn",
    "A run with soot blowing is weighted by time only if the test states the plant's daily hours "
    "of it. Judged for such a run.",
)
def soot_blowing(work: AnyWorkedRun) -> Finding | None:
    if not blew_soot(work):
        return None
    weighted = Finding(work.test.permit.soot_blowing.known, (work.run.process.soot_blowing,))
    return weighted.if_unmet("The plant's daily hours are not stated, so it counts like any run.")


RULES = (load, soot_blowing)
