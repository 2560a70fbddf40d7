"""Leak checks of the probe and of the whole system: ISO 25597 §9.6.2, and the protocol's."""

from collections.abc import Sequence

from methods.equations.branches import highest
from methods.equations.expression import needs_of
from methods.framework.checks import Finding, all_of, each_within, lacking, rule, within
from methods.published.dilution import measures
from methods.published.dilution.run import DilutionWork

_FLOW_THROUGH = {"probe": "sample_flow", "system": "diluted_flow"}


def work_leak_limits(work: DilutionWork) -> None:
    for part, flow in _FLOW_THROUGH.items():
        label = f"Acceptable leak rate of the {part}"
        work.worksheet.step(f"{part}_leak_limit", label, "La", measures.FLOW, 0.02 * work[flow])


def judge_leaks(work: DilutionWork, when: str, required: Sequence[str]) -> Finding:
    """A pre-test check may be repeated after a repair, so the last of each part counts."""
    findings = []
    for part in _FLOW_THROUGH:
        if checks := work.run.leaks(when, part):
            finding = within(checks[-1].rate, high=work[f"{part}_leak_limit"])
            findings.append((part.capitalize(), finding))
        elif part in required:
            findings.append((part.capitalize(), lacking(f"A {when}-test leak check")))
    return all_of(findings)


@rule(
    "Leak-check vacuum",
    "ISO 25597 §9.6.2.2",
    "warn",
    "At least the highest vacuum of the run.",
    cause="leaks",
)
def leak_vacuum(work: DilutionWork) -> Finding | None:
    run = work.run
    counted = [c for c in run.leak_checks if c is run.leaks(c.when, c.part or "probe")[-1]]
    if not counted:
        return None
    vacuums = [point.vacuum for point in run.points]
    known = [vacuum for vacuum in vacuums if vacuum.known]
    if not known:
        return lacking("Pump vacuum")
    deepest = highest(known)
    finding = each_within([check.vacuum for check in counted], low=deepest)
    unsure = needs_of(vacuums) or len(vacuums) == 1
    return lacking("Pump vacuum at every point") if finding.met and unsure else finding
