"""What a method asks of a test's plan, and of the crew that follows it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from methods.equations.expression import Constant, Term
from methods.framework.criteria import ISOKINETIC
from methods.framework.method_1 import SMALLEST_DUCT
from methods.schema.inputs import Choices
from methods.schema.plan_inputs import Inputs

Band = tuple[Term, Term]


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """Its limits are the very constants that the method's checks use."""

    inputs: type[Inputs]
    # How many points: Method 1's count, twelve, the greater of those, or as the tester lists.
    points: Literal["method 1", "twelve", "both", "listed"] = "method 1"
    single_point: bool = False
    smallest_duct: Term = SMALLEST_DUCT
    # A limit on the angle at every point, in place of Method 1's on their mean.
    every_angle_under: Term | None = None
    velocity_range: Band | None = None

    # The fractions that a cyclone cuts.
    sized: tuple[str, ...] = ()
    # Judged reading by reading, as EPS Method G is: the flow follows the velocity within the cut's
    # range, and the slip correction stays at 2.5 µm.
    by_reading: bool = False
    blocked_area: Constant | None = None
    largest_blockage: Term | None = None
    changes_nozzle: bool = False
    judges_dp_range: bool = False
    point_band: Band = ISOKINETIC
    run_band: Band = ISOKINETIC
    # How many of so many points may fall outside what their nozzle suits.
    spare_points: Callable[[int], int] = lambda points: 0

    dwell: Literal["equal", "root_dp", "velocity"] = "equal"
    shortest_run: Term | None = None
    least_volume: Term | None = None
    longest_reading: Term | None = None
    fewest_readings: int = 1
    warmest_filter: Term | None = None


def always(scheme: Scheme | None) -> Callable[[Choices], Scheme | None]:
    """For a method whose scheme does not depend on the test's options."""
    return lambda choices: scheme
