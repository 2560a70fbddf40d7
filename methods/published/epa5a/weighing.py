"""Oil keeps evaporating, so Method 5A has a looser constant weight and takes a mean."""

from dataclasses import replace
from datetime import timedelta

from methods.equations.expression import Expr, fixed, greatest, mean
from methods.published.epa5 import weighing
from methods.quantities import kinds
from methods.schema.containers import Container, MediumKind, Stage
from methods.schema.weighing import Settling, WeighingRule

_A_DAY = timedelta(hours=24)


class MeanOfLastTwo(WeighingRule):
    def weight(self, container: Container, stage: Stage) -> Expr:
        masses = [weighing.mass for weighing in container.series(stage)[-2:]]
        return mean(masses, needs=f"A {stage} weighing")

    def _allowed(self, container: Container, stage: Stage) -> Expr:
        """How far two weighings may differ. The percentage is of the mean net weight."""
        net = self.weight(container, stage) - container.weight("tare")
        if self.share_of_gain is not None and net.known:
            return greatest(self.tolerance, self.share_of_gain * net)
        return self.tolerance


class WeighedOnce(WeighingRule):
    def judge(self, container: Container, stage: Stage, medium: MediumKind) -> Settling:
        if container.series(stage):
            return Settling(True, "One weighing is enough.")
        return super().judge(container, stage, medium)


_FINAL = MeanOfLastTwo(
    clause="Method 5A §11.1",
    summary="Two weighings at least 24 h apart differ by at most 2 mg or 10 % of the net weight, "
    "whichever is greater. Their mean is the final weight. The water phase is weighed once.",
    tolerance=fixed("2 mg", kinds.CATCH),
    share_of_gain=fixed("10 %", kinds.PERCENT),
    interval=_A_DAY,
    desiccation=_A_DAY,
)

RULES: dict[Stage, WeighingRule] = {
    "tare": replace(weighing.RULES["tare"], clause="Method 5A §8.1.2 and Method 5 §8.1.3"),
    "final": _FINAL,
}
WATER_PHASE_RULES: dict[Stage, WeighingRule] = RULES | {
    "final": WeighedOnce(
        clause="Method 5A §11.1.2.2",
        summary="One weighing, after 24 h in the desiccator.",
        tolerance=_FINAL.tolerance,
        interval=_A_DAY,
        desiccation=_A_DAY,
    )
}
