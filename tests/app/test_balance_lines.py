"""`·` stands for a space."""

import pytest
from django.forms import ValidationError

from labweights.forms.bench import MassField


def read(line):
    return MassField().clean(line.replace("·", " "))


@pytest.mark.parametrize(
    ("line", "mass"),
    [
        ("S·S·····100.00·g", "100.00 g"),
        ("+···1255.7·g··", "1255.7 g"),
        ("+111.25507·mg·", "111.25507 mg"),
        ("N·····+···1255.7·g··", "1255.7 g"),
        ("+··123.5[6]g··", "123.56 g"),
        ("ST,+011.5495··g", "11.5495 g"),
        ("ST,+000.1278,··g", "0.1278 g"),
        ("ST;+011,549··g", "11.549 g"),
        ("·······12.73·g", "12.73 g"),
        ("0.3712", "0.3712 g"),
        ("371,2·mg·", "371.2 mg"),
    ],
)
def test_a_stable_line_or_a_typed_number_is_a_mass(line, mass):
    assert read(line) == mass


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("S·D······1.234·g", "not stable"),
        ("S·I", "busy"),
        ("S·+", "overloaded"),
        ("S·-", "underloaded"),
        ("ES", "error"),
        ("ET", "error"),
        ("EL", "error"),
        ("+···1255.7····", "not stable"),
        ("+111.25507····", "not stable"),
        ("T·····+···1255.7·g··", "tare value"),
        ("US,+011.5491··g", "not stable"),
        ("OL,+9999999E+19", "overloaded"),
        ("·······12.73·g····?", "not stable"),
        ("12.73·g·?", "not stable"),
        ("·······12.73", "not a mass"),
        ("·······12.73·g·T", "tare value"),
        ("S·S·····100.00·ct", "not a mass"),
        ("S·S·····100.00·gS·S·····100.00·g", "not a mass"),
        ("ST,-000.0003··g", "cannot be below"),
    ],
)
def test_no_other_line_is(line, cause):
    with pytest.raises(ValidationError, match=cause):
        read(line)
