"""The lab checks of ISO 25597's cyclone train, beyond those that both its trains have."""

from methods.equations.expression import Constant, fixed, needs_of, total
from methods.framework.checks import Finding, lacking, rule
from methods.published.cyclones.catch import rinses_used
from methods.published.cyclones.inputs import CycloneWork
from methods.schema.containers import Container
from methods.shared.iso_25597 import lab_checks
from methods.shared.iso_25597.lab_checks import MICROGRAMS, judge_gap
from methods.shared.train.weighed_filters import each_filter


@rule(
    "Filter conditioning",
    "ISO 25597 §8.2.1",
    "warn",
    "A filter's last two tare weighings differ by under 6 µg.",
    cause="weighing",
)
def filter_conditioning(work: CycloneWork) -> Finding:
    def judge(container: Container) -> Finding:
        if len(container.tare) < 2:
            return lacking("Two tare weighings")
        earlier, later = (weighing.mass for weighing in container.tare[-2:])
        finding, step = judge_gap(earlier, later, "6 µg", strict=True), fixed("1 µg", MICROGRAMS)
        digits = (each.typed.resolution for each in (earlier, later) if each.typed)
        if finding.met and Constant(max(digits), MICROGRAMS).exceeds(step):
            return lacking("Tare weighings to 1 µg")
        return finding

    return each_filter(work, judge)


@rule(
    "Solvent residue",
    "ISO 25597 §11.2.3",
    "warn",
    "Flagged when the rinse behind the last cyclone is over 25 % of the mass caught there, and its "
    "blank correction is over half of it.",
    cause="weighing",
)
def solvent_residue(work: CycloneWork) -> Finding:
    arrangement = work.test.options.arrangement
    rinses = rinses_used(work, arrangement.sized[arrangement.finest])
    if "blank_residue" not in work.worksheet:
        return lacking("Acetone blank")
    deposit = total([work[f"{rinse.key}_gain"] for rinse in rinses])
    correction = total([work[f"{rinse.key}_correction"] for rinse in rinses])
    caught = work["filter_gain"] + deposit
    if needs := needs_of([caught, correction]):
        return lacking(*needs)
    if deposit.exceeds(0.25 * caught) and correction.exceeds(deposit / 2):
        return Finding(False, ("flagged",), detail="The solvent's residue adds to the uncertainty.")
    return Finding(True, ("not flagged",))


RULES = (*lab_checks.RULES, filter_conditioning, solvent_residue)
