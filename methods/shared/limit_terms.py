"""Putting a result in the terms of a limit: over a year or a day, and to its figures."""

from typing import Literal

from methods.equations.expression import Expr, Measured, NumberIn, Reading, Term, round_to
from methods.framework.corrections import OPERATING_HOURS
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.quantities.units import parse_unit, period_of, si
from methods.schema.permit import Limit, Permit

Period = Literal["", "day", "year", "other"]


def period_in(allowed: Reading) -> Period:
    """Empty for a limit that is no mass rate, or is one over an hour or less."""
    if allowed.typed is None or not kinds.MASS_RATE.accepts(allowed.typed.unit):
        return ""
    length = parse_unit(period_of(allowed.typed.unit_text)).scale
    if length <= si("1 h"):
        return ""
    if length == si("24 h"):
        return "day"
    return "year" if si("365 d") <= length <= si("366 d") and OPERATING_HOURS.made else "other"


def operating_hours(allowed: Reading, permit: Permit) -> Term | None:
    return {"day": permit.daily_hours, "year": permit.yearly_hours}.get(period_in(allowed))


def over_period(rate: Term, allowed: Reading, permit: Permit) -> Expr:
    """What a source emits at `rate` in the year or day of a limit. For any other, `rate` itself."""
    hours = operating_hours(allowed, permit)
    if hours is None or allowed.typed is None:
        return rate
    unit = allowed.typed.unit_text
    mass = "lb" if unit.lower().startswith(("lb", "ton/", "tons/", "tpy")) else "kg"
    emitted = NumberIn(rate, f"{mass}/h") * NumberIn(hours, "h")
    return Measured(emitted, f"{mass}/{period_of(unit)}")


def as_rounded(amount: Term, limit: Limit) -> Expr:
    if limit.figures is None or limit.value.typed is None:
        return amount
    unit = limit.value.typed.unit_text
    return Measured(round_to(NumberIn(amount, unit), limit.figures), unit)


def kind_of(allowed: Reading) -> Kind:
    """A kind that is always shown in the limit's own unit."""
    assert allowed.typed is not None
    return Kind(allowed.kind.name, allowed.typed.unit_text, allowed.typed.unit_text)
