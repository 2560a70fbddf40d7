"""What a method must state for the rest of Fluebook to offer it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from fluebook.methods import kinds
from fluebook.methods.checks import Rule
from fluebook.methods.containers import Role, Stage
from fluebook.methods.expression import Step, fixed
from fluebook.methods.physics.gas import Conditions
from fluebook.methods.testfile import Plan, Run, TestFile
from fluebook.methods.weighing import WeighingRule
from fluebook.methods.worksheet import Worksheet

FileT = TypeVar("FileT", bound=TestFile[Any], covariant=True)
RunT = TypeVar("RunT", bound=Run, covariant=True)

_ATMOSPHERE = fixed("101.325 kPa", kinds.PRESSURE, "Pstd", "Standard pressure")


@dataclass(frozen=True)
class Work(Generic[FileT, RunT]):
    """One run on the desk: what equations and checks are given. `series` is all the test's runs."""

    method: "Method"
    test: FileT
    run: RunT
    sheet: Worksheet
    series: Sequence["Work[FileT, RunT]"]

    @property
    def reference(self) -> Conditions:
        return self.method.reference_for(self.test)

    def __getitem__(self, name: str) -> Step:
        return self.sheet[name]


@dataclass(frozen=True)
class Method:
    id: str
    title: str
    citation: str
    summary: str
    file: type[TestFile[Any]]
    plan: type[Plan]
    run: type[Run]
    reference_temperature: str
    fractions: tuple[str, ...]
    weighing: Mapping[Stage, WeighingRule]
    # Each pass is made over every run before the next begins, so a later one can use the series.
    passes: Sequence[Callable[[Work[Any, Any]], None]]
    rules: Sequence[Rule[Work[Any, Any]]]
    # Step names under their headings, for the results table; and step names of each point.
    results: Mapping[str, Sequence[str]]
    point_results: Mapping[str, str]

    @property
    def roles(self) -> tuple[Role, ...]:
        return self.run.roles

    def role(self, key: str) -> Role:
        return next(role for role in self.roles if role.matches(key))

    def reference_for(self, plan: Plan) -> Conditions:
        label = f"Standard temperature of {self.title}"
        usual = fixed(self.reference_temperature, kinds.TEMPERATURE, "Tstd", label)
        return Conditions(
            plan.reference.temperature.otherwise(usual),
            plan.reference.pressure.otherwise(_ATMOSPHERE),
        )
