"""The type of a test's uncertainties, as `methods.uncertainty.describe` returns them."""

from typing import NotRequired

from typing_extensions import TypedDict


class BudgetShare(TypedDict):
    """One instrument's share of the variance, in per cent."""

    key: str
    label: str
    share: str


class EstimateValues(TypedDict):
    value: float
    standard: float
    expanded: float
    unit: str


class EstimateCell(TypedDict):
    id: NotRequired[str]  # of the run; an average has none
    figure: str
    expanded: str
    percent: str
    withheld: str  # why no uncertainty is stated
    budget: list[BudgetShare]
    values: NotRequired[EstimateValues]


class EstimateRow(TypedDict):
    name: str
    label: str
    unit: str
    average: EstimateCell | None
    runs: list[EstimateCell]
    budget: list[BudgetShare]


class StatedTolerance(TypedDict):
    tolerance: str
    basis: str


class ListedTolerance(TypedDict):
    key: str
    label: str
    tolerance: str
    basis: str


class Uncertainty(TypedDict):
    method: str
    trials: int
    seed: int
    tolerances: list[ListedTolerance]
    results: list[EstimateRow]
