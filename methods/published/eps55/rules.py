"""Which checks each method makes, and the fractions that they bear on."""

from dataclasses import replace
from typing import Any

from methods.framework.checks import Finding, Rule
from methods.framework.declaration import (
    AnyWorkedRun,
    Summary,
    WorkedRun,
    judge_run_count,
    run_count,
)
from methods.published.epa5.sampling_checks import impinger_charge
from methods.published.eps55 import (
    catch,
    condensable_checks,
    cyclone_checks,
    lab_checks,
    leak_checks,
    roles,
    sampling_checks,
    schemes,
)
from methods.published.eps55.parts import Part
from methods.shared.train.lab_checks import container_leakage

Rules = tuple[Rule[WorkedRun[Any, Any]], ...]

_FRONT_HALF = Part("front half", "", (roles.RINSE, roles.FILTER, roles.RINSE_BLANK), ("pm",))
_FINE = Part("PM2.5 catch", "", (roles.PM25_RINSE, roles.FILTER, roles.RINSE_BLANK), ("pm25", "pm"))
_COARSE = Part("cyclone rinse", "_over_pm25", (roles.OVER_PM25,), ("pm",))
_BACK_HALF = Part(
    "back half",
    "_cpm",
    (roles.INORGANIC, roles.ORGANIC, roles.WATER_BLANK, roles.SOLVENT_BLANK),
    ("cpm",),
)

_PM_ISOKINETICS = (sampling_checks.isokinetic, sampling_checks.isokinetic_points)
_PM25_ISOKINETICS = (cyclone_checks.isokinetic_pm25, cyclone_checks.isokinetic_pm25_points)
_BACK_HALF_RULES = (*condensable_checks.RULES, catch.water_blank, catch.solvent_blank)
_COMMON = (*sampling_checks.RULES, *leak_checks.RULES, *lab_checks.RULES)


def _weighed(reference_jar: Rule[AnyWorkedRun], *parts: Part) -> Rules:
    rules = (*lab_checks.CONSTANT_WEIGHT, reference_jar)
    return tuple(part.judged_by(each) for part in parts for each in rules)


# A leaked blank loses only its correction, which `rinse_blank` reports.
_G_LEAKAGE = tuple(
    part.judged_by(container_leakage.under("Method G §5.3"))
    for part in (replace(_FINE, roles=(roles.PM25_RINSE,)), _COARSE)
)

OF_G: Rules = (
    *_PM25_ISOKINETICS,
    *_PM_ISOKINETICS,
    *cyclone_checks.RULES,
    sampling_checks.minimum_time,
    sampling_checks.minimum_volume_rule("Method G §2", schemes.CYCLONE_VOLUME, "1.5 m³ (53 ft³)"),
    sampling_checks.velocity_range,
    impinger_charge.under("Method G §5.1"),
    *_COMMON,
    *_weighed(lab_checks.reference_jar.under("Method G §4.2", "warn"), _FINE, _COARSE),
    *_G_LEAKAGE,
    catch.rinse_blank,
)

OF_H: Rules = (
    *(each.under("Method H §5.2, as G §6", fractions=()) for each in _PM_ISOKINETICS),
    sampling_checks.minimum_time.under("Method H §2"),
    sampling_checks.minimum_volume_rule("Method H §2", schemes.OPEN_VOLUME, "1.7 m³ (60 ft³)"),
    sampling_checks.velocity_range.under("Method H §1, as G §1", "warn"),
    *_COMMON,
    *_weighed(lab_checks.reference_jar, _FRONT_HALF, _BACK_HALF),
    container_leakage.under("Method H §5.4"),
    replace(catch.rinse_blank, fractions=_FRONT_HALF.fractions),
    condensable_checks.cpm_definition,
    *_BACK_HALF_RULES,
)

OF_I: Rules = (
    # Method H §1 counts CPM as PM2.5.
    *(replace(each, fractions=("pm25", "cpm")) for each in _PM25_ISOKINETICS),
    *_PM_ISOKINETICS,
    *cyclone_checks.RULES,
    sampling_checks.minimum_time.under("Method I §2"),
    sampling_checks.minimum_volume_rule("Method I §2", schemes.CYCLONE_VOLUME, "1.5 m³ (53 ft³)"),
    sampling_checks.velocity_range,
    *_COMMON,
    *_weighed(lab_checks.reference_jar, _FINE, _COARSE, _BACK_HALF),
    container_leakage.under("Method I §5.4"),
    replace(catch.rinse_blank, fractions=_FINE.fractions),
    # Method G's front half may be heated further, to keep its filter dry.
    condensable_checks.cpm_definition.under("Method H §1 and I §2", "warn"),
    *_BACK_HALF_RULES,
)


def three_runs(clause: str, *fractions: str, of: str = "") -> Rule[Summary[Any, Any]]:
    """A check for three valid runs. `of` names the fraction, where a method has two such checks."""

    def examine(summary: Summary[Any, Any]) -> Finding | None:
        return judge_run_count(summary, fractions, summary.runs_needed)

    return replace(
        run_count.under(clause, requirement="Three valid runs.", fractions=fractions),
        id=f"run_count_{of}" if of else "run_count",
        title=f"Number of runs for {of.upper()}" if of else run_count.title,
        examine=examine,
    )
