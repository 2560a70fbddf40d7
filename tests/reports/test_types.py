"""Every case's result is checked in tests/methods/test_cases.py, and gathered content in app/."""

import pytest
from pydantic import ValidationError

from methods.output.estimates import Uncertainty
from methods.uncertainty.describe import describe_uncertainty
from reports.pdf.content_types import ReportContent
from tests.declared_types import assert_has_type
from tests.methods.support import REMOVE, case, changed
from tests.reports.samples import bare


@pytest.fixture(scope="module")
def content():
    return bare(case("epa-5-diesel-boiler"))


def test_the_content_of_a_lone_test_has_its_declared_type(content):
    assert_has_type(content, ReportContent)


def test_uncertainties_have_their_declared_type():
    assert_has_type(describe_uncertainty(case("epa-17"), {}, "metric"), Uncertainty)


@pytest.mark.parametrize(
    ("key", "value"), [("surplus", ""), ("title", REMOVE), ("required", "yes"), ("status", "good")]
)
def test_a_departure_from_the_type_is_noticed(content, key, value):
    wrong = changed(content, {f"tests.0.result.runs.0.checks.0.{key}": value})
    with pytest.raises(ValidationError, match=f"checks.0.{key}"):
        assert_has_type(wrong, ReportContent)
