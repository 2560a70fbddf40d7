"""A firm's tolerances: `{instrument: {"tolerance": "1 %", "basis": "..."}}` over the defaults."""

from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property

from methods.framework.instruments import Instrument
from methods.quantities import kinds
from methods.quantities.units import Quantity
from methods.schema.errors import InputError, Problem, excerpt
from methods.schema.inputs import Text
from methods.schema.size_limits import check_size
from methods.uncertainty.instruments import EDITABLE, INSTRUMENTS

FIRMS_OWN = "The firm's own figure"
BASIS = Text("Basis", longest=120)


@dataclass(frozen=True)
class Tolerance:
    instrument: Instrument
    quantity: Quantity
    basis: str

    @cached_property
    def size(self) -> float:
        return _size(self.quantity)

    @property
    def text(self) -> str:
        instrument, amount = self.instrument, self.quantity.pretty
        if instrument.shape == "below":
            return "zero to the limit"
        if instrument.kind is None:
            absolute = instrument.key == "stack_temperature"
            return f"± {amount} of {'absolute temperature' if absolute else 'the value'}"
        if instrument.kind is kinds.PERCENT:
            return f"± {amount}, absolute"
        return f"± {amount}{' at 95 %' if instrument.shape == 'normal' else ''}"


def _size(quantity: Quantity) -> float:
    """In SI, as a difference: 2 °F is 1.1 K."""
    return float(Fraction(quantity.number) * quantity.unit.scale)


def read_quantity(instrument: Instrument, text: object) -> Quantity:
    usual = Quantity.parse(instrument.default)
    example = f"such as “{usual.pretty}”"
    if not isinstance(text, str):
        raise ValueError(f"Expected a number with its unit, {example}.")
    quantity = Quantity.parse(text.strip().removeprefix("±"))
    if not quantity.unit_text:
        raise ValueError(f"“{quantity}” has no unit. Write it with one, {example}.")
    if quantity.unit.dimension != usual.unit.dimension:
        raise ValueError(f"“{quantity.unit_text}” is not a unit for this. Write it {example}.")
    if quantity.number < 0:
        raise ValueError("A tolerance cannot be negative.")
    if _size(quantity) > _size(most := Quantity.parse(instrument.most)):
        raise ValueError(f"{quantity.pretty} is over {most.pretty}. Check the number and its unit.")
    return quantity


def is_default(instrument: Instrument, quantity: Quantity) -> bool:
    return _size(quantity) == _size(Quantity.parse(instrument.default))


def _read_one(key: str, entry: object) -> Tolerance:
    if key not in EDITABLE:
        near = get_close_matches(excerpt(key), EDITABLE, n=1)
        raise ValueError("Unknown instrument." + (f" Did you mean “{near[0]}”?" if near else ""))
    parts = entry if isinstance(entry, dict) else {"tolerance": entry}
    if unknown := parts.keys() - {"tolerance", "basis"}:
        raise ValueError(
            f"Unknown key “{excerpt(min(unknown))}”. The keys are tolerance and basis."
        )
    instrument = EDITABLE[key]
    quantity = read_quantity(instrument, parts.get("tolerance"))
    # A clause must not be cited for a figure that it does not give.
    usual = instrument.basis if is_default(instrument, quantity) else FIRMS_OWN
    return Tolerance(instrument, quantity, BASIS.parse(parts.get("basis")) or usual)


def read_tolerances(data: object) -> dict[str, Tolerance]:
    """Reads a firm's tolerances, with defaults for the rest. Bad input raises `InputError`."""
    if not isinstance(data, dict):
        raise InputError([Problem((), "Tolerances are one JSON object, in braces.")])
    check_size(data)
    found = {
        key: Tolerance(each, Quantity.parse(each.default), each.basis)
        for key, each in INSTRUMENTS.items()
    }
    problems = []
    for key, entry in data.items():
        try:
            found[key] = _read_one(key, entry)
        except ValueError as error:
            problems.append(Problem((key,), str(error)))
    if problems:
        raise InputError(problems)
    return found
