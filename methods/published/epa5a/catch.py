"""Method 5A §7.2 and §12.5 to §12.8: the particulate mass, and its TCE blank."""

from methods.equations.expression import fixed
from methods.framework.checks import Finding, rule
from methods.published.epa5.inputs import FILTER
from methods.published.epa5a.inputs import BLANK, RINSE, WATER_PHASE, Method5AWork
from methods.quantities import kinds
from methods.shared.catch import SolventBlank, as_counted, work_caught
from methods.shared.emissions import work_emissions

TCE = SolventBlank(
    BLANK,
    cap=fixed("10 mg/kg", kinds.RESIDUE, "Ct,max", "Highest residue that may be subtracted"),
    usual_density=fixed("1.32 g/mL", kinds.DENSITY, "ρt", "Usual density of TCE"),
    residue_clause="Method 5A Eq. 5A-3",
    correction_clause="Method 5A Eq. 5A-4 and §7.2",
    residue_symbol="Ct",
    volume_symbol="Vtw",
    correction_symbol="Wt",
)


def work_catch(work: Method5AWork) -> None:
    mass = work_caught(work, FILTER, RINSE, *[WATER_PHASE] * work.run.has_water_phase)
    mass = as_counted(work, TCE.less_blank(work, mass, RINSE, "blank_correction"))
    work.worksheet.step("pm_mass", "Filterable PM mass", "mn", kinds.CATCH, mass, "Method 5A §12.7")
    gas = work.run.gas
    work_emissions(work, "pm", o2=gas.o2, co2=gas.co2, clause="Method 5A Eq. 5A-5")


@rule(
    "TCE blank",
    "Method 5A §7.2 and §12.5",
    "warn",
    "Residue from 0 to 0.001 % of the TCE's weight (10 mg/kg). A higher one is subtracted at that "
    "cap, and a negative one not at all.",
    cause="weighing",
)
def tce_blank(work: Method5AWork) -> Finding:
    return TCE.judge(work, ["blank_correction"])


@rule("TCE blank volume", "Method 5A §8.8", "warn", "200 mL is saved, to 1 mL.", cause="weighing")
def tce_blank_volume(work: Method5AWork) -> Finding | None:
    return TCE.judge_volume(work, "199 mL")


RULES = (tce_blank, tce_blank_volume)
