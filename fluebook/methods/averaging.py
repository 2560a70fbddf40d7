"""Results of a test as a whole: averages, their spread, and control efficiency."""

from collections.abc import Mapping, Sized
from itertools import chain
from typing import Any

from fluebook.methods import kinds
from fluebook.methods.declaration import Summary
from fluebook.methods.expression import Expr, Step, mean, positive, sqrt, standard_deviation
from fluebook.methods.results import FRACTIONS, LIMITABLE
from fluebook.methods.statistics import student_t
from fluebook.methods.worksheet import Worksheet, names_in


def fraction_of(result: str, used: Mapping[str, Sized]) -> str:
    """A result of no fraction, such as flow, goes with the first that has any runs to use."""
    named = (each for each in used if result.startswith(f"{each}_"))
    return next(chain(named, (each for each in used if len(used[each])), used))


def work_averages(summary: Summary[Any, Any]) -> None:
    """A result is averaged over all the runs used, or not at all."""
    sheets, method = [work.sheet for work in summary.series], summary.method
    for name in names_in(sheets, (name for names in method.results.values() for name in names)):
        if name in summary.sheet:
            continue
        sample = next(sheet[name] for sheet in sheets if name in sheet)
        values = method.observations(summary.used[fraction_of(name, summary.used)], name)
        definition = mean(values, sample.symbol, needs="A run that counts towards the average")
        label = f"{sample.label}, average"
        average = summary.sheet.step(name, label, sample.symbol, sample.kind, definition)
        if (name in LIMITABLE or name in summary.used) and average.known and len(values) > 1:
            _work_spread(summary.sheet, name, sample, values)


def _work_spread(sheet: Worksheet, name: str, sample: Step, values: list[Expr]) -> None:
    def step(suffix: str, label: str, symbol: str, definition: Expr) -> Step:
        return sheet.step(
            f"{name}.{suffix}", f"{sample.label}, {label}", symbol, sample.kind, definition
        )

    average, each = sheet[name], f"({sample.symbol} − mean)²"
    deviation = step("sd", "standard deviation", "s", standard_deviation(values, average, each))
    reach = student_t(0.975, len(values) - 1) * deviation / sqrt(len(values))
    step("low", "lower end of the 95 % interval", "low", average - reach)
    step("high", "upper end of the 95 % interval", "high", average + reach)


def work_control_efficiency(outlet: Worksheet, inlet: Worksheet) -> None:
    """By mass rate, so that air leaking in between the two sites is not counted as control."""
    for fraction, name in FRACTIONS.items():
        rate = f"{fraction}_rate"
        if rate in outlet and rate in inlet:
            entering = outlet.step(
                f"{fraction}_inlet_rate",
                f"{name} mass rate at the inlet",
                "Ein",
                kinds.MASS_RATE,
                inlet[rate],
            )
            passing = outlet[rate] / positive(entering, "An inlet rate above zero")
            outlet.step(
                f"{fraction}_control_efficiency",
                f"{name} control efficiency",
                "η",
                kinds.PERCENT,
                1 - passing,
            )
