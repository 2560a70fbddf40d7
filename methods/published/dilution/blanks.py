"""Blank filters as in-stack equivalents, and the acetone blank. No blank filter is subtracted."""

from typing import Any

from methods.equations.branches import highest
from methods.equations.expression import Step, fixed, mean, needs_of, positive, total
from methods.framework.checks import Finding, lacking, rule, within
from methods.framework.declaration import Summary
from methods.published.dilution import measures
from methods.published.dilution.catch import NO_MASS, sharing
from methods.published.dilution.roles import (
    ACETONE_BLANK,
    AMBIENT,
    FIELD_BLANK,
    LAB_BLANK,
    PM25_RINSE,
    RINSES,
    SYSTEM_BLANK,
)
from methods.published.dilution.run import DilutionWork
from methods.published.epa5.catch import ACETONE
from methods.quantities import kinds
from methods.schema.roles import Role
from methods.shared.catch import work_gain
from methods.shared.pairs import work_detection_limit

_CLEAN_SOURCE = fixed("1.0 mg/m3", kinds.WET_CONCENTRATION)
_LEAST_BLANK = fixed("250 mL", kinds.LIQUID)


def gain_of(work: DilutionWork, role: Role) -> Step | None:
    """One blank serves the whole test, whichever run it is entered on. A run's own comes first."""
    holder = next((each for each in (work, *work.series) if role.key in each.run.containers), None)
    return None if holder is None else work_gain(holder, role, measures.FILTER_CATCH)


def work_blank_filters(work: DilutionWork) -> None:
    step = work.worksheet.step
    samples = [each for each in work.series if not each.run.excluded]

    def mean_of(name: str, symbol: str) -> Step:
        if f"mean_{name}" not in work.worksheet:
            values = mean([each[name] for each in samples], symbol, "A run that is not excluded")
            label = f"{work[name].label}, mean of the runs"
            step(f"mean_{name}", label, f"{symbol},avg", work[name].kind, values)
        return work[f"mean_{name}"]

    for role in (AMBIENT, LAB_BLANK):
        if role.key in work.run.containers:
            work_gain(work, role, measures.FILTER_CATCH)
    for role in (SYSTEM_BLANK, FIELD_BLANK):
        if (gain := gain_of(work, role)) is None:
            continue
        in_stack = mean_of("dilution_factor", "DF") * gain / mean_of("filter_volume", "Vf,std")
        label = f"{role.label}, in-stack equivalent"
        in_stack = step(f"{role.key}_in_stack", label, "Cb", kinds.WET_CONCENTRATION, in_stack)
        ratio = work["total_pm25_concentration_wet"] / positive(in_stack, "A blank above zero")
        step(f"{role.key}_ratio", f"PM2.5 over {role.label.lower()}", "C/Cb", kinds.NUMBER, ratio)


def work_blank_detection_limit(summary: Summary[Any, Any]) -> None:
    by_blank = {
        held.id or index: work["system_blank_in_stack"]
        for index, work in enumerate(summary.series)
        if (held := work.run.containers.get(SYSTEM_BLANK.key))
    }
    blanks = list(by_blank.values())
    # One unlabelled blank copied to every run would otherwise give a detection limit of zero.
    if any((each.known or blanks[0].known) and not each.equals(blanks[0]) for each in blanks[1:]):
        name, kind = "system_blank_detection_limit", kinds.WET_CONCENTRATION
        work_detection_limit(
            summary.worksheet, name, "System blanks", blanks, kind, "ISO 25597 §F.2.3"
        )


def work_acetone_residue(work: DilutionWork) -> None:
    if blank := work.run.containers.get(ACETONE_BLANK.key):
        solvent = blank.volume * blank.density.otherwise(ACETONE.usual_density)
        residue = work_gain(work, work.method.role(ACETONE_BLANK.key)) / solvent
        work.worksheet.step("blank_residue", "Acetone blank residue", "Ca", kinds.RESIDUE, residue)


def work_solvent_shares(work: DilutionWork) -> None:
    step, deposits, clause = work.worksheet.step, work["pm25_rinse_gain"], "ISO 25597 §11.2.3"
    filters = total([each["filter_gain"] for each in sharing(work, PM25_RINSE)], "mf")
    share = deposits / positive(deposits + filters, "A PM2.5 catch above zero")
    step("deposit_share", "Rinse's share of the PM2.5 catch", "Sr", kinds.PERCENT, share, clause)
    if "blank_correction" in work.worksheet:
        share = work["blank_correction"] / positive(deposits, "A rinse above zero")
        step("solvent_share", "Blank's share of the rinse", "Sa", kinds.PERCENT, share, clause)


