"""From the filter and three rinses to the mass of each size fraction."""

from methods.equations.expression import Expr, Step, fixed, greatest, needs_of
from methods.framework.checks import Finding, Rule, each_within, lacking, rule
from methods.published.cyclones.inputs import CycloneWork
from methods.published.cyclones.roles import RINSES
from methods.published.epa5.catch import ACETONE
from methods.published.epa5.inputs import FILTER
from methods.quantities import kinds
from methods.schema.results import FRACTIONS
from methods.schema.roles import Role
from methods.shared.catch import NO_MASS, SolventBlank, work_gain
from methods.shared.emissions import work_emissions
from methods.shared.train import lab_checks

_EQUATIONS = {"pm": "EPA draft Eq. 43", "pm10": "EPA draft Eq. 44", "pm25": "EPA draft Eq. 45"}
_SYMBOLS = {"pm": "mPM", "pm10": "mPM10", "pm25": "mPM2.5"}


def rinses_used(work: CycloneWork, size_class: tuple[Role, ...]) -> list[Role]:
    """The rinses that a size class has in this run. If it has none yet, all are awaited."""
    return [role for role in size_class if work.run.holding(role)] or list(size_class)


def work_catch(work: CycloneWork, acetone: SolventBlank) -> None:
    gas = work.run.gas
    mass: Expr = work_gain(work, FILTER)
    for finer, (fraction, size_class) in enumerate(work.test.options.size_classes.items()):
        # With negative masses counted as zero, no fraction is less than a finer one.
        floor = mass if finer else NO_MASS
        for rinse in rinses_used(work, size_class):
            mass += _work_net(work, rinse, acetone, mass)
        if work.test.permit.zeroes_negatives:
            mass = greatest(mass, floor)
        label, clause = f"{FRACTIONS[fraction]} mass", _EQUATIONS[fraction]
        mass = work.worksheet.step(
            f"{fraction}_mass", label, _SYMBOLS[fraction], kinds.CATCH, mass, clause
        )
        work_emissions(work, fraction, o2=gas.o2, co2=gas.co2, clause=clause)


def _work_net(work: CycloneWork, rinse: Role, acetone: SolventBlank, beside: Expr) -> Step:
    net = acetone.less_blank(work, work_gain(work, rinse), rinse, f"{rinse.key}_correction", beside)
    return work.worksheet.step(
        f"{rinse.key}_net",
        f"{rinse.label}, net",
        rinse.symbol.upper(),
        kinds.CATCH,
        net,
        acetone.correction_clause,
    )


def blank_rule(acetone: SolventBlank, clause: str, cap: str) -> Rule[CycloneWork]:
    @rule(
        "Acetone blank",
        clause,
        "warn",
        f"Residue from 0 to {cap}. No more is subtracted, and a negative blank corrects nothing.",
        cause="weighing",
    )
    def acetone_blank(work: CycloneWork) -> Finding:
        return acetone.judge(work, [f"{rinse.key}_correction" for rinse in RINSES])

    return acetone_blank


def blank_volume_rule(clause: str, volume: str) -> Rule[CycloneWork]:
    @rule("Acetone blank volume", clause, "warn", f"At least {volume} is saved.", cause="weighing")
    def acetone_blank_volume(work: CycloneWork) -> Finding | None:
        return ACETONE.judge_volume(work, volume)

    return acetone_blank_volume


@rule(
    "Catch",
    "EPA draft §8.7.5.3",
    "fail",
    "The filter and a rinse of each size class are weighed. Until then the check is missing.",
    cause="weighing",
)
def catch_complete(work: CycloneWork) -> Finding:
    needs = needs_of(work[f"{fraction}_mass"] for fraction in work.test.options.size_classes)
    return lacking(*needs) if needs else Finding(True, ("complete",))


@rule(
    "Rinses of a single cyclone",
    "EPA draft §8.7.5.3",
    "warn",
    "All three rinses are recorded. With one left out, its neighbour of the same size class is "
    "taken to hold both.",
)
def separate_rinses(work: CycloneWork) -> Finding | None:
    pairs = [each for each in work.test.options.size_classes.values() if len(each) > 1]
    if not pairs:
        return None
    held = [role for role in pairs[0] if work.run.holding(role)]
    if not held:
        return lacking(*(role.label for role in pairs[0]))
    if len(held) == 1:
        (absent,) = (role for role in pairs[0] if role not in held)
        detail = f"“{absent.label}” is taken to have been rinsed into “{held[0].label}”."
        return Finding(False, ("one container",), detail=detail)
    return Finding(True, ("kept apart",))


@rule(
    "Negative catch",
    "EPA draft §12.2.2.3",
    "warn",
    "No container loses mass, before or after its blank. A loss is reported as weighed.",
    cause="weighing",
)
def negative_catch(work: CycloneWork) -> Finding | None:
    nets = [work[f"{rinse.key}_net"] for rinse in RINSES if f"{rinse.key}_net" in work.worksheet]
    finding = each_within(nets, low=fixed("0 mg", kinds.CATCH))
    if finding.met is False:
        return finding.if_unmet(lab_checks.how_losses_count(work))
    return lab_checks.negative_catch.examine(work)
