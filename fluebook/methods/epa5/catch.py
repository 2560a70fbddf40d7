"""Method 5 §12.6 to §12.9: from containers to the particulate mass and what follows from it."""

from fluebook.methods import kinds
from fluebook.methods.containers import Role
from fluebook.methods.emissions import work_emissions
from fluebook.methods.epa5.inputs import BLANK, FILTER, RINSE, Method5Work
from fluebook.methods.expression import Expr, Step, Unknown, fixed, greatest, least, total

RESIDUE_CAP = fixed("10 mg/kg", kinds.RESIDUE, "Ca,max", "Highest residue that may be subtracted")
_USUAL_DENSITY = fixed("0.79 g/mL", kinds.DENSITY, "ρa", "Usual density of acetone")


def work_catch(work: Method5Work) -> None:
    mass = _gain(work, FILTER) + _gain(work, RINSE)
    correction = _blank_correction(work)
    if correction is not None and correction.known:
        mass -= correction
    work.sheet.step("pm_mass", "Filterable PM mass", "mn", kinds.CATCH, mass, "Method 5 §12.8")
    work_emissions(work, "pm", o2=work.run.gas.o2, co2=work.run.gas.co2, clause="Method 5 Eq. 5-6")


def _gain(work: Method5Work, role: Role) -> Step:
    held = work.run.holding(role)
    gains: list[Expr] = [
        container.gain if container.gain.known else Unknown(f"{role.label} weighings")
        for container in held.values()
    ]
    gains += [Unknown(f"{label} weighings") for label in role.skipped(held)]
    gain = total(gains, needs=f"{role.label} weighings")
    return work.sheet.step(f"{role.key}_gain", f"{role.label} gain", role.symbol, kinds.CATCH, gain)


def _blank_correction(work: Method5Work) -> Step | None:
    blank, step = work.run.containers.get(BLANK.key), work.sheet.step
    if blank is None:
        return None
    density = blank.density.otherwise(_USUAL_DENSITY)
    residue = _gain(work, BLANK) / (blank.volume * density)
    residue = step(
        "blank_residue", "Acetone blank residue", "Ca", kinds.RESIDUE, residue, "Method 5 Eq. 5-4"
    )
    volumes = [rinse.volume for rinse in work.run.holding(RINSE).values()]
    wash = step(
        "wash_volume",
        "Acetone used in the wash",
        "Vaw",
        kinds.LIQUID,
        total(volumes, needs="Rinse volume"),
    )
    allowed = least(greatest(residue, fixed("0 mg/kg", kinds.RESIDUE)), RESIDUE_CAP)
    return step(
        "blank_correction",
        "Acetone wash blank",
        "Wa",
        kinds.CATCH,
        allowed * wash * density,
        "Method 5 Eq. 5-5 and §7.2",
    )
