"""The sorts of input that a method can declare. Parser, forms, report and docs all read these."""

import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from pydantic_core import core_schema

from methods.equations.expression import Reading
from methods.quantities.kinds import Kind, System
from methods.quantities.numbers import Number, trimmed
from methods.quantities.units import Dimension, Quantity, pretty_unit
from methods.schema.errors import excerpt

Bounds = tuple[str | None, str | None]
_Range = tuple[Number | None, Number | None]

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")


Choices = Mapping[str, object]


class When:
    """Holds when a test's option has one of these values. None stands for an option left empty."""

    def __init__(self, option: str, *values: str | None) -> None:
        self.option, self.values = option, values

    def holds(self, choices: Choices) -> bool:
        return choices.get(self.option) in self.values

    def __str__(self) -> str:
        return f"options.{self.option} is {' or '.join(each or 'empty' for each in self.values)}"


@dataclass(frozen=True)
class Headings:
    """A column's heading for each value of a choice beside its table. "" is for none chosen."""

    choice: str
    texts: Mapping[str, str] = field(hash=False)


@dataclass(frozen=True)
class Input:
    label: str
    _: KW_ONLY
    help: str = ""
    required: bool = False
    # Kept in a column or table of its own by the application, and so left out of generated forms.
    managed: bool = False
    # Usually the same from run to run, so a new run's form starts with the last run's value.
    carried: bool = False
    # Shown after the inputs that a subclass adds.
    last: bool = False
    # Offered on a run's form only when this holds.
    when: When | None = None
    headings: Headings | None = None

    def heading(self, beside: Mapping[str, object]) -> str:
        """Its heading as a column. `beside` has the values of the section that holds the table."""
        if self.headings is None:
            return self.label
        return self.headings.texts.get(str(beside.get(self.headings.choice) or ""), self.label)


@dataclass(frozen=True)
class Scalar(Input):
    def parse(self, raw: object) -> Any:
        if raw is None and self.required:
            raise ValueError(f"{self.label} is required.")
        return self.absent() if raw is None else self.read(raw)

    def absent(self) -> Any:
        return None

    def read(self, raw: object) -> Any:
        raise NotImplementedError

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)


class _Accepted(NamedTuple):
    kind: Kind
    possible: _Range
    likely: _Range


@dataclass(frozen=True)
class Measure(Scalar):
    """A number with its unit. Outside `possible` it is refused; outside `likely`, doubted."""

    symbol: str
    kind: Kind
    possible: Bounds = (None, None)
    likely: Bounds = (None, None)
    other_kinds: tuple[Kind, ...] = ()
    # A laboratory's result, which it may give as “<0.1 mg”.
    reported: bool = False

    def quantity(self, text: str, default_unit: str = "") -> Quantity:
        return (Quantity.parse_reported if self.reported else Quantity.parse)(text, default_unit)

    def absent(self) -> Reading:
        return Reading(None, self.kind, self.symbol, self.label)

    def read(self, raw: object) -> Reading:
        if isinstance(raw, bool) or not isinstance(raw, str | int | float | Decimal):
            raise ValueError(f"Expected a {self.kind.name}, such as “{self._example()}”.")
        typed = self.quantity(str(raw))
        if typed.less_than and typed.number <= 0:
            raise ValueError(f"A detection limit is above zero; this is {typed.pretty}.")
        if (accepted := self._accepted.get(typed.unit.dimension)) is None:
            raise ValueError(self._wrong_unit(typed))
        if breach := _breach(typed, accepted.possible):
            side, bound = breach
            rule = "be negative" if (side, bound[:2]) == ("below", "0 ") else f"be {side} {bound}"
            raise ValueError(f"{self.label} cannot {rule}; this is {typed.pretty}.")
        return Reading(typed, accepted.kind, self.symbol, self.label)

    def doubt(self, reading: Reading) -> str | None:
        typed = reading.typed
        if typed is None or (accepted := self._accepted.get(typed.unit.dimension)) is None:
            return None
        if breach := _breach(typed, accepted.likely):
            side, bound = breach
            return (
                f"{self.label} of {typed.pretty} is unusual ({side} {bound}). "
                "Check the number and its unit."
            )
        return None

    def unit_choices(self, system: System) -> list[str]:
        kinds = (self.kind, *self.other_kinds)
        return list(dict.fromkeys(unit for kind in kinds for unit in kind.choices(system)))

    def _example(self) -> str:
        return f"1.5 {self.kind.metric}".strip()

    @cached_property
    def _accepted(self) -> dict[Dimension, _Accepted]:
        """The kind that accepts a unit. Where two kinds have one dimension, it is the first."""
        found: dict[Dimension, _Accepted] = {}
        for kind in (self.kind, *self.other_kinds):
            dimension = kind.unit("metric").dimension
            ranges = _in_si(self.possible, dimension), _in_si(self.likely, dimension)
            found.setdefault(dimension, _Accepted(kind, *ranges))
        return found

    def _wrong_unit(self, typed: Quantity) -> str:
        if not self.kind.metric:
            return f"{self.label} is a plain number, with no unit."
        units = ", ".join(self.unit_choices("metric"))
        if not typed.unit_text:
            return f"“{typed}” has no unit. Add one, such as {units}."
        return f"“{typed.unit_text}” is not a unit for this. Use one such as {units}."