def _taken(work: DilutionWork, role: Role) -> Finding:
    gain = gain_of(work, role)
    if gain is None:
        return lacking(role.label)
    return Finding(True, (gain,), ("one taken",)) if gain.known else lacking(*gain.needs)


@rule(
    "System blank",
    "ISO 25597 §10.2.2",
    "warn",
    "At least one for the test. Until then the check is missing.",
)
def system_blank(work: DilutionWork) -> Finding:
    return _taken(work, SYSTEM_BLANK)


@rule(
    "System blank on a clean source",
    "ISO 25597 §1.2.3",
    "fail",
    "At 1.0 mg/m³ of PM2.5 or less, the run is incomplete without a system blank.",
)
def clean_source_blank(work: DilutionWork) -> Finding | None:
    found = work["total_pm25_concentration_wet"]
    return _taken(work, SYSTEM_BLANK) if found.known and not found.exceeds(_CLEAN_SOURCE) else None


@rule(
    "Catch over the system blank",
    "ISO 25597 §8.1.3",
    "warn",
    "The filter gains at least five times as much as the system blank, where there is one.",
)
def catch_over_blank(work: DilutionWork) -> Finding | None:
    if "least_catch" not in work.worksheet:
        return None
    return within(work["filter_gain"], low=work["least_catch"])


def work_least_catch(work: DilutionWork) -> None:
    if blank := gain_of(work, SYSTEM_BLANK):
        label, clause = "Five times the system blank", "ISO 25597 §8.1.3"
        work.worksheet.step("least_catch", label, "mmin", measures.FILTER_CATCH, 5 * blank, clause)


@rule(
    "Field blank",
    "ISO 25597 §10.2.3",
    "warn",
    "At least one for the test. Until then the check is missing.",
)
def field_blank(work: DilutionWork) -> Finding:
    return _taken(work, FIELD_BLANK)


@rule(
    "Ambient air sample",
    "Dilution protocol, QA/QC Activities",
    "warn",
    "One at the sampling location. Until then the check is missing.",
)
def ambient_sample(work: DilutionWork) -> Finding:
    return _taken(work, AMBIENT)


@rule(
    "Laboratory blank",
    "ISO 25597 §10.2.11",
    "warn",
    "Its mass changes by at most 15 µg.",
    cause="weighing",
)
def lab_blank(work: DilutionWork) -> Finding:
    gain = gain_of(work, LAB_BLANK)
    low, high = (fixed(limit, measures.FILTER_CATCH) for limit in ("-15 µg", "15 µg"))
    return lacking(LAB_BLANK.label) if gain is None else within(gain, low, high)


@rule(
    "Acetone blank",
    "ISO 25597 §7.2",
    "warn",
    "Residue from 0 to 0.001 % by weight (10 mg/kg). The whole blank is subtracted once, and a "
    "negative one corrects nothing.",
    cause="weighing",
)
def acetone_blank(work: DilutionWork) -> Finding:
    if "blank_residue" not in work.worksheet or not work["acetone_blank_gain"].known:
        return Finding(None, detail="Needs: Acetone blank. Nothing is subtracted.")
    if NO_MASS.exceeds(gain := work["acetone_blank_gain"]):
        return within(gain, low=NO_MASS).if_unmet("A negative blank corrects nothing.")
    return within(work["blank_residue"], high=ACETONE.cap).if_unmet("Reject this acetone.")


@rule(
    "Acetone blank volume",
    "ISO 25597 §9.8",
    "warn",
    "At least 250 mL, and at least the largest rinse.",
    cause="weighing",
)
def acetone_blank_volume(work: DilutionWork) -> Finding | None:
    held = work.run.containers
    if ACETONE_BLANK.key not in held:
        return None
    volumes = [_LEAST_BLANK, *(held[role.key].volume for role in RINSES if role.key in held)]
    finding = within(held[ACETONE_BLANK.key].volume, low=highest(volumes))
    return lacking("Each rinse's volume") if finding.met and needs_of(volumes) else finding


@rule(
    "Solvent residue",
    "ISO 25597 §11.2.3",
    "warn",
    "Flagged when the PM2.5 rinse is over 25 % of the PM2.5 catch and the blank is over half of "
    "that rinse.",
    cause="weighing",
)
def solvent_residue(work: DilutionWork) -> Finding:
    deposits = within(work["deposit_share"], high=fixed("25 %", kinds.PERCENT))
    if deposits.met:
        return deposits
    if "solvent_share" not in work.worksheet:
        return lacking("Acetone blank")
    solvent = within(work["solvent_share"], high=fixed("50 %", kinds.PERCENT))
    if solvent.met is False and deposits.met is None:
        return deposits
    return solvent.if_unmet("The solvent's residue adds much uncertainty to this result.")
