"""The choices behind a test's verdicts, in the sentences that a report prints."""

from collections.abc import Iterator

from methods.equations.expression import Reading, Term
from methods.framework.wording import runs_named
from methods.output.outcome import Outcome
from methods.output.verdicts import label_of
from methods.quantities.numbers import trimmed
from methods.quantities.units import si
from methods.schema.permit import LOAD_BASES, Limit
from methods.shared.limit_terms import operating_hours, period_in


def decision_rule(outcome: Outcome) -> list[str]:
    own = (
        f"{label_of(outcome, limit)}: {'; '.join(terms)}."
        for limit in outcome.test.limits
        if (terms := list(_of_limit(outcome, limit)))
    )
    return list(dict.fromkeys([*_of_test(outcome), *_of_fuel(outcome), *own]))


def _typed(reading: Reading) -> str:
    assert reading.typed is not None
    return reading.typed.pretty


def _hours(hours: Term) -> str:
    return f"{float(trimmed((hours.value or 0) / si('1 h'), 5)):,g} h"


def _of_test(outcome: Outcome) -> Iterator[str]:
    permit, reference = outcome.test.permit, outcome.test.reference
    if outcome.test.limits and not outcome.method.no_verdict:
        if needed := outcome.summary.runs_needed:
            runs = "1 run that counts" if needed == 1 else f"{needed} runs that count"
            yield f"A verdict needs {runs}, unless fewer are approved."
        else:
            yield "Neither the method nor the test sets a number of runs."
    if reference.oxygen.known:
        in_air = _typed(reference.air_oxygen) if reference.air_oxygen.known else "20.9 %"
        yield f"The correction to {_typed(reference.oxygen)} oxygen takes air to hold {in_air}."
    if permit.load_basis:
        basis, rate = LOAD_BASES[permit.load_basis][0].lower(), _typed(permit.permitted_rate)
        least = permit.least_load
        needed_load = f" A run below {_typed(least)} fails." if least.known else ""
        yield f"Load is the {basis} as a share of the permitted {rate}.{needed_load}"
    if permit.soot_blowing.known:
        yield (
            "Runs with and without soot blowing are weighted by time, for a plant that blows soot "
            f"for {_hours(permit.soot_blowing)} in {_hours(permit.daily_hours)} of operation."
        )
    if permit.zeroes_negatives:
        yield "A negative container counts as zero, as does a fraction left negative by its blank."


def _of_fuel(outcome: Outcome) -> Iterator[str]:
    if own := [each.run.id for each in outcome.runs if each.run.fuels]:
        yield f"F factors are the run's own in {runs_named(own)}."
    if outcome.test.fuel.mix or any(each.run.fuels[1:] for each in outcome.runs):
        yield "The F factors of mixed fuels are prorated by their shares of the heat input."


def _of_limit(outcome: Outcome, limit: Limit) -> Iterator[str]:
    stacks = [outcome, *outcome.other_stacks] if limit.stack_count > 1 else [outcome]
    names = [each.test.about.source or f"stack {n}" for n, each in enumerate(stacks, 1)]
    if limit.stack_count > 1:
        yield f"the averages of {' and '.join(names)} are added"
    period = period_in(limit.value)
    for name, stack in zip(names, stacks, strict=True):
        if hours := operating_hours(limit.value, stack.test.permit):
            of = f" of {name}" if limit.stack_count > 1 else ""
            unstated = "" if isinstance(hours, Reading) else ", since no operating hours are stated"
            yield f"the hourly rate{of} is multiplied by {_hours(hours)} a {period}{unstated}"
    if period == "other":
        yield "the source is taken to run without a stop"
    if limit.value.typed and limit.value.typed.unit_text.lower() == "tpy":
        yield "a ton is 2,000 lb"
    if limit.figures:
        figures = f"{limit.figures} significant figure{'s' * (limit.figures > 1)}"
        yield f"the average is rounded to the limit's {figures}, half to even, and then compared"
    if limit.greatest_deviation.known:
        cap = _typed(limit.greatest_deviation) + " of their mean" * limit.caps_share_of_mean
        yield f"a verdict needs the runs' standard deviation to be at most {cap}"
