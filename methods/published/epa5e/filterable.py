"""Method 5E §11.2.1 to §11.2.4: the filter and two rinses, dried without heat."""

from dataclasses import replace

from methods.equations.expression import fixed
from methods.framework.checks import Finding, each_within, rule
from methods.physics.constants import WATER_DENSITY
from methods.published.epa5 import weighing
from methods.published.epa5.catch import ACETONE
from methods.published.epa5.inputs import FILTER, RINSE
from methods.published.epa5e.inputs import WATER_BLANK, WATER_RINSE, Method5EWork
from methods.quantities import kinds
from methods.schema.containers import Stage
from methods.schema.weighing import WeighingRule
from methods.shared.catch import SolventBlank, as_counted, work_caught
from methods.shared.emissions import work_emissions

WEIGHING: dict[Stage, WeighingRule] = {
    "tare": weighing.RULES["tare"],
    "final": replace(
        weighing.RULES["final"],
        clause="Method 5E §11.2.1",
        summary="Two weighings at least 6 h apart differ by at most 0.5 mg or 1 % of the gain, "
        "whichever is greater. No oven is used.",
        oven=None,
    ),
}

_WATER = SolventBlank(
    WATER_BLANK,
    cap=ACETONE.cap,
    usual_density=WATER_DENSITY,
    residue_step="water_blank_residue",
    residue_clause="Method 5E §11.2.4",
    correction_clause="Method 5E §11.2.4",
    residue_symbol="Cwb",
    volume_symbol="Vww",
    correction_symbol="Ww",
)


def work_filterable(work: Method5EWork) -> None:
    mass = work_caught(work, FILTER, WATER_RINSE, RINSE)
    mass = _WATER.less_blank(work, mass, WATER_RINSE, "water_blank_correction")
    mass = as_counted(work, ACETONE.less_blank(work, mass, RINSE, "blank_correction"))
    work.worksheet.step("pm_mass", "Filterable PM mass", "mn", kinds.CATCH, mass, "Method 5E §12.0")
    work_emissions(work, "pm", o2=work.run.gas.o2, co2=work.run.gas.co2, clause="Method 5 Eq. 5-6")


@rule(
    "Water blank",
    "Method 5E §11.2.4",
    "warn",
    "As for acetone: residue from 0 to 0.001 % by weight. No more is subtracted, and a negative "
    "blank corrects nothing.",
    fractions=("pm",),
    cause="weighing",
)
def water_blank(work: Method5EWork) -> Finding:
    return _WATER.judge(work, ["water_blank_correction"])


@rule(
    "Water blank volume",
    "Method 5E §8.4.1",
    "warn",
    "200 mL is saved, to 1 mL.",
    fractions=("pm",),
    cause="weighing",
)
def water_blank_volume(work: Method5EWork) -> Finding | None:
    return _WATER.judge_volume(work, "199 mL")


@rule(
    "Drying temperature",
    "Method 5E §11.2.1 and §11.2.2",
    "fail",
    "The filter, rinses and blanks are dried at 20 ± 6 °C (68 ± 10 °F).",
    fractions=("pm",),
    cause="weighing",
)
def drying_temperature(work: Method5EWork) -> Finding:
    ovens = (each.final_drying.oven_temperature for each in work.run.containers.values())
    readings = [work.run.drying_temperature, *(each for each in ovens if each.known)]
    return each_within(
        readings, fixed("14 degC", kinds.TEMPERATURE), fixed("26 degC", kinds.TEMPERATURE)
    )


RULES = (water_blank, water_blank_volume, drying_temperature)
