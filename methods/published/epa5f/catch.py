"""Method 5F §12 and §16.1.5: the residue, less its sulfate and the water blank."""

from methods.equations.branches import if_above
from methods.equations.expression import Expr, Step, Unknown, fixed, greatest, least, total
from methods.published.epa5f import chromatography, titration
from methods.published.epa5f.inputs import (
    DISSOLVED,
    INSOLUBLE,
    RESIDUE,
    SAMPLE_FILTER,
    TITRATION,
    WATER_BLANK,
    Method5FWork,
)
from methods.quantities import kinds
from methods.schema.roles import Role
from methods.shared.catch import as_counted, blank_found, sparing, undetected_in, work_gain
from methods.shared.emissions import work_emissions

NOTHING = fixed("0 mg", kinds.CATCH)
BLANK_CAP = fixed("5 mg", kinds.CATCH, "mbk,max", "Largest water blank that may be subtracted")

_SCALING_DEPARTURE = (
    "Method 5F Eq. 5F-5 scales only the beaker's tare by Vf/Vd. The beaker's gain is scaled "
    "instead, since it is the gain that comes from part of the extract."
)


def work_catch(work: Method5FWork) -> None:
    if TITRATION.holds(work.test.choices):
        mass, clause = _by_titration(work), "Method 5F Eq. 5F-7"
    else:
        mass, clause = _by_chromatography(work), "Method 5F Eq. 5F-3"
    work.worksheet.step(
        "pm_mass", "Nonsulfate PM mass", "mn", kinds.CATCH, as_counted(work, mass), clause
    )
    work_emissions(work, "pm", o2=work.run.gas.o2, co2=work.run.gas.co2, clause="Method 5 Eq. 5-6")


def _by_chromatography(work: Method5FWork) -> Expr:
    residue = _work_less_filter(work, RESIDUE, "mx", "Method 5F Eq. 5F-3")
    blank = blank_found(work, WATER_BLANK)
    if container := work.run.containers.get(WATER_BLANK.key):
        blank = work.run.sulfate.volume("extract_volume") * blank / container.volume
    blank = _work_blank(work, blank, "Method 5F Eq. 5F-1")
    undetected = undetected_in(work, RESIDUE)
    mass = residue - chromatography.work_sulfate(work)
    allowed = least(greatest(blank, NOTHING), BLANK_CAP)
    return _less_blank(work, mass, sparing(undetected, mass, allowed))


def _by_titration(work: Method5FWork) -> Expr:
    insoluble = _work_less_filter(work, INSOLUBLE, "mp", "Method 5F Eq. 5F-4")
    extract = work.run.sulfate.volume("extract_volume")
    dissolved = work_gain(work, DISSOLVED) * extract / work.run.evaporated_volume
    dissolved = work.worksheet.step(
        "dissolved_mass", "Dissolved matter", "md", kinds.CATCH, dissolved, "Method 5F Eq. 5F-5"
    )
    if dissolved.known:
        work.worksheet.departs(_SCALING_DEPARTURE)
    blank = _work_blank(work, blank_found(work, WATER_BLANK), "Method 5F §16.1.3.5")
    undetected = undetected_in(work, INSOLUBLE) + [
        each * extract / work.run.evaporated_volume for each in undetected_in(work, DISSOLVED)
    ]
    mass = insoluble + dissolved - titration.work_sulfate(work)
    note = "A blank over the cap corrects nothing."
    allowed = if_above(blank, BLANK_CAP, NOTHING, greatest(blank, NOTHING), note)
    return _less_blank(work, mass, sparing(undetected, mass, allowed))


def _work_less_filter(work: Method5FWork, role: Role, symbol: str, clause: str) -> Step:
    """The sample filter is cut up, and ends in this container. A net mass is already less it."""
    container = work.run.containers.get(role.key)
    weighed = container is not None and not container.net.known
    mass = work_gain(work, role, less=_filter_tare(work) if weighed else None)
    return work.worksheet.step(f"{role.key}_mass", role.label, symbol, kinds.CATCH, mass, clause)


def _filter_tare(work: Method5FWork) -> Expr:
    if work.run.filter_tare.known:
        return work.run.filter_tare
    held, needs = work.run.holding(SAMPLE_FILTER), f"{SAMPLE_FILTER.label}'s tare"
    tares = [each.weight("tare") for each in held.values()]
    complete = all(tare.known for tare in tares) and not SAMPLE_FILTER.skipped(held)
    return total(tares, needs=needs) if complete else Unknown(needs)


def _work_blank(work: Method5FWork, blank: Expr, clause: str) -> Step:
    label = "Water blank for the whole extract"
    return work.worksheet.step("water_blank_mass", label, "mbk", kinds.CATCH, blank, clause)


def _less_blank(work: Method5FWork, mass: Expr, allowed: Expr) -> Expr:
    if not allowed.known:
        return mass
    label = "Water blank correction"
    return mass - work.worksheet.step("blank_correction", label, "Ww", kinds.CATCH, allowed)
