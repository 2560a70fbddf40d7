"""When a weight counts: ISO 25597 §8.2 and §9.9, and the protocol's weighing procedures."""

from dataclasses import dataclass, replace
from datetime import timedelta

from methods.equations.expression import Constant, fixed
from methods.published.dilution import measures
from methods.quantities import kinds
from methods.quantities.numbers import trimmed
from methods.schema.containers import STAGES, Container, MediumKind, Stage
from methods.schema.weighing import Settling, WeighingRule, span
from methods.shared.iso_25597.weighing import CONSTANT_MASS, MICROBALANCE

_NO_TIME = timedelta(0)
_NO_MASS = fixed("0 mg", kinds.CATCH)


@dataclass(frozen=True, kw_only=True)
class Conditioned(WeighingRule):
    """One weighing is enough, once the medium has stood for `desiccation` in the weighing room."""

    tolerance: Constant = _NO_MASS
    interval: timedelta = _NO_TIME
    desiccation: timedelta = _NO_TIME
    longest: timedelta = timedelta.max

    def judge(self, container: Container, stage: Stage, medium: MediumKind) -> Settling:
        series, drying = container.series(stage), container.drying(stage)
        ready = self.ready_at(drying, medium)
        if not series:
            return Settling(None, "Not weighed yet.", ready)
        if not self.desiccation:
            return Settling(True, "One weighing is enough.")
        if drying.desiccated_from is None or series[-1].at is None:
            return Settling(None, "The times of conditioning and weighing are not both given.")
        stood = max(series[-1].at - drying.desiccated_from, _NO_TIME)
        said = f"Conditioned for {span(stood)}"
        if stood < self.desiccation:
            return Settling(False, f"{said}; {span(self.desiccation)} is needed.", ready)
        if stood > self.longest:
            return Settling(False, f"{said}; {span(self.longest)} is the most allowed.")
        return Settling(True, f"{said}.")


@dataclass(frozen=True, kw_only=True)
class ConditionedUntilSteady(Conditioned):
    """The last two weighings must also differ by less than `tolerance`."""

    def judge(self, container: Container, stage: Stage, medium: MediumKind) -> Settling:
        conditioning, series = super().judge(container, stage, medium), container.series(stage)
        if not series or conditioning.constant is False:
            return conditioning
        if len(series) == 1:
            return Settling(None, "Weighed once; a second weighing must agree.")
        change = abs(series[-1].mass - series[-2].mass)
        unit = measures.MICROGRAMS.unit("metric")
        seen, limit = (trimmed(unit.from_si(m.value or 0.0), 4) for m in (change, self.tolerance))
        said = f"The last two weighings differ by {seen} µg (limit: under {limit} µg)."
        if not self.tolerance.exceeds(change):
            return Settling(False, said)
        return replace(conditioning, reason=f"{conditioning.reason} {said}")


_DAY = timedelta(hours=24)

ISO_FILTER: dict[Stage, WeighingRule] = {
    "tare": ConditionedUntilSteady(
        "ISO 25597 §8.2.1",
        "A filter is conditioned for 24 h, and until two weighings differ by under 6 µg.",
        tolerance=fixed("6 µg", measures.MICROGRAMS),
        desiccation=_DAY,
        controls=MICROBALANCE,
    ),
    "final": Conditioned(
        "ISO 25597 §8.2.2",
        "A filter is conditioned for at least 24 h.",
        desiccation=_DAY,
        controls=MICROBALANCE,
    ),
}
ISO_RINSE: dict[Stage, WeighingRule] = {
    "tare": Conditioned("ISO 25597 §9.9", "A beaker is tared once."),
    "final": replace(
        CONSTANT_MASS["final"],
        clause="ISO 25597 §9.9",
        summary="Two weighings of a rinse differ by at most 0.5 mg or 1 % of the gain, whichever "
        "is greater.",
    ),
}

# These stay in the weighing room, and so are never conditioned anew.
KEPT_IN_THE_ROOM: dict[Stage, WeighingRule] = dict.fromkeys(
    STAGES,
    Conditioned(
        "ISO 25597 §8.2.3.1 and §10.2.11", "One weighing is enough.", controls=MICROBALANCE
    ),
)

PROTOCOL_WEIGHING = "Dilution protocol, Weighing Procedures"
# The protocol sets the resolution alone. For want of its own, the other limits are ISO's.
_PROTOCOL_BALANCE = replace(MICROBALANCE, standard_every=None)
PROTOCOL_FILTER: dict[Stage, WeighingRule] = dict.fromkeys(
    STAGES,
    Conditioned(
        PROTOCOL_WEIGHING,
        "A filter is conditioned for 1 to 80 h.",
        desiccation=timedelta(hours=1),
        longest=timedelta(hours=80),
        controls=_PROTOCOL_BALANCE,
    ),
)
PROTOCOL_RINSE: dict[Stage, WeighingRule] = dict.fromkeys(
    STAGES, Conditioned(PROTOCOL_WEIGHING, "A beaker is weighed once.")
)
