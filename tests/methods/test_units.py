from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from methods.quantities.numbers import parse_number, rounded, rounded_apart
from methods.quantities.units import Quantity, si


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("0,5", "0.5"),
        ("0,123", "0.123"),
        ("1234,567", "1234.567"),
        ("−6.25", "-6.25"),
        (" .5 ", "0.5"),
        ("5.7e-4", "0.00057"),
    ],
)
def test_numbers_as_people_type_them(typed, number):
    assert parse_number(typed) == Decimal(number)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("1,234", "could mean 1234 or 1.234"),
        ("1,234.5", "thousands separators"),
        ("NaN", "not a number"),
        ("Infinity", "not a number"),
        ("1_000", "not a number"),
        ("1.2.3", "not a number"),
        ("1e999", "too large"),
    ],
)
def test_doubtful_numbers_are_refused(typed, cause):
    with pytest.raises(ValueError, match=cause):
        parse_number(typed)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("68 °F", "20 degC"),
        ("68F", "293.15 K"),
        ("1 in. H2O", "25.4 mmH₂O"),
        ("1 in. Hg", "25.4 mm Hg"),
        ("1 dscf", "28.316846592 L"),
        ("1 cfm", "60 ft³/h"),
        ("7000 gr", "1 lb"),
        ("1 lb/ton", "0.5 kg/t"),
        ("1 kg/Mg", "1 g/kg"),
        ("1 g/GJ", "1 ng/J"),
        ("1000 ug", "1 mg"),
        ("1000 μg", "1 mg"),
        ("10000 ppm", "1 %"),
    ],
)
def test_equal_quantities_are_exactly_equal(one, other):
    assert si(one) == si(other)


@pytest.mark.parametrize(
    "typed",
    ["5 mg/Nm3", "1 lb/MBtu", "3 MT/h", "5 radian", "1 000 mg", "9 m**9**9", "4 delta_degC"],
)
def test_ambiguous_units_are_refused(typed):
    with pytest.raises(ValueError, match="not a number"):
        Quantity.parse(typed)


@settings(derandomize=True, max_examples=400, deadline=None)
@given(
    st.one_of(st.text(), st.from_regex(r"[-0-9.,e]{1,6} ?[a-zA-Z°%/*^23_ ]{0,9}", fullmatch=True))
)
def test_any_text_is_a_quantity_that_survives_storage_or_is_refused(text):
    try:
        quantity = Quantity.parse(text)
    except ValueError:
        return
    assert Quantity.parse(str(quantity)).si == quantity.si


def test_rounding_is_half_to_even_on_the_decimal_value():
    assert [rounded(value, decimals=2) for value in (2.675, 2.665, -0.001)] == [
        "2.68",
        "2.66",
        "0.00",
    ]
    assert [rounded(value) for value in (75357.4, Fraction(1, 3000))] == ["75357", "0.0003333"]


def test_rounding_never_hides_which_side_of_a_limit_a_value_is():
    assert rounded_apart(30.0004, [30]) == "30.0004"
    assert rounded_apart(29.9996, [30]) == "29.9996"
    assert rounded_apart(Fraction(30), [30]) == "30.00"
