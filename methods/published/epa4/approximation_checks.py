"""The approximation method: Method 4 §8.2 and §9.1."""

from methods.equations.branches import as_number
from methods.equations.expression import fixed, total
from methods.framework.checks import Finding, each_within, lacking, rule, within
from methods.published.epa4.checks import for_procedures
from methods.published.epa4.inputs import Method4Work
from methods.quantities import kinds
from methods.shared.train.inputs import LeakCheck


def _leak_checks(work: Method4Work) -> list[LeakCheck]:
    """The leak checks that count. A pre-test leak that was mended and checked again does not."""
    return [*work.run.leaks("pre")[-1:], *work.run.leaks("change"), *work.run.leaks("post")]


@rule(
    "Water in the midget impingers",
    "Method 4 §8.2.1",
    "warn",
    "10 mL in the two together at the start, to 0.5 mL. Not judged when they are weighed.",
)
def approximation_charge(work: Method4Work) -> Finding | None:
    impingers = [trap for trap in work.run.moisture if not trap.desiccant]
    if any((trap.initial.known or trap.gain.known) and not trap.by_volume for trap in impingers):
        return None
    charge = total([trap.initial for trap in impingers])
    if not charge.known:
        return lacking("Initial impinger volumes")
    low, high = fixed("9.5 mL", kinds.LIQUID), fixed("10.5 mL", kinds.LIQUID)
    return within(as_number(charge, kinds.LIQUID), low, high)


@rule(
    "Leak check",
    "Method 4 §8.2.1 and §9.1",
    "fail",
    "At most 2 % of the sampling rate.",
    cause="leaks",
)
def approximation_leak(work: Method4Work) -> Finding:
    rates = [check.rate for check in _leak_checks(work)]
    return each_within(rates, high=work["leak_limit"]) if rates else lacking("A leak check")


@rule("Leak-check vacuum", "Method 4 §8.2.1", "warn", "At least 250 mmHg (10 inHg).", cause="leaks")
def approximation_leak_vacuum(work: Method4Work) -> Finding | None:
    vacuums = [check.vacuum for check in _leak_checks(work)]
    return each_within(vacuums, low=fixed("250 mmHg", kinds.PRESSURE)) if vacuums else None


@rule(
    "Sampling rate",
    "Method 4 §8.2.2",
    "warn",
    "2 L/min (0.071 cfm). The tolerance of 10 % is Fluebook's.",
)
def approximation_rate(work: Method4Work) -> Finding:
    low, high = fixed("1.8 L/min", kinds.LEAK_RATE), fixed("2.2 L/min", kinds.LEAK_RATE)
    return within(work["sampling_rate"], low, high)


@rule(
    "Metered volume",
    "Method 4 §8.2.2",
    "warn",
    "About 30 L (1.1 ft³), which Fluebook takes as at least 27 L.",
)
def approximation_volume(work: Method4Work) -> Finding:
    return within(work["meter_volume"], low=fixed("27 L", kinds.GAS_VOLUME)).if_unmet(
        "Less will do if droplets carried over to the second impinger."
    )


RULES = for_procedures(
    ("approximation",),
    approximation_charge,
    approximation_leak,
    approximation_leak_vacuum,
    approximation_rate,
    approximation_volume,
)
