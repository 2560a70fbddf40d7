"""Method 202's own checks, and how it changes those of the train ahead of it."""

from collections.abc import Iterator
from dataclasses import replace

from methods.equations.expression import fixed
from methods.framework.checks import Finding, Rule, all_of, each_within, lacking, rule, within
from methods.framework.declaration import Method
from methods.framework.variants import only_when
from methods.published.epa202.catch import BLANK_CAP, NOTHING, BackHalfWork
from methods.published.epa202.inputs import CHOSEN, BackHalfRun
from methods.quantities import kinds
from methods.shared.train.every_point import unless_averaged

BackHalfRule = Rule[BackHalfWork]

_CPM = ("cpm",)
_LEAKS_THAT_VOID = ("leak_change", "leak_post")
# The condensables are caught in impingers that start dry.
_WAIVED = ("impinger_charge",)
# A fault in a condensable sample must not void the filterable result.
_JUDGED_FOR_EACH_HALF = ("constant_weight_tare", "constant_weight_final", "container_leakage")


@rule(
    "CPM filter temperature",
    "Method 202 §8.5.1.3",
    "fail",
    "Over 65 °F (18.3 °C) and at most 85 °F (29.4 °C) at every point.",
    fractions=_CPM,
)
def cpm_filter_temperature(work: BackHalfWork) -> Finding:
    low, high = fixed("65 degF", kinds.TEMPERATURE), fixed("85 degF", kinds.TEMPERATURE)
    readings = [point.cpm_filter_temperature for point in work.run.points]
    finding = each_within(readings, low, high)
    if finding.met is not False:
        finding = each_within(readings, low, strict=True)
    return unless_averaged(work.run, finding).against("over ", low, " and at most ", high)


@rule(
    "Nitrogen purge",
    "Method 202 §8.5.3",
    "fail",
    "At least 14 L/min for an hour, unless no water was caught ahead of the CPM filter.",
    fractions=_CPM,
)
def cpm_purge(work: BackHalfWork) -> Finding | None:
    purge = work.run.purge
    gains = [trap.water for trap in work.run.moisture if trap.condenses]
    stayed_dry = bool(gains) and all(gain.known and not gain.exceeds(0) for gain in gains)
    if purge.condensate == "none" or (purge.condensate is None and stayed_dry):
        return None
    return all_of(
        [
            ("Flow", within(purge.flow, low=fixed("14 L/min", kinds.LEAK_RATE))),
            ("Time", within(purge.duration, low=fixed("60 min", kinds.TIME))),
        ]
    )


@rule(
    "Field train blank",
    "Method 202 §9.10",
    "warn",
    "From 0 to 2.0 mg. No more is subtracted, and a negative blank corrects nothing.",
    fractions=_CPM,
)
def cpm_train_blank(work: BackHalfWork) -> Finding:
    blank = work["cpm_train_blank"]
    finding = within(blank, NOTHING, BLANK_CAP)
    if not blank.known:
        return replace(finding, detail=f"{finding.detail} Until then, nothing is subtracted.")
    return finding.if_unmet(
        "It is subtracted at the cap." if blank.exceeds(0) else "A negative blank corrects nothing."
    )


@rule(
    "Condensable catch",
    "Method 202",
    "fail",
    "Both residues are weighed, and a titration has its volume and normality. Until then the "
    "check is missing.",
    fractions=_CPM,
    cause="weighing",
)
def cpm_catch(work: BackHalfWork) -> Finding:
    mass = work["cpm_mass"]
    return Finding(True, ("complete",)) if mass.known else lacking(*mass.needs)


RULES = (cpm_filter_temperature, cpm_purge, cpm_train_blank, cpm_catch)


def rules_with_back_half(front: Method) -> tuple[BackHalfRule, ...]:
    adapted = (each for usual in front.rules for each in _adapted(usual, front))
    return (*adapted, *only_when(_chosen, *RULES))


def _adapted(usual: BackHalfRule, front: Method) -> Iterator[BackHalfRule]:
    if usual.id in _WAIVED:
        yield from only_when(_not_chosen, usual)
    elif usual.id in _LEAKS_THAT_VOID and usual.unmet == "warn":
        yield from only_when(_not_chosen, usual)
        requirement = f"{usual.requirement} With Method 202, a larger leak voids the run."
        strict = usual.under(f"{usual.clause} and Method 202", "fail", requirement)
        yield from only_when(_chosen, strict)
    elif usual.id in _JUDGED_FOR_EACH_HALF:
        yield _on_containers_of(front, usual)
        back = replace(usual, id=f"cpm_{usual.id}", title=f"{usual.title}, CPM", fractions=_CPM)
        yield from only_when(_chosen, _on_containers_of(replace(front, run=BackHalfRun), back))
    else:
        yield usual


def _chosen(work: BackHalfWork) -> bool:
    return CHOSEN.holds(work.test.choices)


def _not_chosen(work: BackHalfWork) -> bool:
    return not _chosen(work)


def _on_containers_of(half: Method, usual: BackHalfRule) -> BackHalfRule:
    return replace(usual, examine=lambda work: usual.examine(replace(work, method=half)))
