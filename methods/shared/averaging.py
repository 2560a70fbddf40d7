"""Results of a test as a whole: averages, their spread, and control efficiency."""

from collections.abc import Mapping, Sequence, Sized
from itertools import chain
from typing import Any

from methods.equations.expression import Expr, Step, mean, positive, sqrt, standard_deviation
from methods.equations.statistics import student_t
from methods.equations.worksheet import Worksheet, names_in
from methods.framework.declaration import AnyWorkedRun, Summary
from methods.quantities import kinds
from methods.schema.results import FRACTIONS, LIMITABLE
from methods.shared.operation import SOOT_BLOWING_CLAUSE, blew_soot, soot_blowing_weight


def fraction_of(result: str, used: Mapping[str, Sized]) -> str:
    """The fraction that a result belongs to. Flow and the like go with the first that has runs."""
    named = sorted((each for each in used if result.startswith(f"{each}_")), key=len, reverse=True)
    return next(chain(named, (each for each in used if len(used[each])), used))


def work_averages(summary: Summary[Any, Any]) -> None:
    """A result is averaged over all the runs used, or not at all."""
    sheets, method = [work.worksheet for work in summary.series], summary.method
    for name in names_in(sheets, (name for names in method.results.values() for name in names)):
        if name in summary.worksheet:
            continue
        used = summary.used[fraction_of(name, summary.used)]
        average, values = work_average(summary, used, name), method.observations(used, name)
        spreads = (name in LIMITABLE or name in summary.used) and not _by_time(summary, name)
        if spreads and average.known and len(values) > 1:
            _work_spread(summary.worksheet, name, _sample(summary, name), values)


def work_average(
    summary: Summary[Any, Any],
    works: Sequence[AnyWorkedRun],
    name: str,
    *,
    suffix: str = "",
    said: str = "average",
) -> Step:
    """The step `name` + `suffix`: a result's average over these runs, by the test's weighting."""
    sample, method = _sample(summary, name), summary.method

    def step(part: str, said: str, symbol: str, definition: Expr, clause: str = "") -> Step:
        label, kind = f"{sample.label}, {said}", kinds.NUMBER if symbol == "w" else sample.kind
        return summary.worksheet.step(name + suffix + part, label, symbol, kind, definition, clause)

    def mean_of(works: Sequence[AnyWorkedRun], needs: str) -> Expr:
        weighted = method.weighted_mean(works, name) if method.weighted_mean else None
        return weighted or mean(method.observations(works, name), sample.symbol, needs)

    if not _by_time(summary, name):
        return step(
            "", said, sample.symbol, mean_of(works, "A run that counts towards the average")
        )
    blowing = [work for work in works if blew_soot(work)]
    others = [work for work in works if work not in blowing]
    weight = soot_blowing_weight(summary.test.permit, blowing)
    weight = step(".weight", "weight of soot blowing", "w", weight, SOOT_BLOWING_CLAUSE)
    blown = mean_of(blowing, "A soot-blowing run that counts")
    blown = step(".blowing", "mean of the soot-blowing runs", "ES", blown)
    usual = mean_of(others, "A run without soot blowing that counts")
    usual = step(".not_blowing", "mean of the other runs", "EN", usual)
    by_time = weight * blown + (1 - weight) * usual
    return step("", f"{said}, weighted by time", sample.symbol, by_time, SOOT_BLOWING_CLAUSE)


def _by_time(summary: Summary[Any, Any], name: str) -> bool:
    return name in LIMITABLE and bool(summary.test.permit.soot_blowing.known)


def _sample(summary: Summary[Any, Any], name: str) -> Step:
    return next(work[name] for work in summary.series if name in work.worksheet)


def work_averages_with_left_out(summary: Summary[Any, Any]) -> None:
    """For each emission that some run has but does not count for, the step `<name>.all`."""
    names = (name for name in (*LIMITABLE, *summary.used) if name in summary.worksheet)
    for name in dict.fromkeys(names):
        used = summary.used[fraction_of(name, summary.used)]
        if left_out := left_out_with_result(summary, name):
            every = [work for work in summary.series if work in used or work in left_out]
            work_average(summary, every, name, suffix=".all", said="average of every run")


def left_out_with_result(summary: Summary[Any, Any], name: str) -> list[AnyWorkedRun]:
    used = summary.used[fraction_of(name, summary.used)]
    others = (work for work in summary.series if work not in used)
    return [work for work in others if name in work.worksheet and work[name].known]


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
    """Works control efficiency from mass rates, so that air leaking in is not taken as control."""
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
