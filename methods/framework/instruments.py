"""The instruments of a method's train, for the uncertainty of its results."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from methods.quantities.kinds import Kind

# How an error is spread: evenly within ± the tolerance, normally with 95 % within it, or evenly
# from the reading down to nothing.
Shape = Literal["limits", "normal", "below"]


@dataclass(frozen=True)
class Instrument:
    """With no `kind`, a tolerance is a percentage of the reading. `most` catches a wrong unit."""

    key: str
    label: str
    default: str
    basis: str
    kind: Kind | None = None
    most: str = "50 %"
    shape: Shape = "limits"


@dataclass(frozen=True)
class Balance:
    """The keys of two instruments: a balance's repeatability, and how settled a sample is."""

    weighing: str = "balance"
    settling: str = "constant_weight"


@dataclass(frozen=True, kw_only=True)
class Instruments:
    """The usual ones are named by their keys in `methods.uncertainty.instruments`."""

    stack_temperature: str = "stack_temperature"
    meter_temperature: str = "meter_temperature"
    # By gas, where the train has an analyzer of its own.
    analyzers: Mapping[str, str] = field(default_factory=dict)
    # Chooses the balance that weighs a run's filters.
    filter_balance: Callable[[Any], Balance] = lambda run: Balance()
    # For readings that only this method has, by their dotted keys on the field sheet.
    own: Mapping[str, Instrument] = field(default_factory=dict)
