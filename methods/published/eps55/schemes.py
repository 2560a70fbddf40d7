"""How a test by Method G, H or I is planned, with the limits that its checks share."""

from dataclasses import replace

from methods.equations.expression import Constant, fixed
from methods.framework.scheme import Scheme
from methods.quantities import kinds
from methods.schema.plan_inputs import CycloneInputs, IsokineticInputs

SHORTEST_RUN = fixed("2 h", kinds.TIME, "θm", "Shortest run that the method allows")
LONGEST_DWELL = fixed("5 min", kinds.TIME)
VELOCITY_RANGE = (fixed("3 m/s", kinds.VELOCITY), fixed("100 ft/s", kinds.VELOCITY))
# The least sample, with an open nozzle and through the cyclone.
OPEN_VOLUME, CYCLONE_VOLUME = "60 ft3", "1.5 m3"


def allowed_outside(readings: int) -> int:
    """Method G §6: nine readings in ten must be within their range."""
    return readings // 10


def _least(volume: str) -> Constant:
    return fixed(volume, kinds.DRY_VOLUME, "Vm,min", "Least volume that the method allows")


OPEN = Scheme(inputs=IsokineticInputs, shortest_run=SHORTEST_RUN, least_volume=_least(OPEN_VOLUME))
CYCLONE = replace(
    OPEN,
    inputs=CycloneInputs,
    sized=("pm25",),
    least_volume=_least(CYCLONE_VOLUME),
    longest_reading=LONGEST_DWELL,
    velocity_range=VELOCITY_RANGE,
    by_reading=True,
    changes_nozzle=True,
    spare_points=allowed_outside,
    dwell="velocity",
)
