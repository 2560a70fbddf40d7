from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from methods.schema.containers import STAGES, MediumKind, Stage
from methods.schema.inputs import Choices, When
from methods.schema.weighing import WeighingRule

_MOST_ALIKE = 99
CATCH, CORRECTED_CATCH = "catch", "corrected_catch"


@dataclass(frozen=True)
class Role:
    """A container that a method calls for."""

    key: str
    label: str
    symbol: str
    medium: MediumKind
    # More are taken as `filter_2`, `filter_3` and on, and their gains add.
    repeatable: bool = False
    blank: bool = False
    # One container may serve several runs, as a blank always may. They give it the same `id`.
    pooled: bool = False
    optional: bool = False
    # Weighed before use only, because it ends in another container.
    tare_only: bool = False
    when: When | None = None
    # Where this container is not weighed by the method's usual rules.
    weighing: Mapping[Stage, WeighingRule] | None = field(default=None, hash=False)
    # The inputs of `Sample` that apply: those noted in the field, and those that the lab adds.
    field_inputs: tuple[str, ...] = ()
    lab_inputs: tuple[str, ...] = ()
    # What its `volume` measures, where that is not simply the liquid in it.
    volume_help: str = ""
    # Of a whole catch: the containers whose masses it is the sum of.
    parts: tuple["Role", ...] = ()

    @property
    def stages(self) -> tuple[Stage, ...]:
        return ("tare",) if self.tare_only else STAGES

    @property
    def inputs(self) -> tuple[str, ...]:
        if self.tare_only:
            return (*self.field_inputs, *self.lab_inputs)
        always = ("net",) if self.blank else ("net", "detection_limit")
        return (*self.field_inputs, *self.lab_inputs, *always)

    @property
    def phrase(self) -> str:
        """The label within a sentence. One that begins with an abbreviation keeps its capitals."""
        return self.label[0].lower() + self.label[1:] if self.label[1].islower() else self.label

    @property
    def shared(self) -> bool:
        return self.blank or self.pooled

    def stands_for(self, key: str) -> bool:
        return any(part.matches(key) for part in self.parts)

    def applies(self, choices: Choices) -> bool:
        return self.when is None or self.when.holds(choices)

    def key_for(self, number: int) -> str:
        return self.key if number == 1 else f"{self.key}_{number}"

    def label_for(self, key: str) -> str:
        return self.label + key.removeprefix(self.key).replace("_", " ")

    def matches(self, key: str) -> bool:
        return key in self._keys

    @cached_property
    def _keys(self) -> frozenset[str]:
        return frozenset(map(self.key_for, range(1, (_MOST_ALIKE if self.repeatable else 1) + 1)))

    def skipped(self, held: Collection[str]) -> list[str]:
        """Labels of containers that a later number implies, as `filter_3` implies `filter_2`."""
        last = max((int(key.removeprefix(self.key).lstrip("_") or 1) for key in held), default=1)
        keys = map(self.key_for, range(1, last))
        return [self.label_for(key) for key in keys if key not in held]


def whole_catch(*roles: Role) -> tuple[Role, Role]:
    """One net mass for all of these but the blanks: before, or after, a blank is subtracted."""
    parts = tuple(role for role in roles if not role.blank)
    return (
        Role(CATCH, "Whole catch, before the blank", "mc", "beaker", optional=True, parts=parts),
        Role(
            CORRECTED_CATCH,
            "Whole catch, less the blank",
            "mc",
            "beaker",
            optional=True,
            parts=parts,
        ),
    )
