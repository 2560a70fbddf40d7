"""What the examples in this package's docstrings are written with."""

from methods.equations.expression import Expr, Term, fixed
from methods.physics.cyclone import CycloneGas
from methods.physics.gas import Conditions
from methods.quantities import kinds
from methods.quantities.numbers import rounded
from methods.quantities.units import parse_unit


def given(quantity: str) -> Term:
    """A quantity in any unit, such as "300 degF". It is held in SI."""
    return fixed(quantity, kinds.NUMBER)


def show(result: Expr, unit: str = "", decimals: int = 2) -> str:
    assert result.value is not None
    return f"{rounded(parse_unit(unit).from_si(result.value), decimals=decimals)} {unit}".strip()


def at(temperature: str, pressure: str) -> Conditions:
    return Conditions(given(temperature), given(pressure))


FLUE_GAS = CycloneGas(given("300 degF"), given("29.5 inHg"), given("29 g/mol"), given("230 µP"))
