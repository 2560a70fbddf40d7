"""Masses and their blanks: Figures G-7, H-6 and I-3."""

from dataclasses import replace

from methods.equations.expression import Expr, Measured, Step, fixed, total
from methods.framework.checks import Finding, rule, within
from methods.framework.declaration import AnyWorkedRun
from methods.published.eps55 import roles
from methods.published.eps55.inputs import EpsWork
from methods.quantities import kinds
from methods.schema.results import FRACTIONS
from methods.schema.roles import Role
from methods.shared.catch import as_counted, is_undetected, sparing, undetected_in, work_gain
from methods.shared.emissions import work_emissions

_USABLE_BLANK = (fixed("0 mg", kinds.CATCH), fixed("2 mg", kinds.CATCH))
_AMMONIA = fixed("17.03 g/mol", kinds.MOLAR_MASS, "MNH₃", "Molar mass of ammonia")
_USUAL_NORMALITY = fixed("0.1", kinds.NUMBER, "N", "Normality of the method's titrant")

BLANK_NUMBERS = (
    "EPS 1/RM/55 Figure I-3 numbers the water and DCM blanks 7 and 9. They are taken as containers "
    "9 and 10, as in Figure I-2."
)


def work_method_g(work: EpsWork) -> None:
    _work_sized(work, "EPS Figure G-7")


def work_method_h(work: EpsWork) -> None:
    figure = "EPS Figure H-6"
    mass = _less_blank(work, roles.RINSE, roles.RINSE_BLANK) + _gain(work, roles.FILTER)
    filterable = _state(work, "pm", "WPM", mass, figure, "H-1", "H-2")
    condensable = _work_condensable(work, figure)
    _state(work, "total_pm", "WTPM", filterable + condensable, figure, "H-1", "H-2")


def work_method_i(work: EpsWork) -> None:
    figure = "EPS Figure I-3"
    _work_sized(work, figure)
    condensable = _work_condensable(work, figure)
    _state(work, "total_pm25", "WTPM2.5", work["pm25_mass"] + condensable, figure, "H-1", "H-2")
    _state(work, "total_pm", "WTPM", work["pm_mass"] + condensable, figure, "H-1", "H-2")
    if any(work.run.holding(blank) for blank in (roles.WATER_BLANK, roles.SOLVENT_BLANK)):
        work.worksheet.departs(BLANK_NUMBERS)


def _work_sized(work: EpsWork, figure: str) -> None:
    """The blank is subtracted once, from the PM2.5 rinse; the cyclone's rinse has none."""
    mass = _less_blank(work, roles.PM25_RINSE, roles.RINSE_BLANK) + _gain(work, roles.FILTER)
    fine = _state(work, "pm25", "WPM2.5", mass, figure, "G-13", "G-15")
    _state(work, "pm", "WPM", _gain(work, roles.OVER_PM25) + fine, figure, "G-14", "G-15")


def _work_condensable(work: EpsWork, figure: str) -> Step:
    inorganic = _less_blank(work, roles.INORGANIC, roles.WATER_BLANK)
    mass = inorganic + _less_blank(work, roles.ORGANIC, roles.SOLVENT_BLANK)
    added = [
        _AMMONIA
        * jar.titrant_volume
        * Measured(jar.titrant_normality.otherwise(_USUAL_NORMALITY), "mol/L")
        for jar in work.run.holding(roles.INORGANIC).values()
        if jar.titrant_volume.known
    ]
    if added:
        label = "Ammonia added by titration"
        mass -= work.worksheet.step(
            "titrant_correction", label, "Wt", kinds.CATCH, total(added), figure
        )
    return _state(work, "cpm", "WCPM", mass, figure, "H-1", "H-2")


def _state(
    work: EpsWork, fraction: str, symbol: str, mass: Expr, figure: str, dry: str, rate: str
) -> Step:
    """Works a fraction's emissions. `dry` and `rate` are the equation numbers to cite."""
    label, gas = f"{FRACTIONS[fraction]} mass", work.run.gas
    step = work.worksheet.step(
        f"{fraction}_mass", label, symbol, kinds.CATCH, as_counted(work, mass), figure
    )
    work_emissions(
        work,
        fraction,
        o2=gas.o2,
        co2=gas.co2,
        clause=f"EPS Eq. {dry}",
        rate_clause=f"EPS Eq. {rate}",
    )
    return step


def _gain(work: AnyWorkedRun, role: Role) -> Step:
    """A container's gain, labelled with the number that this method gives the container."""
    return work_gain(work, work.method.role(role.key))


def _less_blank(work: AnyWorkedRun, sample: Role, blank: Role) -> Expr:
    gain, residue = _gain(work, sample), _gain(work, blank)
    if not _judge_blank(work, blank).met or is_undetected(work, blank):
        return gain
    return gain - sparing(undetected_in(work, sample), gain, residue)


def _judge_blank(work: AnyWorkedRun, blank: Role) -> Finding:
    """A blank is subtracted only when this is met."""
    if any(jar.transport == "leaked" for jar in work.run.holding(blank).values()):
        finding = Finding(False, ("leaked",), ("no leakage",))
    else:
        finding = within(_gain(work, blank), *_USABLE_BLANK)
    if finding.met:
        return finding
    return replace(finding, detail=f"{finding.detail} Nothing is subtracted.".strip())


_BLANK = "From 0 to 2 mg, with no leakage. Any other blank corrects nothing."


@rule("Water and acetone blank", "EPS Figures G-7 and H-6", "warn", _BLANK, cause="weighing")
def rinse_blank(work: AnyWorkedRun) -> Finding:
    return _judge_blank(work, roles.RINSE_BLANK)


@rule("Water blank", "EPS Figure H-6", "warn", _BLANK, fractions=("cpm",), cause="weighing")
def water_blank(work: AnyWorkedRun) -> Finding:
    return _judge_blank(work, roles.WATER_BLANK)


@rule("DCM blank", "EPS Figure H-6", "warn", _BLANK, fractions=("cpm",), cause="weighing")
def solvent_blank(work: AnyWorkedRun) -> Finding:
    return _judge_blank(work, roles.SOLVENT_BLANK)
