"""What a method must state for the rest of Fluebook to offer it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property
from typing import Any, Generic, TypeVar

from methods.equations.expression import Expr, Step, Unknown, count, fixed
from methods.equations.worksheet import Worksheet
from methods.framework.checks import Finding, Rule, rule, within
from methods.framework.corrections import RUNS_COUNTED_BY_LIMIT
from methods.framework.instruments import Instruments
from methods.framework.reporting import Content
from methods.framework.scheme import Scheme, always
from methods.physics.gas import Conditions
from methods.quantities import kinds
from methods.schema.containers import Container, MediumKind, Stage
from methods.schema.inputs import Choices
from methods.schema.results import FRACTIONS, LIMITABLE, SUBJECTS, fraction_named, parts_of
from methods.schema.roles import Role
from methods.schema.testfile import Plan, Run, TestFile
from methods.schema.weighing import HALF_A_YEAR, HoldTime, WeighingRule, gain_by

FileT = TypeVar("FileT", bound=TestFile[Any], covariant=True)
RunT = TypeVar("RunT", bound=Run, covariant=True)

_ATMOSPHERE = fixed("101.325 kPa", kinds.PRESSURE, "Pstd", "Standard pressure")


@dataclass(frozen=True, eq=False)
class WorkedRun(Generic[FileT, RunT]):
    """A run with its worksheet, as equations and checks get it. `series` is all the test's runs."""

    method: "Method"
    test: FileT
    run: RunT
    worksheet: Worksheet
    series: Sequence["WorkedRun[FileT, RunT]"]

    @cached_property
    def reference(self) -> Conditions:
        return self.method.reference_for(self.test)

    @cached_property
    def roles(self) -> list[Role]:
        return self.method.roles_for(self.test.choices)

    @property
    def roles_with_whole(self) -> list[Role]:
        """With that of the whole catch, if the run has one."""
        return [*self.roles, *filter(None, [self.run.whole])]

    def __getitem__(self, name: str) -> Step:
        return self.worksheet[name]

    def measures(self, fraction: str) -> list[Step]:
        names = (f"{fraction}_concentration", f"{fraction}_concentration_wet", fraction)
        return [self.worksheet[name] for name in names if name in self.worksheet]

    def lacks_result(self, fraction: str) -> bool:
        """False for a fraction that the run does not measure."""
        steps = self.measures(fraction)
        return bool(steps) and not any(step.known for step in steps)


AnyWorkedRun = WorkedRun[TestFile[Any], Run]


@dataclass(frozen=True)
class Summary(Generic[FileT, RunT]):
    """The test once its runs are checked. `used` has the runs that count, by fraction."""

    method: "Method"
    test: FileT
    series: Sequence[WorkedRun[FileT, RunT]]
    used: Mapping[str, Sequence[WorkedRun[FileT, RunT]]]
    worksheet: Worksheet

    @property
    def runs_needed(self) -> int:
        """Zero if neither the test nor its method sets a number."""
        return int(self.test.permit.runs.value or self.method.runs_needed)

    def runs_counted(self, fraction: str) -> int:
        return self.method.count_runs(self.used.get(fraction, ()))


def judge_run_count(summary: Summary[Any, Any], fractions: Iterable[str], needed: int) -> Finding:
    """Judges the number of runs for the fractions that have limits. For others it only warns."""
    limited = {fraction_named(limit.result) for limit in summary.test.limits} & set(summary.used)
    if not RUNS_COUNTED_BY_LIMIT.made:
        limited = set()
    fractions = list(fractions)
    limited_here = (
        each for each in summary.used if each in limited and {each, *parts_of(each)} & {*fractions}
    )
    judged = list(limited_here) or fractions
    fraction = min(judged, key=summary.runs_counted)
    finding = within(count(summary.runs_counted(fraction)), low=count(needed)).if_unmet(
        f"Too few runs count towards the average of {SUBJECTS[fraction]}."
    )
    return replace(finding, only_warn=bool(limited) and fraction not in limited)


@rule(
    "Number of runs",
    "40 CFR 60.8(f)",
    "fail",
    "Three runs count for each limit, unless the test states another number. Fewer need approval.",
    cause="runs",
)
def run_count(summary: Summary[Any, Any]) -> Finding | None:
    needed = summary.runs_needed
    return judge_run_count(summary, summary.used, needed) if needed else None


