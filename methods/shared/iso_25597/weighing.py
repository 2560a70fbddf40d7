"""Constant mass, the microbalance's controls, and how long a filter may wait."""

from dataclasses import dataclass, replace
from datetime import timedelta

from methods.equations.expression import fixed
from methods.quantities import kinds
from methods.schema.containers import Container, MediumKind, Stage
from methods.schema.weighing import Controls, HoldTime, Settling, WeighingRule

# §10.2.8, §10.2.9, §6.3.2 and §10.2.7, in that order.
MICROBALANCE = Controls(standard="3 ug", repeat="15 ug", resolution="1 ug", standard_every=10)
HOLD_TIME = HoldTime(
    "ISO 25597 §8.2.2", timedelta(hours=240), if_cold=timedelta(days=30), filters_only=True
)


@dataclass(frozen=True)
class ConstantMass(WeighingRule):
    """The interval is only a "should": the lab is told to wait, but an early weighing counts."""

    def judge(self, container: Container, stage: Stage, medium: MediumKind) -> Settling:
        at_any_time = replace(self, interval=timedelta(0))
        settling = WeighingRule.judge(at_any_time, container, stage, medium)
        return replace(settling, weigh_from=super().judge(container, stage, medium).weigh_from)


_TARE = ConstantMass(
    clause="ISO 25597 §9.5",
    summary="Two weighings in a row differ by at most 0.5 mg.",
    tolerance=fixed("0.5 mg", kinds.CATCH),
    interval=timedelta(hours=6),
    desiccation=timedelta(hours=24),
)


CONSTANT_MASS: dict[Stage, WeighingRule] = {
    "tare": _TARE,
    "final": replace(
        _TARE,
        summary="Two weighings in a row differ by at most 0.5 mg or 1 % of the gain, whichever is "
        "greater.",
        share_of_gain=fixed("1 %", kinds.PERCENT),
    ),
}
