"""An average against its limit, and what stands in the way of a verdict.

Fluebook never reaches a verdict by dropping a run. If a run has failed a check and nobody has
accepted or rejected it, a verdict is given only if counting that run would not change it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from methods.equations.branches import is_above
from methods.equations.comparisons import about
from methods.equations.expression import Expr, Step, Term, Unknown, greatest, least, total
from methods.equations.worksheet import Worksheet
from methods.framework.checks import Check, listed
from methods.framework.corrections import NO_VERDICT_BY_DROPPING_RUNS
from methods.framework.declaration import AnyWorkedRun
from methods.framework.wording import runs_named
from methods.output.outcome import Comparison, Outcome, RunOutcome
from methods.schema.permit import Limit
from methods.schema.results import LIMITABLE, fraction_named
from methods.shared.averaging import work_average
from methods.shared.limit_terms import as_rounded, kind_of, operating_hours, over_period, period_in
from methods.shared.spread import is_within_cap, run_spread

# Every choice among the undecided runs is tried, and each further run doubles the choices.
MOST_UNDECIDED = 8
# Tags the comparisons between the runs' standard deviation and the permit's cap on it.
SPREAD = "spread"


def compare_with_limits(outcome: Outcome) -> list[Comparison]:
    return [_compare(outcome, index, limit) for index, limit in enumerate(outcome.test.limits)]


def label_of(outcome: Outcome, limit: Limit) -> str:
    parts = [outcome.method.label_of(limit.result)]
    if operating_hours(limit.value, outcome.test.permit):
        parts.append(f"over a {period_in(limit.value)}")
    if limit.stack_count > 1:
        parts.append(f"total of {limit.stack_count} stacks")
    return ", ".join(parts)


def _named(runs: Sequence[RunOutcome]) -> str:
    return "R" + runs_named([each.run.id for each in runs])[1:]


@dataclass(frozen=True)
class _Stack:
    """One of the tests whose averages are added up for a limit. Most limits have only one."""

    outcome: Outcome
    limit: Limit
    name: str = ""

    @property
    def fraction(self) -> str:
        return fraction_named(self.limit.result)

    @property
    def counted(self) -> Sequence[AnyWorkedRun]:
        return self.outcome.summary.used.get(self.fraction, ())

    @cached_property
    def average(self) -> Step:
        sheet, name = self.outcome.average, self.limit.result
        if name not in sheet:
            label, kind = LIMITABLE[name]
            sheet.step(name, label, "", kind, Unknown("A method that gives this result"))
        return sheet[name]

    @property
    def with_left_out(self) -> Step:
        return self.outcome.average.steps.get(f"{self.limit.result}.all", self.average)

    def in_terms(self, rate: Term) -> Expr:
        return over_period(rate, self.limit.value, self.outcome.test.permit)

    @cached_property
    def undecided(self) -> list[RunOutcome]:
        """The runs that are left out of the average, but not by a person's decision."""
        if self.fraction not in self.outcome.used:
            return []
        out = (run for run in self.outcome.runs if run.work not in self.counted)
        return [run for run in out if not run.put_out_of(self.fraction)]

    @cached_property
    def unworked(self) -> list[RunOutcome]:
        steps = ((run, run.worksheet.steps.get(self.limit.result)) for run in self.undecided)
        return [run for run, step in steps if step is None or not step.known]

    @property
    def failed(self) -> list[RunOutcome]:
        return [run for run in self.undecided if run not in self.unworked]

    @cached_property
    def choices(self) -> list[list[AnyWorkedRun]]:
        """Each set of runs that would count if one or more failed runs were accepted."""
        failed = [run.work for run in self.failed][:MOST_UNDECIDED]
        added = (some for n in range(len(failed)) for some in combinations(failed, n + 1))
        series = self.outcome.summary.series
        return [[work for work in series if work in (*self.counted, *some)] for some in added]

    def extremes(self) -> tuple[Step, Step]:
        """The lowest and the highest that the average could become."""
        possible = [self.average]
        for works in self.choices:
            aside = replace(self.outcome.summary, worksheet=Worksheet("supposed"))
            possible.append(work_average(aside, works, self.limit.result))
        # One train of a pair gives no average without the other.
        known, kind = [each for each in possible if each.known], self.average.kind
        step = Worksheet("supposed").step
        return step("low", "", "", kind, least(*known)), step(
            "high", "", "", kind, greatest(*known)
        )

    def objections(self) -> Iterator[str]:
        if self.outcome.method.no_verdict:
            yield self.outcome.method.no_verdict
        elif NO_VERDICT_BY_DROPPING_RUNS.made and self.fraction in self.outcome.used:
            yield from self._too_few()
            yield from self._awaited()
            yield from self._rejections()

    def _too_few(self) -> Iterator[str]:
        summary = self.outcome.summary
        counted, needed = summary.runs_counted(self.fraction), summary.runs_needed
        counts = [each for each in self._checks if each.rule.cause == "runs"]
        failed = [each for each in counts if each.status == "fail"]
        approved = bool(failed) and not any(each.voids for each in failed)
        if not self.counted:
            yield "No run counts."
        elif counted < needed and not approved:
            verb = "counts" if counted == 1 else "count"
            yield f"{needed} runs are needed, and only {counted} {verb}."
            if not failed and self.name:
                yield "To approve fewer, give that test a limit of its own on this result."

    def _awaited(self) -> Iterator[str]:
        if self.unworked:
            has, is_ = ("have", "are") if self.unworked[1:] else ("has", "is")
            yield f"{_named(self.unworked)} {has} no result, and {is_} not excluded."
        if len(self.failed) > MOST_UNDECIDED:
            yield f"{_named(self.failed)} failed a check, and too many of them are undecided."

    def _rejections(self) -> Iterator[str]:
        for check in self._checks:
            if check.decision == "reject" and check.rule.cause != "runs":
                yield f"The test is rejected: {check.rule.title}."

    @property
    def _checks(self) -> list[Check]:
        return [check for check in self.outcome.checks if check.bears_on(self.fraction)]

    def could_change(self) -> str:
        they = "them" if self.failed[1:] else "it"
        return (
            f"{_named(self.failed)} failed a check, and nobody has accepted or rejected {they}. "
            f"Counting {they} would change the verdict."
        )

    def said(self, sentence: str) -> str:
        return f"{self.name}: {sentence}" if self.name else sentence


