from methods.equations.expression import fixed
from methods.framework.checks import Finding, rule, within
from methods.published.epa17.inputs import Method17Work
from methods.quantities import kinds

_CLAUSE = "Method 17 §8.1.2"


def work_blockage(work: Method17Work) -> None:
    share = work.test.options.blocked_area / work["stack_area"]
    work.worksheet.step("blockage", "Blockage of the duct", "B", kinds.PERCENT, share, _CLAUSE)


@rule(
    "Blockage",
    _CLAUSE,
    "fail",
    "The probe blocks at most 5 % of the duct's cross-section.",
    cause="site",
)
def blockage(work: Method17Work) -> Finding:
    return within(work["blockage"], high=fixed("5 %", kinds.PERCENT))
