"""The containers of both methods, their three solvent blanks, and the particulate mass."""

from collections.abc import Iterable
from dataclasses import replace

from methods.equations.expression import fixed, total
from methods.framework.checks import Finding, each_within, lacking, rule, within
from methods.framework.declaration import AnyWorkedRun
from methods.physics.constants import WATER_DENSITY
from methods.published.epa5.catch import ACETONE
from methods.published.epa5.inputs import FILTER, RINSE
from methods.published.wood_heaters.inputs import HeaterWork
from methods.quantities import kinds
from methods.schema.inputs import When
from methods.schema.results import FRACTIONS, emission_results
from methods.schema.roles import Role
from methods.shared.catch import WHOLE_GAINS, as_counted, work_gain
from methods.shared.emissions import work_emissions

FRONT_FILTER = replace(FILTER, label="Front filter")
BACKUP_FILTER = replace(
    FILTER,
    key="backup_filter",
    label="Backup filter",
    symbol="mb",
    when=When("filters", None, "apart"),
)
EXTRACT = replace(
    RINSE,
    key="impinger_extract",
    label="Dichloromethane extract",
    symbol="me",
    lab_inputs=(),
    volume_help="The dichloromethane used.",
)
IMPINGER_WATER = replace(
    RINSE,
    key="impinger_water",
    label="Impinger water",
    symbol="mi",
    volume_help="The reagent water in it: the charge and the rinses, without the condensate.",
)
DICHLOROMETHANE_BLANK = replace(
    ACETONE.role, key="dichloromethane_blank", label="Dichloromethane blank", symbol="md"
)
WATER_BLANK = replace(
    ACETONE.role, key="water_blank", label="Water blank", symbol="mwb", field_inputs=("volume",)
)

# Each reagent must leave under 0.001 % of residue, so each takes acetone's cap.
DICHLOROMETHANE = replace(
    ACETONE,
    role=DICHLOROMETHANE_BLANK,
    usual_density=fixed("1.33 g/mL", kinds.DENSITY, "ρd", "Usual density of dichloromethane"),
    residue_step="dichloromethane_residue",
    residue_clause="Method 5H §7.3.2",
    correction_clause="Method 5H Eq. 5H-3",
    residue_symbol="Cd",
    volume_symbol="Vdw",
    correction_symbol="Wd",
)
WATER = replace(
    DICHLOROMETHANE,
    role=WATER_BLANK,
    usual_density=WATER_DENSITY,
    residue_step="water_residue",
    residue_clause="Method 5H §7.1",
    residue_symbol="Cwb",
    volume_symbol="Vww",
    correction_symbol="Ww",
)
_CORRECTIONS = {
    RINSE.key: (ACETONE, "blank_correction"),
    EXTRACT.key: (DICHLOROMETHANE, "dichloromethane_correction"),
    IMPINGER_WATER.key: (WATER, "water_correction"),
}

CONTAINERS_DEPARTURE = (
    "Method 5H §12.7 adds containers 1 to 4, but its container 4 is the silica gel. The catch is "
    "both filters, the acetone rinse, and the extract and residue of the impinger water."
)
_RESIDUE = (
    "Residue from 0 to 0.001 % by weight (10 mg/kg). No more is subtracted, and a negative blank "
    "corrects nothing."
)


def uses(work: AnyWorkedRun, role: Role) -> bool:
    return any(each.key == role.key for each in work.roles)


def has_impingers(work: AnyWorkedRun) -> bool:
    return uses(work, IMPINGER_WATER)


def emissions(fraction: str, *first: str) -> dict[str, list[str]]:
    """The emission results, with rates first, since heaters are rated in g/h."""
    ((heading, names),) = emission_results(fraction).items()
    return {heading: list(dict.fromkeys([*first, f"{fraction}_rate", *names]))}


