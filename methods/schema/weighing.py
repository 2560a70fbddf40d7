"""Constant weight: whether a series of weighings has settled, and if not, why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from fractions import Fraction

from methods.equations.expression import Constant, Expr, fixed, greatest
from methods.quantities import kinds
from methods.quantities.numbers import rounded_apart, trimmed
from methods.schema.containers import Container, Drying, MediumKind, Stage

_COLD = fixed("4 degC", kinds.TEMPERATURE)


@dataclass(frozen=True)
class OvenRoute:
    """Drying after which one weighing of a filter is enough."""

    temperature: tuple[Constant, Constant]
    time: tuple[Constant, Constant]
    cooling: timedelta

    def followed(self, drying: Drying) -> bool:
        return all(
            reading.known and not low.exceeds(reading) and not reading.exceeds(high)
            for reading, (low, high) in (
                (drying.oven_temperature, self.temperature),
                (drying.oven_time, self.time),
            )
        )


@dataclass(frozen=True)
class Controls:
    """How closely the bench's controls must agree, and how finely it must weigh."""

    standard: str
    repeat: str
    resolution: str
    standard_every: int | None = None


# Method 5 §10.8 sets the standard's limit. It has no replicates, so they take constant weight's.
USUAL_CONTROLS = Controls(standard="0.5 mg", repeat="0.5 mg", resolution="0.1 mg")
HALF_A_YEAR = timedelta(days=184)


@dataclass(frozen=True)
class HoldTime:
    """From the end of sampling to the last weighing. Some methods allow longer if kept cold."""

    clause: str
    usual: timedelta
    if_cold: timedelta | None = None
    filters_only: bool = False

    def covers(self, medium: MediumKind) -> bool:
        return medium == "filter" or not self.filters_only

    def allowed(self, temperatures: Sequence[Expr]) -> timedelta:
        cold = temperatures and all(each.known and not each.exceeds(_COLD) for each in temperatures)
        return self.if_cold if cold and self.if_cold else self.usual


@dataclass(frozen=True)
class Settling:
    """`constant` is None while there is too little to judge by."""

    constant: bool | None
    reason: str
    weigh_from: datetime | None = None


@dataclass(frozen=True)
class WeighingRule:
    """A constant-weight rule like Method 5's. Other methods override `judge` or `weight`."""

    clause: str
    summary: str
    tolerance: Constant
    interval: timedelta
    desiccation: timedelta
    share_of_gain: Constant | None = None
    oven: OvenRoute | None = None
    controls: Controls = field(default=USUAL_CONTROLS, kw_only=True)

    def weight(self, container: Container, stage: Stage) -> Expr:
        return container.weight(stage)

    def oven_dried(self, drying: Drying, medium: MediumKind) -> bool:
        return medium == "filter" and self.oven is not None and self.oven.followed(drying)

    def ready_at(self, drying: Drying, medium: MediumKind) -> datetime | None:
        """When desiccation is long enough for a first weighing."""
        if drying.desiccated_from is None:
            return None
        if self.oven and self.oven_dried(drying, medium):
            return drying.desiccated_from + self.oven.cooling
        return drying.desiccated_from + self.desiccation

    def judge(self, container: Container, stage: Stage, medium: MediumKind) -> Settling:
        """The last two weighings decide, so a later drift undoes an earlier agreement."""
        series, drying = container.series(stage), container.drying(stage)
        if not series:
            return Settling(None, "Not weighed yet.", self.ready_at(drying, medium))
        last = series[-1]
        again = last.at + self.interval if last.at else None
        if len(series) == 1:
            if self.oven_dried(drying, medium):
                return Settling(True, "Oven dried, so one weighing is enough.")
            return Settling(None, "Weighed once; a second weighing must agree.", again)

        previous = series[-2]
        change, allowed = abs(last.mass - previous.mass), self._allowed(container, stage)
        comparison = _milligrams(change, allowed)
        if change.exceeds(allowed):
            if self.share_of_gain is not None and not container.weight("tare").known:
                reason = "The last two weighings differ, and their limit depends on the tare."
                return Settling(None, reason, again)
            return Settling(False, f"The last two weighings differ by {comparison}.", again)
        if self.oven_dried(drying, medium):
            return Settling(True, f"Oven dried; the last two weighings differ by {comparison}.")
        if last.at is None or previous.at is None:
            return Settling(None, "The last two weighings agree, but their times are not given.")
        gap = last.at - previous.at
        if gap < self.interval:
            reason = (
                f"The last two weighings are {span(gap)} apart; {span(self.interval)} is needed."
            )
            return Settling(False, reason, again)
        return Settling(True, f"The last two weighings, {span(gap)} apart, differ by {comparison}.")

    def _allowed(self, container: Container, stage: Stage) -> Expr:
        gain = self.weight(container, stage) - container.weight("tare")
        if self.share_of_gain is None or not gain.known:
            return self.tolerance
        return greatest(self.tolerance, self.share_of_gain * gain)


def gain_by(rules: Mapping[Stage, WeighingRule], container: Container) -> Expr:
    if container.net.known:
        return container.net
    return rules["final"].weight(container, "final") - rules["tare"].weight(container, "tare")


def _milligrams(change: Expr, allowed: Expr) -> str:
    unit = kinds.CATCH.unit("metric")
    seen, limit = (unit.from_si(each.value or Fraction(0)) for each in (change, allowed))
    return f"{rounded_apart(seen, [limit], decimals=1)} mg (limit {trimmed(limit, 4)} mg)"


def span(duration: timedelta) -> str:
    hours, minutes = divmod(int(duration.total_seconds() // 60), 60)
    return f"{hours} h {minutes} min" if minutes else f"{hours} h"
