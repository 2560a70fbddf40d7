"""What makes the engine quick must change no answer. Each is held to the plain way of doing it."""

import gc
import operator
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.engine import calculate
from methods.equations import collector
from methods.equations.branches import in_general
from methods.equations.expression import Constant, Operation, Step, Unknown, count, fixed
from methods.framework.checks import each_within
from methods.quantities import kinds
from methods.schema.errors import InputError
from methods.schema.roles import Role
from tests.methods.support import case

ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
WHOLE = st.integers(1, 10**6) | st.integers(1, 10**60)
RATIOS = st.builds(lambda a, b, sign: Fraction(a * sign, b), WHOLE, WHOLE, st.just(1) | st.just(-1))
NUMBERS = RATIOS | st.floats(1e-30, 1e30) | st.floats(-1e30, -1e-30)


def term(number):
    return Constant(number if isinstance(number, float) else Fraction(number), kinds.NUMBER)


@given(NUMBERS, st.sampled_from(sorted(ARITHMETIC)), NUMBERS)
def test_arithmetic_is_pythons_own_to_the_last_bit(left, name, right):
    ours = ARITHMETIC[name](term(left), term(right)).value
    theirs = ARITHMETIC[name](left, right)
    assert isinstance(ours, float) == isinstance(theirs, float)
    assert ours.as_integer_ratio() == theirs.as_integer_ratio()


@pytest.mark.parametrize("name", [*ARITHMETIC, "^"])
def test_an_operator_makes_what_an_operation_does(name):
    apply = ARITHMETIC.get(name, operator.pow)
    huge = Fraction(10**200)
    operands = [*map(term, (0, 2, -3, 0.0, 0.5, 1e200, huge, 1 / huge)), Unknown("A reading")]
    for left in operands:
        for right in operands:
            short, plain = apply(left, right), Operation(name, left, right)
            for attribute in ("name", "operands", "each", "value", "needs", "general"):
                assert getattr(short, attribute) == getattr(plain, attribute)


def test_a_bare_number_on_the_left_stays_on_the_left():
    values = [each.value for each in (1 - count(4), 1 / count(4), 3 ** count(4))]
    assert values == [-3, 0.25, 81]


def test_a_general_form_is_given_to_a_twin_alone():
    step = Step("key", "Label", "x", kinds.TIME, count(2), "§1")
    twin = in_general(step, lambda: count(3), "A note")
    assert (twin.key, twin.clause, twin.value, twin.definition) == ("key", "§1", 2, step.definition)
    assert (twin.general().value, twin.general_note) == (3, "A note")
    assert (step.general, step.general_note) == (None, "")


def test_an_unknown_value_that_names_no_need_is_still_no_pass():
    nameless = Step("key", "Label", "x", kinds.TIME, Unknown(), "")
    assert each_within([nameless], high=fixed("1 min", kinds.TIME)).met is None


def test_a_repeatable_role_is_numbered_from_2_to_99():
    role = Role("filter", "Filter", "mf", "filter", repeatable=True)
    keys = ["filter", *(f"filter_{n}" for n in ("0", "1", "2", "02", "99", "100", "", "blank"))]
    assert list(filter(role.matches, keys)) == ["filter", "filter_2", "filter_99"]
    assert list(filter(replace(role, repeatable=False).matches, keys)) == ["filter"]


def test_the_collector_runs_again_after_a_test_good_or_bad():
    calculate(case("epa-5-us-units"))
    assert gc.isenabled()
    with pytest.raises(InputError):
        calculate({})
    assert gc.isenabled()


def test_pauses_that_overlap_as_threads_do_leave_the_collector_running():
    first, second = collector.Paused(), collector.Paused()
    first.__enter__()
    second.__enter__()
    assert not gc.isenabled()
    first.__exit__()
    second.__exit__()
    assert gc.isenabled()
