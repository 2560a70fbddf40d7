"""The sizes at which the cyclones cut during a run."""

from collections.abc import Collection
from typing import Any

from methods.equations.branches import Conditional, in_general, is_above
from methods.equations.expression import Expr, Step, Term, Unknown, mean
from methods.equations.worksheet import Worksheet
from methods.framework import criteria
from methods.framework.declaration import AnyWorkedRun, Summary
from methods.physics import cyclone
from methods.physics.cyclone import PARTICLE_SIZE, CycloneGas
from methods.published.cyclones.inputs import CycloneWork
from methods.quantities import kinds
from methods.shared.train.averages import stack_conditions

_SPARE_ROUNDS = 3


def gas_of(work: AnyWorkedRun) -> CycloneGas:
    return CycloneGas(
        work["stack_temperature"], work["stack_pressure"], work["wet_molar_mass"], work["viscosity"]
    )


def work_cut_sizes(work: CycloneWork) -> None:
    wet_rate = work["sample_volume"] / (work["sampling_time"] * (1 - work["moisture"]))
    work.worksheet.step(
        "cyclone_flow",
        "Cyclone flow, actual",
        "Qs",
        cyclone.CYCLONE_FLOW,
        work.reference.restate(wet_rate, at=stack_conditions(work)),
        "EPA draft Eq. 28 and 31",
    )
    work_cuts(work, work.test.options.arrangement.sized)


def work_cuts(work: AnyWorkedRun, sized: Collection[str]) -> None:
    """Works the cut size of each `sized` fraction's cyclone, at the step `cyclone_flow`."""
    step, flow = work.worksheet.step, work["cyclone_flow"]
    viscosity = cyclone.viscosity(work["stack_temperature"], work["oxygen"], work["moisture"])
    step("viscosity", "Gas viscosity", "µ", cyclone.VISCOSITY, viscosity, "EPA draft Eq. 3")
    gas = gas_of(work)
    reynolds = cyclone.reynolds(gas, flow)
    reynolds = step("reynolds", "Reynolds number", "Re", kinds.NUMBER, reynolds, "EPA draft Eq. 8")
    if "pm10" in sized:
        cut = cyclone.pm10_cut(gas, flow)
        step("d50_pm10", "PM10 cut size", "D50", PARTICLE_SIZE, cut, "EPA draft Eq. 32")
    if "pm25" in sized:
        work_pm25_cut(work.worksheet, gas, flow, reynolds)


def work_pm25_cut(sheet: Worksheet, gas: CycloneGas, flow: Term, reynolds: Expr) -> Step:
    """The step `d50_pm25`. Slip depends on the size, so each estimate gives the next its slip."""
    equation = f"EPA draft Eq. {33 if cyclone.below_transition(reynolds) else 34}"

    def estimate(sheet: Worksheet, number: int, size: Term) -> Step:
        prefix = f"iteration.{number}." if number else ""
        which = f"iteration {number}" if number else "first estimate"
        slip = sheet.step(
            f"{prefix}slip_correction",
            f"Slip correction, {which}",
            "C",
            kinds.NUMBER,
            cyclone.slip_correction(gas, size),
            "EPA draft Eq. 4",
        )
        cut = cyclone.pm25_cut(gas, flow, slip, reynolds)
        label, symbol = f"PM2.5 cut size, {which}", f"D50,{number}"
        return sheet.step(f"{prefix}d50_estimate", label, symbol, PARTICLE_SIZE, cut, equation)

    def iterate(sheet: Worksheet, number: int, previous: Step) -> tuple[Step, Expr]:
        cut = estimate(sheet, number, previous)
        name, label = f"iteration.{number}.cut_ratio", f"Ratio of cut sizes, iteration {number}"
        ratio = sheet.step(name, label, "Z", kinds.NUMBER, cut / previous, "EPA draft Eq. 38")
        return cut, abs(ratio - 1)

    def first_settled() -> Expr:
        made, aside = list(rounds), sheet.aside()
        for _ in range(_SPARE_ROUNDS):
            made.append(iterate(aside, len(made) + 1, made[-1][0]))
        settled: Expr = Unknown("More iterations")
        for size, change in reversed(made):
            settled = Conditional(change, criteria.CUT_SETTLED, settled, size)
        return settled

    rounds: list[tuple[Step, Expr]] = []
    cut = estimate(sheet, 0, cyclone.NOMINAL_PM25)
    # Each round at least halves the error in ln D50, so this ends.
    while cut.known:
        cut, change = iterate(sheet, len(rounds) + 1, cut)
        rounds.append((cut, change))
        if not is_above(change, criteria.CUT_SETTLED):
            break
    if cut.known:
        cut = in_general(cut, first_settled, "The first iteration whose Z is within 0.01 of 1.")
    return sheet.step("d50_pm25", "PM2.5 cut size", "D50", PARTICLE_SIZE, cut, "EPA draft §12.2.1")


def average_pm25_cut(summary: Summary[Any, Any]) -> None:
    """Averages the PM2.5 cut size over the runs that count for PM2.5."""
    if "pm25" in summary.used:
        cuts = summary.method.observations(summary.used["pm25"], "d50_pm25")
        average = mean(cuts, "D50", needs="A run that counts towards the average")
        summary.worksheet.step("d50_pm25", "PM2.5 cut size, average", "D50", PARTICLE_SIZE, average)
