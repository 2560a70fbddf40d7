"""Sulfate by ion chromatography: Method 5F §10.1, §11.2 and §12.3."""

from methods.equations.expression import Step, fixed, needs_of
from methods.framework.checks import Finding, all_of, lacking, rule
from methods.framework.variants import only_when
from methods.published.epa5f.inputs import CHROMATOGRAPHY, MICROGRAMS, Method5FWork
from methods.quantities import kinds
from methods.shared.wet_chemistry.curve import Curve
from methods.shared.wet_chemistry.replicates import mean_of_those_made, near_their_mean

_CURVE = Curve(
    "sulfate",
    "Sulfate",
    MICROGRAMS,
    "Method 5F §10.1",
    prescribed=tuple(f"{each} µg" for each in (25, 50, 100, 150, 250)),
    tolerance=fixed("7 %", kinds.PERCENT),
)
_ALIQUOT = fixed("5 mL", kinds.LIQUID, "Va", "Aliquot taken for the chromatograph")

_ALIQUOT_DEPARTURE = (
    "Method 5F Eq. 5F-2 has an aliquot factor of 99, and its legend 100. The equation's is used: "
    "495 mL is dried for the 5 mL that is analysed."
)


def work_sulfate(work: Method5FWork) -> Step:
    step, sulfate, clause = work.worksheet.step, work.run.sulfate, "Method 5F Eq. 5F-2"
    standards = [
        (each.mass, mean_of_those_made((each.response, each.response_2)))
        for each in work.test.sulfate_standards
    ]
    factor = _CURVE.work_factor(work.worksheet, standards)
    sample = mean_of_those_made((sulfate.response, sulfate.response_2))
    sample = step("sulfate_reading", "Mean sample response", "Hs", kinds.NUMBER, sample)
    blank = mean_of_those_made((sulfate.blank_response, sulfate.blank_response_2))
    blank = step("sulfate_blank_reading", "Mean filter blank response", "Hb", kinds.NUMBER, blank)
    dried = (sulfate.volume("extract_volume") - _ALIQUOT) / _ALIQUOT
    dried = step("aliquot_factor", "Aliquot factor", "Fa", kinds.NUMBER, dried, clause)
    mass = dried * factor * (sample - blank if blank.known else sample)
    if sulfate.dilution_factor.known:
        mass *= sulfate.dilution_factor
    if mass.known:
        work.worksheet.departs(_ALIQUOT_DEPARTURE)
    return step("sulfate_mass", "Ammonium sulfate mass", "ms", kinds.CATCH, mass, clause)


def _chosen(work: Method5FWork) -> bool:
    return CHROMATOGRAPHY.holds(work.test.choices)


@rule(
    "Chromatograph standards",
    "Method 5F §10.1 and §11.2.3",
    "warn",
    "Standards of 25, 50, 100, 150 and 250 µg are run before the samples and again after them.",
    cause="weighing",
)
def ic_standards(work: Method5FWork) -> Finding:
    standards = work.test.sulfate_standards
    finding = _CURVE.completeness([each.mass for each in standards])
    needs = needs_of(reading for each in standards for reading in (each.response, each.response_2))
    return lacking(*needs) if finding.met and needs else finding


@rule(
    "Chromatograph calibration",
    "Method 5F §10.1",
    "fail",
    "Each standard's response times the calibration factor is within 7 % of its mass.",
    cause="weighing",
)
def ic_calibration(work: Method5FWork) -> Finding:
    return _CURVE.linearity(work.worksheet, len(work.test.sulfate_standards))


@rule(
    "Duplicate responses",
    "Method 5F §11.2.3",
    "fail",
    "The two responses of the sample, and of the filter blank, are within 5 % of their mean.",
    cause="weighing",
)
def ic_duplicates(work: Method5FWork) -> Finding:
    sulfate, tolerance = work.run.sulfate, fixed("5 %", kinds.PERCENT)
    pairs = {
        "Sample": (sulfate.response, sulfate.response_2),
        "Filter blank": (sulfate.blank_response, sulfate.blank_response_2),
    }
    return all_of([(name, near_their_mean(pair, tolerance)) for name, pair in pairs.items()])


@rule(
    "Range of the standards",
    "Method 5F §11.2.3",
    "warn",
    "The sample's response is no higher than the highest standard's.",
    cause="weighing",
)
def ic_range(work: Method5FWork) -> Finding:
    return _CURVE.covers(work.worksheet, len(work.test.sulfate_standards), work["sulfate_reading"])


@rule(
    "Day of analysis",
    "Method 5F §11.2.3",
    "warn",
    "The whole sequence is run on one day, where its times are recorded.",
    cause="weighing",
)
def ic_same_day(work: Method5FWork) -> Finding | None:
    first, last = work.run.sulfate.first_injection, work.run.sulfate.last_injection
    if first is None and last is None:
        return None
    if first is None or last is None:
        return lacking("Times of the first and the last injection")
    zone = work.test.about.zone if work.test.about.timezone else first.tzinfo
    days = sorted({f"{each.astimezone(zone):%Y-%m-%d}" for each in (first, last)})
    return Finding(len(days) == 1, (" to ".join(days),), ("one day",))


RULES = only_when(_chosen, ic_standards, ic_calibration, ic_duplicates, ic_range, ic_same_day)