def results(roles: Iterable[Role]) -> list[str]:
    gains = (f"{role.key}_gain" for role in roles if not role.blank)
    return [
        *gains,
        *WHOLE_GAINS,
        *(name for _, name in _CORRECTIONS.values()),
        "pm_mass",
        "total_pm_mass",
    ]


def work_catch(work: HeaterWork, concentration_clause: str, rate_clause: str) -> None:
    """The impinger train's rinse holds filterable and condensable matter, so it gives a total."""
    samples = [role for role in work.roles if not role.blank]
    whole = work.run.whole
    mass = total([work_gain(work, role) for role in ([whole] if whole else samples)])
    for role in samples:
        if role.key in _CORRECTIONS:
            blank, name = _CORRECTIONS[role.key]
            mass = blank.less_blank(work, mass, role, name)
    fraction, clause = "pm", "Method 5G §12.4"
    if has_impingers(work):
        fraction, clause = "total_pm", "Method 5H §12.7"
        if mass.known:
            work.worksheet.departs(CONTAINERS_DEPARTURE)
    label = f"{FRACTIONS[fraction]} mass"
    work.worksheet.step(
        f"{fraction}_mass", label, "mn", kinds.CATCH, as_counted(work, mass), clause
    )
    work_emissions(
        work,
        fraction,
        o2=work.run.gas.o2,
        co2=work.worksheet.steps.get("carbon_dioxide", work.run.gas.co2),
        clause=concentration_clause,
        rate_clause=rate_clause,
    )


@rule(
    "Acetone blank volume",
    "Method 5H §8.11.1",
    "warn",
    "50 mL or more is saved, to 1 mL.",
    cause="weighing",
)
def acetone_blank_volume(work: AnyWorkedRun) -> Finding | None:
    return ACETONE.judge_volume(work, "49 mL")


@rule("Dichloromethane blank", "Method 5H §7.3.2 and §12.6", "warn", _RESIDUE, cause="weighing")
def dichloromethane_blank(work: AnyWorkedRun) -> Finding:
    return DICHLOROMETHANE.judge(work, ["dichloromethane_correction"])


@rule("Water blank", "Method 5H §7.1 and §12.6", "warn", _RESIDUE, cause="weighing")
def water_blank(work: AnyWorkedRun) -> Finding:
    return WATER.judge(work, ["water_correction"])


@rule(
    "Water blank volume", "Method 5H §8.11.1", "fail", "200 mL is saved, to 1 mL.", cause="weighing"
)
def water_blank_volume(work: AnyWorkedRun) -> Finding:
    volumes = [blank.volume for blank in work.run.holding(WATER_BLANK).values()]
    if not volumes:
        return lacking(WATER_BLANK.label)
    return each_within(volumes, low=fixed("199 mL", kinds.LIQUID))


@rule(
    "Extraction",
    "Method 5H §11.2.3",
    "warn",
    "Three 25 mL portions of dichloromethane or more.",
    cause="weighing",
)
def extraction_volume(work: AnyWorkedRun) -> Finding | None:
    volume = work.worksheet.steps.get(f"{EXTRACT.key}_volume")
    return None if volume is None else within(volume, low=fixed("75 mL", kinds.LIQUID))


@rule(
    "Evaporation of water",
    "Method 5H §11.2.3 and §11.2.7",
    "warn",
    "Impinger water and its blank are dried at 104 °C (100 to 110 °C), where that is recorded.",
    cause="weighing",
)
def water_evaporation(work: AnyWorkedRun) -> Finding | None:
    held = work.run.holding(IMPINGER_WATER) | work.run.holding(WATER_BLANK)
    ovens = [container.final_drying.oven_temperature for container in held.values()]
    if not any(oven.known for oven in ovens):
        return None
    low, high = fixed("100 degC", kinds.TEMPERATURE), fixed("110 degC", kinds.TEMPERATURE)
    return each_within(ovens, low, high)


IMPINGER_RULES = (
    dichloromethane_blank,
    water_blank,
    water_blank_volume,
    extraction_volume,
    water_evaporation,
)
