"""Method 5I §2.3, §9.2 and §12.1: a small catch, and blanks that are judged but not subtracted."""

from dataclasses import replace

from methods.equations.branches import as_number
from methods.equations.expression import Expr, fixed
from methods.equations.worksheet import Worksheet
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.published.epa5.catch import ACETONE
from methods.published.epa5.inputs import BLANK, RINSE
from methods.published.epa5i.inputs import (
    BIAS_FILTER,
    BIAS_RINSE,
    FIELD_BLANK,
    FILTER,
    Method5IWork,
)
from methods.quantities import kinds
from methods.schema.roles import Role
from methods.shared.catch import work_caught, work_gain
from methods.shared.emissions import work_emissions
from methods.shared.limit_terms import over_period

_DETECTION_LIMIT = fixed("1 mg", kinds.CATCH)
_QUANTITATION_LIMIT = fixed("3 mg", kinds.CATCH)
_PURITY = fixed("10 mg/kg", kinds.RESIDUE)


def work_catch(work: Method5IWork) -> None:
    _work_results(work, work_caught(work, FILTER, RINSE))
    _work_residue(work, BLANK, "blank_residue")
    _work_residue(work, FIELD_BLANK, "field_blank_residue")
    if work.run.holding(BIAS_FILTER) or work.run.holding(BIAS_RINSE):
        bias = work_gain(work, BIAS_FILTER) + work_gain(work, BIAS_RINSE)
        work.worksheet.step(
            "bias_blank", "Field bias blank", "mb", kinds.CATCH, bias, "Method 5I §9.2.2.2"
        )


def _work_results(work: Method5IWork, mass: Expr) -> None:
    work.worksheet.step("pm_mass", "Filterable PM mass", "mn", kinds.CATCH, mass, "Method 5I §12.1")
    work_emissions(work, "pm", o2=work.run.gas.o2, co2=work.run.gas.co2, clause="Method 5 Eq. 5-6")


def _work_residue(work: Method5IWork, role: Role, name: str) -> None:
    if blank := work.run.containers.get(role.key):
        acetone = blank.volume * blank.density.otherwise(ACETONE.usual_density)
        residue = work_gain(work, role) / acetone
        work.worksheet.step(
            name, f"{role.label} residue", "Ca", kinds.RESIDUE, residue, "Method 5 Eq. 5-4"
        )


@rule(
    "Acetone blank",
    "Method 5I §7.1.3 and §9.2.1",
    "fail",
    "The lot's residue is at most 0.001 % by weight (10 mg/kg). It is never subtracted.",
    cause="weighing",
)
def acetone_blank(work: Method5IWork) -> Finding:
    if "blank_residue" not in work.worksheet:
        return lacking(BLANK.label)
    return within(work["blank_residue"], high=_PURITY)


@rule(
    "Field acetone blank",
    "Method 5I §9.2.2.1",
    "warn",
    "If one is analysed: 100 mL, to 1 mL, with a residue of at most 0.001 %.",
)
def field_acetone_blank(work: Method5IWork) -> Finding | None:
    blank = work.run.containers.get(FIELD_BLANK.key)
    if blank is None:
        return None
    return all_of(
        [
            ("Residue", within(work["field_blank_residue"], high=_PURITY)),
            ("Volume", within(blank.volume, low=fixed("99 mL", kinds.LIQUID))),
        ]
    )


@rule(
    "Field bias blank",
    "Method 5I §9.2.2.2",
    "warn",
    "If one is analysed: at most 5 mg, five times the detection limit.",
)
def bias_blank(work: Method5IWork) -> Finding | None:
    if "bias_blank" not in work.worksheet:
        return None
    return within(work["bias_blank"], high=fixed("5 mg", kinds.CATCH))


@rule("Detection limit", "Method 5I §2.3", "warn", "The catch is at least 1 mg.")
def detection_limit(work: Method5IWork) -> Finding:
    return within(work["pm_mass"], low=_DETECTION_LIMIT).if_unmet(
        "It can show compliance, but should not be used as an emission rate or concentration."
    )


@rule("Quantitation limit", "Method 5I §2.3", "warn", "The catch is at least 3 mg.")
def quantitation_limit(work: Method5IWork) -> Finding:
    return within(work["pm_mass"], low=_QUANTITATION_LIMIT).if_unmet(
        "The result is highly uncertain."
    )


@rule(
    "Target catch",
    "Method 5I §2.3",
    "fail",
    "With a catch under 3 mg, enough gas is sampled that a source at its limit would give 3 mg.",
)
def target_catch(work: Method5IWork) -> Finding | None:
    limits = [limit for limit in work.test.limits if limit.result in work.worksheet]
    if not limits or not _QUANTITATION_LIMIT.exceeds(work["pm_mass"]):
        return None
    supposed = replace(work, worksheet=Worksheet("supposed"))
    supposed.worksheet.steps |= {
        name: work[name] for name in ("sample_volume", "moisture", "dry_flow")
    }
    _work_results(supposed, _QUANTITATION_LIMIT)
    findings = []
    for limit in limits:
        result = supposed[limit.result]
        if result.value is None:
            finding = lacking(*result.needs)
        else:
            emitted = over_period(result, limit.value, work.test.permit)
            finding = within(as_number(emitted, result.kind), high=limit.value)
        findings.append(
            (result.label, finding.if_unmet("A catch of 3 mg would be over the limit."))
        )
    return all_of(findings)


@rule("Size of the catch", "Method 5I §1.2 and §8.5.1", "warn", "The method suits 50 mg or less.")
def catch_range(work: Method5IWork) -> Finding:
    return within(work["pm_mass"], high=fixed("50 mg", kinds.CATCH))


RULES = (
    acetone_blank,
    field_acetone_blank,
    bias_blank,
    detection_limit,
    quantitation_limit,
    target_catch,
    catch_range,
)
