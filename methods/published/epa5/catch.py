"""Method 5 §7.2 and §12.6 to §12.9: the particulate mass, and its acetone blank."""

from methods.equations.expression import fixed
from methods.framework.checks import Finding, rule
from methods.framework.declaration import AnyWorkedRun
from methods.published.epa5.inputs import BLANK, FILTER, RINSE
from methods.quantities import kinds
from methods.shared.catch import SolventBlank, as_counted, work_caught
from methods.shared.emissions import work_emissions
from methods.shared.train.run import TrainWork

ACETONE = SolventBlank(
    BLANK,
    cap=fixed("10 mg/kg", kinds.RESIDUE, "Ca,max", "Highest residue that may be subtracted"),
    usual_density=fixed("0.79 g/mL", kinds.DENSITY, "ρa", "Usual density of acetone"),
)


def work_catch(work: TrainWork) -> None:
    mass = work_caught(work, FILTER, RINSE)
    mass = as_counted(work, ACETONE.less_blank(work, mass, RINSE, "blank_correction"))
    work.worksheet.step("pm_mass", "Filterable PM mass", "mn", kinds.CATCH, mass, "Method 5 §12.8")
    work_emissions(work, "pm", o2=work.run.gas.o2, co2=work.run.gas.co2, clause="Method 5 Eq. 5-6")


@rule(
    "Acetone blank",
    "Method 5 §7.2 and §12.8",
    "warn",
    "Residue from 0 to 0.001 % by weight (10 mg/kg). No more is subtracted, and a negative blank "
    "corrects nothing.",
    cause="weighing",
)
def acetone_blank(work: AnyWorkedRun) -> Finding:
    return ACETONE.judge(work, ["blank_correction"])


@rule(
    "Acetone blank volume", "Method 5 §8.7.5", "warn", "200 mL is saved, to 1 mL.", cause="weighing"
)
def acetone_blank_volume(work: AnyWorkedRun) -> Finding | None:
    return ACETONE.judge_volume(work, "199 mL")


RULES = (acetone_blank, acetone_blank_volume)