own_run_count = run_count.under(
    "The test's plan", requirement="As many runs count as the test states, if it states a number."
)


def each_run(used: Sequence[WorkedRun[Any, Any]], name: str) -> list[Expr]:
    return [
        work.worksheet.steps.get(name) or Unknown(f"This result for run {work.run.id}")
        for work in used
    ]


@dataclass(frozen=True, kw_only=True)
class Method:
    id: str
    title: str
    family: str
    citation: str
    summary: str
    file: type[TestFile[Any]]
    plan: type[Plan]
    run: type[Run]
    reference_temperature: str
    # Every fraction that it can give; a new one is made by `declare_fraction`.
    fractions: tuple[str, ...]
    weighing: Mapping[Stage, WeighingRule]
    # Each pass is made over every run before the next begins, so a later one can use the series.
    passes: Sequence[Callable[[WorkedRun[Any, Any]], None]]
    rules: Sequence[Rule[WorkedRun[Any, Any]]]
    # Step names under their headings, for the results table. A name may hold `*`.
    results: Mapping[str, Sequence[str]]
    # Steps named `points.<index>.<name>`, and their column headings.
    point_results: Mapping[str, str] = field(default_factory=dict)
    # This method's own clause for a step that a shared equation works, by the step's name.
    clauses: Mapping[str, str] = field(default_factory=dict)
    # How a test is planned and guided, given its options. None if it has no planner.
    scheme: Callable[[Choices], Scheme | None] = field(default=always(None))
    instruments: Instruments = field(default_factory=Instruments)
    hold_time: HoldTime | None = None
    # How long its check of the balance lets a calibration stand. None if it sets no term.
    calibration_life: timedelta | None = HALF_A_YEAR
    # If set, the reason why this method's average cannot be judged against a limit.
    no_verdict: str = ""
    # This method's own names for fractions, such as "Nonsulfate PM" for `pm`.
    fraction_names: Mapping[str, str] = field(default_factory=dict)
    takes_back_half: bool = False
    # The independent values of a result, which its average and spread are taken over.
    observations: Callable[[Sequence[WorkedRun[Any, Any]], str], list[Expr]] = each_run
    # A result's average over some runs, where that is not the mean of its observations.
    weighted_mean: Callable[[Sequence[WorkedRun[Any, Any]], str], Expr | None] | None = None
    # How many runs a verdict needs by default, and how to count them (a pair is one run).
    runs_needed: int = 3
    count_runs: Callable[[Sequence[WorkedRun[Any, Any]]], int] = len
    # These run before averaging. An average that one of them works is not worked again.
    summary_passes: Sequence[Callable[[Summary[Any, Any]], None]] = ()
    summary_rules: Sequence[Rule[Summary[Any, Any]]] = (run_count,)
    summary_results: Sequence[str] = ()
    # What its own text asks a report to contain.
    reporting: Sequence[Content] = ()

    @property
    def roles(self) -> tuple[Role, ...]:
        return self.run.roles

    @property
    def limitable(self) -> list[str]:
        shown = {name for names in self.results.values() for name in names}
        return [name for name in LIMITABLE if name in shown]

    def label_of(self, result: str) -> str:
        label = LIMITABLE[result][0]
        for fraction, name in self.fraction_names.items():
            if result.startswith(f"{fraction}_"):
                return label.replace(FRACTIONS[fraction], name)
        return label

    def roles_for(self, choices: Choices) -> list[Role]:
        return [role for role in self.roles if role.applies(choices)]

    def role(self, key: str) -> Role:
        return next(role for role in (*self.roles, *self.run.wholes) if role.matches(key))

    def weighing_of(self, role: Role) -> Mapping[Stage, WeighingRule]:
        return role.weighing or self.weighing

    def weighing_of_unused(self, medium: MediumKind) -> Mapping[Stage, WeighingRule]:
        roles = (role for role in self.roles if role.medium == medium)
        return next(map(self.weighing_of, roles), self.weighing)

    def gain(self, role: Role, container: Container) -> Expr:
        return gain_by(self.weighing_of(role), container)

    def reference_for(self, plan: Plan) -> Conditions:
        label = f"Standard temperature of {self.title}"
        usual = fixed(self.reference_temperature, kinds.TEMPERATURE, "Tstd", label)
        return Conditions(
            plan.reference.temperature.otherwise(usual),
            plan.reference.pressure.otherwise(_ATMOSPHERE),
        )
