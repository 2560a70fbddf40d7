"""The scheme that a plan follows."""

from dataclasses import replace

from methods.framework import criteria
from methods.framework.declaration import Method
from methods.framework.scheme import Scheme
from methods.schema.inputs import Choices


def scheme_for(method: Method, choices: Choices) -> Scheme | None:
    """None for a method that has no planner."""
    return method.scheme(choices)


def with_pm10(scheme: Scheme) -> Scheme:
    """A dilution train's cyclones are chosen in its plan, not in its test."""
    return replace(scheme, sized=("pm10", "pm25"), run_band=criteria.ISO_PM10_ISOKINETIC)
