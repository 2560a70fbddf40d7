"""Method G §5.1. Every leak check is mandatory, and a leak voids the run."""

from dataclasses import replace

from methods.equations.expression import fixed
from methods.framework.checks import Finding, each_within, lacking, rule, within
from methods.published.eps55.inputs import EpsWork
from methods.quantities import kinds
from methods.shared.train import leak_checks as method5

_CLAUSE = "Method G §5.1"
_LIMIT = "0.57 L/min (0.02 cfm) or 4 % of the sampling rate, whichever is less."


def _last_made(work: EpsWork, when: str) -> Finding:
    checks = work.run.leaks(when)
    if not checks:
        return lacking(f"A {when}-test leak check")
    return within(checks[-1].rate, high=work["leak_limit"], strict=True)


@rule(
    "Pre-test leak check",
    _CLAUSE,
    "fail",
    f"Under {_LIMIT} The last one made counts.",
    cause="leaks",
)
def leak_pre(work: EpsWork) -> Finding:
    return _last_made(work, "pre")


@rule("Pre-test leak-check vacuum", _CLAUSE, "warn", "At least 380 mmHg (15 inHg).", cause="leaks")
def leak_pre_vacuum(work: EpsWork) -> Finding | None:
    checks = work.run.leaks("pre")
    return within(checks[-1].vacuum, low=fixed("380 mmHg", kinds.PRESSURE)) if checks else None


@rule(
    "Leak checks before changes",
    _CLAUSE,
    "fail",
    f"One before the train is opened for anything but a nozzle. At most {_LIMIT}",
    cause="leaks",
)
def leak_change(work: EpsWork) -> Finding | None:
    finding = method5.leak_change.examine(work)
    if finding is None or finding.met is not False:
        return finding
    return replace(finding, detail="The run is void, and its volume is not corrected.")


@rule(
    "Leak checks after changes",
    _CLAUSE,
    "fail",
    f"One before sampling resumes. Under {_LIMIT}",
    cause="leaks",
)
def leak_after_change(work: EpsWork) -> Finding | None:
    rates = [check.rate_after for check in work.run.leak_checks if check.when == "change"]
    return each_within(rates, high=work["leak_limit"], strict=True) if rates else None


@rule("Post-test leak check", _CLAUSE, "fail", f"Under {_LIMIT}", cause="leaks")
def leak_post(work: EpsWork) -> Finding:
    return _last_made(work, "post")


RULES = (
    leak_pre,
    leak_pre_vacuum,
    leak_change,
    method5.leak_change_vacuum.under(_CLAUSE),
    leak_after_change,
    leak_post,
    method5.leak_post_vacuum.under(_CLAUSE),
    method5.leak_pitot.under(_CLAUSE),
)
