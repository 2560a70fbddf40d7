"""Constant weight and the reference jar: Method G §4.1 and §5.3, Method H §5.1 and §5.4."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from methods.equations.expression import Expr, fixed
from methods.quantities import kinds
from methods.schema.containers import STAGES, Container, MediumKind, Stage, Weighing
from methods.schema.weighing import Settling, WeighingRule

_HALF_A_MILLIGRAM = fixed("0.5 mg", kinds.CATCH)
_SIX_HOURS, _A_DAY = timedelta(hours=6), timedelta(hours=24)
_ATTEMPTS_BEFORE_TITRATION = 4


def reference_jars(weighings: Sequence[Weighing]) -> list[str]:
    return list(dict.fromkeys(each.reference_id for each in weighings if each.reference_id))


def share_a_reference(weighings: Sequence[Weighing]) -> bool:
    read = all(each.reference_mass.known for each in weighings)
    return read and len(reference_jars(weighings)) <= 1


def comparable_masses(weighings: Sequence[Weighing]) -> list[Expr]:
    """Referenced all together or not at all, since a mixture is out by a whole jar's weight."""
    if share_a_reference(weighings):
        return [each.mass - each.reference_mass for each in weighings]
    return [each.mass for each in weighings]


def last_weighings(container: Container) -> list[Weighing]:
    """The tare and the final weighing that give the gain, as far as they have been made."""
    return [*container.tare[-1:], *container.final[-1:]]


@dataclass(frozen=True)
class EpsRule(WeighingRule):
    """A `strict` rule is not met by two weighings that differ by exactly the tolerance."""

    strict: bool = True

    def judge(self, container: Container, stage: Stage, medium: MediumKind) -> Settling:
        settling = super().judge(container, stage, medium)
        match container.series(stage):
            case [*_, previous, last] if self.strict and (
                abs(last.mass - previous.mass).equals(self.tolerance)
            ):
                reason = "The last two weighings differ by exactly the limit; it must be less."
                return Settling(False, reason, self._next_after(last))
        return settling

    def _next_after(self, weighing: Weighing) -> datetime | None:
        return weighing.at + self.interval if weighing.at else None


@dataclass(frozen=True)
class JarRule(EpsRule):
    """A jar is weighed against an empty one, which the air buoys up just as much."""

    def weight(self, container: Container, stage: Stage) -> Expr:
        ends = last_weighings(container)
        if len(ends) < len(STAGES):
            return container.weight(stage)
        return comparable_masses(ends)[STAGES.index(stage)]

    def judge(self, container: Container, stage: Stage, medium: MediumKind) -> Settling:
        pair = container.series(stage)[-2:]
        if not any(each.reference_mass.known for each in pair):
            return super().judge(container, stage, medium)
        if not share_a_reference(pair):
            reason = "The last two weighings were not both made against one reference jar."
            return Settling(None, reason, self._next_after(pair[-1]))
        referenced = [
            each.model_copy(update={"mass": mass})
            for each, mass in zip(pair, comparable_masses(pair), strict=True)
        ]
        return super().judge(container.model_copy(update={stage: referenced}), stage, medium)


@dataclass(frozen=True)
class InorganicRule(JarRule):
    """Sulfuric acid takes up water, so a residue that holds it may never settle."""

    def needs_titration(self, container: Container) -> bool:
        """Whether the first four weighings have been made, and none gave a constant weight."""
        if len(container.final) < _ATTEMPTS_BEFORE_TITRATION:
            return False
        judge = super().judge
        attempts = (
            container.model_copy(update={"final": container.final[: made + 1]})
            for made in range(1, _ATTEMPTS_BEFORE_TITRATION)
        )
        return all(judge(each, "final", "jar").constant is False for each in attempts)

    def judge(self, container: Container, stage: Stage, medium: MediumKind) -> Settling:
        settling = super().judge(container, stage, medium)
        if settling.constant is False and self.needs_titration(container):
            advice = "Four weighings did not settle: titrate the residue, if that is not yet done."
            return replace(settling, reason=f"{settling.reason} {advice}")
        return settling


_UNDER = "Two weighings at least 6 h apart differ by less than 0.5 mg"
_REFERENCED = "each less the reference jar where one was weighed"

FILTER_RULES: dict[Stage, WeighingRule] = {
    "tare": EpsRule("Method G §4.1", f"{_UNDER}.", _HALF_A_MILLIGRAM, _SIX_HOURS, _A_DAY),
    "final": EpsRule("Method G §5.3", f"{_UNDER}.", _HALF_A_MILLIGRAM, _SIX_HOURS, _A_DAY),
}

JAR_TARE = JarRule(
    clause="Method H §5.1",
    summary=f"Two weighings at least 6 h apart differ by at most 0.5 mg, {_REFERENCED}.",
    tolerance=_HALF_A_MILLIGRAM,
    interval=_SIX_HOURS,
    desiccation=_SIX_HOURS,
    strict=False,
)
_RESIDUE = JarRule(
    clause="Method G §5.3 and H §5.4",
    summary=f"{_UNDER}, {_REFERENCED}.",
    tolerance=_HALF_A_MILLIGRAM,
    interval=_SIX_HOURS,
    desiccation=_A_DAY,
)
INORGANIC_RESIDUE = InorganicRule(
    clause="Method H §5.4",
    summary=f"{_RESIDUE.summary} A residue that is not constant by its fourth weighing is "
    "titrated, dried and weighed again.",
    tolerance=_HALF_A_MILLIGRAM,
    interval=_SIX_HOURS,
    desiccation=_A_DAY,
)

JAR_RULES: dict[Stage, WeighingRule] = {"tare": JAR_TARE, "final": _RESIDUE}
INORGANIC_RULES: dict[Stage, WeighingRule] = {"tare": JAR_TARE, "final": INORGANIC_RESIDUE}
