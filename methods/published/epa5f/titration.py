"""Sulfate by ion exchange and titration: Method 5F §16.1.3.4 and §16.1.5.4."""

from methods.equations.branches import as_number
from methods.equations.expression import Reading, Step, count, fixed, greatest, mean, needs_of
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.framework.variants import only_when
from methods.published.epa5f.inputs import TITRANT, TITRATION, Method5FWork, Sulfate
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.shared.wet_chemistry.replicates import mean_of_those_made

_CLAUSE = "Method 5F §16.1.3.4"
# 66.07 mg/meq. Normality is a bare number, so its meq/mL is carried here.
_EQUIVALENT_WEIGHT = fixed(
    "66.07 mg/mL",
    Kind("concentration", "mg/mL", "mg/mL"),
    "W",
    "Ammonium sulfate matched by a titrant of normality 1",
)


def _portions(sulfate: Sulfate) -> tuple[tuple[Reading, Reading], tuple[Reading, Reading]]:
    return (
        (sulfate.titrant_volume, sulfate.titrant_volume_2),
        (sulfate.duplicate_titrant_volume, sulfate.duplicate_titrant_volume_2),
    )


def work_sulfate(work: Method5FWork) -> Step:
    step, sulfate = work.worksheet.step, work.run.sulfate
    titres = [each for each in map(mean_of_those_made, _portions(sulfate)) if each.known]
    sample = mean(titres, needs=sulfate.titrant_volume.label)
    sample = step("sulfate_reading", "Mean titrant volume", "Vt", TITRANT, sample, _CLAUSE)
    blank = step(
        "sulfate_blank_reading", "Titration blank", "Vc", TITRANT, sulfate.blank_titrant_volume
    )
    titrated = (sample - blank if blank.known else sample) * sulfate.titrant_normality
    mass = (
        titrated
        * _EQUIVALENT_WEIGHT
        * sulfate.volume("eluate_volume")
        * sulfate.volume("extract_volume")
        / (sulfate.volume("aliquot_volume") * sulfate.volume("column_volume"))
    )
    return step(
        "sulfate_mass", "Ammonium sulfate mass", "ms", kinds.CATCH, mass, "Method 5F Eq. 5F-6"
    )


def _agreement(first: Reading, second: Reading) -> Finding:
    apart = abs(first - second)
    allowed = greatest(fixed("0.2 mL", TITRANT), 0.01 * mean([first, second]))
    if apart.value is None or allowed.value is None:
        return lacking(*apart.needs)
    return within(as_number(apart, TITRANT), high=as_number(allowed, TITRANT))


@rule(
    "Replicate titrations",
    _CLAUSE,
    "fail",
    "A portion's two titrations agree within 1 % or 0.2 mL, whichever is larger.",
    cause="weighing",
)
def titration_replicates(work: Method5FWork) -> Finding:
    first, second = _portions(work.run.sulfate)
    findings = [("First portion", _agreement(*first))]
    if any(each.known for each in second):
        findings.append(("Second portion", _agreement(*second)))
    return all_of(findings)


@rule(
    "Duplicate portions",
    _CLAUSE,
    "warn",
    "The results of two portions of the filtrate differ by at most 5 % of their mean.",
    cause="weighing",
)
def titration_duplicates(work: Method5FWork) -> Finding:
    sulfate = work.run.sulfate
    first, second = (
        mean_of_those_made(each) - sulfate.blank_titrant_volume for each in _portions(sulfate)
    )
    if needs := needs_of([first, second]):
        return lacking(*needs)
    # Sizes are averaged, so that results either side of zero cannot cancel.
    apart = abs(first - second) / mean([abs(first), abs(second)])
    return within(as_number(apart, kinds.PERCENT), high=fixed("5 %", kinds.PERCENT))


@rule(
    "Use of the resin",
    _CLAUSE,
    "warn",
    "At most 20 aliquots, where the count is recorded.",
    cause="weighing",
)
def resin_use(work: Method5FWork) -> Finding | None:
    aliquots = work.run.sulfate.resin_aliquots
    return within(aliquots, high=count(20)) if aliquots.known else None


RULES = only_when(
    lambda work: TITRATION.holds(work.test.choices),
    titration_replicates,
    titration_duplicates,
    resin_use,
)
