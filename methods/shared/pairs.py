"""Precision and bias from two trains sampling side by side, as ISO 25597 §12 works them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from methods.equations.expression import Expr, Step, Unknown, mean, sqrt, standard_deviation, total
from methods.equations.statistics import student_t
from methods.equations.worksheet import Worksheet
from methods.framework import declaration
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.framework.corrections import ISO_SETS_NO_RUN_COUNT
from methods.framework.declaration import Summary, WorkedRun, each_run
from methods.quantities import kinds
from methods.schema.errors import Problem
from methods.schema.inputs import Choice, Text
from methods.schema.results import FORMS, FRACTIONS
from methods.schema.section import ABSENT
from methods.schema.testfile import Run

PairedWork = WorkedRun[Any, Any]

RESULTS = (
    "*_pair_sd",
    "*_repeatability",
    "*_pair_bias",
    "*_pair_t",
    "*_pair_t_critical",
    "*_detection_limit",
)
_TWO_PAIRS = "Two pairs whose runs both count"


class PairedRun(Run):
    pair: Annotated[
        str,
        Text(
            "Pair",
            longest=20,
            help="The same on two runs made side by side. List the same train first in each pair.",
            last=True,
        ),
    ] = ABSENT
    near_zero: Annotated[
        str | None,
        Choice(
            "Near-zero run",
            {"yes": "Yes", "no": "No"},
            help="A test of two or more such runs gives a detection limit.",
            last=True,
        ),
    ] = ABSENT


def grouping_problems(runs: Sequence[PairedRun]) -> Iterator[Problem]:
    """Faults in how runs are paired, for a test file's `contradictions` to report."""
    sizes: dict[str, int] = {}
    for index, run in enumerate(runs):
        sizes[run.pair] = sizes.get(run.pair, 0) + 1
        if run.pair and sizes[run.pair] > 2:
            yield Problem(("runs", index, "pair"), f"Two other runs make up pair “{run.pair}”.")
        if run.near_zero == "yes" and any(other.near_zero != "yes" for other in runs):
            reason = "Near-zero runs need a test of their own, or they would lower its average."
            yield Problem(("runs", index, "near_zero"), reason)


def side_by_side(works: Iterable[PairedWork]) -> list[list[PairedWork]]:
    groups: dict[tuple[str, str], list[PairedWork]] = {}
    for work in works:
        key = ("pair", work.run.pair) if work.run.pair else ("run", work.run.id)
        groups.setdefault(key, []).append(work)
    return list(groups.values())


def each_pair(used: Sequence[PairedWork], name: str) -> list[Expr]:
    """A method's `observations`: two trains that sampled the same gas are one observation."""
    return [mean(each_run(group, name)) for group in side_by_side(used)]


def count_pairs(used: Sequence[PairedWork]) -> int:
    """A method's `count_runs`: a pair is one run, and so is a train that sampled alone."""
    return len(side_by_side(used))


@rule(
    "Number of runs",
    "The test's plan",
    "fail",
    "As many runs count as the test states, if it states a number. A pair is one run.",
    cause="runs",
)
def run_count(summary: Summary[Any, Any]) -> Finding | None:
    if not ISO_SETS_NO_RUN_COUNT.made:
        return declaration.judge_run_count(summary, summary.used, 3)
    return declaration.run_count.examine(summary)


def work_detection_limit(
    sheet: Worksheet, name: str, subject: str, values: Sequence[Expr], kind: kinds.Kind, clause: str
) -> None:
    centre = sheet.step(f"{name}.mean", f"{subject}, mean", "x̄", kind, mean(values, "x"))
    limit = 3 * standard_deviation(values, centre, "(x − x̄)²")
    sheet.step(name, f"{subject}, detection limit", "DL", kind, limit, clause)


@dataclass(frozen=True)
class PairedStatistics:
    """A summary pass over each fraction's result in one `form`, such as its dry concentration."""

    form: str = "concentration"
    deviation_clause: str = "ISO 25597 Formula (10)"
    repeatability_clause: str = "ISO 25597 Formula (11)"
    detection_clause: str = "ISO 25597 §12.6"
    repeatability_departure: str = ""

    def __call__(self, summary: Summary[Any, Any]) -> None:
        for fraction, used in summary.used.items():
            name = f"{fraction}_{self.form}"
            if any(work.run.pair for work in summary.series):
                pairs = [each_run(group, name) for group in side_by_side(used) if len(group) == 2]
                self._work_pairs(summary.worksheet, fraction, [one - other for one, other in pairs])
            if any(work.run.near_zero == "yes" for work in summary.series):
                work_detection_limit(
                    summary.worksheet,
                    f"{fraction}_detection_limit",
                    f"{FRACTIONS[fraction]} near zero",
                    each_run([work for work in used if work.run.near_zero == "yes"], name),
                    FORMS[self.form][1],
                    self.detection_clause,
                )

    def _work_pairs(self, sheet: Worksheet, fraction: str, differences: list[Expr]) -> None:
        def step(
            suffix: str,
            label: str,
            symbol: str,
            definition: Expr,
            clause: str = "ISO 25597 §6.2.4.1",
            kind: kinds.Kind = FORMS[self.form][1],
        ) -> Step:
            label = f"{FRACTIONS[fraction]}, {label}"
            return sheet.step(f"{fraction}_{suffix}", label, symbol, kind, definition, clause)

        pairs = len(differences)
        squares = total([each**2 for each in differences], "(x₁ − x₂)²", needs=_TWO_PAIRS)
        deviation = sqrt(squares / (2 * pairs))
        deviation = step(
            "pair_sd", "paired standard deviation", "sD", deviation, self.deviation_clause
        )
        t = student_t(0.975, pairs - 1) if pairs > 1 else Unknown(_TWO_PAIRS)
        repeatability = t * deviation * sqrt(2)
        step("repeatability", "repeatability", "r", repeatability, self.repeatability_clause)
        if repeatability.known and self.repeatability_departure:
            sheet.departs(self.repeatability_departure)

        bias = mean(differences, "x₁ − x₂", needs=_TWO_PAIRS)
        bias = step("pair_bias", "first train less second", "d̄", bias)
        scatter = standard_deviation(differences, bias, "(x₁ − x₂ − d̄)²")
        scatter = step("pair_scatter", "scatter of the differences", "sd", scatter)
        statistic = abs(bias) * sqrt(pairs) / scatter if pairs > 1 else t
        step("pair_t", "paired t", "|t|", statistic, kind=kinds.NUMBER)
        step("pair_t_critical", "critical t at 95 %", "tcrit", t, kind=kinds.NUMBER)


@rule(
    "Bias between paired trains",
    "ISO 25597 §6.2.4.1",
    "warn",
    "The paired t is under its two-sided critical value at 95 %. Judged when runs are paired.",
)
def pair_bias(summary: Summary[Any, Any]) -> Finding | None:
    sheet = summary.worksheet

    def judge(fraction: str) -> Finding:
        if sheet[f"{fraction}_pair_scatter"].value == 0:
            # With no scatter there is no t. Any difference is then a plain bias.
            bias = sheet[f"{fraction}_pair_bias"]
            return Finding(bias.value == 0, (bias, " in every pair"), ("no difference",))
        critical = sheet[f"{fraction}_pair_t_critical"]
        return within(sheet[f"{fraction}_pair_t"], high=critical, strict=True)

    if not any(work.run.pair for work in summary.series):
        return None
    findings = [(FRACTIONS[fraction], judge(fraction)) for fraction in summary.used]
    return all_of(findings) if findings else lacking(_TWO_PAIRS)
