"""A fault in one part of the train voids only the fractions that are weighed from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from methods.framework.checks import Finding, Rule
from methods.framework.declaration import AnyWorkedRun, WorkedRun
from methods.schema.roles import Role


@dataclass(frozen=True, eq=False)
class _Narrowed(WorkedRun[Any, Any]):
    keys: frozenset[str]

    @property
    def roles(self) -> list[Role]:
        return [role for role in super().roles if role.key in self.keys]


def only(work: AnyWorkedRun, roles: Sequence[Role]) -> AnyWorkedRun:
    """The run as a check sees it when the method has just these containers."""
    keys = frozenset(role.key for role in roles)
    return _Narrowed(work.method, work.test, work.run, work.worksheet, work.series, keys)


@dataclass(frozen=True)
class Part:
    name: str
    id_suffix: str
    roles: tuple[Role, ...]
    fractions: tuple[str, ...]

    def judged_by(self, rule: Rule[AnyWorkedRun]) -> Rule[AnyWorkedRun]:
        def examine(work: AnyWorkedRun) -> Finding | None:
            return rule.examine(only(work, self.roles))

        return replace(
            rule,
            id=rule.id + self.id_suffix,
            title=f"{rule.title}, {self.name}",
            fractions=self.fractions,
            examine=examine,
        )
