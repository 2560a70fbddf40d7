import doctest
import inspect

import pytest

from methods.physics import cyclone, gas, sampling


@pytest.mark.parametrize("module", [cyclone, gas, sampling])
def test_every_public_equation_has_an_example_that_runs(module):
    equations = [
        function
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__ and not name.startswith("_")
    ]
    assert equations
    assert [each.__name__ for each in equations if ">>>" not in (each.__doc__ or "")] == []
    assert doctest.testmod(module).failed == 0