def _stacks_of(outcome: Outcome, limit: Limit) -> list[_Stack]:
    if limit.stack_count == 1:
        return [_Stack(outcome, limit)]
    every = enumerate([outcome, *outcome.other_stacks], 1)
    return [_Stack(each, limit, each.test.about.source or f"Stack {n}") for n, each in every]


def _compare(outcome: Outcome, index: int, limit: Limit) -> Comparison:
    stacks, sheet, name = _stacks_of(outcome, limit), outcome.average, f"limits.{index}"
    label = label_of(outcome, limit)
    average = _work_amount(sheet, name, label, stacks, [each.average for each in stacks])
    rounded = with_left_out = None
    if limit.figures:
        said = f"{label}, rounded to the limit's figures"
        definition = as_rounded(average, limit)
        rounded = sheet.step(f"{name}.rounded", said, "Er", kind_of(limit.value), definition)
    if any(each.with_left_out is not each.average for each in stacks):
        said, averages = f"{label}, counting every run", [s.with_left_out for s in stacks]
        with_left_out = _work_amount(sheet, f"{name}.all", said, stacks, averages)
    undecided = average.known and any(stack.failed for stack in stacks)
    extremes = _extremes(limit, stacks) if undecided else None
    comparison = Comparison(limit, average, stacks[0].fraction, rounded, with_left_out, extremes)
    return replace(comparison, withheld=_objections(comparison, stacks))


def _work_amount(
    sheet: Worksheet, name: str, label: str, stacks: Sequence[_Stack], averages: Sequence[Step]
) -> Step:
    """What is compared with the limit. For most limits that is the test's average itself."""
    limit = stacks[0].limit
    parts = [stack.in_terms(each) for stack, each in zip(stacks, averages, strict=True)]
    if limit.stack_count == 1 and parts[0] is averages[0]:
        return averages[0]
    kind = kind_of(limit.value)
    if limit.stack_count > 1:
        parts = [
            sheet.step(f"{name}.stack_{n}", f"{label}: {stack.name}", f"E{n}", kind, part)
            for n, (stack, part) in enumerate(zip(stacks, parts, strict=True), 1)
        ]
    if len(stacks) != limit.stack_count:
        parts = [Unknown(f"Tests of {limit.stack_count} stacks, and not of {len(stacks)}")]
    return sheet.step(name, label, "EL", kind, total(parts))


def _objections(comparison: Comparison, stacks: Sequence[_Stack]) -> tuple[str, ...]:
    found = [stack.said(each) for stack in stacks for each in stack.objections()]
    if not comparison.average.known:
        if all(stack.counted for stack in stacks) or not found:
            found.append(f"Needs: {listed(comparison.average.needs)}.")
    elif NO_VERDICT_BY_DROPPING_RUNS.made and not stacks[0].outcome.method.no_verdict:
        with about(SPREAD):
            found += _spread_objections(stacks[0])
        if len({is_above(each, comparison.limit.value) for each in comparison.extremes or ()}) > 1:
            found += (stack.said(stack.could_change()) for stack in stacks if stack.failed)
    return tuple(dict.fromkeys(found))


def _spread_objections(stack: _Stack) -> Iterator[str]:
    summary, limit = stack.outcome.summary, stack.limit
    check = next((each for each in stack.outcome.checks if each.rule is run_spread), None)
    if check is None or check.decision in ("accept", "attest"):
        return
    if not is_within_cap(summary, stack.counted, limit):
        yield "The standard deviation of the runs is not within the permit's cap."
    elif not all(is_within_cap(summary, works, limit) for works in stack.choices):
        yield stack.said(stack.could_change())


def _extremes(limit: Limit, stacks: Sequence[_Stack]) -> tuple[Expr, Expr]:
    low, high = (
        as_rounded(_work_amount(Worksheet("supposed"), "amount", "", stacks, averages), limit)
        for averages in zip(*(stack.extremes() for stack in stacks), strict=True)
    )
    return low, high