def _in_si(bounds: Bounds, dimension: Dimension) -> _Range:
    """A bound in SI, or None if it is of another dimension than the value."""
    parsed = (None if text is None else Quantity.parse(text) for text in bounds)
    low, high = (each.si if each and each.unit.dimension == dimension else None for each in parsed)
    return low, high


def _breach(typed: Quantity, allowed: _Range) -> tuple[str, str] | None:
    """The side on which a value leaves its range, and that bound in the value's own unit."""
    low, high = allowed
    if low is not None and typed.si < low:
        side, bound = "below", low
    elif high is not None and typed.si > high:
        side, bound = "above", high
    else:
        return None
    return side, f"{trimmed(typed.unit.from_si(bound), 4)} {pretty_unit(typed.unit_text)}"


@dataclass(frozen=True)
class Text(Scalar):
    longest: int = 200

    def absent(self) -> str:
        return ""

    def read(self, raw: object) -> str:
        if isinstance(raw, bool) or not isinstance(raw, str | int):
            raise ValueError("Expected text.")
        text = str(raw).strip()
        if not text and self.required:
            raise ValueError(f"{self.label} is required.")
        if len(text) > self.longest:
            raise ValueError(f"At most {self.longest} characters; this has {len(text)}.")
        if _UNPRINTABLE.search(text):
            raise ValueError("This holds a control character.")
        return text


@dataclass(frozen=True)
class Texts(Text):
    """A list of texts."""

    def parse(self, raw: object) -> tuple[str, ...]:
        if raw is None:
            return ()
        if not isinstance(raw, list) or not raw:
            raise ValueError("Expected a list of one or more, in square brackets.")
        return tuple(map(self.read, raw))


@dataclass(frozen=True)
class Choice(Scalar):
    options: Mapping[str, str] = field(default_factory=dict, hash=False)

    def read(self, raw: object) -> str:
        if not isinstance(raw, str) or raw not in self.options:
            raise ValueError(f"“{excerpt(raw)}” is not one of: {', '.join(self.options)}.")
        return raw


@dataclass(frozen=True)
class Moment(Scalar):
    """An ISO 8601 time with its offset from UTC."""

    def read(self, raw: object) -> datetime:
        try:
            moment = datetime.fromisoformat(raw if isinstance(raw, str) else "")
        except ValueError:
            example = "2026-03-16T08:05-05:00"
            raise ValueError(f"“{excerpt(raw)}” is not a time such as {example}.") from None
        if moment.tzinfo is None:
            raise ValueError(
                f"“{excerpt(raw)}” has no offset from UTC. End it with Z or one such as -05:00."
            )
        if not 1970 <= moment.year <= 2200:
            raise ValueError(f"The year {moment.year} cannot be right.")
        return moment


@dataclass(frozen=True)
class Group(Input):
    """A nested section."""


@dataclass(frozen=True)
class Table(Input):
    """A list of sections. A new form starts with `starter` rows, and then `spare` empty ones."""

    starter: tuple[Mapping[str, str], ...] = field(default=(), hash=False)
    spare: int = 1
